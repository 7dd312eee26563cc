"""How the simulated market answers an imbalance. The generator, what-ifs and a class all use these figures.

`pressure` is a number of shares over all that pair at the close, with buying positive. Distances are in points: see
`Stock.point`. docs/reference/market-model.md gives the evidence for each figure.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.model.orders import OrderType
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.schedule import Windows

QUOTE_MOVE = 20.0  # For a pressure of 1. Real midpoints move in proportion to a jump in the imbalance.
CONCESSION = 55.0  # How far behind the quote the offsetting limits reach, times the square root of the pressure.
# These four describe where the traders' orders leave the close, and are fitted to closes that they played.
MET_AT_THE_QUOTE = 0.004  # The pressure that takes the close from the midpoint to the bid or the offer.
SOFTENED = 0.45  # Below about this pressure the concession paid grows in proportion, and above it as a square root.
PAID_BY_THE_DAY = 1.4  # The multiple of that concession which the day's own imbalance pays,
PAID_BY_A_NEWCOMER = 0.42  # and which further shares do. Those who answer them come on top of the others.
EVIDENCE_ENDS = 0.5  # The largest pressure that the evidence covers.

# Goyal, Jegadeesh and Wu: basis points for each square root of a percent of the day's volume, in large Nasdaq stocks.
_LAW_COEFFICIENT = 10.0
_CLOSE_SHARE_OF_DAY = 0.1


def quote_move(pressure: float) -> float:
    return QUOTE_MOVE * pressure


def concession(pressure: float) -> float:
    return CONCESSION * sqrt(abs(pressure))


def premium(pressure: NDArray[np.float64], point: float, spread: int, paid: float) -> NDArray[np.float64]:
    """How far a pressure takes the close from the unmoved midpoint, in $0.0001.

    The quote moves, the close goes to one side of it, and then on past it by `paid` times the concession.
    """
    beyond = np.maximum(abs(pressure) - MET_AT_THE_QUOTE, 0)
    conceded = paid * CONCESSION * np.sign(pressure) * (np.sqrt(beyond + SOFTENED) - sqrt(SOFTENED))
    within = np.clip(pressure / MET_AT_THE_QUOTE, -1, 1) * spread / 2
    result: NDArray[np.float64] = (QUOTE_MOVE * pressure + conceded) * point + within
    return result


def square_root_law(pressure: float) -> float:
    """The published estimate of an order's impact, in basis points. The model does not use it."""
    return _LAW_COEFFICIENT * sqrt(100 * _CLOSE_SHARE_OF_DAY * abs(pressure))


@dataclass(frozen=True, slots=True)
class Wave:
    """Offsetting orders that add up to `rate` times the imbalance. `orders` is the wave's share of all such orders."""

    start: Time
    end: Time
    kind: OrderType
    rate: float
    orders: float
    asks_concession: bool = False


def waves(windows: Windows) -> list[Wave]:
    """The answer, from the first indicator on. As in real closes, most comes just before late LOC entry ends."""
    start, io_ends = max(windows.limit_ends, windows.full_from), windows.io_ends
    late = windows.late_ends > start
    kind, end = (OrderType.LOC, windows.late_ends) if late else (OrderType.IO, start + (io_ends - start) * 4 // 5)
    rush = start + (end - start) * 2 // 3
    planned = [
        Wave(windows.indicators_from, min(start, io_ends), OrderType.IO, 0.04, 0.1),
        Wave(start, rush, kind, 0.05, 0.1),
        Wave(start, min(end, io_ends), OrderType.IO, 0.16, 0.15),
        Wave(start, rush, kind, 0.05, 0.1, asks_concession=True),
        Wave(rush, end, kind, 0.11, 0.1),
        Wave(rush, end, kind, 1.45, 0.38, asks_concession=True),
        Wave(end, io_ends, OrderType.IO, 0.02, 0.07),
    ]
    return [wave for wave in planned if wave.start < wave.end]


def answered_by(windows: Windows) -> Time:
    """The time from which the offsetting orders are in the book, and so in the near price."""
    return max((wave.end for wave in waves(windows) if wave.asks_concession), default=0)


def offered_by(planned: list[Wave], time: Time, *, asks_concession: bool) -> float:
    """How many times the imbalance has been offered by `time`: at the quote, or behind it."""
    total = 0.0
    for wave in planned:
        if wave.asks_concession == asks_concession and time > wave.start:
            total += wave.rate * min((time - wave.start) / (wave.end - wave.start), 1)
    return total
