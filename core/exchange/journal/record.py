"""What happened in a run, as tables of integers and a few small lists. It only ever grows."""

import struct
from copy import copy
from operator import attrgetter
from typing import Final, Self

import numpy as np

from crosslens.core.exchange.book.depth import CHANGE_FIELDS, DepthLedger
from crosslens.core.exchange.book.growing_table import GrowingTable, Ints
from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.lanes import BOOK, NOWHERE
from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.model.outcomes import Fallback, OfficialClose, Sample
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.reasons import Reason
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.model.trading_state import TradingState

# The columns of the log. A row gives the state of its order just after it, unless its status is UNCHANGED.
# MATCH numbers a fill's trade, from 1, by its place on the tape.
AT, EVENT, REASON, STATUS, LEFT, FILLED, PRICE, LANE, A, B, MATCH = range(11)
LOG_FIELDS: Final = 11
UNCHANGED: Final = -1
NO_EVENT: Final = -1

# The columns of the tape.
TRADE_AT, TRADE_PRICE, TRADE_SHARES, TRADE_IS_AWAY = range(4)
TRADE_FIELDS: Final = 4

MARK_FIELDS: Final = 2
_OPEN, _FILLED, _CANCELLED, _REJECTED = map(int, (Status.OPEN, Status.FILLED, Status.CANCELLED, Status.REJECTED))
_row = struct.Struct(f"{LOG_FIELDS}q").pack


class LogTable(GrowingTable):
    """The log. Its rows arrive already packed, which takes less time and memory than a list of integers."""

    def __init__(self, fields: int = LOG_FIELDS, rows: Ints | None = None) -> None:
        super().__init__(fields, rows)
        self.packed = bytearray()

    def __len__(self) -> int:
        return self.stored + len(self.packed) // (8 * LOG_FIELDS)

    @property
    def rows(self) -> Ints:
        if self.packed:
            new, self.packed = np.frombuffer(self.packed, np.int64).reshape(-1, LOG_FIELDS), bytearray()
            # An open order logged with no lane was just arriving on the book.
            new[(new[:, STATUS] == Status.OPEN) & (new[:, LANE] == NOWHERE), LANE] = BOOK
            self._store(new)
        return self._rows


class Record:
    """The record of a run up to `now`. It holds no orders, so that it crosses processes quickly."""

    def __init__(self) -> None:
        self.now: Time = 0
        self.depth = DepthLedger()
        self.log_table, self.tape = LogTable(), GrowingTable(TRADE_FIELDS)
        self.mark_table = GrowingTable(MARK_FIELDS)
        self.details: dict[int, str] = {}
        self.states: list[tuple[Time, TradingState]] = []
        self.indicators: list[Indicator] = []
        # Kept apart, so that the last of `indicators` is always about a cross.
        self.extended_indicators: list[Indicator] = []
        self.crosses: list[Cross] = []
        self.put_off: list[tuple[Time, Fallback]] = []
        self.quote_samples: list[Sample] = []
        self.official_close: OfficialClose | None = None
        self.has_away_quote = False

    @property
    def end(self) -> Time:
        """The last time that the record covers."""
        return self.now

    @property
    def log(self) -> Ints:
        return self.log_table.rows

    @property
    def trades(self) -> Ints:
        return self.tape.rows

    @property
    def changes(self) -> Ints:
        """Every change in depth, as rows of (row of the depth arrays, price, shares)."""
        return self.depth.history.rows

    @property
    def marks(self) -> Ints:
        """Rows of (time, how many changes in depth there had been by its end), for times before `now`."""
        return self.mark_table.rows

    @property
    def all_indicators(self) -> list[Indicator]:
        """The indicators of the crosses and of the Extended Trading Close together, in time order."""
        return sorted([*self.indicators, *self.extended_indicators], key=attrgetter("at"))

    def fork(self) -> Self:
        twin = copy(self)
        twin.depth, twin.log_table = self.depth.fork(), self.log_table.fork()
        twin.tape, twin.mark_table = self.tape.fork(), self.mark_table.fork()
        twin.details, twin.states, twin.indicators = self.details.copy(), self.states.copy(), self.indicators.copy()
        twin.crosses, twin.put_off = self.crosses.copy(), self.put_off.copy()
        twin.extended_indicators = self.extended_indicators.copy()
        twin.quote_samples = self.quote_samples.copy()
        return twin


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
        """Attach the `detail` text that the last row's sentence needs."""
        if detail:
            self.details[len(self.log_table) - 1] = detail
