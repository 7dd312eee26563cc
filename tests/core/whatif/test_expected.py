"""Expected figures, and what they are drawn from."""

from statistics import fmean

import pytest
from benchmarks import agreement, impact
from msgspec.structs import replace

from crosslens.core.exchange.engine import play, play_until
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Halt
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import clock, parse_time
from crosslens.core.market.forecast import forecast_close
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.checkpoint import condensed
from crosslens.core.market.simulation.reacted import with_reaction
from crosslens.core.whatif.estimator import expect
from crosslens.core.whatif.expected import Estimate
from crosslens.core.whatif.replay import what_if
from crosslens.core.whatif.reports.expected import expected_report, rough_shares
from crosslens.core.whatif.reports.why import why_it_costs

DAY = generate(seed=1, price=570_000, spread=100, paired=450_000, imbalance=45_000)


def expected(text, at="15:52", day=DAY):
    return expect(day, [parse_order(text, parse_time(at))])


def test_a_moc_on_typical_closes_costs_what_the_evidence_allows():
    believable = {0.05: (0.5, 10), 0.10: (1, 15), 0.25: (3, 25), 0.50: (8, 40)}
    for part, costs in impact.measure(range(101, 109)).items():
        assert believable[part][0] <= fmean(costs) <= believable[part][1], part


def test_cost_grows_with_size_without_end_and_warns_past_the_evidence():
    small, large, huge = (expected(f"buy {size} MOC") for size in ("150k", "2m", "10m"))
    assert 0 < small.impact_bp.mean < large.impact_bp.mean < huge.impact_bp.mean
    assert (len(small.warnings), len(large.warnings)) == (0, 1)
    assert (huge.filled.low, huge.fill_risk) == (10_000_000, 0)


def test_estimates_agree_with_the_market_that_plays():
    cases = [("MOC", 0.25, "15:52", None), ("LOC", 0.25, "15:52", 15), ("IO", 0.1, "15:56", 100)]
    for case, rows in agreement.measure([generate("typical", seed) for seed in range(2001, 2021)], cases).items():
        _, move, expected_move, fill, expected_fill = map(fmean, zip(*rows, strict=True))
        # Twenty seeds are noisy. The benchmark plays ten times as many.
        assert move == pytest.approx(expected_move, rel=0.3, abs=1) and fill == pytest.approx(
            expected_fill, abs=0.15
        ), case


def test_a_late_loc_never_fills_past_its_cap():
    cap = max(each.price for each in play(DAY).state_at(clock(15, 56)).references)
    draws = expected("buy 20k LOC 62", "15:56").draws
    assert 0 < draws.close[draws.fills[0] > 0].max() <= cap + 50


def test_offsetting_an_imbalance_gains_against_the_arrival_midpoint():
    offsets, adds = expected("sell 10k IO 50", "15:56"), expected("buy 10k MOC", "15:54:55")
    assert offsets.cost_vs_arrival.mean < 0 < offsets.cost.mean and adds.cost_vs_arrival.mean > adds.cost.mean


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("buy 200k MOC", "of the cross and adds to a buy imbalance. That already draws sellers in"),
        ("sell 5k MOC", "meets buyers left over in the imbalance"),
        ("sell 300k MOC", "the premium that they no longer pay, and the rest needs a lower price"),
        ("sell 5k IO 50", "meets only the buyers"),
        ("buy 5k LOC 50", "Next to nothing"),
        ("buy 5k MARKET", "before the close"),
    ],
)
def test_one_sentence_says_who_takes_the_other_side(text, words):
    assert words in why_it_costs(expected(text))


def test_a_buy_and_a_sell_are_never_more_than_the_whole_cross():
    orders = [parse_order(f"{side} 50m MOC", clock(15, 52)) for side in ("buy", "sell")]
    assert 0.98 < expect(DAY, orders).share_of_cross < 1 and 0.98 < what_if(DAY, orders).share_of_cross < 1


@pytest.mark.parametrize(("shares", "text"), [(200_000, "200,000"), (199_400, "199,000"), (61_400, "61,000")])
def test_a_rounded_fill_never_looks_whole(shares, text):
    assert rough_shares(shares, 200_000) == text


def test_cost_is_the_move_times_the_shares_for_an_order_filled_in_the_cross():
    found = expected("sell 100k MOC")
    assert found.cost.mean == pytest.approx(100_000 * (found.close_without.mean - found.close_with.mean))


def test_nothing_after_the_order_is_read_and_the_figures_repeat():
    past = replace(DAY, events=DAY.events[: DAY.count_until(clock(15, 52))])
    cut_short = expected("buy 200k MOC", day=past.adding(Halt(clock(15, 56))))
    assert expected_report(cut_short) == expected_report(expected("buy 200k MOC"))


def test_unless_the_close_is_generated_the_close_without_is_the_forecast():
    low, _, high = forecast_close(play(DAY).record.indicators, clock(15, 54), DAY.close).in_ticks()
    assert expected("buy 1k MOC", "15:54", replace(DAY, origin=Origin.WRITTEN)).close_without[1:] == (low, high)


def test_on_a_real_day_the_close_without_is_what_happened():
    found = expected("buy 200k MOC", day=replace(DAY, real_close=572_100))
    assert found.is_real and found.close_without == (572_100,) * 3 and found.close_with.mean > 572_100


def test_a_rejected_order_changes_nothing():
    found = expected("buy 200k MOC", "15:56")
    assert (found.impact_bp, found.filled, found.rejected) == ((0, 0, 0), (0, 0, 0), (True,))


def test_legs_have_their_own_times():
    legs = [parse_order("buy 50k MOC", clock(15, 51)), parse_order("buy 50k MOC", clock(15, 56))]
    assert expect(DAY, legs).draws.fills.mean(axis=1).tolist() == [50_000, 0]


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
    assert Estimate.of([*range(1, 51)]) == (25.5, 3, 48)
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
    alone, both = expect(DAY, [first]), expect(DAY, [first, second])
    sent = with_reaction(DAY.adding(first))
    further = expect(sent, [second])
    assert further.close_without.mean == pytest.approx(alone.close_with.mean)
    assert further.close_with.mean == pytest.approx(both.close_with.mean)
    assert not alone.warnings and "For 400,000 in all" in further.warnings[-1]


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
    assert expect(DAY, [order]).filled.mean >= 7_000


def test_an_order_submitted_for_later_is_said_to_be_left_out():
    later = replace(parse_order("buy 150k MOC", clock(15, 54), "x"), mine=True)
    assert "left out" in expected("buy 50k MOC", day=DAY.adding(later)).warnings[0]


def test_a_part_of_an_order_is_never_rounded_up_to_more_than_all_of_it():
    assert [rough_shares(part, 48_800) for part in (48_800, 48_740, 48_799, 24_300)] == [
        "48,800",
        "48,700",
        "48,799",
        "24,000",
    ]
