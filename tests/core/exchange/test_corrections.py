"""Scenario files that earlier releases got wrong, each beside the part of `run --json` that Nasdaq's rules give."""

import json
from pathlib import Path

import pytest

from crosslens.core import api

CASES = Path(__file__).with_name("corrections")


def part_of(report, expected):
    return {
        key: part_of(report[key], each) if isinstance(each, dict) else report[key] for key, each in expected.items()
    }


@pytest.mark.parametrize("name", ["no-gtc-2026", "odd-lot-last-sale", "odd-lot-vwap", "ouch-reserve", "reserve-refill"])
def test_a_corrected_case_holds(name):
    report = api.run(api.load(CASES / f"{name}.toml"))
    report["orders"] = {row["id"]: row for row in report["orders"]}
    expected = json.loads((CASES / f"{name}.expect.json").read_text("utf-8"))
    assert part_of(report, expected) == expected
