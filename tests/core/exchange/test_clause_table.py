"""docs/reference/clauses.md must point at code and tests that exist."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[3]


def test_every_row_names_code_and_a_test_that_exist():
    rows = [
        line for line in (ROOT / "docs/reference/clauses.md").read_text("utf-8").splitlines() if line.startswith("| 47")
    ]
    assert rows
    for row in rows:
        for folder, (file, name) in zip(("core", "tests/core"), re.findall(r"`(\S+)::(\w+)`", row), strict=True):
            assert re.search(rf"(def|class) {name}\b", (ROOT / folder / file).read_text("utf-8")), row
