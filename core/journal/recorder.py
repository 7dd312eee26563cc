"""The writing end of the journal."""

from crosslens.core.book.depth import DepthLedger, as_rows
from crosslens.core.book.live_order import LiveOrder
from crosslens.core.journal.cross import Cross
from crosslens.core.journal.record import LOG_FIELDS, NO_EVENT, TRADE_FIELDS, UNCHANGED, Record
from crosslens.core.model.indicator import Indicator
from crosslens.core.model.orders import Status
from crosslens.core.model.outcomes import OfficialClose, Rung, Sample
from crosslens.core.model.prices import Price
from crosslens.core.model.reasons import Reason
from crosslens.core.model.regime import Regime
from crosslens.core.model.times import Time
from crosslens.core.rules.ruling import NOWHERE

_OPEN, _FILLED, _CANCELLED, _REJECTED = map(int, (Status.OPEN, Status.FILLED, Status.CANCELLED, Status.REJECTED))


class Recorder:
    """Appends plain integers to flat lists, which is all that a hundred thousand events a second leave time for."""

    def __init__(self) -> None:
        self.now: Time = 0
        self.depth = DepthLedger()
        self.trades: list[int] = []
        self.regimes: list[tuple[Time, Regime]] = []
        self.indicators: list[Indicator] = []
        self.crosses: list[Cross] = []
        self.put_off: list[tuple[Time, Rung]] = []
        self.quote_samples: list[Sample] = []
        self.official_close: OfficialClose | None = None
        self.has_away_quote = False
        self._log: list[int] = []
        self._details: dict[int, str] = {}
        self._marks: list[int] = []

    def move_to(self, time: Time) -> None:
        if time != self.now:
            self._marks += (self.now, self.depth.count())
            self.now = time

    def changed(self, order: LiveOrder, reason: Reason, a: int = 0, b: int = 0, price: Price | None = None) -> None:
        """The order is open, or has just filled."""
        self._log += (
            self.now, order.index, reason.code, _OPEN if order.left else _FILLED, order.left, order.filled,
            (order.deemed or order.price) if price is None else price, order.lane, a, b,
        )  # fmt: skip

    def cancelled(self, order: LiveOrder, reason: Reason, shares: int, b: int, price: Price) -> None:
        self._log += (self.now, order.index, reason.code, _CANCELLED, 0, order.filled, price, NOWHERE, shares, b)

    def rejected(self, event: int, price: Price, reason: Reason, a: int = 0, b: int = 0) -> None:
        self._log += (self.now, event, reason.code, _REJECTED, 0, 0, price, NOWHERE, a, b)

    def note(self, reason: Reason, a: int = 0, b: int = 0, detail: str = "", event: int = NO_EVENT) -> None:
        """Something that changes no order."""
        self._log += (self.now, event, reason.code, UNCHANGED, 0, 0, 0, NOWHERE, a, b)
        self.explain(detail)

    def explain(self, detail: str) -> None:
        """Give the last row the words that its template needs."""
        if detail:
            self._details[len(self._log) // LOG_FIELDS - 1] = detail

    def finish(self) -> Record:
        self._marks += (self.now, self.depth.count())
        return Record(
            end=self.now,
            changes=self.depth.close(),
            marks=as_rows(self._marks, 2),
            regimes=self.regimes,
            indicators=self.indicators,
            log=as_rows(self._log, LOG_FIELDS),
            details=self._details,
            trades=as_rows(self.trades, TRADE_FIELDS),
            crosses=self.crosses,
            put_off=self.put_off,
            quote_samples=self.quote_samples,
            official_close=self.official_close,
            has_away_quote=self.has_away_quote,
        )
