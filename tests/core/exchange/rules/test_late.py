"""Late LOC orders and their cap."""

import pytest

from crosslens.core.exchange.model.indicator import ImbalanceSide
from crosslens.core.exchange.model.orders import BUY
from crosslens.core.exchange.model.trading_state import Reference
from crosslens.core.exchange.rules.late import late_cap
from support.books import event, order, quote, run
from support.outcomes import is_taken, reasons_of

PAIRED = [*quote(), order("mb", "buy 500 MOC"), order("ms", "sell 500 MOC")]
QUOTE_RISES = [event("modify", "15:52", id="ask", price="10.30"), event("modify", "15:52", id="bid", price="10.20")]


@pytest.mark.parametrize(
    ("rules", "at", "buy", "sell"),
    [
        ("2017", "15:54", "10.05", "10.05"),
        ("2018", "15:56", "10.25", "10.25"),
        ("2019", "15:56", "10.25", "10.25"),
        ("2025", "15:56", "10.25", "10.05"),
    ],
)
def test_a_late_loc_is_held_to_its_rule_sets_reference(rules, at, buy, sell):
    late = [order("b", "buy 100 LOC 11.00", at), order("s", "sell 100 LOC 9.00", at)]
    orders = run(PAIRED, QUOTE_RISES, late, order("mild", "buy 100 LOC 9.50", at), rules=rules)["orders"]
    assert [orders[name]["price"] for name in ("b", "s", "mild")] == [buy, sell, "9.50"]


def test_a_late_loc_may_ask_to_be_rejected_instead():
    report = run(PAIRED, [order(price, f"buy 100 LOC {price}", "15:56", late="reject") for price in ("10.05", "10.06")])
    assert (is_taken(report, "10.05"), is_taken(report, "10.06")) == (True, False)


@pytest.mark.parametrize(("rules", "at"), [("2017", "15:51"), ("2019", "15:56"), ("2025", "15:56")])
def test_a_reference_with_no_paired_shares_admits_no_late_loc(rules, at):
    report = run(quote(), order("mb", "buy 500 MOC"), order("late", "sell 100 LOC 10.00", at), rules=rules)
    assert reasons_of(report, "late") == ["no_reference"] and not is_taken(report, "late")


def test_under_2025_only_a_reference_with_paired_shares_sets_the_cap():
    seller = order("ms", "sell 500 MOC", "15:53")
    report = run(quote(), order("mb", "buy 500 MOC"), QUOTE_RISES, seller, order("s", "sell 100 LOC 9.00", "15:56"))
    assert report["orders"]["s"]["price"] == "10.25"


@pytest.mark.parametrize(
    ("reference", "side", "cap"),
    [(100_050, "buy", 100_100), (100_050, "sell", 100_000), (100_050, "none", 100_100), (100_049, "none", 100_000)],
)
def test_an_off_tick_reference_rounds_with_the_imbalance(reference, side, cap):
    assert late_cap(BUY, (Reference(0, reference, ImbalanceSide(side)),), None)[0] == cap


@pytest.mark.parametrize(("price", "works_at"), [("10.50", "10.50"), ("11.50", "10.05")])
def test_a_correction_is_capped_only_if_it_is_more_aggressive(price, works_at):
    correction = event("modify", "15:56", id="b", price=price, error=True)
    seller = order("s", "sell 100 LOC 10.05")
    report = run(PAIRED, order("b", "buy 100 LOC 11.00"), seller, correction, rules="2019")
    assert report["orders"]["b"]["price"] == works_at
