"""An order as its sender wrote it."""

from enum import IntEnum, StrEnum

from msgspec import Struct

from crosslens.core.exchange.model.prices import MAX_PRICE, Price, ceil_to_tick, dollars, floor_to_tick
from crosslens.core.exchange.model.times import Time


class Side(IntEnum):
    BUY = 0
    SELL = 1

    @property
    def word(self) -> str:
        return "sell" if self else "buy"

    @property
    def other(self) -> "Side":
        return BUY if self else SELL


BUY, SELL = SIDES = Side.BUY, Side.SELL

# By side. A price times its sign is its rank: lower is more aggressive, so buys and sells share one code path.
SIGN = (-1, 1)
# By side. An order with no limit works at a price beyond every real one.
MARKET_PRICE = (MAX_PRICE + 1, 0)


def less_aggressive(side: Side, one: Price, other: Price) -> Price:
    return max(one, other) if side else min(one, other)


def more_aggressive(side: Side, one: Price, other: Price) -> Price:
    return min(one, other) if side else max(one, other)


def reaches(side: Side, limit: Price, price: Price) -> bool:
    """Whether an order with this limit will trade at `price`."""
    return limit <= price if side else limit >= price


def tick_behind(side: Side, price: Price) -> Price:
    """The nearest tick less aggressive than `price`."""
    return ceil_to_tick(price + 1) if side else floor_to_tick(price - 1)


def real_price(price: Price) -> Price | None:
    """Return the price, or None if it is the placeholder that a market order carries."""
    return price if 0 < price <= MAX_PRICE else None


class OrderType(StrEnum):
    MOC = "MOC"
    LOC = "LOC"
    IO = "IO"
    MOO = "MOO"
    LOO = "LOO"
    OIO = "OIO"
    LIMIT = "LIMIT"
    MARKET = "MARKET"
    ETC = "ETC"


UNPRICED_TYPES = frozenset({OrderType.MOC, OrderType.MOO, OrderType.MARKET, OrderType.ETC})
CLOSING_TYPES = frozenset({OrderType.MOC, OrderType.LOC, OrderType.IO})
OPENING_TYPES = frozenset({OrderType.MOO, OrderType.LOO, OrderType.OIO})
CONTINUOUS_TYPES = frozenset({OrderType.LIMIT, OrderType.MARKET})


class TimeInForce(StrEnum):
    DAY = "day"
    IOC = "ioc"
    EXTENDED = "extended"
    GTC = "gtc"
    GTMC = "gtmc"
    MGTC = "mgtc"


MARKET_HOURS_ONLY = frozenset({TimeInForce.DAY, TimeInForce.MGTC})
ENDS_AT_CLOSE = frozenset({TimeInForce.DAY, TimeInForce.GTMC})
GOOD_TILL_CANCELLED = frozenset({TimeInForce.GTC, TimeInForce.MGTC})


class Short(StrEnum):
    """How a short sale is marked. Each value is also its `side` in a scenario file."""

    TESTED = "short"
    EXEMPT = "short_exempt"


class Late(StrEnum):
    REPRICE = "reprice"
    REJECT = "reject"


class CrossFlag(StrEnum):
    OPEN = "open"
    CLOSE = "close"
    BOTH = "both"


class Peg(StrEnum):
    PRIMARY = "primary"
    MARKET = "market"
    MIDPOINT = "midpoint"
    MARKET_MAKER = "market_maker"


class Via(StrEnum):
    """The entry protocol. An order that names none gets the first here that allows it."""

    RASH = "RASH"
    FIX = "FIX"
    QIX = "QIX"
    OUCH = "OUCH"
    FLITE = "FLITE"


class Attributes(Struct, frozen=True, omit_defaults=True):
    """The rarer order attributes, kept apart so that a plain order is small and quick to check."""

    post_only: bool = False
    cross: CrossFlag | None = None
    peg: Peg | None = None
    via: Via | None = None
    price_to_display: bool = False
    supplemental: bool = False
    iso: bool = False
    routable: bool = False
    attributed: bool = False
    discretion: Price | None = None
    trade_now: bool = False
    etc: bool = False  # What the cross leaves of this LOC goes on to the Extended Trading Close.


PLAIN = Attributes()


class Order(Struct, frozen=True, gc=False, array_like=True, tag_field="do", tag="order"):
    """The event of entering an order. `special` is None unless some rarer attribute is set.

    `by` names the participant who sent it, and `mine` marks the user's own. Recovery logs store the fields by
    position, so a new one goes last.
    """

    at: Time
    id: str
    side: Side
    type: OrderType
    shares: int
    price: Price | None = None
    display: int | None = None
    tif: TimeInForce = TimeInForce.DAY
    late: Late = Late.REPRICE
    mine: bool = False
    special: Attributes | None = None
    by: str = ""
    short: Short | None = None  # Only on a sell.

    @property
    def side_words(self) -> str:
        """The side as order text has it, such as `sell short`."""
        return f"sell {self.short.replace('_', ' ')}" if self.short else self.side.word

    @property
    def seeks_etc(self) -> bool:
        """Whether it may trade in the Extended Trading Close."""
        return self.type is OrderType.ETC or self.attributes.etc

    @property
    def is_immediate(self) -> bool:
        """Whether what it cannot trade on arrival is cancelled."""
        return self.tif is TimeInForce.IOC or self.type is OrderType.MARKET

    @property
    def side_label(self) -> str:
        """The side in one word, for a table: `buy`, `sell`, `short` or `exempt`."""
        return self.side_words.split()[-1]

    @property
    def attributes(self) -> Attributes:
        return self.special or PLAIN

    @property
    def limit(self) -> Price:
        return self.price or MARKET_PRICE[self.side]

    @property
    def outlasts_close(self) -> bool:
        return self.tif is not TimeInForce.IOC and self.tif not in ENDS_AT_CLOSE

    def __str__(self) -> str:
        limit = f" @ {dollars(self.price)}" if self.price else ""
        goes_on = " + ETC" if self.special and self.special.etc else ""
        return f"{self.side_words} {self.shares:,} {self.type}{limit}{goes_on}"


class Status(IntEnum):
    REJECTED = 0
    OPEN = 1
    FILLED = 2
    CANCELLED = 3

    @property
    def word(self) -> str:
        return self.name.lower()
