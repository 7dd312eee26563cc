"""One symbol's day as a market-data file tells it."""

import datetime
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from msgspec import Struct
from msgspec.structs import replace
from numpy.typing import NDArray

from crosslens.core.exchange.model.indicator import Auction, Indicator
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import MINUTE, USUAL_CLOSE, Time, clock
from crosslens.core.exchange.model.trading_state import Reference, TradingHalt

# In a file of several days, a symbol is named with its day: SPOT@2021-10-04.
DAY_MARK = "@"
_NOT_ITS_CLOSE = "so Nasdaq's cross does not set its official close."
NASDAQ = "Nasdaq"

_EARLY_CLOSE = clock(13)
_EARLIEST_CLOSE = clock(10)
_INDICATOR_LEAD = 10 * MINUTE
_LONGEST_LEAD = 20 * MINUTE
_FULL_LEAD = 5 * MINUTE
_FULL_OPENING_FROM = clock(9, 28)


class CrossPrint(Struct, frozen=True):
    at: Time
    cross: Auction
    price: Price
    shares: int


class HaltChange(Struct, frozen=True):
    """From `at`, this halt, pause or outage is in force, or none is."""

    at: Time
    halt: TradingHalt | None


class ShortSaleState(StrEnum):
    OFF = "off"
    STARTED = "started"
    CARRIED_OVER = "carried_over"


class ShortSaleChange(Struct, frozen=True):
    """From `at`, the short-sale price test is in this state."""

    at: Time
    state: ShortSaleState

    @property
    def is_on(self) -> bool:
        return self.state is not ShortSaleState.OFF


@dataclass(frozen=True, eq=False)
class PublishedDay:
    """Indicators and prints are in time order. A cross that traded nothing has no print.

    `book` has rows of (time, side, price, change in shares) for the displayed book, in time order. It is empty where
    the file has no orders.

    `listed_on` is the stock's listing market, where the data tells. A day that `is_typed` was read off a screen, so
    a price that it lacks is unknown and not absent. `references` are those given without their indicators. One that
    `is_growing` comes from a file that is still being written.
    """

    symbol: str
    indicators: tuple[Indicator, ...]
    prints: tuple[CrossPrint, ...] = ()
    book: NDArray[np.int64] = field(default_factory=lambda: np.empty((0, 4), np.int64))
    round_lot: int | None = None
    is_etp: bool = False
    warnings: tuple[str, ...] = ()
    halts: tuple[HaltChange, ...] = ()
    date: datetime.date | None = None
    short_sale_test: tuple[ShortSaleChange, ...] = ()
    is_dated_by_name: bool = False
    listed_on: str | None = None
    is_typed: bool = False
    references: tuple[Reference, ...] = ()
    is_growing: bool = False

    @property
    def cautions(self) -> tuple[str, ...]:
        """What must be said beside any figure for this stock."""
        return listing_cautions(self.ticker, self.listed_on)

    @property
    def ticker(self) -> str:
        """The symbol without its day."""
        return self.symbol.partition(DAY_MARK)[0] or self.symbol

    def tests_short_sales(self, time: Time) -> bool:
        return next((each.is_on for each in reversed(self.short_sale_test) if each.at <= time), False)

    def last_near_before(self, printed: CrossPrint) -> Price | None:
        """The last near price published for this cross, which is what its print is judged against."""
        before = (each for each in reversed(self.indicators) if each.cross is printed.cross and each.at <= printed.at)
        return next((each.near for each in before), None)


def listing_cautions(symbol: str, listed_on: str | None) -> tuple[str, ...]:
    """A warning for a stock that is known to be listed elsewhere."""
    if listed_on in (None, NASDAQ):
        return ()
    return (f"{symbol} is listed on {listed_on}, {_NOT_ITS_CLOSE}",)


def but_for_listing(warn: Callable[[str], object]) -> Callable[[str], object]:
    """Pass on a file's warnings except that one, for a caller whose answer carries it."""
    return lambda sentence: sentence.endswith(_NOT_ITS_CLOSE) or warn(sentence)


def date_in(name: str) -> datetime.date | None:
    """The date in a name such as SPOT@2021-10-04. Some files only number their days."""
    day = name.partition(DAY_MARK)[2]
    try:
        return datetime.date.fromisoformat(day) if re.fullmatch(r"\d{4}-\d\d-\d\d", day) else None
    except ValueError:
        return None


def close_of(indicators: Iterable[Indicator]) -> Time:
    """The time of the close that these indicators, in time order, lead up to."""
    first = next((each.at for each in indicators if each.cross is Auction.CLOSE), USUAL_CLOSE)
    if first >= USUAL_CLOSE - _LONGEST_LEAD:
        return USUAL_CLOSE
    if _EARLY_CLOSE - _LONGEST_LEAD <= first < _EARLY_CLOSE + MINUTE:
        return _EARLY_CLOSE
    return max(first - first % MINUTE + _INDICATOR_LEAD, _EARLIEST_CLOSE)


def is_full_from_the_start(indicators: Sequence[Indicator]) -> bool:
    """Whether near or far prices come more than five minutes before the close, as they did until October 2018."""
    full_from = close_of(indicators) - _FULL_LEAD
    return any(each.cross is Auction.CLOSE and each.at < full_from and (each.near or each.far) for each in indicators)


def with_early_marked(indicators: Sequence[Indicator]) -> tuple[Indicator, ...]:
    """Mark the early indicators, which no feed flags: those with no near or far price, before either is due."""
    full_from = {Auction.OPEN: _FULL_OPENING_FROM}
    if not is_full_from_the_start(indicators):
        full_from[Auction.CLOSE] = close_of(indicators) - _FULL_LEAD
    return tuple(
        replace(each, early=True) if each.at < full_from.get(each.cross, 0) and not (each.near or each.far) else each
        for each in indicators
    )
