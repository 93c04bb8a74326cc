executor: slurm
jobs: 200
latency-wait: 60
