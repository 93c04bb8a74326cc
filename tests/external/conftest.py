"""Checks with the programs that read par's output. `.ci/run` installs and runs them."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAR = Path(os.environ.get("PAR", ROOT / "target/debug/par")).resolve()


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Runs bash in a scratch folder that has the example in `genomes/`."""
    shutil.copytree(ROOT / "data/example", tmp_path / "genomes")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(PAR.parent), prepend=os.pathsep)

    def run(script):
        command = ["bash", "-euo", "pipefail", "-c", script]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        assert result.returncode == 0, script + result.stdout + result.stderr
        return result

    return run
