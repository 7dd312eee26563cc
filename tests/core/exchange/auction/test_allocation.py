"""Who fills in a cross."""

import pytest

from support.books import event, order, run
from support.outcomes import crosses, figures_of, fills, logged

RANKED = ["market", "best", "better", "shown", "reserve", "io", "limit", "hidden"]


def queue(market, limit, io, at, **keys):
    """Buyers of 100 shares, or 200 for the reserve order, entered nearly in the reverse of their rank."""
    return [
        order("hidden", "buy 100 LIMIT 10.00", at, display=0, **keys),
        order("shown", "buy 100 LIMIT 10.00", at, **keys),
        order("reserve", "buy 200 LIMIT 10.00", at, display=100, **keys),
        order("io", f"buy 100 {io} 10.00", at),
        order("limit", f"buy 100 {limit} 10.00", at),
        order("better", "buy 100 LIMIT 10.01", at, display=0, **keys),
        order("best", f"buy 100 {limit} 10.02", at),
        order("market", f"buy 100 {market}", at),
    ]


@pytest.mark.parametrize(("kinds", "at"), [(("MOC", "LOC", "IO"), "15:40"), (("MOO", "LOO", "OIO"), "09:00")])
@pytest.mark.parametrize(
    ("sold", "filled"),
    [
        (50, [50, 0, 0, 0, 0, 0, 0, 0]),
        (250, [100, 100, 50, 0, 0, 0, 0, 0]),
        (450, [100, 100, 100, 100, 50, 0, 0, 0]),
        (650, [100, 100, 100, 100, 100, 100, 50, 0]),
        (750, [100, 100, 100, 100, 100, 100, 100, 50]),
        (850, [100, 100, 100, 100, 150, 100, 100, 100]),
    ],
)
def test_market_then_better_priced_then_displayed_then_reserve(kinds, at, sold, filled):
    report = run(queue(*kinds, at, tif="extended"), order("seller", f"sell {sold} {kinds[0]}", at))
    assert fills(report, *RANKED) == filled


def test_what_is_left_is_cancelled_with_its_reason():
    report = run(queue("MOC", "LOC", "IO", "15:40"), order("s", "sell 450 MOC"), order("low", "buy 100 LOC 9.00"))
    reasons = {name: report["orders"][name] for name in ("limit", "low", "hidden")}
    assert {row["status"] for row in reasons.values()} == {"cancelled"}
    assert [row["rule"] for row in reasons.values()] == ["4754(b)(3)(E)", "4754(b)(3)(E)", "4703(a)"]
    assert [row["reason_name"] for row in reasons.values()] == ["queue_missed", "price_missed", "day_expired"]
    assert figures_of(report, "price_missed", "low") == ["100 $10.00 $9.00"]


@pytest.mark.parametrize(("shares", "filled"), [(150, [150, 0]), (300, [0, 150])])
def test_growing_an_order_loses_its_place_and_shrinking_does_not(shares, filled):
    buyers = [order(name, "buy 200 LOC 10.00") for name in "ab"]
    report = run(buyers, event("modify", "15:45", id="a", shares=shares), order("s", "sell 150 MOC"))
    assert fills(report, "a", "b") == filled


def test_a_repriced_io_keeps_its_entry_time():
    buyers = [order("io", "buy 100 IO 10.50"), order("bid", "buy 100 LIMIT 10.02", "15:58")]
    assert fills(run(buyers, order("s", "sell 100 MOC")), "io", "bid") == [100, 0]


@pytest.mark.parametrize(
    ("io", "limit", "at", "queue_order"),
    [("OIO", "LOO", "09:00", ["io", "bid"]), ("IO", "LOC", "15:40", ["bid", "io"])],
)
def test_at_the_open_better_priced_oio_orders_rank_by_their_limits(io, limit, at, queue_order):
    buyers = [order("bid", "buy 100 LIMIT 10.02", at, tif="extended"), order("io", f"buy 100 {io} 10.50", at)]
    report = run(buyers, order("s", f"sell 300 {limit} 10.00", at))
    assert [row["id"] for row in logged(report, "filled_in_cross") if row["id"] != "s"] == queue_order
    assert [figures_of(report, "filled_in_cross", name) for name in queue_order] == [["100 $10.00"]] * 2


def locked_bid(at):
    return [
        order("shown", "buy 300 LIMIT 10.04", at, tif="extended"),
        order("hidden", "buy 300 LIMIT 10.05", at, display=0, tif="extended"),
        order("post", "sell 100 LIMIT 10.05", at, post_only=True, tif="extended"),
    ]


@pytest.mark.parametrize(
    ("kind", "events"),
    [
        ("close", [order("s", "sell 400 MOC")]),
        ("open", [order("s", "sell 400 MOO", "09:10")]),
        ("halt", [event("halt", "15:00"), order("s", "sell 400 MARKET", "15:01"), event("resume", "15:02")]),
    ],
)
def test_a_locked_hidden_order_is_deemed_a_tick_behind_and_first_there(kind, events):
    report = run(locked_bid("09:00"), events)
    assert [(each[0], *each[2:]) for each in crosses(report)] == [(kind, "10.04", 400)]
    assert fills(report, "hidden", "shown", "post") == [300, 100, 0]


def test_a_deemed_order_ranks_behind_orders_at_its_own_price():
    report = run(locked_bid("15:00"), order("loc", "buy 100 LOC 10.05"), order("s", "sell 200 MOC"))
    assert fills(report, "loc", "hidden", "shown") == [100, 100, 0]


def test_a_deemed_order_ranks_ahead_of_an_earlier_order_at_its_deemed_price():
    """The bound holds the cross below both buyers, so they share a tier and only the deeming can beat time."""
    report = run(
        order("loc", "buy 300 LOC 10.04"),
        order("hidden", "buy 300 LIMIT 10.05", display=0),
        order("post", "sell 100 LIMIT 10.05", post_only=True),
        order("s", "sell 300 MOC"),
        event("pause", "15:55", direction="down", lower_band="9.50", upper_band="10.00"),
    )
    assert crosses(report) == [("luld_close", "16:00:00", "10.00", 300)]
    assert fills(report, "hidden", "loc") == [300, 0]


def test_the_deemed_price_ends_with_the_lock():
    report = run(locked_bid("15:00"), event("cancel", "15:10", id="post"), order("s", "sell 200 MOC"))
    assert crosses(report)[0][2:] == ("10.05", 200)
