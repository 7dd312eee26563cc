"""Reasons' names and kinds, which programs rely on."""

from pathlib import Path

import pytest

from crosslens.core import api
from crosslens.core.exchange.model.reasons import BY_CODE, Kind
from support.wild import wild_scenario

ROOT = Path(__file__).parents[4]
KINDS_BY_STATUS = {
    "rejected": {"rejected"},
    "filled": {"filled"},
    "cancelled": {"cancelled"},
    "open": {"accepted", "repriced", "changed", "filled"},
}
ABOUT_NO_ORDER = {"announced", "ignored", "internal"}


def test_no_published_reason_goes_or_changes_its_kind():
    lines = (ROOT / "tests/fixtures/reasons.txt").read_text("utf-8").splitlines()
    published = {tuple(line.split()) for line in lines if not line.startswith("#")}
    assert published and published - {(each.name, each.kind) for each in BY_CODE} == set()


def test_reasons_that_share_a_name_share_a_kind():
    kinds = {each.name: each.kind for each in BY_CODE}
    assert [each.name for each in BY_CODE if each.kind != kinds[each.name]] == []


def test_every_kind_is_documented():
    page = (ROOT / "docs/reference/commands.md").read_text("utf-8")
    assert [kind for kind in Kind if f"| `{kind}` |" not in page] == []


@pytest.mark.parametrize("seed", range(40))
def test_a_reasons_kind_agrees_with_what_happened(seed):
    report = api.run(wild_scenario(seed))
    assert [row for row in report["orders"] if row["reason_kind"] not in KINDS_BY_STATUS[row["status"]]] == []
    assert [row for row in report["log"] if (row["reason_kind"] in ABOUT_NO_ORDER) != (row["id"] is None)] == []
    traded = {row["id"] for row in report["log"] if row["reason_kind"] == "filled"}
    assert traded == {row["id"] for row in report["orders"] if row["filled"]}
