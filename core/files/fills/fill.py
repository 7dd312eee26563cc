"""A fill, and whether it was in the Closing Cross."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from msgspec import Struct

from crosslens.core.exchange.model.orders import CLOSING_TYPES, OPENING_TYPES, OrderType, Short, Side
from crosslens.core.exchange.model.prices import Price, dollars
from crosslens.core.exchange.model.times import MINUTE, USUAL_CLOSE, Time, short_time
from crosslens.core.files.tables.vocabulary import key, meanings, spellings

_LIQUIDITY, _ELSEWHERE = meanings("words.liquidity", str), spellings("words.venue.elsewhere")
# A broker stamps a fill when it hears of it, which may be some seconds after the cross.
_REPORTING_LAG = MINUTE


class Placing(NamedTuple):
    """Whether a fill was in the cross. It is not `sure` where only its price or its time suggests so."""

    in_cross: bool
    sure: bool
    reason: str


class Fill(Struct, frozen=True, kw_only=True):
    """Shares traded at one price, or at an average one. What the list does not give is None or empty.

    `row` is its row in the file, and times are Eastern. `venue` and `liquidity` are as the broker wrote them.
    """

    row: int
    symbol: str
    side: Side
    shares: int
    price: Price
    short: Short | None = None
    type: OrderType | None = None
    limit: Price | None = None
    order_id: str = ""
    order_time: Time | None = None
    fill_time: Time | None = None
    date: datetime.date | None = None
    venue: str = ""
    liquidity: str = ""

    def placing(self, close: Time = USUAL_CLOSE, printed: Price | None = None) -> Placing:
        """Judge it against the time of the day's Closing Cross and, if that is known, its price."""
        if reason := self._why_outside(close, printed):
            return Placing(False, True, reason)
        if self.type in CLOSING_TYPES:
            return Placing(True, True, f"It is the fill of an on-close order ({self.type}).")
        if _LIQUIDITY.get(key(self.liquidity)) == "auction":
            return Placing(True, True, "It is flagged as a fill in the cross.")
        if self.fill_time is None:
            if printed is None:
                return Placing(False, False, "The list gives no time or order type that puts it in the cross.")
            return Placing(True, False, "It is at the closing price, though the list gives no time for it.")
        if self.fill_time > close + _REPORTING_LAG:
            return Placing(False, True, f"It filled at {short_time(self.fill_time)}, after the cross.")
        return Placing(True, printed is not None, "It filled at the time of the cross.")

    def _why_outside(self, close: Time, printed: Price | None) -> str:
        if self.type in OPENING_TYPES or self.type is OrderType.ETC:
            return f"Its order ({self.type}) was not for the Closing Cross."
        if key(self.venue) in _ELSEWHERE:
            return f"It traded on {self.venue}, not on Nasdaq."
        if self.fill_time is not None and self.fill_time < close:
            return f"It filled at {short_time(self.fill_time)}, before the cross."
        if printed is not None and self.price != printed:
            return f"It filled at {dollars(self.price)}, and the cross was at {dollars(printed)}."
        if _LIQUIDITY.get(key(self.liquidity)) == "continuous" and self.type not in CLOSING_TYPES:
            return "It is flagged as a fill in continuous trading."
        return ""


@dataclass(frozen=True)
class FillList:
    """At least one fill, in the file's order, perhaps of several days. `warnings` say what was skipped or assumed."""

    fills: tuple[Fill, ...]
    warnings: tuple[str, ...] = ()

    @property
    def symbols(self) -> list[str]:
        """In order of first appearance. Empty if the list has no column for them."""
        return list(dict.fromkeys(fill.symbol for fill in self.fills if fill.symbol))
