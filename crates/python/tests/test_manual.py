"""The examples of the manual print what the manual says."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"
EXAMPLE = re.compile(r"```python\n(.*?)```\s*```text\n(.*?)```", re.S)


@pytest.mark.filterwarnings("error")
def test_the_recipes_of_a_study_print_what_follows_them(capsys):
    recipes, names = re.findall(EXAMPLE, (DOCS / "study.md").read_text("utf-8")), {}
    assert len(recipes) == 2
    for code, shown in recipes:
        exec(code, names)
        assert capsys.readouterr().out == shown


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("page", ["python.md", "gap.md", "capacities.md"])
def test_the_first_example_prints_what_follows_it(page, capsys):
    code, shown = EXAMPLE.search((DOCS / page).read_text("utf-8")).groups()
    exec(code, {})
    # The manual leaves out the columns of times, which come last.
    for printed, expected in zip(capsys.readouterr().out.splitlines(), shown.splitlines(), strict=True):
        assert printed.split()[: len(expected.split())] == expected.split()
