"""A preview must say what the engine then does."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crosslens.core.exchange.engine import Exchange, play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.lanes import ON_OPEN
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.exchange.trading.preview import entry_ruling, request_ruling, with_orders
from crosslens.core.files.scenarios.events import read_event
from support.books import event, order, quote, scenario
from support.seeded import seeded
from support.wild import wild_scenario

BOOK = [*quote(), order("moc", "buy 500 MOC"), order("loc", "sell 300 LOC 10.05")]


@seeded(60)
@given(seed=st.integers(0, 2**32))
def test_a_preview_gives_the_ruling_that_the_engine_acts_on(seed):
    wild = wild_scenario(seed)
    exchange = Exchange(wild.settings, every_indicator=False)
    for each in wild.events:
        exchange.advance(each.at)
        snapshot, said = Snapshot(exchange.journal, each.at), None
        if type(each) is Order and not each.attributes.peg:
            said, working = entry_ruling(snapshot, each)
        elif isinstance(each, Cancel | Modify) and (index := exchange.journal.find_order(each.id)) is not None:
            said = request_ruling(snapshot, snapshot.order_state(index), each)
        reports = list(exchange.apply(each))
        if said:
            assert reports[0].reason is said.reason
            if type(each) is Order and each.price and not said.reason.kind.is_refusal:
                assert reports[0].price == working


@pytest.mark.parametrize("text", ["sell 200 LOC 9.00", "sell 200 IO 9.00", "buy 100 MOC"])
def test_a_preview_equals_a_replay(text):
    base, added = scenario(BOOK), read_event(order("new", text, "15:56"))
    preview = with_orders(Snapshot(play(base), added.at), [added])
    assert preview.live.indicator(0) == Snapshot(play(base.adding(added)), added.at).live.indicator(0)


def test_an_order_for_the_continuous_book_is_not_guessed_at():
    added = read_event(order("new", "sell 400 LIMIT 10.12", "15:45"))
    assert with_orders(Snapshot(play(scenario(BOOK)), added.at), [added]) is None


def test_the_first_order_before_the_open_is_ruled_on_as_it_will_be_played():
    added = read_event(order("new", "buy 100 LIMIT 10.00", "09:00"))
    assert entry_ruling(Snapshot(play(scenario(BOOK)), added.at), added)[0].lane == ON_OPEN


def test_orders_that_overlap_in_an_outage_are_no_quote():
    outage = event("disruption", "15:59", procedure="secondary", resolved="16:10")
    journal = play(scenario(outage, quote("12.00", "9.00", "16:01", tif="extended")))
    indicator = Snapshot(journal, parse_time("16:05")).live.indicator(0)
    assert (indicator.bid, indicator.ask) == (None, None)
