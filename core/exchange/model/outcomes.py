"""How a cross or a day ends."""

from enum import IntEnum, StrEnum

from msgspec import Struct

from crosslens.core.exchange.model.certainty import Caveats
from crosslens.core.exchange.model.prices import Price, divide_half_up
from crosslens.core.exchange.model.times import Time


class CrossKind(StrEnum):
    OPEN = "open"
    HALT = "halt"
    CLOSE = "close"
    LULD_CLOSE = "luld_close"
    HYBRID_CLOSE = "hybrid_close"
    CONTINGENCY = "contingency"

    @property
    def ends_the_day(self) -> bool:
        return self not in (CrossKind.OPEN, CrossKind.HALT)

    @property
    def label(self) -> str:
        return {
            CrossKind.OPEN: "Opening Cross",
            CrossKind.HALT: "Halt Cross",
            CrossKind.CLOSE: "Closing Cross",
            CrossKind.LULD_CLOSE: "LULD Closing Cross",
            CrossKind.HYBRID_CLOSE: "Hybrid Closing Cross",
            CrossKind.CONTINGENCY: "Contingency Closing Cross",
        }[self]


class Tier(IntEnum):
    """A rank in the queue of a cross; lower fills first."""

    MARKET = 0
    BETTER_PRICED = 1
    AT_PRICE = 2
    RESERVE = 3
    IMBALANCE_ONLY = 4

    @property
    def label(self) -> str:
        return ("Market orders", "Better priced", "At the price", "Reserve and hidden", "IO orders")[self]


class Source(StrEnum):
    CROSS = "cross"
    TWAM = "twam"
    VWAP = "vwap"
    ALTERNATE_EXCHANGE = "alternate_exchange"
    NASDAQ_LAST_SALE = "nasdaq_last_sale"
    CONSOLIDATED_LAST_SALE = "consolidated_last_sale"
    PREVIOUS_CLOSE = "previous_close"
    NONE = "none"

    @property
    def label(self) -> str:
        return {
            Source.CROSS: "the cross",
            Source.TWAM: "the time-weighted midpoint",
            Source.VWAP: "the five-minute VWAP",
            Source.ALTERNATE_EXCHANGE: "the alternate exchange",
            Source.NASDAQ_LAST_SALE: "the last Nasdaq sale",
            Source.CONSOLIDATED_LAST_SALE: "the last consolidated sale",
            Source.PREVIOUS_CLOSE: "the previous close",
            Source.NONE: "no source",
        }[self]


class Sample(Struct, frozen=True):
    """A quote midpoint or a trade offered to an average, as price times weight. `excluded` says why it was left out."""

    at: Time
    total: int | None
    weight: int = 1
    excluded: str = ""

    @property
    def price(self) -> Price | None:
        return None if self.total is None else divide_half_up(self.total, self.weight)


class Fallback(Struct, frozen=True):
    """One source that a procedure tried for the official close. It failed if `price` is None."""

    source: Source
    price: Price | None
    text: str
    rule: str
    samples: tuple[Sample, ...] = ()
    title: str = ""  # Where the source alone does not name it.
    caveats: Caveats = ()


class OfficialClose(Struct, frozen=True):
    """The official close, as the fallbacks tried in order. The last one set the close."""

    at: Time
    fallbacks: tuple[Fallback, ...]

    @property
    def price(self) -> Price | None:
        return self.fallbacks[-1].price

    @property
    def source(self) -> Source:
        return self.fallbacks[-1].source
