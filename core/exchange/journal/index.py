"""Look-ups into a record, which catch up with it as it grows."""

import numpy as np

from crosslens.core.exchange.book.depth import Depth
from crosslens.core.exchange.book.growing_table import GrowingTable, Ints
from crosslens.core.exchange.journal.record import EVENT, STATUS, UNCHANGED, Record

CHECKPOINT_EVERY = 8_192

_ROW_BITS = 36
_ROW_MASK = (1 << _ROW_BITS) - 1
_MOST_RECENT_KEYS = 8_192


class DepthIndex:
    """Finds the depth after any number of changes, from the nearest copy of the arrays before it."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._checkpoints = [Depth.empty()]
        self._latest = (0, self._checkpoints[0])

    def after(self, count: int) -> Depth:
        """Return the depth after the first `count` changes. Asking again for the same count gives the same object."""
        changes, (known, depth) = self._record.changes, self._latest
        if not 0 <= count - known <= count % CHECKPOINT_EVERY:
            wanted = count // CHECKPOINT_EVERY
            while len(self._checkpoints) <= wanted:
                start = (len(self._checkpoints) - 1) * CHECKPOINT_EVERY
                self._checkpoints.append(self._checkpoints[-1].changed(changes[start : start + CHECKPOINT_EVERY]))
            known, depth = wanted * CHECKPOINT_EVERY, self._checkpoints[wanted]
        self._latest = (count, depth.changed(changes[known:count]))
        return self._latest[1]


class OrderIndex:
    """Finds the log rows that changed an order, by one search among sorted keys of event and row.

    New keys are kept apart until there are many, so that one more order does not mean sorting them all.
    """

    def __init__(self, record: Record) -> None:
        self._record, self._rows_seen, self._last_event = record, 0, -1
        self._settled = self._recent = np.empty(0, np.int64)
        self._events = GrowingTable(1)

    def events(self) -> Ints:
        """The index of each order's event, in time order."""
        self._catch_up()
        return self._events.rows[:, 0]

    def rows_of(self, event: int, before: int = _ROW_MASK) -> Ints:
        self._catch_up()
        base = event << _ROW_BITS
        start, stop = self._settled.searchsorted((base, base + before)).tolist()
        keys = self._settled[start:stop]
        if len(self._recent):
            start, stop = self._recent.searchsorted((base, base + before)).tolist()
            keys = np.concatenate([keys, self._recent[start:stop]])
        return keys - base

    def last_rows(self) -> Ints:
        """The last row of each order, in the order of `events`."""
        following = (self.events() + 1) << _ROW_BITS
        self._settle()
        rows: Ints = self._settled[self._settled.searchsorted(following) - 1] & _ROW_MASK
        return rows

    def _catch_up(self) -> None:
        if len(self._record.log_table) == self._rows_seen:
            return
        log = self._record.log
        rows = np.flatnonzero(log[self._rows_seen :, STATUS] != UNCHANGED) + self._rows_seen
        self._rows_seen, events = len(log), log[rows, EVENT]
        # Events only count up, so an order's first row is where the highest event so far rises.
        highest = np.maximum.accumulate(np.concatenate([[self._last_event], events]))
        self._events.pending += events[highest[1:] > highest[:-1]].tolist()
        self._last_event = int(highest[-1])
        self._recent = np.sort(np.concatenate([self._recent, events << _ROW_BITS | rows]))
        if len(self._recent) > _MOST_RECENT_KEYS or not len(self._settled):
            self._settle()

    def _settle(self) -> None:
        if len(self._recent):
            places = self._settled.searchsorted(self._recent)
            self._settled, self._recent = np.insert(self._settled, places, self._recent), np.empty(0, np.int64)
