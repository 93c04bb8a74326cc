# A job that was killed starts again, with more memory and time.
retries: 2
rerun-incomplete: true
