"""The caption for each turn of a day."""

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.stepping import Stride, neighbour
from crosslens.core.exchange.explain.story import turns_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import EVERYTHING, LEARNER, PUBLIC
from crosslens.core.files.library import built_ins
from support.books import event, order, quote, scenario
from support.wild import wild_scenario

HIGH = [*quote(), order("buy", "buy 1000 MOC"), order("low", "sell 300 LOC 10.00"), order("high", "sell 900 LOC 10.70")]


def caption(day, time, viewer=EVERYTHING):
    day = built_ins()[day].load() if isinstance(day, str) else day
    return View(Snapshot(play(day), parse_time(time)), viewer).caption


@pytest.mark.parametrize(
    ("change", "viewer", "cause"),
    [
        (order("io", "sell 800 IO 10.00", "15:56"), EVERYTHING, "sellers answered the imbalance with 800 shares"),
        (order("io", "sell 800 IO 10.00", "15:56"), PUBLIC, "the buy imbalance shrank from 700 to 0"),
        (event("modify", "15:56", id="buy", shares=400, error=True), EVERYTHING, "buyers took back 600 shares"),
        (order("offer", "sell 800 LIMIT 10.10", "15:56"), EVERYTHING, "buyers now find sellers nearer the quote"),
    ],
)
def test_the_near_price_comes_back_for_the_cause_that_applied(change, viewer, cause):
    day = scenario(HIGH, change)
    assert caption(day, "15:55:30", viewer).title == "The near price is high"
    assert f"fell from $10.70 to $10.10: {cause}" in caption(day, "15:57", viewer).text
    assert f"came back from $10.70: {cause}" in caption(day, "16:00", viewer).text


def test_a_near_price_that_stays_away_is_not_said_to_come_back():
    assert not [turn for turn in turns_of(play(scenario(HIGH)), insider=True) if "back" in turn.title + turn.text]


def test_a_pause_explains_why_the_reference_jumps_and_says_each_thing_once():
    day = scenario(HIGH, event("pause", "15:52", direction="up", lower_band="9.10", upper_band="10.10"))
    paused, jump = caption(day, "15:52", PUBLIC), caption(day, "15:52:01", PUBLIC)
    assert "upper band, $10.10" in paused.text and "$9.10 to $11.11" in paused.text and not paused.in_force
    assert "from $10.05 to $10.70" in jump.text and "no quote" in jump.text and "$9.10 to $11.11" in jump.in_force


@pytest.mark.parametrize(("offer", "title"), [("10.10", "The price comes back"), ("10.60", "The reference jumps")])
def test_a_pause_tells_when_late_orders_undo_most_of_the_jump(offer, title):
    pause = event("pause", "15:52", direction="up", lower_band="9.10", upper_band="10.10")
    told = caption(scenario(HIGH, pause, order("late", f"sell 800 LIMIT {offer}", "15:56")), "15:57", PUBLIC)
    assert told.title == title and ("fell from $10.70 to $10.10" in told.text) == (offer == "10.10")


def test_single_orders_are_told_only_to_an_insider_and_nothing_to_one_facing_a_question():
    day = scenario(HIGH, order("late", "buy 100 MOC", "15:56"))
    assert caption(day, "15:56").title == "Buy 100 MOC" and "Rejected" in caption(day, "15:56").text
    assert caption(day, "15:56", PUBLIC).at == parse_time("15:55")
    assert caption(day, "15:56", LEARNER) is None


@pytest.mark.parametrize(
    ("name", "time", "words"),
    [
        ("primary-contingency", "16:00", "$42.01, from the last consolidated sale"),
        ("primary-resolved-late", "16:08", "After-hours trading starts"),
        ("secondary-alternate", "14:55", "an hour's notice"),
        ("secondary-vwap", "15:55", "weighted by size"),
        ("secondary-last-sale", "16:00", "Nothing traded from 15:55"),
        (
            "luld-market-orders",
            "16:01",
            "800 shares of market orders to buy would be left. It is tried again each minute",
        ),
        ("bounded-pause", "15:58", "$29.20, passed the upper bound of $28.88"),
        ("bounded-pause", "16:00", "But for its bounds it would have been at the far price, $29.20"),
        ("pause-collars", "11:05", "wider collars, $24.32 to $33.02"),
        ("pause-collars", "11:12:01", "as soon as its price is inside the collars"),
        ("etp-transferred", "16:00", "$23.64, from the market that listed it before"),
        ("etp-halted", "16:00", "The time-weighted midpoint is not used, as the ETP is halted"),
        ("etp-odd-lot", "15:58", "40 shares would cross now"),
        ("etp-last-sale", "15:58", "No shares would cross now"),
        ("primary-contingency", "16:00", "traded at $42.01. The official close is $42.01, from the last"),
        ("pegs-and-away-quote", "15:47:30", "Pegged at $52.15. It follows the middle of the national quote"),
        ("opening-price-tests", "09:30", "too far from the previous close"),
        ("post-only-deemed", "15:56", "Deemed at $15.04"),
        ("extended-trading-close", "16:01:15", "a bid above the close"),
    ],
)
def test_a_case_tells_what_it_is_for(name, time, words):
    assert words in caption(name, time).text


def test_an_hour_of_extensions_is_told_only_when_something_changes():
    turns = turns_of(play(built_ins()["luld-five-pm"].load()), insider=False)
    assert [turn.text[:5] for turn in turns if turn.title == "The cross is put off"] == ["3,500", "2,300", "1,400"]


def test_a_step_stops_at_every_turn():
    journal, stops = play(built_ins()["bounded-pause"].load()), [0]
    while (time := neighbour(journal, Stride.PHASE, stops[-1], 1, insider=True)) is not None:
        stops.append(time)
    assert {turn.at for turn in turns_of(journal, insider=True)} <= set(stops) and parse_time("15:57:01") in stops


def test_a_step_passes_over_extensions_that_tell_nothing_new():
    journal = play(built_ins()["luld-five-pm"].load())
    assert neighbour(journal, Stride.PHASE, parse_time("16:00"), 1) == parse_time("16:11")
    assert neighbour(journal, Stride.PHASE, parse_time("17:00"), -1) == parse_time("16:36")


def test_every_case_opens_before_its_contingency():
    days = [each.load() for each in built_ins().values() if each.group == "contingencies"]
    states = {day.title: play(day).state_at(day.start) for day in days if day.start}
    assert len(states) > 20 and [title for title, state in states.items() if state.halt or state.disruption] == []


def test_any_day_is_told_in_whole_sentences():
    for seed in range(40):
        for turn in turns_of(play(wild_scenario(seed)), insider=True):
            assert turn.title and turn.text.endswith(".") and "None" not in turn.text.replace("None of", ""), seed
            assert "—" not in turn.text and "  " not in turn.text, (seed, turn)


def test_an_order_is_named_by_its_terms_and_a_refused_cancel_as_one():
    told = caption("luld-on-time", "15:53")
    assert told.title == "Sell 2,000 LIMIT @ $26.30" and told.text.startswith("Accepted. That let 3,500 shares")
    refused = caption(scenario(HIGH, event("cancel", "15:56", id="buy")), "15:56")
    assert refused.title == "Changing or cancelling buy 1,000 MOC"
