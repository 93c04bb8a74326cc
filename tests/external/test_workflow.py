"""The README's commands for the Snakemake workflow, on this machine and on real Slurm daemons."""

import re
import shutil
from pathlib import Path

import pytest
from conftest import PAR, ROOT

LOCAL, SLURM = re.findall(
    r"^snakemake .*", (ROOT / "README.md").read_text(), re.MULTILINE
)
SETTINGS = "shards=3 fan_in=2 genome_mb=0.1 reference=g4"

# The first job that aligns the second shard dies without warning, and so does its shell.
MORTAL = f"""#!/bin/bash
if [[ $* == *shard-2.txt* ]] && mkdir killed 2>/dev/null; then
  echo half >"${{@: -1}}"
  kill -9 $PPID $$
fi
[[ -z ${{SLURM_JOB_ID:-}} ]] || squeue -h -o "%i %m" -j "$SLURM_JOB_ID" >>jobs
exec {PAR} "$@"
"""


@pytest.fixture
def expected(shell):
    """The alignment that the same steps give by hand."""
    shutil.copytree(ROOT / "workflow", "workflow")
    Path("mortal").write_text(MORTAL)
    Path("mortal").chmod(0o755)
    shell("""
        par split --shards 3 -r g4 genomes -o lists
        par -r g4 --list lists/shard-1.txt -o 1.maf
        for n in 2 3; do par --list lists/shard-$n.txt -o $n.maf; done
        par merge 1.maf 2.maf | par merge - 3.maf -o expected.maf
    """)
    return Path("expected.maf").read_text()


def check(shell, expected):
    assert Path("killed").is_dir()
    assert shell("zstd -dc results/alignment.maf.zst").stdout == expected
    assert "\n# references: g4" in expected
    assert (
        Path("results/tree.nwk").read_text()
        == shell("par tree --filter expected.maf").stdout
    )
    for result in re.findall(
        r'^    "(\S+)": ', Path("workflow/Snakefile").read_text(), re.MULTILINE
    ):
        assert Path("results", result).stat().st_size > 0


def test_snakemake_runs_here_and_repeats_a_killed_job(shell, expected):
    shell(f"{LOCAL} {SETTINGS} par=./mortal")
    check(shell, expected)


def test_snakemake_runs_on_slurm_and_repeats_a_killed_job(shell, expected):
    # The test cluster has no accounting.
    options = "--slurm-no-account --slurm-status-command squeue"
    hurry = (
        "--slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 1"
    )
    shell(
        f"{ROOT}/.ci/slurm {SLURM} {SETTINGS} par=./mortal threads=1 {options} {hurry}"
    )
    check(shell, expected)
    jobs = [line.split() for line in Path("jobs").read_text().splitlines()]
    assert len({number for number, _ in jobs}) == len(jobs) == 13
    assert all(re.fullmatch(r"[1-9]\d*M", memory) for _, memory in jobs)
