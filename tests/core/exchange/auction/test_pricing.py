"""Steps (A) to (E) and the indicator, on books worked out on paper."""

import pytest

from support.books import event, order, quote, run
from support.outcomes import crosses, fills, sale, shown

BALANCED = [order("mb", "buy 500 MOC"), order("ms", "sell 500 MOC")]
LAST = "15:59:59"


def book(*texts):
    return [order(f"o{number}", text) for number, text in enumerate(texts)]


def decision(*events, **settings):
    (cross,) = run(*events, **settings)["crosses"]
    return cross["price"], cross["shares"], cross["decided_by"]


def test_step_a_takes_the_most_shares():
    assert decision(book("buy 500 LOC 10.02", "sell 200 LOC 10.00", "sell 300 LOC 10.02")) == ("10.02", 500, "A")


def test_step_b_takes_the_least_imbalance():
    orders = book("buy 300 LOC 10.02", "buy 200 LOC 10.01", "sell 300 LOC 10.01")
    assert decision(orders) == ("10.02", 300, "B")


def test_step_b_counts_the_book_so_a_distant_loc_cannot_pull_the_price():
    orders = book("buy 500 MOC", "sell 800 LIMIT 10.01", "sell 300 LOC 10.50")
    assert decision(orders) == ("10.01", 500, "C")


def test_step_c_takes_the_entered_price_with_shares_left():
    assert decision(book("buy 500 LOC 10.08", "sell 300 LOC 10.02")) == ("10.08", 300, "C")


def test_step_c_ignores_interest_that_merely_sits_at_a_price():
    orders = book("buy 500 MOC", "buy 100 LIMIT 10.00", "sell 500 LIMIT 10.02", "sell 900 LIMIT 10.30")
    assert decision(orders) == ("10.02", 500, "D")


@pytest.mark.parametrize(
    ("events", "previous_close", "price"),
    [
        ([*sale("10.40"), *quote("10.00", "10.01")], "10.00", "10.005"),
        (quote("0.5000", "0.5003"), "10.00", "0.5002"),
        ([*sale("10.40"), event("away_trade", "15:10", shares=100, price="10.70")], "10.00", "10.40"),
        ([], "10.20", "10.20"),
    ],
    ids=["midpoint", "midpoint half up", "last Nasdaq sale", "previous close"],
)
def test_step_d_takes_the_price_nearest_the_anchor(events, previous_close, price):
    assert decision(events, BALANCED, previous_close=previous_close) == (price, 500, "D")


def test_with_no_anchor_the_entered_prices_decide_or_nothing_does():
    assert decision(book("buy 100 LOC 10.10", "sell 100 LOC 10.00"), previous_close=None) == ("10.05", 100, "D")
    assert not crosses(run(BALANCED, previous_close=None))


@pytest.mark.parametrize(
    ("bid", "ask", "security", "rules", "edge"),
    [
        ("10.00", "10.10", "stock", "2025", 11.10),
        ("2.00", "2.02", "stock", "2025", 2.52),
        ("20.00", "20.10", "etp", "2025", 21.10),
        ("49.99", "50.01", "etp", "2025", 52.51),
        ("60.00", "60.10", "etp", "2025", 61.90),
        ("60.00", "60.10", "etp", "2019", 66.10),
    ],
)
def test_step_e_keeps_the_price_within_the_threshold(bid, ask, security, rules, edge):
    orders = book("buy 900 MOC", f"sell 200 LOC {edge:.2f}", f"sell 600 LOC {edge + 0.01:.2f}")
    assert decision(quote(bid, ask), orders, security=security, rules=rules) == (f"{edge:.2f}", 300, "E")


def test_a_one_sided_quote_sets_no_threshold():
    assert decision(book("buy 100 LIMIT 10.00", "buy 500 MOC", "sell 900 LOC 15.00")) == ("15.00", 500, "C")


def test_oddity_a_loc_that_gets_nothing_can_set_the_price():
    report = run(book("buy 500 MOC", "sell 300 LOC 10.00", "buy 100 LOC 10.20"))
    assert crosses(report)[0][2:] == ("10.21", 300) and fills(report, "o2") == [0]


def test_oddity_a_new_buy_can_lower_the_price():
    thin = ("sell 300 MOC", "buy 100 LOC 10.01")
    assert decision(book(*thin))[:2] == ("10.00", 100)
    assert decision(book(*thin, "buy 100 LOC 9.99"))[:2] == ("9.99", 200)


def test_reference_far_and_near_count_different_orders():
    orders = book("buy 1000 MOC", "sell 400 LOC 10.05", "sell 900 LOC 10.60", "sell 800 LIMIT 10.30")
    report = run(quote(), orders)
    assert shown(report, LAST, "paired", "imbalance", "side", "reference") == (400, 600, "buy", "10.05")
    assert shown(report, LAST, "near", "far", "market", "variation") == ("10.30", "10.60", None, "2")
    assert shown(report, LAST, "near_outside_percent", "far_outside_percent") == (1.9802, 4.9505)
    assert shown(report, "15:54:50", "paired", "near", "far", "near_outside_percent") == (400, None, None, None)


@pytest.mark.parametrize(("rules", "paired", "imbalance"), [("2016", 100, 400), ("2017", 0, 500)])
@pytest.mark.parametrize(("kind", "at"), [("MOC", "15:59:55"), ("MOO", "09:29:55")])
def test_only_2016_pairs_the_continuous_book(rules, paired, imbalance, kind, at):
    report = run(quote(at="09:00", tif="extended"), order("x", f"buy 500 {kind}", "09:10"), rules=rules)
    assert shown(report, at, "paired", "imbalance") == (paired, imbalance)


@pytest.mark.parametrize(
    ("orders", "side", "reference"),
    [([], "insufficient", None), (BALANCED, "none", "10.05"), (BALANCED[1:], "sell", "10.05")],
)
def test_the_side_of_the_imbalance(orders, side, reference):
    assert shown(run(quote(), orders), LAST, "side", "reference") == (side, reference)


@pytest.mark.parametrize(
    ("orders", "far", "market"),
    [
        (book("sell 500 MOC", "buy 100 LOC 10.00"), None, "sell"),
        (book("buy 500 LOC 13.00", "sell 500 LOC 12.00"), "12.00", "buy"),
    ],
    ids=["MOC shares left", "a LOC priced through the near price"],
)
def test_the_market_flag(orders, far, market):
    assert shown(run(quote(), orders), LAST, "far", "market") == (far, market)


@pytest.mark.parametrize(
    ("resting", "price"),
    [
        (quote(), "10.00"),
        ([*quote(), order("hidden", "buy 100 LIMIT 10.03", "15:59", display=0)], "10.03"),
        (quote("10.60", "10.70"), "10.50"),
        (quote()[1:], "10.09"),
        ([], "9.99"),
    ],
    ids=["best bid", "hidden bid", "own limit", "no bid", "empty book"],
)
def test_an_io_order_follows_the_book(resting, price):
    assert run(resting, order("io", "buy 100 IO 10.50"))["orders"]["io"]["price"] == price


def test_io_orders_meet_neither_each_other_nor_the_book():
    assert not crosses(run(quote(), book("buy 500 IO 11.00", "sell 500 IO 9.00")))


def test_an_io_order_with_no_anchor_takes_no_part():
    assert not crosses(run(book("buy 500 IO 11.00", "sell 500 LOC 9.00"), previous_close=None))
