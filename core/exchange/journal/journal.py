"""The reading end of the journal: the state at any time, without running the engine."""

from bisect import bisect_right
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.book.depth import Depth, Ints
from crosslens.core.exchange.journal import record as columns
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.journal.index import DepthIndex, OrderIndex
from crosslens.core.exchange.journal.record import Record
from crosslens.core.exchange.model.events import Event, event_time
from crosslens.core.exchange.model.lanes import IO, ON_CLOSE, Lane
from crosslens.core.exchange.model.orders import SIGN, Order, Side, Status, real_price
from crosslens.core.exchange.model.prices import Price, divide_half_up, dollars
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.reasons import (
    BY_CODE,
    MODIFIED,
    REDUCED,
    SHORT_AT_MIDPOINT,
    SHORT_HELD_IN_CROSS,
    Kind,
    Reason,
)
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.model.trading_state import TradingState
from crosslens.core.exchange.rules.schedule import schedule_for


class LogEntry(Struct, frozen=True):
    at: Time
    id: str | None
    text: str
    rule: str
    reason: Reason


class OrderState(Struct, frozen=True):
    """An order at one moment. `price` is its working price, and `reason`, `text` and `rule` tell its last change."""

    order: Order
    status: Status
    left: int
    filled: int
    limit: Price | None
    price: Price | None
    lane: Lane
    reason: Reason
    text: str
    rule: str
    size: int  # Filled, open and cancelled shares together: the order's size as last changed.

    @property
    def book_rank(self) -> tuple[Side, Price]:
        """A sort key that puts buys before sells, each with the best working price first."""
        return self.order.side, SIGN[self.order.side] * (self.price or self.order.limit)

    @property
    def waits_for_close(self) -> bool:
        return self.left > 0 and self.lane in (ON_CLOSE, IO)


class IndexedRecord(NamedTuple):
    """A record with its look-ups already built: what a worker process hands back."""

    record: Record
    depths: DepthIndex
    orders: OrderIndex


class Journal:
    """A record with the events that made it. It can be read while an exchange is still adding to both.

    `events` is that exchange's list, and is otherwise the scenario's. `published` is set for a market-data file.
    """

    def __init__(
        self,
        scenario: Scenario,
        record: Record | IndexedRecord,
        published: PublishedDay | None = None,
        events: Sequence[Event] | None = None,
    ) -> None:
        if isinstance(record, Record):
            record = IndexedRecord(record, DepthIndex(record), OrderIndex(record))
        self.record, self._depths, self._orders = record
        self.settings, self.schedule, self.published = scenario.settings, schedule_for(scenario), published
        self.events = scenario.events if events is None else events
        self._scenario = scenario
        self._by_sender: dict[str, list[int]] = {}
        self._senders_seen = 0
        self._by_id: dict[str, int] = {}
        self._ids_seen = 0

    @property
    def version(self) -> tuple[int, ...]:
        """A value that changes whenever the journal grows, for caches to key on beside the journal itself."""
        record = self.record
        return record.now, len(self.events), len(record.log_table), len(record.indicators), len(record.states)

    @property
    def scenario(self) -> Scenario:
        """The settings with the events so far. Playing it gives this journal."""
        if len(self._scenario.events) != len(self.events):
            self._scenario = replace(self._scenario, events=tuple(self.events))
        return self._scenario

    def indexed(self) -> IndexedRecord:
        """Build the look-ups now, so that the first read does not have to."""
        self._depths.after(len(self.record.changes))
        self._orders.events()
        return IndexedRecord(self.record, self._depths, self._orders)

    def count_until(self, time: Time) -> int:
        """How many events happen at or before `time`."""
        return bisect_right(self.events, time, key=event_time)

    @property
    def closing_cross(self) -> Cross | None:
        """The cross that was due to end the day, whether or not it traded."""
        return next((cross for cross in self.record.crosses if cross.kind.ends_the_day), None)

    def state_at(self, time: Time) -> TradingState:
        return self.record.states[bisect_right(self.record.states, time, key=itemgetter(0)) - 1][1]

    def depth_at(self, time: Time) -> Depth:
        """The depth after all that happens at `time`. It is the same object again while the book has not changed."""
        record = self.record
        if time >= record.now:
            return self._depths.after(len(record.changes))
        mark = bisect_right(record.marks[:, 0].data, time) - 1
        return self._depths.after(int(record.marks[mark, 1]) if mark >= 0 else 0)

    def indicator_count(self, time: Time) -> int:
        return bisect_right(self.record.indicators, time, key=event_time)

    def log_count(self, time: Time) -> int:
        return bisect_right(self.record.log[:, columns.AT].data, time)

    def trades_until(self, time: Time) -> Ints:
        return self.record.trades[: bisect_right(self.record.trades[:, columns.TRADE_AT].data, time)]

    def last_nasdaq_sale(self, time: Time) -> Price | None:
        trades = self.trades_until(time)
        if not len(trades):
            return None
        row = -1
        if trades[row, columns.TRADE_IS_AWAY]:
            row -= int(trades[::-1, columns.TRADE_IS_AWAY].argmin())
        return None if trades[row, columns.TRADE_IS_AWAY] else int(trades[row, columns.TRADE_PRICE])

    def entry(self, row: int) -> LogEntry:
        at, index, code, _, _, _, price, _, a, b, _ = self.record.log[row].tolist()
        event = self.events[index] if index != columns.NO_EVENT else None
        order = event if type(event) is Order else None
        reason = BY_CODE[code]
        text = reason.sentence(order, price, a, b, self.record.details.get(row, ""))
        return LogEntry(at, getattr(event, "id", None), text, reason.rule(order), reason)

    @property
    def order_events(self) -> Ints:
        """The index of each order's event, in time order."""
        return self._orders.events()

    def last_rows(self) -> Ints:
        """The last log row that changed each of `order_events`."""
        return self._orders.last_rows()

    @property
    def own_events(self) -> list[int]:
        return self.events_of("")

    def events_of(self, participant: str) -> list[int]:
        """The events of a participant's orders, in time order. The empty name stands for the user."""
        if self._senders_seen < len(self.events):
            for index, event in enumerate(self.events[self._senders_seen :], self._senders_seen):
                if type(event) is Order and (event.mine or event.by):
                    for name in ("",) * event.mine + (event.by,) * bool(event.by):
                        self._by_sender.setdefault(name, []).append(index)
            self._senders_seen = len(self.events)
        return self._by_sender.get(participant, []).copy()

    def order(self, event: int) -> Order:
        order = self.events[event]
        assert isinstance(order, Order)
        return order

    def find_order(self, order_id: str) -> int | None:
        unseen = enumerate(self.events[self._ids_seen :], self._ids_seen)
        self._by_id.update({event.id: index for index, event in unseen if type(event) is Order})
        self._ids_seen = len(self.events)
        return self._by_id.get(order_id)

    def order_rows(self, event: int, time: Time | None = None) -> Ints:
        """The log rows that changed this order, up to `time`."""
        return self._orders.rows_of(event) if time is None else self._orders.rows_of(event, self.log_count(time))

    def order_state(self, event: int, time: Time | None = None) -> OrderState:
        """An order as it stands at `time`, which defaults to the end. It must have been entered by then."""
        rows = self.order_rows(event, time)
        row, order = int(rows[-1]), self.order(event)
        changes = rows[self.record.log[rows, columns.REASON] == MODIFIED.code]
        limit = real_price(int(self.record.log[changes[-1], columns.B])) if len(changes) else order.price
        status, left, filled, price, lane = self.record.log[row, columns.STATUS : columns.A].tolist()
        entry = self.entry(row)
        cancelled = int(self.record.log[row, columns.A]) if status == Status.CANCELLED else 0
        size = order.shares if status == Status.REJECTED else left + filled + cancelled
        text = entry.text
        if filled and len(self.fills(event, time)) > 1:
            text = with_total(text, filled, self.average_price(event, time))
        return OrderState(
            order,
            Status(status),
            left,
            filled,
            limit,
            real_price(price),
            Lane(lane),
            entry.reason,
            text,
            entry.rule,
            size,
        )

    def short_hold(self, event: int, time: Time) -> tuple[Price, Price] | None:
        """For a waiting order that the short-sale test holds up: the price that it is held to, and its own."""
        for row in self.order_rows(event, time)[::-1].tolist():
            code, a, b = self.record.log[row, [columns.REASON, columns.A, columns.B]].tolist()
            if (reason := BY_CODE[code]) in (SHORT_HELD_IN_CROSS, SHORT_AT_MIDPOINT):
                return a, b
            if reason is not REDUCED and reason.kind is not Kind.FILLED:
                break
        return None

    def was_changed(self, event: int) -> bool:
        """Whether the order is modified at any time in the day."""
        codes = self.record.log[self.order_rows(event), columns.REASON].tolist()
        return MODIFIED.code in codes or REDUCED.code in codes

    def average_price(self, event: int, time: Time | None = None) -> Price | None:
        fills = self.fills(event, time)
        return (
            divide_half_up(sum(price * shares for price, shares in fills), sum(n for _, n in fills)) if fills else None
        )

    def fills(self, event: int, time: Time | None = None) -> list[tuple[Price, int]]:
        """Each price at which the order traded, with the shares."""
        rows = self.record.log[self.order_rows(event, time)]
        rows = rows[np.diff(rows[:, columns.FILLED], prepend=0) > 0]
        return [(price, shares) for price, shares in rows[:, [columns.B, columns.A]].tolist()]


def with_total(text: str, filled: int, average_price: Price | None) -> str:
    """Add an order's total to the sentence of its last change, which tells of one fill at most."""
    return f"{text} In all, {filled:,} filled at an average of {dollars(average_price)}."
