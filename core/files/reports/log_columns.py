"""A journal's whole log and every order's last state, read a column at a time.

`Journal.entry` and `Journal.order_state` give the same for one row or one order, at several times the cost for each.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.journal.journal import Journal, with_total
from crosslens.core.exchange.journal.record import AT, EVENT, FILLED, LANE, LEFT, PRICE, REASON, STATUS, UNCHANGED, A, B
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lanes import IO, OIO
from crosslens.core.exchange.model.orders import Order, real_price
from crosslens.core.exchange.model.prices import Price, divide_half_up
from crosslens.core.exchange.model.reasons import BY_CODE, MODIFIED
from crosslens.core.exchange.model.times import Time, format_time

_Objects: TypeAlias = NDArray[np.object_]


def _objects(values: Sequence[object]) -> _Objects:
    return np.fromiter(values, object, len(values))


class LogColumns:
    """The log up to `until`, or all of it, with its times, sentences and clauses written out."""

    def __init__(self, journal: Journal, until: Time | None = None) -> None:
        self._journal, self._until = journal, until
        log = self._log = journal.record.log[: None if until is None else journal.log_count(until)]
        # The None at the end is what NO_EVENT, as an index, finds.
        events = [*journal.scenario.events, None]
        self._ids = _objects([getattr(event, "id", None) for event in events])[log[:, EVENT]]
        self._orders = _objects([event if type(event) is Order else None for event in events])[log[:, EVENT]]
        times, places = np.unique(log[:, AT], return_inverse=True)
        self._times = _objects([*map(format_time, times.tolist())])[places]
        self._words = self._write_reasons()

    def entries(self) -> Iterator[tuple[Any, ...]]:
        """For each row: its time, id, sentence, clause, and the reason's name and kind."""
        return zip(self._times.tolist(), self._ids.tolist(), *self._words.tolist(), strict=True)

    def last_states(self) -> Iterator[tuple[Any, ...]]:
        """For each order: itself, its time, limit, status, shares filled, working price and average price, and then
        the sentence, clause, name and kind of its last change."""
        log = self._log
        rows = np.flatnonzero(log[:, STATUS] != UNCHANGED)
        rows = rows[np.argsort(log[rows, EVENT], kind="stable")]
        events = log[rows, EVENT]
        is_first = np.diff(events, prepend=-1) != 0
        first, last = rows[is_first], rows[np.diff(events, append=-1) != 0]
        numbers = np.cumsum(is_first) - 1  # Of each row's order.
        orders, filled = self._orders[last].tolist(), log[last, FILLED].tolist()

        limits = [order.price for order in orders]
        modified = log[rows, REASON] == MODIFIED.code
        for number, limit in zip(numbers[modified].tolist(), log[rows[modified], B].tolist(), strict=True):
            limits[number] = real_price(limit)

        is_fill = np.where(is_first, log[rows, FILLED], np.diff(log[rows, FILLED], prepend=0)) > 0
        averages = _average_prices(numbers[is_fill], log[rows[is_fill]], filled)
        texts, *other_words = self._words[:, last].tolist()
        for number in np.flatnonzero(np.bincount(numbers[is_fill]) > 1).tolist():
            texts[number] = with_total(texts[number], filled[number], averages[number])
        return zip(
            orders,
            self._times[first].tolist(),
            limits,
            log[last, STATUS].tolist(),
            filled,
            self._working_prices(last),
            averages,
            texts,
            *other_words,
            strict=True,
        )

    def _write_reasons(self) -> _Objects:
        """Four rows: the sentence, clause, name and kind of each row of the log."""
        log, codes = self._log, self._log[:, REASON].copy()
        details = np.full(len(self._journal.record.log), "", object)
        for row, detail in self._journal.record.details.items():
            details[row] = detail
        words = np.empty((4, len(log)), object)
        for code in np.bincount(codes).nonzero()[0].tolist():
            reason, rows = BY_CODE[code], np.flatnonzero(codes == code)
            orders = self._orders[rows].tolist()
            prices, a, b = (log[rows, column].tolist() for column in (PRICE, A, B))
            words[0, rows] = _objects(reason.sentences(orders, prices, a, b, details[rows].tolist()))
            words[1, rows] = reason.clause or _objects([*map(reason.rule, orders)])
            words[2, rows], words[3, rows] = reason.name, reason.kind.value
        return words

    def _working_prices(self, last: Ints) -> list[Price | None]:
        log = self._log
        prices = [*map(real_price, log[last, PRICE].tolist())]
        if self._until is not None:
            # An open IO order follows the book, with no row of its own in the log.
            snapshot = Snapshot(self._journal, self._until)
            for number in np.flatnonzero(np.isin(log[last, LANE], (IO, OIO)) & (log[last, LEFT] > 0)).tolist():
                prices[number] = snapshot.order_state(int(log[last[number], EVENT])).price
        return prices


def _average_prices(numbers: Ints, fills: Ints, filled: list[int]) -> list[Price | None]:
    """Each order's average price, given the log's rows of fills and the number of the order that each is for."""
    values: defaultdict[int, int] = defaultdict(int)
    for number, shares, price in zip(numbers.tolist(), fills[:, A].tolist(), fills[:, B].tolist(), strict=True):
        values[number] += shares * price
    return [divide_half_up(values[number], shares) if shares else None for number, shares in enumerate(filled)]
