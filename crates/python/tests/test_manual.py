"""The examples of the manual print what the manual says."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("page", ["python.md", "gap.md"])
def test_the_first_example_prints_what_follows_it(page, capsys):
    code, shown = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S).groups()
    exec(code, {})
    # The manual leaves out the columns of times, which come last.
    for printed, expected in zip(capsys.readouterr().out.splitlines(), shown.splitlines(), strict=True):
        assert printed.split()[: len(expected.split())] == expected.split()
