"""Expected figures, over simulated closes."""

from statistics import fmean

import pytest
from benchmarks import impact
from msgspec.structs import replace

from crosslens.core.exchange.engine import play, play_until
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Halt
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.times import clock, parse_time
from crosslens.core.market.forecast import forecast_close
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.checkpoint import condensed
from crosslens.core.market.simulation.close_paths import FIRST_RUNS, ClosePaths
from crosslens.core.market.simulation.reacted import with_reaction
from crosslens.core.whatif.expected import Estimate, expect
from crosslens.core.whatif.reports.expected import rough_shares

DAY = generate(seed=1, price=570_000, spread=100, paired=450_000, imbalance=45_000)


def expected(text, at="15:52", day=DAY, runs=FIRST_RUNS):
    return expect(day, [parse_order(text, parse_time(at))], runs)


def test_a_moc_on_typical_closes_costs_what_the_evidence_allows():
    believable = {0.05: (0.5, 10), 0.10: (1, 15), 0.25: (3, 25), 0.50: (8, 40)}
    for part, costs in impact.measure(range(101, 109)).items():
        assert believable[part][0] <= fmean(costs) <= believable[part][1], part


def test_cost_grows_with_size_without_end_and_warns_past_the_evidence():
    small, large, huge = (expected(f"buy {size} MOC") for size in ("150k", "2m", "10m"))
    assert 0 < small.impact_bp.mean < large.impact_bp.mean < huge.impact_bp.mean
    assert (len(small.warnings), len(large.warnings)) == (0, 1)
    assert (huge.filled.low, huge.fill_risk) == (10_000_000, 0)


def test_a_limit_that_does_not_bind_costs_what_a_moc_does():
    assert expected("buy 200k LOC 62").runs == expected("buy 200k MOC").runs


def test_a_limit_near_the_price_may_miss_and_never_pays_more():
    found = expected("buy 100k LOC 57.15", runs=50)
    assert 0.1 < found.fill_risk < 0.9
    # The limit is moved by whole ticks, so a run's close can be past it by up to half of one.
    assert all(run.close <= 571_550 for run in found.runs if run.filled[0])


def test_a_late_loc_never_fills_past_its_cap():
    cap = max(each.price for each in play(DAY).state_at(clock(15, 56)).references)
    runs = expected("buy 20k LOC 62", "15:56", runs=50).runs
    assert any(run.filled[0] for run in runs) and all(run.close <= cap + 100 for run in runs if run.filled[0])


@pytest.mark.parametrize(("shares", "text"), [(200_000, "200,000"), (199_400, "199,000"), (61_400, "61,000")])
def test_a_rounded_fill_never_looks_whole(shares, text):
    assert rough_shares(shares, 200_000) == text


def test_cost_is_the_move_times_the_shares_for_an_order_filled_in_the_cross():
    found = expected("sell 100k MOC")
    assert found.cost.mean == pytest.approx(100_000 * (found.close_without.mean - found.close_with.mean))


def test_nothing_after_the_order_is_read_and_the_figures_repeat():
    past = replace(DAY, events=DAY.events[: DAY.count_until(clock(15, 52))])
    assert expected("buy 200k MOC", day=past.adding(Halt(clock(15, 56)))) == expected("buy 200k MOC")


@pytest.mark.parametrize("runs", [FIRST_RUNS, 50])
def test_the_close_without_is_the_forecast(runs):
    forecast = forecast_close(play(DAY).record.indicators, clock(15, 54), DAY.close)
    assert expected("buy 1k MOC", "15:54", runs=runs).close_without[1:] == (forecast.low, forecast.high)


def test_on_a_real_day_the_close_without_is_what_happened():
    found = expected("buy 200k MOC", day=replace(DAY, real_close=572_100))
    assert found.is_real and found.close_without == (572_100,) * 3 and found.close_with.mean > 572_100


def test_a_rejected_order_changes_nothing():
    found = expected("buy 200k MOC", "15:56")
    assert (found.impact_bp, found.filled, found.runs[0].rejected) == ((0, 0, 0), (0, 0, 0), (True,))


def test_legs_have_their_own_times():
    legs = [parse_order("buy 50k MOC", clock(15, 51)), parse_order("buy 50k MOC", clock(15, 56))]
    assert expect(DAY, legs, 2).runs[0].filled == (50_000, 0)


def test_without_a_reaction_the_move_is_far_larger():
    ends, orders = ClosePaths(DAY, clock(15, 52)), [parse_order("buy 200k MOC", clock(15, 52))]
    alone = fmean((run := ends.run(number, orders, react=False)).close - run.without for number in range(FIRST_RUNS))
    answered = expect(DAY, orders, FIRST_RUNS)
    assert alone > 5 * (answered.close_with.mean - answered.close_without.mean) > 0


@pytest.mark.parametrize("at", ["15:52", "15:56:30"])
def test_a_condensed_book_closes_as_the_whole_one_does(at):
    whole = play_until(DAY, parse_time(at))
    short = condensed(whole.fork())
    assert len(short.market.open_orders()) < len(whole.market.open_orders())
    for exchange in (whole, short):
        for number, text in enumerate(("buy 30k LOC 57.30", "sell 9k LIMIT 56.90", "sell 5k IO 57")):
            exchange.apply(parse_order(text, clock(15, 57), f"my{number}"))
    one, other = whole.finish(), short.finish()
    assert (one.closing_cross.price, one.closing_cross.shares) == (
        other.closing_cross.price,
        other.closing_cross.shares,
    )
    assert [one.fills(event) for event in one.own_events][::2] == [other.fills(event) for event in other.own_events][
        ::2
    ]


def test_merging_a_vast_books_distant_levels_leaves_a_near_close_as_it_is():
    whole = play_until(generate("rebalance", 1, orders=12_000), clock(15, 58))
    short = condensed(whole.fork())
    levels = [len({order.price for order in each.market.open_orders()}) for each in (whole, short)]
    one, other = whole.finish().closing_cross, short.finish().closing_cross
    assert levels[1] < levels[0] / 2 and (one.price, one.shares) == (other.price, other.shares)


def test_an_estimate_is_the_mean_and_the_outer_twentieths():
    assert Estimate.of(range(1, 51)) == (25.5, 3, 48)
    assert Estimate.of([7]) == (7, 7, 7)


@pytest.mark.parametrize(
    ("day", "text", "at", "message"),
    [
        (DAY, "buy 1 MOC", "16:00", "nothing left to simulate"),
        (DAY.adding(Halt(clock(15, 51))), "buy 1 MOC", "15:52", "during a halt"),
        (DAY, "buy 1 MOO", "09:00", "only the close"),
    ],
)
def test_what_cannot_be_simulated_says_why(day, text, at, message):
    with pytest.raises(InputError, match=message):
        expected(text, at, day)


def test_a_second_order_goes_on_from_the_first_to_their_joint_close():
    first, second = (replace(parse_order("buy 200k MOC", clock(15, 52), name), mine=True) for name in "xy")
    alone, both = expect(DAY, [first], FIRST_RUNS), expect(DAY, [first, second], FIRST_RUNS)
    sent = with_reaction(DAY.adding(first))
    further = expect(sent, [second], FIRST_RUNS)
    assert further.close_without.mean == pytest.approx(alone.close_with.mean, abs=50)
    assert further.close_with.mean == pytest.approx(both.close_with.mean, abs=50)
    assert ClosePaths(sent, first.at).forecast.median == pytest.approx(alone.close_with.mean, abs=100)
    assert not alone.warnings and "89%" in further.warnings[-1]


@pytest.mark.parametrize("at", ["15:55:30", "15:57:30", "15:58:30", "15:59:59"])
def test_an_order_sent_long_before_is_counted_once(at):
    first = replace(parse_order("buy 200k MOC", clock(15, 52), "x"), mine=True)
    sent, probe = with_reaction(DAY.adding(first)), "sell 100 IO 50"
    move = expected(probe, at, sent).close_without.mean - expected(probe, at).close_without.mean
    assert move == pytest.approx(play(sent).closing_cross.price - play(DAY).closing_cross.price, rel=0.5)


def test_shares_bought_on_the_book_are_no_part_of_the_cross():
    found = expected("buy 20k MARKET")
    assert (found.filled.mean, found.share_of_cross) == (20_000, 0)


@pytest.mark.parametrize("at", ["15:58:30", "15:59:30"])
def test_a_late_io_inside_the_imbalance_is_expected_to_fill_as_it_does(at):
    order = replace(parse_order("sell 10k IO 57", parse_time(at), "io"), mine=True)
    played = play(with_reaction(DAY.adding(order)))
    assert played.order_state(played.find_order("io")).filled == 10_000
    assert expect(DAY, [order], FIRST_RUNS).filled.mean >= 7_000


def test_an_order_submitted_for_later_is_said_to_be_left_out():
    later = replace(parse_order("buy 150k MOC", clock(15, 54), "x"), mine=True)
    assert "left out" in expected("buy 50k MOC", day=DAY.adding(later)).warnings[0]
