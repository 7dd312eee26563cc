"""The continuous book, and orders that are priced from a quote."""

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lanes import BOOK
from crosslens.core.exchange.model.times import parse_time
from support.books import event, order, quote, run, scenario
from support.outcomes import crosses, figures_of, fills, is_taken, reasons_of, shown

AWAY = event("away_quote", "15:00", bid="10.90", ask="11.00")
LAST = "15:59:59"


def prices(report, *names):
    return [report["orders"][name]["price"] for name in names]


def test_price_then_display_then_time():
    sellers = [
        order("hidden", "sell 100 LIMIT 10.01", display=0),
        order("first", "sell 100 LIMIT 10.01"),
        order("second", "sell 100 LIMIT 10.01"),
        order("cheap", "sell 100 LIMIT 10.00", display=0),
    ]
    assert fills(run(sellers, order("b", "buy 250 MARKET")), "cheap", "first", "second", "hidden") == [100, 100, 50, 0]


def test_a_refilled_reserve_takes_a_new_time():
    sellers = [order("reserve", "sell 500 LIMIT 10.00", display=100), order("plain", "sell 100 LIMIT 10.00")]
    buyers = [order(name, "buy 100 MARKET") for name in "ab"]
    assert fills(run(sellers, buyers), "reserve", "plain") == [100, 100]


def test_a_modify_gives_the_new_open_quantity():
    events = [
        order("s", "sell 500 LIMIT 10.00"),
        order("a", "buy 200 MARKET"),
        event("modify", "15:41", id="s", shares=50),
    ]
    assert fills(run(events, order("b", "buy 500 MARKET", "15:42")), "s") == [250]


def test_an_order_that_traded_on_arrival_rests_on_the_book():
    journal = play(scenario(quote(), order("b", "buy 300 LIMIT 10.10")))
    state = Snapshot(journal, parse_time("15:45")).order_state(2)
    assert (state.left, state.lane) == (200, BOOK)


@pytest.mark.parametrize(
    ("tif", "status", "trades_after_hours"),
    [
        ("ioc", "cancelled", False),
        ("day", "cancelled", False),
        ("GTMC", "cancelled", False),
        ("MGTC", "open", False),
        ("SHEX", "open", True),
        ("SGTC", "open", True),
    ],
)
def test_each_time_in_force_joins_the_close_and_ends_when_it_should(tif, status, trades_after_hours):
    sellers = [order("moc", "sell 100 MOC"), order("evening", "sell 100 LIMIT 10.00", "16:05", tif="ioc")]
    row = run(order("x", "buy 500 LIMIT 10.00", tif=tif), sellers)["orders"]["x"]
    assert (row["status"], row["filled"]) == (status, 100 * (tif != "ioc") + 100 * trades_after_hours)


def test_a_day_order_is_rejected_after_the_close():
    assert not is_taken(run(order("x", "buy 100 LIMIT 10.00", "16:00")), "x")


@pytest.mark.parametrize(
    ("keys", "ranked", "bid"),
    [
        ({}, "11.00", "10.99"),
        ({"price_to_display": True}, "10.99", "10.99"),
        ({"display": 0}, "11.00", None),
        ({"post_only": True}, "11.00", "10.99"),
        ({"post_only": True, "attributed": True}, "10.99", "10.99"),
        ({"iso": True}, "11.02", "11.02"),
        ({"iso": True, "price_to_display": True}, "11.02", "11.02"),
    ],
)
def test_an_order_does_not_lock_another_venue(keys, ranked, bid):
    report = run(AWAY, order("x", "buy 100 LIMIT 11.02", **keys))
    assert (*prices(report, "x"), *shown(report, LAST, "bid")) == (ranked, bid)


def test_an_order_does_not_trade_through_another_venue_unless_it_is_an_iso():
    buyers = [order("plain", "buy 100 MARKET"), order("iso", "buy 100 LIMIT 11.05", iso=True)]
    assert fills(run(AWAY, order("s", "sell 500 LIMIT 11.05"), buyers), "plain", "iso") == [0, 100]


def test_an_adjusted_order_returns_to_its_limit_when_there_is_room():
    report = run(AWAY, order("x", "buy 100 LIMIT 11.02"), event("away_quote", "15:45", bid="10.90", ask="11.10"))
    assert shown(report, LAST, "bid") == ("11.02",)


def test_a_slid_reserve_order_stays_slid_after_a_cross():
    halt = [event("halt", "15:41"), order("s", "sell 100 MARKET", "15:42"), event("resume", "15:43")]
    follower = order("peg", "buy 100 LIMIT", "15:44", peg="primary")
    report = run(AWAY, order("x", "buy 500 LIMIT 11.02", display=100), halt, follower)
    assert fills(report, "x") == [100] and figures_of(report, "pegged", "peg")[0] == "$10.99"


def test_a_midpoint_peg_stays_hidden_after_a_cross():
    halt = [event("halt", "15:41"), order("s", "sell 100 MARKET", "15:42"), event("resume", "15:43")]
    report = run(quote(), order("x", "buy 500 LIMIT", peg="midpoint", display=500), halt)
    assert fills(report, "x") == [100] and shown(report, LAST, "bid") == ("10.00",)


@pytest.mark.parametrize(
    ("resting", "limit", "price", "filled"),
    [
        ({}, "10.05", "10.04", 0),
        ({}, "10.09", "10.04", 0),
        ({"display": 0}, "10.05", "10.05", 0),
        ({"display": 0}, "10.06", "10.06", 100),
    ],
    ids=["locks displayed", "crosses displayed", "locks hidden", "crosses hidden"],
)
def test_post_only(resting, limit, price, filled):
    report = run(order("s", "sell 100 LIMIT 10.05", **resting), order("x", f"buy 300 LIMIT {limit}", post_only=True))
    assert (*prices(report, "x"), *fills(report, "x")) == (price, filled)


def test_a_post_only_iso_opens_the_level_at_which_it_posts():
    orders = [order("iso", "buy 100 LIMIT 11.00", post_only=True, iso=True)]
    orders.append(order("next", "buy 100 LIMIT 11.00", price_to_display=True))
    assert prices(run(AWAY, orders), "iso", "next") == ["11.00", "11.00"]


def test_a_repriced_post_only_iso_does_not_open_its_limit_price():
    orders = [
        order("s", "sell 100 LIMIT 11.00"),
        order("iso", "buy 100 LIMIT 11.00", post_only=True, iso=True),
        event("cancel", "15:41", id="s"),
        order("next", "buy 100 LIMIT 11.00", "15:42", price_to_display=True),
    ]
    assert prices(run(AWAY, orders), "iso", "next") == ["10.99", "10.99"]


@pytest.mark.parametrize(
    ("peg", "limit", "before", "after"),
    [
        ("primary", "", "10.90", "11.20"),
        ("primary", "11.10", "10.90", "11.10"),
        ("midpoint", "", "10.95", "11.225"),
        ("market", "", "11.00", "11.25"),
        ("market_maker", "", "10.03", "10.31"),
    ],
)
def test_a_peg_follows_the_national_quote_up_to_its_limit(peg, limit, before, after):
    moves = event("away_quote", "15:45", bid="11.20", ask="11.25")
    report = run(AWAY, order("x", f"buy 100 LIMIT {limit}", peg=peg), moves)
    assert figures_of(report, "pegged", "x")[0] == f"${before}" and prices(report, "x") == [after]


def test_a_market_maker_peg_ignores_a_small_move():
    moves = event("away_quote", "15:45", bid="10.95", ask="11.00")
    assert prices(run(AWAY, order("x", "buy 100 LIMIT", peg="market_maker"), moves), "x") == ["10.03"]


def test_a_market_maker_peg_stays_within_the_highest_price():
    assert prices(run(order("x", "sell 1 LIMIT", peg="market_maker"), previous_close="199999"), "x") == ["200000.00"]


def test_a_peg_needs_a_quote():
    assert reasons_of(run(order("x", "buy 100 LIMIT", peg="midpoint")), "x") == ["no_peg_price"]


def test_a_midpoint_peg_post_only_order_locks_without_trading():
    pegs = [order("s", "sell 100 LIMIT", peg="midpoint"), order("x", "buy 100 LIMIT", peg="midpoint", post_only=True)]
    report = run(quote(), pegs)
    assert prices(report, "x", "s") == ["10.05", "10.06"] and not crosses(report)


@pytest.mark.parametrize(("shares", "routable", "filled"), [(300, True, 300), (301, True, 0), (300, False, 0)])
def test_supplemental_orders_fill_only_the_whole_of_a_routable_order(shares, routable, filled):
    buyer = order("b", f"buy {shares} LIMIT 11.00", routable=routable, tif="ioc")
    assert fills(run(AWAY, order("x", "sell 300 LIMIT 10.95", supplemental=True), buyer), "x") == [filled]


@pytest.mark.parametrize("kind", ["MOO", "MOC"])
def test_supplemental_orders_join_no_cross(kind):
    supplemental = order("x", "sell 300 LIMIT 10.00", "09:00", supplemental=True)
    assert not crosses(run(supplemental, order("b", f"buy 100 {kind}", "09:01")))


@pytest.mark.parametrize("buy", ["MOC", "MARKET"])
@pytest.mark.parametrize(
    ("display", "bought", "filled"),
    [(100, 70, [100, 0]), (100, 170, [200, 0]), (100, 200, [200, 30]), (50, 70, [50, 50]), (130, 170, [130, 70])],
)
def test_a_display_under_a_round_lot_is_refilled_and_its_rest_keeps_its_place(buy, display, bought, filled):
    report = run(
        order("ice", "sell 1000 LIMIT 10.00", "15:00", display=display),
        order("nibble", "buy 30 LIMIT 10.00", "15:01"),
        order("later", "sell 100 LIMIT 10.00", "15:02"),
        order("fund", f"buy {bought} {buy}", "15:40"),
    )
    assert fills(report, "ice", "later") == filled


def test_a_new_slice_waits_behind_what_was_shown_before_it():
    report = run(
        order("ice", "sell 1000 LIMIT 10.00", "15:00", display=100),
        order("second", "sell 100 LIMIT 10.00", "15:00"),
        order("nibble", "buy 30 LIMIT 10.00", "15:01"),
        order("fund", "buy 180 MOC", "15:40"),
    )
    assert fills(report, "ice", "second") == [110, 100]
