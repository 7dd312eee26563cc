"""One symbol's day as a market-data file tells it."""

from dataclasses import dataclass, field

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from crosslens.core.model.indicator import Auction, Indicator
from crosslens.core.model.prices import Price
from crosslens.core.model.times import Time


class CrossPrint(Struct, frozen=True):
    at: Time
    cross: Auction
    price: Price
    shares: int


@dataclass(frozen=True, eq=False)
class PublishedDay:
    """Indicators and prints are in time order.

    `book` has one row (time, side, price, change in shares) for each change to the displayed book, in time order.
    It is empty where the file has no orders.
    """

    symbol: str
    indicators: tuple[Indicator, ...]
    prints: tuple[CrossPrint, ...] = ()
    book: NDArray[np.int64] = field(default_factory=lambda: np.empty((0, 4), np.int64))
    round_lot: int = 100
    is_etp: bool = False
    warnings: tuple[str, ...] = ()
