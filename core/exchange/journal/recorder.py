"""The writing end of the journal."""

import struct

from crosslens.core.exchange.book.depth import CHANGE_FIELDS
from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.journal.record import LOG_FIELDS, NO_EVENT, UNCHANGED, Record
from crosslens.core.exchange.model.lanes import NOWHERE
from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.reasons import Reason
from crosslens.core.exchange.model.times import Time

_OPEN, _FILLED, _CANCELLED, _REJECTED = map(int, (Status.OPEN, Status.FILLED, Status.CANCELLED, Status.REJECTED))
_row = struct.Struct(f"{LOG_FIELDS}q").pack


class Recorder(Record):
    """A record with the methods that add to it. They append plain integers, to keep up with the engine."""

    def move_to(self, time: Time) -> None:
        if time != self.now:
            changes = self.depth.history
            self.mark_table.pending += (self.now, changes.stored + len(changes.pending) // CHANGE_FIELDS)
            self.now = time

    def changed(self, order: LiveOrder, reason: Reason, a: int = 0, b: int = 0, price: Price | None = None) -> None:
        """Log a change to an order that stays open."""
        self.log_table.packed += _row(
            self.now, order.index, reason.code, _OPEN if order.left else _FILLED, order.left, order.filled,
            (order.deemed or order.price) if price is None else price, order.lane, a, b, 0,
        )  # fmt: skip

    def filled(self, order: LiveOrder, reason: Reason, shares: int, price: Price, working: Price, match: int) -> None:
        self.log_table.packed += _row(
            self.now, order.index, reason.code, _OPEN if order.left else _FILLED, order.left, order.filled,
            working, order.lane, shares, price, match,
        )  # fmt: skip

    def cancelled(self, order: LiveOrder, reason: Reason, shares: int, b: int, price: Price) -> None:
        self.log_table.packed += _row(
            self.now, order.index, reason.code, _CANCELLED, 0, order.filled, price, NOWHERE, shares, b, 0
        )

    def rejected(self, event: int, price: Price, reason: Reason, a: int = 0, b: int = 0) -> None:
        self.log_table.packed += _row(self.now, event, reason.code, _REJECTED, 0, 0, price, NOWHERE, a, b, 0)

    def note(self, reason: Reason, a: int = 0, b: int = 0, detail: str = "", event: int = NO_EVENT) -> None:
        """Log something that changes no order."""
        self.log_table.packed += _row(self.now, event, reason.code, UNCHANGED, 0, 0, 0, NOWHERE, a, b, 0)
        self.explain(detail)

    def explain(self, detail: str) -> None:
        """Give the last row the words that its template needs."""
        if detail:
            self.details[len(self.log_table) - 1] = detail
