"""The Net Order Imbalance Indicator (NOII), 4754(a)(7)."""

from enum import StrEnum

from msgspec import Struct

from crosslens.core.exchange.model.orders import Side
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import Time


class Auction(StrEnum):
    """Which cross an indicator is about."""

    OPEN = "open"
    HALT = "halt"
    CLOSE = "close"
    EXTENDED = "extended"


class ImbalanceSide(StrEnum):
    BUY = "buy"
    SELL = "sell"
    NONE = "none"
    INSUFFICIENT = "insufficient"
    PAUSED = "paused"


class Indicator(Struct, frozen=True, gc=False):
    """One published indicator, with the displayed quote of that moment. An absent price is None, never 0."""

    at: Time
    cross: Auction
    paired: int
    imbalance: int
    side: ImbalanceSide
    reference: Price | None = None
    near: Price | None = None
    far: Price | None = None
    market: Side | None = None
    early: bool = False
    bid: Price | None = None
    ask: Price | None = None

    @property
    def signed_imbalance(self) -> int:
        return -self.imbalance if self.side is ImbalanceSide.SELL else self.imbalance

    @property
    def variation(self) -> str | None:
        """The feed's code for how far the near price lies from the reference."""
        if self.near is None or self.reference is None:
            return None
        percent = abs(self.near - self.reference) * 100 // self.reference
        return "L123456789"[percent] if percent < 10 else "ABC"[min(percent // 10, 3) - 1]

    def percent_outside_quote(self, price: Price | None) -> float | None:
        """How far `price` lies beyond the nearer side of the quote: 0 inside it, None where that is unknown."""
        if price is None:
            return None
        if self.ask is not None and price > self.ask:
            return (price - self.ask) * 100 / self.ask
        if self.bid is not None and price < self.bid:
            return (self.bid - price) * 100 / self.bid
        return None if self.bid is None or self.ask is None else 0.0
