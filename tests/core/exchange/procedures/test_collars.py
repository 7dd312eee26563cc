"""Auction collars, their extensions, the quoting period, and the bounds that they give a close."""

import pytest

from crosslens.core.exchange.engine import play, play_until
from crosslens.core.exchange.model.events import Quoting
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.times import clock
from support.books import event, order, run, scenario
from support.outcomes import close_of, crosses, logged, sale, times_of
from support.released import saved_scenario

HALT = event("halt", "11:00")


def pause(at="11:00", direction="down", lower="27.02", upper="33.02"):
    return event("pause", at, direction=direction, lower_band=lower, upper_band=upper)


def meeting(price, at="11:01"):
    return [order(side, f"{side} 100 LIMIT {price}", at) for side in ("buy", "sell")]


def collars(*events, **settings):
    """Each (reference, upper, lower) in turn, in the feed's order."""
    states = play(scenario(*events, **settings)).record.states
    seen = dict.fromkeys(state.halt.collars for _, state in states if state.halt and state.halt.collars)
    return [tuple(map(format_price, (each.reference, each.upper, each.lower))) for each in seen]


@pytest.mark.parametrize("rules", ["2018", "2019", "2025"])
@pytest.mark.parametrize(
    ("paused", "price", "published"),
    [
        (pause(), "25.00", [("27.02", "33.02", "25.67"), ("27.02", "33.02", "24.32")]),
        (pause("11:00", "up", "3.12", "3.82"), "3.90", [("3.82", "4.01", "3.12")]),
        (pause("11:00", "up", "6.44", "7.88"), "8.00", [("7.88", "8.27", "6.44")]),
        (pause("11:00", "up", "10.92", "13.34"), "13.50", [("13.34", "14.01", "10.92")]),
    ],
)
def test_the_collars_that_nasdaq_published_on_22_august_2023(paused, price, published, rules):
    assert collars(paused, meeting(price), rules=rules) == published


@pytest.mark.parametrize(("band", "lower"), [("3.00", "2.85"), ("2.00", "1.85"), ("10.10", "9.59"), ("0.10", "0.0001")])
def test_a_step_is_five_percent_or_fifteen_cents(band, lower):
    assert collars(pause(lower=band)) == [(band, "33.02", lower)]


@pytest.mark.parametrize(
    ("rules", "price", "at"),
    [("2017", "20.00", "11:05:00"), ("2018", "25.67", "11:05:00"), ("2018", "25.66", "11:10:00")],
)
def test_a_pause_reopens_only_within_its_collars(rules, price, at):
    assert crosses(run(pause(), meeting(price), rules=rules)) == [("halt", at, price, 100)]


def test_the_side_that_is_pressed_widens_even_if_the_other_band_was_hit():
    assert collars(pause(), meeting("34.00"))[-1] == ("27.02", "34.37", "25.67")


@pytest.mark.parametrize(("sent", "at"), [("11:06", "11:10:00"), ("11:12:30", "11:12:31")])
def test_only_the_first_extension_runs_in_full(sent, at):
    short = [order("m", "sell 200 MARKET", "11:01"), order("b", "buy 100 LIMIT 27.00", "11:01")]
    report = run(pause(), short, order("more", "buy 100 LIMIT 27.00", sent), previous_close="27.00")
    assert crosses(report) == [("halt", at, "27.00", 200)]


@pytest.mark.parametrize(
    ("last", "price", "ranges"),
    [
        ("50.00", "69.00", [("55.00", "45.00"), ("60.00", "40.00"), ("70.00", "30.00")]),
        ("4.00", "6.50", [("5.00", "3.00"), ("6.00", "2.00"), ("7.00", "1.00")]),
        ("1.00", "1.60", [("1.50", "0.50"), ("2.00", "0.0001")]),
    ],
)
def test_a_halts_collars_widen_on_both_sides(last, price, ranges):
    events = [*sale(last, "10:00"), HALT, event("quoting", "11:00"), *meeting(price)]
    assert collars(events) == [(last, *each) for each in ranges]


@pytest.mark.parametrize(
    ("release", "begins", "due"),
    [
        (event("quoting", "11:20"), "11:20", "11:25"),
        (event("resume", "11:25"), "11:20", "11:25"),
        (event("resume", "11:03"), "11:00", "11:03"),
        (event("resume", "11:22", due="11:25"), "11:22", "11:25"),
    ],
)
def test_indicators_start_with_the_quoting_period(release, begins, due):
    report = run(HALT, meeting("10.00"), release)
    assert (times_of(report, "quoting_begun"), next(iter(report["indicators"]))) == ([f"{begins}:00"], f"{begins}:01")
    assert crosses(report) == [("halt", f"{due}:00", "10.00", 100)] and not logged(report, "halt_ignored")


def test_under_older_rules_a_quoting_period_ends_in_a_cross_with_no_collars():
    report = run(HALT, meeting("20.00"), event("quoting", "11:20"), rules="2019")
    assert crosses(report) == [("halt", "11:25:00", "20.00", 100)]


def test_a_quoting_period_needs_a_halt_and_begins_once():
    quoting = [event("quoting", at) for at in ("10:00", "11:01", "11:02")]
    assert times_of(run(HALT, quoting), "halt_ignored") == ["10:00:00", "11:02:00"]


@pytest.mark.parametrize(("resume", "source"), [("16:04:59", "cross"), ("16:05", "previous_close")])
def test_a_hybrid_close_needs_its_quoting_period_to_begin_before_the_close(resume, source):
    assert close_of(run(HALT, meeting("10.50"), event("resume", resume)))[1] == source


def test_a_halt_with_no_quoting_period_sends_nothing_to_the_newswires():
    report = run(order("b", "buy 90000 MOC"), event("halt", "15:56"))
    assert times_of(report, "newswire") == ["15:55:00"]


def test_the_bound_of_a_luld_close_follows_the_side_last_widened():
    assert collars(pause("15:44"), meeting("40.00", "15:45"))[-1] == ("27.02", "37.07", "25.67")


def test_under_2019_a_pause_in_force_at_ten_to_four_ends_in_an_unbounded_luld_close():
    late = order("late", "buy 100 MOC", "15:51")
    report = run(pause("15:44"), meeting("20.00", "15:45"), late, rules="2019")
    assert crosses(report) == [("luld_close", "16:00:00", "20.00", 100)]
    assert report["orders"]["late"]["status"] == "rejected"


def test_a_fork_can_be_released_alone():
    exchange = play_until(scenario(HALT, meeting("11.50")), clock(11, 2))
    fork = exchange.fork()
    fork.apply(Quoting(clock(11, 2)))
    assert [each.at for each in fork.finish().record.crosses if each.shares] == [clock(11, 12)]
    assert not any(each.shares for each in exchange.finish().record.crosses)


def test_a_saved_quoting_period_opens(tmp_path):
    cross = play(saved_scenario("format-1-quoting.toml", tmp_path)).record.crosses[0]
    assert (cross.at, cross.price) == (clock(11, 30), 115_000)
