import os
from pathlib import Path
from statistics import median

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import BUY, Order, OrderType
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import clock, parse_time
from crosslens.core.exchange.rules.rule_sets import rule_sets
from crosslens.core.files.feeds.reader import read_symbol
from crosslens.core.files.library import built_ins
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario
from crosslens.core.market.fitting.fit import fit_book
from crosslens.core.market.simulation import continue_close, generate, remainder
from support.books import event, order, quote, scenario
from support.generated import turned_away

CLOSE = generate(seed=31, paired=2_000_000, imbalance=240_000)
LESSON = [*quote(), order("b", "buy 5000 MOC"), order("s", "sell 3000 MOC"), order("l", "sell 4000 LOC 10.20")]


def continued_cleanly(start, at, seed=1):
    """The journal of a continued close, once it is known to be a sound scenario that keeps its past."""
    at = parse_time(at) if isinstance(at, str) else at
    result, kept = continue_close(start, at, seed), start.count_until(at)
    assert result.events[:kept] == start.events[:kept]
    assert all(at <= added.at < start.close for added in result.events[kept:])
    assert result.origin is (Origin.FITTED if start.origin is Origin.FITTED else Origin.GENERATED)
    assert decode_scenario(encode_scenario(result, ".json"), ".json").events == result.events
    journal = play(result, every_indicator=False)
    assert turned_away(journal, kept) == []
    return journal


@pytest.mark.parametrize("at", ["15:45", "15:52", "15:54:55", "15:57:30", "15:59:30"])
def test_the_rest_is_scaled_like_the_close_it_replaces(at):
    crosses = [continued_cleanly(CLOSE, at, seed).closing_cross for seed in range(3)]
    assert median(cross.shares for cross in crosses) == pytest.approx(2_000_000, rel=0.25)
    assert median(cross.price for cross in crosses) == pytest.approx(486_000, rel=0.005)


def test_a_seed_gives_one_remainder_and_another_seed_another():
    first, again, other = (continue_close(CLOSE, clock(15, 52), seed) for seed in (1, 1, 2))
    assert first == again != other


def test_a_continued_close_can_be_continued():
    twice = continued_cleanly(continue_close(CLOSE, clock(15, 52), 1), "15:56").scenario
    assert len(twice.order_ids()) == sum(type(each) is Order for each in twice.events)


@pytest.mark.parametrize("rules", rule_sets())
@pytest.mark.parametrize("at", ["15:41", "15:52", "15:56"])
def test_a_lesson_goes_on_under_every_rule_set(rules, at):
    journal = continued_cleanly(scenario(LESSON, rules=rules), at)
    assert 5_000 <= journal.closing_cross.shares <= 30_000
    assert journal.closing_cross.price == pytest.approx(100_500, rel=0.03)
    assert any(type(each) is Order and each.type is OrderType.IO for each in journal.scenario.events)


@pytest.mark.parametrize(
    ("start", "at", "price"),
    [
        (scenario(order("b", "buy 5000 MOC")), "15:52", 100_000),
        (scenario(order("b", "buy 5000 MOC")), "15:56", 100_000),
        (scenario(LESSON), "09:00", 100_000),
        (scenario(order("o", "buy 100 LOO 10.00", "09:00")), "09:10", 100_000),
        (replace(scenario(order("b", "buy 900 LOC 20.00")), previous_close=None), "15:52", 200_000),
        (scenario(order("ask", "sell 500 LIMIT 30.00")), "15:52", 300_000),
        (scenario(quote(display=0)), "15:52", 100_500),
        (scenario(quote("0.0001", "0.0002")), "15:52", 2),
        (scenario(quote("199999.00", "200000.00")), "15:52", 2_000_000_000),
        (scenario(LESSON, event("away_quote", "15:45", bid="10.02", ask="10.08")), "15:52", 100_500),
        (scenario(LESSON, order("p", "buy 300 LIMIT 10.09", peg="midpoint"), security="etp"), "15:52", 100_500),
        (scenario(quote(at="12:30"), order("b", "buy 5000 MOC", "12:40"), close="13:00"), "12:52", 100_500),
        (scenario(LESSON, auxiliary={"moc_entry_ends": "15:45", "loc_entry_ends": "15:43"}), "15:41", 100_500),
        (scenario(LESSON, auxiliary={"io_entry_ends": "15:56"}), "15:52", 100_500),
        (scenario(LESSON, event("halt", "15:41"), event("resume", "15:42")), "15:52", 100_500),
    ],
)
def test_an_unusual_book_goes_on_to_a_cross(start, at, price):
    assert continued_cleanly(start, at).closing_cross.price == pytest.approx(price, rel=0.1, abs=1)


@pytest.mark.skipif("CROSSLENS_DATA" not in os.environ, reason="CROSSLENS_DATA does not name the market data")
def test_a_book_fitted_to_a_real_indicator_ends_about_as_the_real_close_did():
    ratios = []
    for symbol in ("S000", "S100"):
        day = read_symbol(Path(os.environ["CROSSLENS_DATA"], "closes-day478.csv"), symbol)
        cross = continued_cleanly(fit_book(day, clock(15, 56)).scenario, "15:56").closing_cross
        assert cross.price == pytest.approx(day.indicators[-1].reference, rel=0.005)
        ratios.append(cross.shares / day.indicators[-1].paired)
    assert median(ratios) == pytest.approx(1, rel=0.15)


def test_nothing_is_added_in_the_last_millisecond():
    assert continue_close(CLOSE, clock(16) - 1, 1).events == CLOSE.events


@pytest.mark.parametrize("name", built_ins())
def test_every_built_in_scenario_goes_on_or_says_why_not(name):
    start = built_ins()[name].load()
    at = start.close - parse_time("0:08")
    state = play(start, every_indicator=False).state_at(at)
    if state.halt or state.disruption:
        with pytest.raises(InputError, match="cannot be simulated"):
            continue_close(start, at, 1)
    else:
        assert continued_cleanly(start, at).closing_cross.shares


def test_the_rest_is_made_as_if_the_user_had_sent_nothing():
    at = clock(15, 52)
    mine = Order(at - 1, "mine", BUY, OrderType.MOC, 200_000, mine=True)
    assert continue_close(CLOSE.adding(mine), at, 1) == continue_close(CLOSE, at, 1).adding(mine)


@pytest.mark.parametrize("price", [485_500, 487_300])
def test_the_rest_can_be_steered_to_a_close(price):
    assert play(continue_close(CLOSE, clock(15, 52), 1, close_at=price)).record.official_close.price == price


@pytest.mark.parametrize(
    ("start", "at", "message"),
    [
        (scenario(LESSON), "16:00", "Choose a time before the close at 16:00:00"),
        (scenario(LESSON, event("halt", "15:45")), "15:52", "during a halt"),
        (
            scenario(LESSON, event("pause", "15:51", direction="up", lower_band="9", upper_band="11")),
            "15:52",
            "during a pause",
        ),
        (scenario(LESSON, event("disruption", "15:45", procedure="secondary")), "15:52", "secondary contingency"),
        (replace(scenario(order("b", "buy 5000 MOC")), previous_close=None), "15:52", "without a price"),
    ],
)
def test_a_close_that_cannot_go_on_says_why(start, at, message):
    with pytest.raises(InputError, match=message):
        continue_close(start, parse_time(at), 1)


def test_the_event_limit_is_kept(monkeypatch):
    monkeypatch.setattr(remainder, "MAX_EVENTS", 1_500)
    with pytest.raises(InputError, match="limit of 1,500 events"):
        continue_close(CLOSE, clock(15, 52), 1)
