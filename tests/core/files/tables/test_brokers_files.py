"""Each file in `inputs/more` gives, on the command line, the result that `expected.json` has for it."""

import json
from pathlib import Path

import pytest

from support.command_line import crosslens

FOLDER = Path(__file__).parent / "inputs" / "more"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
FILLS = {name for name, want in EXPECTED.items() if "refused_with" in want} | {"ibkr-flex-order-and-fills.csv"}


def printed(capsys, *arguments):
    status, output, _ = crosslens(capsys, *arguments, "--json")
    assert status == 0
    return json.loads(output)


@pytest.mark.parametrize("name", [name for name, want in EXPECTED.items() if "cross" in want and name not in FILLS])
def test_an_order_list_gives_its_close(capsys, name):
    found, want = printed(capsys, "run", FOLDER / name), EXPECTED[name]
    assert [[each["price"], each["shares"]] for each in found["crosses"]] == ([want["cross"]] if want["cross"] else [])
    if "filled" in want:
        assert [order["filled"] for order in found["orders"]] == want["filled"]


@pytest.mark.parametrize("name", [name for name, want in EXPECTED.items() if "symbol" in want])
def test_an_indicator_table_gives_its_last_row(capsys, name):
    last = printed(capsys, "feed", FOLDER / name, "--symbol", "ABC")["indicators"][-1]
    last["at"] = last["at"][:8]
    assert {field: last[field] for field in EXPECTED[name]["last"]} == EXPECTED[name]["last"]


@pytest.mark.parametrize("name", sorted(FILLS))
def test_run_calls_a_list_of_fills_that_and_points_to_review(capsys, name):
    status, _, message = crosslens(capsys, "run", FOLDER / name)
    assert status == 2
    assert "it is a list of fills" in message and "crosslens review" in message
