"""What is second-hand or a choice: the data, the rule reference's list, and the explanations that carry it."""

import re
from pathlib import Path

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model import reasons
from crosslens.core.exchange.model.certainty import Caveat, Certainty
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.exchange.views.view import View
from crosslens.core.files.library import built_ins

ROOT = Path(__file__).parents[4]


def view_of(name, at):
    return View(Snapshot(play(built_ins()[name].load(), every_indicator=False), parse_time(at)))


@pytest.mark.parametrize(
    ("heading", "certainty"), [("Second-hand", Certainty.SECOND_HAND), ("Choices", Certainty.CHOICE)]
)
def test_the_rule_reference_lists_the_same_items(heading, certainty):
    section = (
        (ROOT / "docs/reference/rules.md").read_text("utf-8").partition(f"\n### {heading}\n")[2].partition("\n#")[0]
    )
    listed = [line for line in section.splitlines() if line.startswith(("| ", "- "))][1:]
    assert listed == [f"| {each.area} | {each.text} |" for each in Caveat if each.certainty is certainty]


def test_every_item_is_put_on_some_explanation():
    files = [path for path in (ROOT / "core").rglob("*.py") if path.name != "certainty.py"]
    used = {name for path in files for name in re.findall(r"\bCaveat\.([A-Z_]+)", path.read_text("utf-8"))}
    assert set(Caveat.__members__) - used == set()


def test_a_reason_is_marked_only_under_the_rule_sets_that_are_in_doubt():
    assert [caveats_of(reasons.ERRORS_ONLY, rules) for rules in ("2017", "2018")] == [(), (Caveat.ERROR_WINDOWS,)]
    assert caveats_of(reasons.ACCEPTED_FOR_CROSS, "2025") == ()


@pytest.mark.parametrize(
    ("name", "marked"),
    [
        ("least-imbalance", {"A": (), "B": (Caveat.STEP_B,), "C": ()}),
        ("secondary-last-sale", {"1": (Caveat.SECONDARY,), "3": (), "4": (Caveat.AFTER_THE_VWAP,)}),
        ("halted-at-close", {"2": ()}),
        ("luld-market-orders", {"1": (Caveat.PUTTING_OFF,), "A": (Caveat.PRICE_IN_A_HALT,)}),
    ],
)
def test_the_rows_of_why_carry_theirs(name, marked):
    rows = view_of(name, "16:10").explanation().rows
    assert {row.badge: row.caveats for row in rows if row.badge in marked} == marked


def test_advice_carries_those_of_its_ruling():
    view = view_of("extended-trading-close", "16:01")
    assert view.advice([parse_order("buy 100 ETC", view.time)]).caveats == (Caveat.EXTENDED_CLOSE,)
    assert view.advice([parse_order("buy 100 MOC", view.time)]).caveats == ()
