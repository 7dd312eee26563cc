"""The state of the day: what is in force, apart from the orders themselves."""

from enum import Enum, StrEnum

from msgspec import Struct

from crosslens.core.exchange.model.events import Direction, Disruption, Pause
from crosslens.core.exchange.model.indicator import ImbalanceSide, Indicator
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import Time


class HaltKind(StrEnum):
    HALT = "halt"
    PAUSE = "pause"
    OUTAGE = "outage"


class Collars(Struct, frozen=True):
    """The range in which a paused or halted stock may cross. `last_widened` is None where both sides move."""

    reference: Price
    lower: Price
    upper: Price
    last_widened: Direction | None = None

    @property
    def prices(self) -> tuple[Price, Price]:
        return self.lower, self.upper


class TradingHalt(Struct, frozen=True):
    """A halt, pause or outage, during which orders collect without matching.

    `quoting` is whether a halt's quoting period has begun.
    """

    kind: HaltKind
    since: Time
    ends_in: CrossKind | None = CrossKind.HALT
    due: Time | None = None
    pause: Pause | None = None
    collars: Collars | None = None
    extensions: int = 0
    quoting: bool = False

    @property
    def into_close(self) -> bool:
        return self.ends_in is not None and self.ends_in.ends_the_day

    @property
    def bounds(self) -> tuple[Price, Price] | None:
        """The range that limits the cross's price. Only a close has one: a Halt Cross waits for wider collars."""
        return self.collars.prices if self.collars and self.into_close else None


class Reference(Struct, frozen=True):
    """A reference price that late limit orders are held to. `price` is None if no shares were paired.

    It is `assumed` where a fitted book's data has no indicator for that time.
    """

    at: Time
    price: Price | None = None
    side: ImbalanceSide = ImbalanceSide.NONE
    assumed: bool = False

    @staticmethod
    def of(indicator: Indicator, at: Time) -> "Reference":
        return Reference(at, indicator.reference if indicator.paired else None, indicator.side)


class Suspension(Enum):
    """Why the Extended Trading Close is not matching."""

    HALT = "trading is stopped"
    BID_ABOVE = "Nasdaq's after-hours book has a bid above the close"
    OFFER_BELOW = "Nasdaq's after-hours book has an offer below the close"
    LAST_SALE = "the last after-hours sale is too far from the close"
    NATIONAL_QUOTE = "the national quote has moved too far past the close"

    @property
    def words(self) -> str:
        return self.value


class ExtendedClose(Struct, frozen=True):
    """The Extended Trading Close while it runs. It is `in_use` once an order has joined it."""

    price: Price
    since: Time
    ends: Time
    first_match: int  # The number that the first trade after the cross has.
    in_use: bool = False
    suspended: Suspension | None = None


class TradingPhase(StrEnum):
    PRE_OPEN = "pre_open"
    MARKET_HOURS = "market_hours"
    AFTER_HOURS = "after_hours"


PRE_OPEN, MARKET_HOURS, AFTER_HOURS = TradingPhase


class TradingState(Struct, frozen=True):
    """What is in force. `resumes` are the times announced for Halt Crosses that are still to come."""

    phase: TradingPhase = MARKET_HOURS
    halt: TradingHalt | None = None
    disruption: Disruption | None = None
    references: tuple[Reference, ...] = ()
    resumes: tuple[Time, ...] = ()
    short_sale_test: bool = False
    extended: ExtendedClose | None = None

    @property
    def opened(self) -> bool:
        return self.phase is not PRE_OPEN

    @property
    def closed(self) -> bool:
        return self.phase is AFTER_HOURS
