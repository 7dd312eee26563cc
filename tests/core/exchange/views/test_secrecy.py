"""No view holds an order, or a moment, that its viewer may not see.

Each property changes something that the viewer may not know, and finds all that the view gives unchanged. The view is
read by reflection, so a new accessor is covered without being named here.
"""

import inspect
from collections.abc import Sequence
from enum import Enum
from functools import cache
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.engine import Exchange, play
from crosslens.core.exchange.explain.book_view import Mark, book_view
from crosslens.core.exchange.explain.timeline import whole_timetable
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import Record
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Cancel, Disruption, Modify, Procedure
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, Order, OrderType, TimeInForce
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import DAY, MINUTE, SECOND
from crosslens.core.exchange.model.trading_state import TradingState
from crosslens.core.exchange.views.lists import Orders
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import EVERYTHING, LEARNER, PUBLIC, participant
from support.seeded import seeded
from support.wild import wild_scenario

OUTSIDERS = [PUBLIC, participant(), participant("ann"), participant().asked()]
VIEWERS = [*OUTSIDERS, LEARNER, EVERYTHING]
NEVER_HANDED_OUT = (Journal, Record, Snapshot, Scenario, Exchange, TradingState, AuctionBook)
PLAIN = {type(None), bool, int, float, str}
COLLECTIONS = (Sequence, set, frozenset)
SEEDS = st.integers(0, 10**9)


def arguments_for(thing, name, now):
    """The calls to try on a method. One that needs arguments fails the tests until it is listed here."""
    trials = [Order(now, "", side, kind, 100, 100_000) for side in SIDES for kind in (OrderType.IO, OrderType.LIMIT)]
    ids = [f"o{number}" for number in range(0, 70, 5)]
    places = [(place,) for place in range(len(thing))] if isinstance(thing, Orders) else []
    return {
        "activity": [(np.arange(0, DAY, 10 * MINUTE),)],
        "advice": [([order],) for order in trials],
        "displayed": [(BUY,), (SELL,)],
        "explanation": [(Mark.NEAR,), (Mark.REFERENCE,), (Mark.FAR,)],
        "objection": [(Cancel(now, each),) for each in ids],
        "working_price": [(order,) for order in trials],
        "make_up": [(100_000, time) for time in (now - MINUTE, now, DAY)],
        "moment": [(now - MINUTE,), (DAY,)],
        "arrivals": [(0, DAY)],
        "standing_arrivals": [(0,)],
        "windows_at": [(0,), (DAY,)],
        "average_price": places,
        "was_changed": places,
        "place_of": [(each,) for each in ids],
    }.get(name, [()])


@cache
def public_names(kind):
    inherited = dir(Sequence) if issubclass(kind, COLLECTIONS) else ()
    return [name for name in dir(kind) if not name.startswith("_") and name not in inherited]


def contents(thing, now):
    """All that can be reached through public names, as plain data."""
    if type(thing) in PLAIN or isinstance(thing, (int, float, str, Enum)):
        return thing
    assert not isinstance(thing, NEVER_HANDED_OUT), f"a view hands out a {type(thing).__name__}"
    if isinstance(thing, (np.ndarray, np.generic, memoryview)):
        return thing.tolist()
    if isinstance(thing, dict):
        return {key: contents(value, now) for key, value in thing.items()}
    found = {"items": [contents(each, now) for each in thing]} if isinstance(thing, COLLECTIONS) else {}
    own_names = [name for name in getattr(thing, "__dict__", ()) if not name.startswith("_")]
    for name in public_names(type(thing)) + own_names:
        value = getattr(thing, name)
        if type(value) in PLAIN:
            found[name] = value
        elif not (callable(value) and inspect.isroutine(value)):
            found[name] = contents(value, now)
        elif name == "of_types":
            found[name] = contents(list(value([OrderType.LOC, OrderType.IO])), now)
        elif isinstance(thing, View | Orders):
            found[name] = [contents(value(*each), now) for each in arguments_for(thing, name, now)]
    return found


def assert_same(view_class, viewer, time, one, other, but=()):
    first, second = (contents(view_class(Snapshot(each, time), viewer), time) for each in (one, other))
    differing = [name for name in first if name not in but and first[name] != second[name]]
    assert not differing, f"{viewer} can tell the difference through {differing}"


def market(seed):
    """A wild scenario whose orders belong to the user, to two participants or to nobody, and a time in it."""
    random, scenario, senders, events = Random(seed), wild_scenario(seed), {}, []
    for event in scenario.events:
        if isinstance(event, Order):
            sender = random.choice(["ann", "bob", "", "user"])
            event = replace(event, mine=True) if sender == "user" else replace(event, by=sender)
            senders[event.id] = event.by
        elif isinstance(event, Cancel | Modify):
            event = replace(event, by=random.choice([senders.get(event.id, "")] * 3 + ["", "bob"]))
        events.append(event)
    time = random.choice([scenario.close, *(event.at for event in events)]) + random.choice([0, 0, 1, 7 * SECOND])
    return replace(scenario, events=tuple(events), opens=scenario.settings.opens), time


def check_the_future(seed, view_class=View):
    scenario, time = market(seed)
    future = [
        replace(event, id=f"later-{event.id}") if isinstance(event, Order) else event
        for event in market(seed + 1)[0].events
        if event.at > time and not (isinstance(event, Disruption) and event.procedure is Procedure.PRIMARY)
    ]
    other = replace(scenario, events=(*scenario.events[: scenario.count_until(time)], *future))
    journals = play(scenario), play(replace(other, events=other.events if scenario.opens else _after_open(other)))
    for viewer in VIEWERS:
        assert_same(view_class, viewer, time, *journals, but=["timetable"] if viewer == EVERYTHING else [])


def _after_open(scenario):
    """An event before 09:30 would give the day an open, which is a setting and no secret."""
    return tuple(event for event in scenario.events if event.at >= (9 * 60 + 30) * MINUTE)


def check_other_peoples_names(seed, view_class=View):
    scenario, time = market(seed)
    journal = play(scenario)
    for viewer in OUTSIDERS:
        theirs = {
            event.id
            for event in scenario.events
            if isinstance(event, Order) and not (event.mine if viewer.name == "" else event.by == viewer.name)
        }
        events = [
            replace(event, id=f"renamed-{event.id}") if getattr(event, "id", None) in theirs else event
            for event in scenario.events
        ]
        events = [replace(event, by="carl") if getattr(event, "by", "") == "bob" else event for event in events]
        assert_same(view_class, viewer, time, journal, play(replace(scenario, events=tuple(events))))


def check_unseen_orders(seed, view_class=View):
    """Orders that arrive at the very moment looked at, between two indicators, have told the market nothing yet."""
    scenario, time = market(seed)
    time += 3
    secrets = [
        Order(time, "secret-1", BUY, OrderType.MOC, 77_700, by="bob"),
        Order(time, "secret-2", SELL, OrderType.LOC, 5_500, 123_400, by="bob"),
        Order(time, "secret-3", SELL, OrderType.IO, 3_300, 43_200, by="bob"),
    ]
    journal = play(scenario)
    if not scenario.count_until(time):
        return  # How far back the timeline reaches is no secret.
    tape = len(journal.trades_until(time))
    hidden = Order(time, "secret-4", BUY, OrderType.LIMIT, 900, 100_100, 0, TimeInForce.EXTENDED, by="bob")
    other = play(scenario.adding(*secrets, hidden))
    # A hidden order that trades, or that moves someone's order, has made itself known.
    if len(other.trades_until(time)) > tape or _moves_an_order(other, journal, time, len(secrets) + 1):
        other = play(scenario.adding(*secrets))
    for viewer in OUTSIDERS:
        assert_same(view_class, viewer, time, journal, other)


def _moves_an_order(journal, without, time, added):
    rows = range(without.log_count(time), journal.log_count(time))
    return sum(journal.entry(row).id is not None for row in rows) > added


@seeded(40)
@given(SEEDS)
def test_a_view_is_unchanged_when_the_future_is(seed):
    check_the_future(seed)


@seeded(40)
@given(SEEDS)
def test_an_outsiders_view_is_unchanged_when_other_people_are_renamed(seed):
    check_other_peoples_names(seed)


@seeded(40)
@given(SEEDS)
def test_an_outsiders_view_is_unchanged_by_on_close_and_hidden_orders(seed):
    check_unseen_orders(seed)


@seeded(20)
@given(SEEDS)
def test_a_view_of_a_growing_journal_is_that_of_the_replay(seed):
    scenario, time = market(seed)
    exchange = Exchange(scenario.settings)
    for event in scenario.events[: scenario.count_until(time)]:
        exchange.apply(event)
        for viewer in VIEWERS:  # Fills the caches that the journal is about to outgrow.
            view = View(Snapshot(exchange.journal, event.at), viewer)
            assert len(view.orders.of_types([OrderType.LOC, OrderType.IO])) <= len(view.orders)
            assert len(view.own_log) <= len(view.log)
    exchange.advance(time)
    for viewer in VIEWERS:
        # Which empty price levels an insider's curves keep depends on the moments that were read before.
        but = ["book"] * viewer.insider + ["timetable"] * (viewer == EVERYTHING)
        assert_same(View, viewer, time, exchange.journal, play(scenario), but)


@pytest.mark.parametrize(
    ("check", "leak"),
    [
        (check_the_future, lambda view: view._snapshot),
        (check_the_future, lambda view: view._journal.record.indicators[-1:]),
        (check_the_future, lambda view: whole_timetable(view._journal)),
        (check_other_peoples_names, lambda view: View(view._snapshot).log[-1:]),
        (check_other_peoples_names, lambda view: [order.by for order in View(view._snapshot).orders.as_sent]),
        (check_unseen_orders, lambda view: book_view(view._snapshot).interest.prices),
        (check_unseen_orders, lambda view: view._snapshot.live.best),
    ],
)
def test_a_planted_leak_is_found(check, leak):
    leaky = type("Leaky", (View,), {"new_accessor": property(leak)})
    with pytest.raises(AssertionError, match=r"new_accessor|hands out a Snapshot"):
        for seed in range(40):
            check(seed, leaky)
