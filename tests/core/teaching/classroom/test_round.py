"""A live round, driven by hand."""

from random import Random

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Halt, Quoting, Resume
from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.files.library import open_scenario
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.reacted import is_reaction
from crosslens.core.teaching.classroom.round import MOST_OPEN_ORDERS, Objection, Round

DAY = generate(seed=1, price=570_000, spread=100, paired=450_000, imbalance=45_000)


def test_a_saved_round_replays_to_the_live_fills():
    live, random, names = Round(DAY), Random(1), ["Ann", "Bo", "=Cy"]
    for ref in map(str, range(90)):
        live.advance(live.now + random.randrange(14 * SECOND))
        kind = random.choice(["MOC", "LOC 57.12", "IO 57.10", "LIMIT 57.15", "MARKET"])
        live.order(name := random.choice(names), ref, f"{random.choice(['buy', 'buy', 'sell'])} 4k {kind}")
        live.cancel(name, f"c{ref}", str(random.randrange(90)))
    live.advance(clock(16))
    replayed = play(decode_scenario(encode_scenario(live.scenario, ".json"), ".json"))
    assert any(map(is_reaction, replayed.events))
    for name in names:
        fills = [replayed.fills(event) for event in replayed.events_of(name)]
        assert any(fills) and fills == [live.journal.fills(event) for event in live.journal.events_of(name)]


def test_with_nobody_trading_the_day_is_as_recorded():
    live = Round(DAY)
    live.advance(clock(16))
    assert live.is_over and live.scenario.events == DAY.events


def test_a_written_day_does_not_react():
    live = Round(open_scenario("nasdaq-faq"))
    live.order("Ann", "1", "buy 1500 MOC")
    live.advance(clock(16))
    assert live.standing("Ann", "1").filled == 1500 and not any(map(is_reaction, live.scenario.events))


def test_a_repeated_ref_gets_the_first_answer_and_enters_nothing():
    live = Round(DAY)
    first = live.order("Ann", "1", "buy 100 MOC")
    assert live.order("Ann", "1", "sell 900 MOC") == first and first.status is Status.OPEN
    assert [order.shares for order in live.open_orders("Ann")] == [100]


def test_a_seat_cancels_only_its_own_and_only_in_time():
    live = Round(DAY)
    for ref in "12":
        live.order("Ann", ref, "buy 100 MOC")
    assert live.cancel("Bo", "c", "1").reason_name == "not_own_order"
    assert live.cancel("Ann", "c1", "1").status is Status.CANCELLED
    live.advance(clock(15, 51))
    assert live.cancel("Ann", "c2", "2").reason_name == "errors_only"
    assert live.standing("Ann", "2").status is Status.OPEN


def test_what_the_class_turns_away_never_reaches_the_exchange():
    live = Round(DAY, lambda _, order: Objection("one_side", "Rejected: buys only.") if order.side else None)
    assert live.order("Ann", "a", "sell 1 MOC").reason_name == "one_side"
    assert live.order("Ann", "b", "buy lots").reason_name == "unreadable"
    answers = [live.order("Ann", str(ref), "buy 1 MOC") for ref in range(MOST_OPEN_ORDERS + 1)]
    assert answers[-1].reason_name == "too_many_open"
    live.advance(clock(16))
    assert live.order("Ann", "c", "buy 1 MOC").reason_name == "round_over"
    assert len(live.journal.events_of("Ann")) == live.position("Ann") == MOST_OPEN_ORDERS


def test_the_trainer_can_halt_and_resume_but_not_halt_twice():
    live = Round(DAY)
    live.inject(Halt(0))
    with pytest.raises(InputError):
        live.inject(Halt(0))
    live.inject(Resume(0, live.now + 20 * SECOND))
    live.advance(live.now + 20 * SECOND)
    assert not live.view("Ann").halted


def test_the_markets_own_name_cannot_be_taken():
    with pytest.raises(InputError, match="reaction"):
        Round(DAY).account("reaction")


def test_a_quoting_period_gives_a_halted_round_its_hybrid_close():
    live = Round(DAY)
    live.inject(Halt(0))
    live.advance(DAY.close - 60 * SECOND)
    live.inject(Quoting(0))
    with pytest.raises(InputError):
        live.inject(Quoting(0))
    live.advance(DAY.close)
    assert live.journal.closing_cross.kind == "hybrid_close" and live.journal.closing_cross.shares
