"""Halts, pauses and the crosses that end them."""

import pytest

from support.books import event, order, run
from support.outcomes import (
    OLD_RULE_SETS,
    close_of,
    crosses,
    fills,
    is_refused,
    is_taken,
    logged,
    sale,
    shown,
    times_of,
)

MEETING = [order("b", "buy 500 MOC"), order("s", "sell 500 LOC 10.00")]
SHORT_OF_SELLERS = [order("b", "buy 500 MOC", "12:00"), order("s", "sell 200 LOC 10.00", "12:00")]


def pause(at="15:52", direction="up", lower="9.50", upper="10.50"):
    return event("pause", at, direction=direction, lower_band=lower, upper_band=upper)


def halted(*orders):
    return [*sale(), event("halt", "15:10"), *orders, event("resume", "15:15")]


def test_the_halt_cross_goes_by_price_then_time():
    buyers = [
        order("hidden", "buy 100 LIMIT 10.10", "15:11", display=0),
        order("shown", "buy 100 LIMIT 10.10", "15:12"),
    ]
    others = [order("best", "buy 100 LIMIT 10.20", "15:13"), order("s", "sell 200 LIMIT 10.05", "15:13")]
    report = run(halted(*buyers, *others))
    assert crosses(report) == [("halt", "15:15:00", "10.10", 200)]
    assert fills(report, "best", "hidden", "shown") == [100, 100, 0]


def test_the_halt_cross_is_anchored_on_the_last_sale():
    report = run(
        halted(order("b", "buy 100 LIMIT 10.50", "15:11"), order("s", "sell 100 LIMIT 9.80", "15:11")),
        previous_close="10.40",
    )
    assert crosses(report) == [("halt", "15:15:00", "10.00", 100)]
    assert shown(report, "15:14:55", "reference", "near", "far") == ("10.00",) * 3


@pytest.mark.parametrize(("rules", "count"), [("2019", 59), ("2025", 299)])
def test_indicators_run_through_a_halt(rules, count):
    assert sum(each["cross"] == "halt" for each in run(halted(), rules=rules)["indicators"].values()) == count


@pytest.mark.parametrize(
    ("buyer", "seller"),
    [
        (order("b", "buy 300 MARKET", "15:11"), order("more", "sell 200 LIMIT 10.00", "15:15:30")),
        (order("b", "buy 300 LIMIT 11.00", "15:14:50"), order("more", "sell 200 LIMIT 10.90", "15:11")),
    ],
    ids=["market orders", "price move"],
)
def test_the_halt_cross_is_put_off(buyer, seller):
    meeting = [order("s", "sell 200 LIMIT 10.00", "15:11"), order("low", "buy 100 LIMIT 10.00", "15:11")]
    assert crosses(run(halted(*meeting, buyer, seller), rules="2019"))[0][:2] == ("halt", "15:16:00")


def test_with_nothing_to_cross_orders_join_the_book_in_time_order():
    bids = [order(name, "buy 100 LIMIT 9.90", "15:11") for name in ("first", "second")]
    report = run(halted(*bids), order("s", "sell 100 MARKET", "15:15"))
    assert not crosses(report) and fills(report, "first", "second") == [100, 0]


def test_on_close_orders_sit_out_a_halt_cross():
    report = run(halted(order("b", "buy 100 MOC", "15:11"), order("s", "sell 100 LIMIT 10.00", "15:11")))
    assert crosses(report) == [("close", "16:00:00", "10.00", 100)]


@pytest.mark.parametrize(
    ("rules", "at", "kinds"),
    [
        ("2017", "15:49:59", ["halt", "close"]),
        ("2019", "15:45", ["halt", "close"]),
        ("2019", "15:45:01", ["luld_close"]),
        ("2019", "15:50", ["luld_close"]),
        ("2025", "15:45", ["halt", "close"]),
        ("2025", "15:45:01", ["luld_close"]),
    ],
)
def test_a_pause_ends_in_a_halt_cross_unless_it_is_late(rules, at, kinds):
    assert [each[0] for each in crosses(run(MEETING, pause(at), sale(at=at), rules=rules))] == kinds


@pytest.mark.parametrize("rules", OLD_RULE_SETS)
def test_the_luld_close_prints_at_four_with_one_price_every_five_seconds(rules):
    report = run(MEETING, pause(), rules=rules)
    assert crosses(report) == [("luld_close", "16:00:00", "10.00", 500)]
    assert [at for at in report["indicators"] if at > "15:59:45"] == ["15:59:50", "15:59:55"]
    assert shown(report, "15:52:05", "reference", "near", "far") == ("10.00",) * 3
    assert times_of(report, "after_hours") == ["16:00:00"]


def test_a_pause_freezes_on_close_orders():
    new = [order(text, f"buy 100 {text}", "15:53") for text in ("MOC", "LOC 9.00", "IO 9.00", "LIMIT 9.00")]
    requests = [event("cancel", "15:53", id="b", error=True), event("modify", "15:53", id="s", shares=900)]
    report = run(MEETING, pause(), new, requests, rules="2019")
    assert [is_taken(report, each["id"]) for each in new] == [False, False, True, True]
    assert [row["id"] for row in logged(report, "frozen")] == ["b", "s"] and not logged(report, "reference_set")


@pytest.mark.parametrize(
    ("do", "keys", "allowed"),
    [
        ("modify", {"shares": 200}, True),
        ("modify", {"shares": 200, "price": "9.10"}, True),
        ("modify", {"shares": 200, "price": "9.00"}, False),
        ("modify", {"shares": 50}, False),
        ("cancel", {}, False),
    ],
)
def test_in_a_pause_an_io_order_may_only_grow(do, keys, allowed):
    io = [order("io", "buy 100 IO 9.00"), event("modify", "15:41", id="io", price="9.10")]
    assert is_refused(run(io, pause(), event(do, "15:59", id="io", **keys), rules="2019"), "io") != allowed


def test_in_a_pause_continuous_orders_stay_and_may_be_changed():
    resting = [order(name, "sell 300 LIMIT 10.00") for name in ("gone", "less")]
    requests = [event("cancel", "15:59", id="gone"), event("modify", "15:59", id="less", shares=200)]
    report = run(resting, order("b", "buy 500 LOC 10.00"), pause(), requests, rules="2019")
    assert fills(report, "gone", "less") == [0, 200]


def test_the_luld_close_ranks_io_orders_at_the_closing_price():
    sellers = [order("hidden", "sell 100 LIMIT 10.00", display=0), order("io", "sell 100 IO 9.00")]
    sellers += [order("loc", "sell 100 LOC 10.00"), order("better", "sell 100 LOC 9.90")]
    report = run(sellers, order("b", "buy 250 MOC"), pause(), rules="2019")
    assert fills(report, "better", "hidden", "io", "loc") == [100, 100, 50, 0]


def test_the_luld_close_waits_for_market_orders_and_day_orders_last():
    pegs = [order(at, "sell 10 LIMIT 12.00", at, peg="market") for at in ("15:59", "16:00")]
    report = run(SHORT_OF_SELLERS, pause(), pegs, order("day", "sell 400 LIMIT 10.10", "16:01:30"), rules="2019")
    assert crosses(report) == [("luld_close", "16:02:00", "10.10", 500)]
    assert shown(report, "16:01:00", "market") == ("buy",) and list(report["indicators"])[-1] == "16:01:55"
    assert (is_taken(report, "15:59"), is_taken(report, "16:00")) == (True, False)
    assert times_of(report, "day_expired") == ["16:02:00"] * 2


@pytest.mark.parametrize(
    ("start", "jump", "at"),
    [
        ("20.00", "21.00", "16:00:00"),
        ("20.00", "21.01", "16:01:00"),
        ("4.00", "4.50", "16:00:00"),
        ("4.00", "4.51", "16:01:00"),
    ],
)
def test_the_luld_close_waits_for_a_steady_price(start, jump, at):
    meeting = [order(side, f"{side} 100 LOC {start}") for side in ("buy", "sell")]
    report = run(meeting, pause(), order("jump", f"buy 500 LIMIT {jump}", "15:59:50"), rules="2019")
    assert crosses(report) == [("luld_close", at, jump, 100)]


def test_a_pause_with_too_little_interest_closes_at_the_last_nasdaq_sale():
    away = event("away_trade", "15:20", shares=100, price="10.40")
    report = run(sale("10.20"), away, order("b", "buy 500 MOC"), pause(), rules="2019")
    assert close_of(report) == ("10.20", "nasdaq_last_sale")
    assert times_of(report, "after_hours") == ["16:00:00"]


@pytest.mark.parametrize(("close", "paused", "end"), [("16:00", "15:52", "17:00:00"), ("13:00", "12:50", "14:00:00")])
def test_an_hour_after_the_close_all_but_gtc_orders_are_cancelled(close, paused, end):
    resting = [order(tif, "buy 100 LIMIT 9.00", "12:00", tif=tif) for tif in ("day", "extended", "gtc")]
    report = run(sale("10.20", "11:00"), SHORT_OF_SELLERS, resting, pause(paused), rules="2019", close=close)
    assert close_of(report) == ("10.20", "nasdaq_last_sale") and len(times_of(report, "close_put_off")) == 60
    assert [name for name, row in report["orders"].items() if row["status"] == "open"] == ["gtc"]
    assert times_of(report, "after_hours") == [end]


@pytest.mark.parametrize("rules", OLD_RULE_SETS)
def test_up_to_2019_a_halt_at_the_close_means_no_cross(rules):
    report = run(sale("10.20"), MEETING, event("halt", "15:52"), rules=rules)
    assert (crosses(report), close_of(report)) == ([], ("10.20", "nasdaq_last_sale"))


@pytest.mark.parametrize(
    ("stop", "side", "bound", "beyond"),
    [
        ([pause()], "buy", "11.55", "11.56"),
        ([pause()], "sell", "9.50", "9.49"),
        ([pause(direction="down")], "sell", "8.50", "8.49"),
        ([pause(lower="0.80", upper="1.00")], "buy", "1.50", "1.51"),
        ([*sale("20.00"), event("halt", "15:45"), event("resume", "15:55")], "buy", "24.00", "24.01"),
        ([*sale("5.00"), event("halt", "15:59"), event("quoting", "15:59")], "sell", "3.00", "2.99"),
    ],
)
def test_2025_closes_a_stopped_stock_on_time_within_bounds(stop, side, bound, beyond):
    other = "sell" if side == "buy" else "buy"
    orders = [order("m", f"{side} 900 MOC"), *(order(price, f"{other} 100 LOC {price}") for price in (bound, beyond))]
    report = run(orders, stop, previous_close=bound)
    assert crosses(report) == [("luld_close" if len(stop) == 1 else "hybrid_close", "16:00:00", bound, 100)]
    assert shown(report, "15:59:59", "reference", "near", "far") == (bound, bound, beyond)


@pytest.mark.parametrize(
    ("events", "reason", "words"),
    [
        ([event("resume", "15:00")], "halt_ignored", "not halted"),
        ([pause("16:01")], "halt_ignored", "market hours only"),
        ([event("halt", "15:40"), pause()], "halt_ignored", "already stopped"),
        ([event("disruption", "16:00", procedure="secondary")], "disruption_ignored", "has passed"),
        (
            [event("disruption", at, procedure="secondary") for at in ("15:30", "15:31")],
            "disruption_ignored",
            "in force",
        ),
    ],
)
def test_the_wording_says_why_a_stop_cannot_apply(events, reason, words):
    [row] = logged(run(events, rules="2019"), reason)
    assert words in row["text"]


@pytest.mark.parametrize(("jump_at", "crossed_at"), [("15:14:46", "15:15:02"), ("15:14:48", "15:16:02")])
def test_a_steady_price_is_judged_exactly_15_seconds_back_even_between_indicators(jump_at, crossed_at):
    meeting = [order(side, f"{side} 100 LIMIT 10.00", "15:11") for side in ("buy", "sell")]
    stop = [event("halt", "15:10"), event("resume", "15:15:02")]
    report = run(sale(), stop, meeting, order("jump", "buy 500 LIMIT 11.00", jump_at), rules="2019")
    assert crosses(report) == [("halt", crossed_at, "11.00", 100)]


def test_a_halt_cross_that_is_put_off_to_four_runs_before_the_close():
    stop = [event("halt", "15:45"), event("resume", "15:59")]
    sellers = [order(at, "sell 100 LIMIT 10.00", at) for at in ("15:46", "15:59:30")]
    report = run(sale(), MEETING, stop, order("market", "buy 200 MARKET", "15:46"), sellers, rules="2019")
    assert crosses(report) == [("halt", "16:00:00", "10.00", 200), ("close", "16:00:00", "10.00", 500)]


def test_a_trade_on_another_venue_does_not_move_the_hybrid_bounds():
    sellers = [order(price, f"sell 100 LOC {price}") for price in ("12.00", "12.01")]
    away = event("away_trade", "15:20", shares=100, price="20.00")
    report = run(away, sellers, order("b", "buy 900 MOC"), event("halt", "15:55"), event("quoting", "15:55"))
    assert crosses(report) == [("hybrid_close", "16:00:00", "12.00", 100)]


def test_an_io_order_that_gets_nothing_can_move_a_luld_close():
    orders = [order("b", "buy 500 MOC"), order("s", "sell 500 MOC"), pause()]
    report = run(orders, order("io", "sell 100 IO 9.00", "15:53"), rules="2019")
    assert close_of(run(orders, rules="2019"))[0] == "10.00"
    assert (close_of(report)[0], fills(report, "io")) == ("8.99", [0])
