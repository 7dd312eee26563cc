"""The lists that a view hands out. Each reads the journal only for the items that are asked for."""

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar, overload

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.journal.journal import LogEntry, OrderState
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.orders import Order, OrderType
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.reasons import MODIFIED, REDUCED
from crosslens.core.exchange.model.scenario import MAX_EVENTS
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.views.index import index_of
from crosslens.core.exchange.views.viewer import Viewer

__all__ = ["Listing", "LogEntry", "OrderState", "Orders", "Trade"]

_T = TypeVar("_T")


class Trade(Struct, frozen=True):
    """A print on the tape. `away` is set if another venue made it."""

    at: Time
    price: Price
    shares: int
    away: bool


class Listing(Sequence[_T]):
    """A read-only list of fixed length, oldest first."""

    def __init__(self, length: int, read: Callable[[int], _T]) -> None:
        self._places, self._read = range(length), read

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, place: int) -> _T: ...

    @overload
    def __getitem__(self, place: slice) -> list[_T]: ...

    def __getitem__(self, place: int | slice) -> _T | list[_T]:
        if isinstance(place, slice):
            return [self._item(each) for each in self._places[place]]
        return self._item(self._places[place])

    def _item(self, place: int) -> _T:
        return self._read(place)


class Orders(Listing[OrderState]):
    """Orders entered so far, oldest first, each as it stands now with the reason for its last change."""

    def __init__(self, snapshot: Snapshot, viewer: Viewer, name: str, events: Ints) -> None:
        """`events` covers the whole journal, and `name` says which list it is."""
        # Not through Listing's `read`: holding a bound method would keep the journal until the collector next ran.
        self._places = range(int(events.searchsorted(snapshot.journal.count_until(snapshot.time))))
        self._snapshot, self._viewer, self._name, self._events = snapshot, viewer, name, events

    @property
    def as_sent(self) -> Sequence[Order]:
        """The same orders as they were written, which is quicker to read."""
        return Listing(len(self), lambda place: self._snapshot.journal.order(self._event(place)))

    def of_types(self, types: Collection[OrderType]) -> "Orders":
        if len(types) == len(OrderType):
            return self
        journal, events, name = self._snapshot.journal, self._events, " ".join([self._name, *sorted(types)])

        def pick(start: int) -> Ints:
            return np.array(
                [event for event in events[start:].tolist() if journal.order(event).type in types], np.int64
            )

        picked = index_of(journal, self._viewer).selection(name).extended(len(events), pick)
        return Orders(self._snapshot, self._viewer, name, picked)

    def open(self, among_last: int = MAX_EVENTS) -> list[OrderState]:
        """List the open orders among the latest ones: buys then sells, with the best working price first.

        A learner is given the working prices here, as a cross cannot be worked out without them.
        """
        states = (self._worded(place) for place in range(len(self))[-among_last:])
        return sorted((state for state in states if state.left), key=lambda state: state.book_rank)

    def place_of(self, order_id: str) -> int | None:
        event = self._snapshot.journal.find_order(order_id)
        place = len(self) if event is None else int(self._events.searchsorted(event))
        return place if place < len(self) and self._events[place] == event else None

    def average_price(self, place: int) -> Price | None:
        """The average price of an order's fills so far."""
        return self._snapshot.journal.average_price(self._event(place), self._snapshot.time)

    def was_changed(self, place: int) -> bool:
        """Whether an order has been modified so far."""
        journal = self._snapshot.journal
        rows = journal.order_rows(self._event(place), self._snapshot.time).tolist()
        return any(journal.entry(row).reason in (MODIFIED, REDUCED) for row in rows)

    def _event(self, place: int) -> int:
        return int(self._events[self._places[place]])

    def _worded(self, place: int) -> OrderState:
        state = self._snapshot.order_state(self._event(place))
        return replace(state, text="") if self._viewer.facing_question else state

    def _item(self, place: int) -> OrderState:
        state = self._worded(place)
        return replace(state, price=None) if self._viewer.facing_question else state
