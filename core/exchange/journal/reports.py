"""What the exchange tells the sender of an order or a request."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec import Struct

from crosslens.core.exchange.journal import record as columns
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.orders import Status, real_price
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.reasons import Reason
from crosslens.core.exchange.model.times import Time


class Fill(Struct, frozen=True):
    """One order's part in a trade. Both sides of a trade, and everyone in a cross, have the same `match`."""

    match: int
    price: Price
    shares: int


class Report(Struct, frozen=True):
    """An execution report: one thing that happened to an order, or an answer that changed nothing.

    `status`, `left`, `filled` and the working `price` are the order's just afterwards. `status` is None in a refusal.
    """

    at: Time
    id: str
    by: str
    reason: Reason
    text: str
    rule: str
    status: Status | None = None
    left: int = 0
    filled: int = 0
    price: Price | None = None
    fill: Fill | None = None


@dataclass(frozen=True)
class Reports:
    """The reports in a stretch of the log, each worded only when read. `invalid` answers an event never applied."""

    journal: Journal
    rows: range
    invalid: Report | None = None

    def __iter__(self) -> Iterator[Report]:
        if self.invalid:
            yield self.invalid
        yield from (self._report(row) for row, _ in self._about_orders())

    def to(self, participant: str) -> list[Report]:
        """Keep only the reports for one participant, who must not be shown the rest."""
        events = self.journal.events
        rows = (row for row, event in self._about_orders() if getattr(events[event], "by", "") == participant)
        first = [self.invalid] if self.invalid and self.invalid.by == participant else []
        return [*first, *map(self._report, rows)]

    def _about_orders(self) -> Iterator[tuple[int, int]]:
        events = self.journal.record.log[self.rows.start : self.rows.stop, columns.EVENT].tolist()
        return ((row, event) for row, event in zip(self.rows, events, strict=True) if event != columns.NO_EVENT)

    def _report(self, row: int) -> Report:
        at, event, _, status, left, filled, price, _, a, b, match = self.journal.record.log[row].tolist()
        entry, by = self.journal.entry(row), getattr(self.journal.events[event], "by", "")
        said = at, entry.id or "", by, entry.reason, entry.text, entry.rule
        if status == columns.UNCHANGED:
            return Report(*said)
        return Report(*said, Status(status), left, filled, real_price(price), Fill(match, b, a) if match else None)
