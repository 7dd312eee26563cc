"""The Opening Cross."""

import pytest

from support.books import event, order, quote, run
from support.outcomes import crosses, fills, is_refused, is_taken, logged, sale, shown, times_of

EXTENDED = {"tif": "extended"}
PAIRED = [*quote(at="09:00", **EXTENDED), order("mb", "buy 500 MOO", "09:00"), order("ms", "sell 500 MOO", "09:00")]


def test_there_is_an_open_only_if_an_event_precedes_it():
    assert crosses(run(PAIRED)) == [("open", "09:30:00", "10.05", 500)]
    assert times_of(run(quote(at="09:29:59")), "not_crossed") == ["09:30:00", "16:00:00"]
    report = run(quote(at="09:30"))
    assert times_of(report, "not_crossed") == ["16:00:00"] and not crosses(report)


@pytest.mark.parametrize(
    ("rules", "early", "full"),
    [("2016", 0, 24), ("2017", 0, 24), ("2018", 0, 120), ("2019", 0, 120), ("2025", 18, 120)],
)
def test_opening_indicators(rules, early, full):
    indicators = run(PAIRED, rules=rules)["indicators"].values()
    assert [each["early"] for each in indicators if each["cross"] == "open"] == [True] * early + [False] * full


@pytest.mark.parametrize(
    ("rules", "text", "last", "first_refused"),
    [
        ("2019", "MOO", "09:27:59", "09:28"),
        ("2019", "LOO 9.00", "09:27:59", "09:28"),
        ("2019", "OIO 9.00", "09:29:59", "09:30"),
        ("2025", "MOO", "09:27:59", "09:28"),
        ("2025", "LOO 9.00", "09:29:29", "09:29:30"),
        ("2025", "OIO 9.00", "09:29:59", "09:30"),
    ],
)
def test_opening_entry_windows(rules, text, last, first_refused):
    report = run(PAIRED, [order(at, f"buy 100 {text}", at) for at in (last, first_refused)], rules=rules)
    assert (is_taken(report, last), is_taken(report, first_refused)) == (True, False)


@pytest.mark.parametrize(
    ("rules", "last", "first_refused"), [("2019", "09:27:59", "09:28"), ("2025", "09:24:59", "09:25")]
)
def test_opening_cancel_windows(rules, last, first_refused):
    cancels = [event("cancel", last, id="mb"), event("cancel", first_refused, id="ms", error=True)]
    report = run(PAIRED, cancels, rules=rules)
    assert [is_refused(report, name) for name in ("mb", "ms")] == [False, True]


def test_a_late_loo_is_held_to_the_reference_or_the_previous_close():
    report = run(PAIRED, order("b", "buy 100 LOO 11.00", "09:29"), order("s", "sell 100 LOO 9.00", "09:29"))
    assert [report["orders"][name]["price"] for name in "bs"] == ["10.05", "10.00"]


@pytest.mark.parametrize(("at", "imbalance", "crossed"), [("09:27:59", 300, 100), ("09:28", 0, 0)])
def test_a_day_order_is_on_open_interest_or_an_oio_and_then_joins_the_book(at, imbalance, crossed):
    report = run(quote(at="09:00", **EXTENDED), order("day", "buy 300 LIMIT 10.10", at))
    assert shown(report, "09:29:59", "imbalance", "bid") == (imbalance, "10.00")
    assert sum(each[3] for each in crosses(report)) == crossed
    assert fills(report, "day") == [100] and shown(report, "15:59:59", "bid") == ("10.10",)


def test_an_early_market_peg_ranks_with_moo_orders():
    buyers = [order("loo", "buy 100 LOO 10.50", "09:00"), order("peg", "buy 100 LIMIT", "09:01", peg="market")]
    report = run(buyers, order("moo", "buy 100 MOO", "09:02"), order("s", "sell 150 LOO 10.00", "09:03"))
    assert fills(report, "peg", "moo", "loo") == [100, 50, 0]


@pytest.mark.parametrize(
    ("price", "context", "crossed"),
    [
        ("11.00", [], True),
        ("11.01", [], False),
        ("12.00", sale("11.50", "09:15", **EXTENDED), True),
        ("12.00", sale("11.50", "09:14", **EXTENDED), False),
        ("12.00", quote("11.50", "14.00", "09:00", **EXTENDED), True),
        ("12.00", quote("10.00", "12.10", "09:00", **EXTENDED), False),
        ("8.00", quote("6.00", "8.50", "09:00", **EXTENDED), True),
        ("8.00", quote("7.90", "10.00", "09:00", **EXTENDED), False),
    ],
)
def test_the_opening_price_must_pass_one_of_three_tests(price, context, crossed):
    report = run(context, [order(side, f"{side} 100 LOO {price}", "09:20") for side in ("buy", "sell")])
    assert crosses(report) == [("open", "09:30:00", price, 100)] * crossed
    assert report["orders"]["buy"]["status"] == ("filled" if crossed else "cancelled")


def test_on_open_orders_of_a_halted_stock_join_the_halt_cross():
    report = run(PAIRED, order("oio", "buy 100 OIO 10.00", "09:00"), event("halt", "09:20"), event("resume", "09:35"))
    assert crosses(report) == [("halt", "09:35:00", "10.01", 500)] and fills(report, "oio") == [0]


def test_day_orders_cannot_trade_at_an_opening_price_that_failed_its_tests():
    report = run([order(side, f"{side} 100 LIMIT 12.00", "09:20") for side in ("buy", "sell")])
    assert not crosses(report) and fills(report, "buy", "sell") == [0, 0]
    assert times_of(report, "cancelled_by_tests") == ["09:30:00"] * 2


@pytest.mark.parametrize(
    ("rules", "price", "crossed"), [("2025", "105.00", True), ("2025", "105.01", False), ("2019", "110.00", True)]
)
def test_an_etps_opening_price_tests_are_five_per_cent_under_2025(rules, price, crossed):
    orders = [order(side, f"{side} 100 LOO {price}", "09:20") for side in ("buy", "sell")]
    report = run(orders, security="etp", previous_close="100.00", rules=rules)
    assert crosses(report) == [("open", "09:30:00", price, 100)] * crossed


def test_an_etps_opening_threshold_is_five_per_cent_above_fifty_dollars_too():
    sellers = [order(price, f"sell 100 LOO {price}", "09:20") for price in ("105.01", "105.02")]
    book = quote("99.99", "100.01", "09:00", **EXTENDED)
    report = run(book, sellers, order("b", "buy 900 MOO", "09:20"), security="etp", previous_close="104.00")
    assert crosses(report) == [("open", "09:30:00", "105.01", 200)]


@pytest.mark.parametrize(("flag", "clause"), [("open", "4702(b)(9)(B)"), ("close", "4702(b)(12)(B)")])
def test_a_request_about_a_flagged_order_cites_the_flags_clause(flag, clause):
    report = run(order("b", "buy 100 LIMIT 9.00", "09:00", cross=flag), event("cancel", "09:01", id="b"))
    assert [row["rule"] for row in logged(report, "cancelled")] == [clause]
