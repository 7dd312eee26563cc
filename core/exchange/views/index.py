"""What the views of one journal share, so that making a view for each frame costs next to nothing."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.record import EVENT, REASON
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.participants import sender_of
from crosslens.core.exchange.model.reasons import BY_CODE, Kind
from crosslens.core.exchange.views.viewer import Viewer

_T = TypeVar("_T")


def _codes_of(*kinds: Kind) -> Any:
    """Make an array that says, for each reason's code, whether the reason is of one of these kinds."""
    return np.array([reason.kind in kinds for reason in BY_CODE])


_PUBLIC = _codes_of(Kind.ANNOUNCED)
_TOLD_TO_OWNER = _codes_of(
    Kind.ACCEPTED, Kind.REPRICED, Kind.CHANGED, Kind.FILLED, Kind.CANCELLED, Kind.REJECTED, Kind.REFUSED
)
_REFUSED = _codes_of(Kind.REFUSED)


class Selection:
    """A filtered copy of a list that only grows, kept up to date by filtering only the new items."""

    def __init__(self) -> None:
        self._looked_at = 0
        self._picked: Ints = np.empty(0, np.int64)

    def extended(self, length: int, pick: Callable[[int], Ints]) -> Ints:
        """Catch up with a list now `length` long. `pick(start)` returns the wanted items from `start` on."""
        if length > self._looked_at:
            self._picked = np.concatenate([self._picked, pick(self._looked_at)])
            self._looked_at = length
        return self._picked


class Index:
    """One viewer's cached look-ups in one journal. It holds no reference to the journal, so both are freed together."""

    def __init__(self) -> None:
        self.source, self.version = object(), object()
        self._journal_version: object = None
        self._remembered: dict[Hashable, Any] = {}
        self._selections: dict[Hashable, Selection] = {}

    def follow(self, journal: Journal) -> None:
        # The journal's own version could reveal how many events are to come, so views get an opaque token instead.
        if self._journal_version != journal.version:
            self._journal_version, self.version, self._remembered = journal.version, object(), {}

    def remember(self, key: Hashable, work_out: Callable[[], _T]) -> _T:
        """Work something out once for each version of the journal."""
        if key not in self._remembered:
            self._remembered[key] = work_out()
        known: _T = self._remembered[key]
        return known

    def selection(self, key: Hashable) -> Selection:
        return self._selections.setdefault(key, Selection())


_INDEXES: WeakKeyDictionary[Journal, dict[Viewer, Index]] = WeakKeyDictionary()


def index_of(journal: Journal, viewer: Viewer) -> Index:
    indexes = _INDEXES.setdefault(journal, {})
    index = indexes.get(viewer) or indexes.setdefault(viewer, Index())
    index.follow(journal)
    return index


def own_events(journal: Journal, viewer: Viewer) -> Ints:
    """The events of the viewer's own orders, over the whole journal."""
    return index_of(journal, viewer).remember(
        "own events", lambda: np.array([] if viewer.name is None else journal.events_of(viewer.name), np.int64)
    )


def named_events(journal: Journal, viewer: Viewer) -> Ints:
    """The events of every named participant's orders, over the whole journal."""
    orders = journal.order_events

    def pick(start: int) -> Ints:
        return np.array([event for event in orders[start:].tolist() if sender_of(journal.order(event))], np.int64)

    return index_of(journal, viewer).selection("named").extended(len(orders), pick)


def rows_told_to(journal: Journal, viewer: Viewer) -> Ints:
    """The log rows of announcements, of the viewer's own orders and of its refused requests."""
    log, own = journal.record.log, own_events(journal, viewer)

    def pick(start: int) -> Ints:
        codes, events = log[start:, REASON], log[start:, EVENT]
        told = _PUBLIC[codes] | (_TOLD_TO_OWNER[codes] & np.isin(events, own))
        # A request that names no order of its sender's is logged under the request itself.
        for row in np.flatnonzero(_REFUSED[codes]).tolist() if viewer.name else ():
            request = journal.events[events[row]]
            told[row] |= isinstance(request, Cancel | Modify) and request.by == viewer.name
        return start + np.flatnonzero(told)

    return index_of(journal, viewer).selection("log").extended(len(log), pick)
