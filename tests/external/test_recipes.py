"""Each recipe of docs/recipes.md runs as written, and leaves the files that it names."""

import re
from pathlib import Path

import pytest

TEXT = (Path(__file__).resolve().parents[2] / "docs/recipes.md").read_text()
RECIPES = dict(section.split("\n", 1) for section in TEXT.split("\n## ")[1:])


@pytest.mark.parametrize("title", RECIPES)
def test_recipe(shell, title):
    scripts = re.findall(r"```sh\n(.*?)```", RECIPES[title], re.DOTALL)
    results = re.findall(r"^\| `(\S+)` \|", RECIPES[title], re.MULTILINE)
    assert scripts and results
    for script in scripts:
        shell(script)
    for result in results:
        assert Path(result).stat().st_size > 0
