"""The market's answer to the user's orders, as events."""

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.events import Cancel, Halt
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import BUY, SELL, Order, OrderType
from crosslens.core.exchange.model.times import clock, parse_time
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.reacted import is_reaction, with_reaction, without_reaction, without_the_user
from support.generated import indicator_at

DAY = generate(seed=1, price=570_000, spread=100, paired=450_000, imbalance=45_000)


def sent(*orders):
    return DAY.adding(*(parse_order(text, parse_time(at), f"my{n}") for n, (text, at) in enumerate(orders, 1)))


def answer(scenario, until="20:00"):
    return [event for event in with_reaction(scenario).events if is_reaction(event) and event.at <= parse_time(until)]


def close_of(scenario):
    return play(scenario, every_indicator=False).record.official_close.price


@pytest.mark.parametrize(("side", "sign"), [("buy", 1), ("sell", -1)])
def test_the_answer_takes_most_of_the_move_away_but_not_all(side, sign):
    alone = sent((f"{side} 200k MOC", "15:49:30"))
    answered, usual = with_reaction(alone), close_of(DAY)
    assert 0 < sign * (close_of(answered) - usual) < sign * (close_of(alone) - usual) / 5


def test_the_answer_is_ordinary_events_that_save_and_come_out_again():
    alone = sent(("buy 200k MOC", "15:52"))
    answered = with_reaction(alone)
    assert decode_scenario(encode_scenario(answered, ".json"), ".json").events == answered.events
    assert (without_reaction(answered), without_the_user(answered)) == (alone, DAY)
    assert with_reaction(answered) == answered
    assert with_reaction(answered.without_order("my1")) == DAY


def test_the_quote_moves_and_offsets_come_from_the_first_indicator_and_no_sooner():
    events = answer(sent(("buy 200k MOC", "15:45")))
    assert events[0].at == clock(15, 50)
    assert any(type(each) is Order and each.type is OrderType.IO and each.at < clock(15, 52) for each in events)
    moved = indicator_at(play(with_reaction(sent(("buy 200k MOC", "15:45")))), "15:50:10")
    # 20 points of $0.0038, times 200 of 450, to the nearest cent.
    assert moved.bid - indicator_at(play(DAY), "15:50").bid == 300


def test_traders_answer_only_what_is_published():
    whole = answer(sent(("buy 200k MOC", "15:45")))
    assert answer(sent(("buy 150k MOC", "15:41"), ("buy 50k LOC 90", "15:49"))) == whole
    assert answer(sent(("buy 200k MOC", "15:45"), ("sell 5m LOC 90", "15:45"))) == whole
    assert answer(sent(("buy 200k MOC", "15:45")).adding(Cancel(clock(15, 49), "my1"))) == []


def test_a_later_order_does_not_change_the_answer_so_far():
    first = ("buy 100k MOC", "15:51")
    assert answer(sent(first), "15:54") == answer(sent(first, ("sell 300k MOC", "15:54")), "15:54") != []


def test_trading_in_the_book_moves_the_quote_and_the_book_refills():
    alone = sent(("buy 100k MARKET", "15:52:01"))
    swept, refilled, usual = (indicator_at(play(day), "15:52:10") for day in (alone, with_reaction(alone), DAY))
    assert usual.bid < refilled.bid < refilled.ask <= usual.ask + 300
    assert sum(e.shares for e in answer(alone, "15:52:10") if type(e) is Order and e.side is SELL) > 10_000
    assert swept.bid == usual.bid


def test_nobody_answers_in_a_halt():
    halted = sent(("buy 200k MOC", "15:52")).adding(Halt(clock(15, 52, 5)))
    assert answer(halted) == []


def test_a_generated_book_does_not_run_out():
    closes = [close_of(sent((f"buy {size} MOC", "15:49:30"))) for size in ("200k", "400k", "800k")]
    assert closes[0] < closes[1] < closes[2]
    moc = parse_order("buy 200k MOC", clock(15, 49), "my1")
    assert close_of(DAY.adding(replace(moc, type=OrderType.LOC, price=620_000, side=BUY))) == close_of(DAY.adding(moc))
