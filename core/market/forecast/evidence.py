"""What the forecast takes from the indicators so far. Gaps and moves are logarithmic, in basis points."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import copysign, log, sqrt
from statistics import median

from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.prices import BASIS_POINTS, DOLLAR, Price, tick_size
from crosslens.core.exchange.model.times import SECOND, Time

_STEP = 10 * SECOND
# Real timestamps are off by some milliseconds. Without this slack, a 10-second feed would lose every other sample.
_SHORTEST_STEP = _STEP - SECOND // 2
LARGEST_RATIO = 4  # Of the imbalance to the paired shares.


@dataclass(frozen=True, slots=True)
class Evidence:
    """The forecast's inputs: the latest indicator's signals, and the spread and volatility so far."""

    at: Time
    anchor: float  # The reference price, or what stands in for it.
    has_reference: bool
    paired_dollars: float
    pressure: float  # The signed square root of imbalance / paired.
    near_gap: float | None
    midpoint_gap: float | None
    spread: float | None  # The median spread so far.
    squared_moves: float  # The sum of the price's squared moves, each scaled to 10 seconds.
    moves: int

    @property
    def tick(self) -> float:
        return tick_size(int(self.anchor)) / self.anchor * BASIS_POINTS


def gap(price: float, anchor: float) -> float:
    return log(price / anchor) * BASIS_POINTS


def gather(indicators: Sequence[Indicator], at: Time) -> Evidence | None:
    """Work out the forecast's inputs from the closing indicators up to `at`. None if none of them has a price."""
    known = [each for each in indicators if each.at <= at and each.cross is Auction.CLOSE]
    known.sort(key=lambda each: each.at)
    priced = [(each, price) for each in known if (price := _midpoint(each) or each.reference or each.near)]
    if not priced:
        return None
    last, fallback = priced[-1]
    anchor, middle = last.reference or fallback, _midpoint(last)
    spreads = [gap(ask, bid) for each in known if (quote := _quote(each)) for bid, ask in (quote,)]
    squares = _squared_moves([(each.at, price) for each, price in priced])
    has_side = last.side in (ImbalanceSide.BUY, ImbalanceSide.SELL)
    ratio = min(last.imbalance / max(last.paired, 1), LARGEST_RATIO) if has_side else 0
    return Evidence(
        at=last.at,
        anchor=anchor,
        has_reference=bool(last.reference),
        paired_dollars=last.paired * anchor / DOLLAR,
        pressure=copysign(sqrt(ratio), last.signed_imbalance),
        near_gap=gap(last.near, anchor) if last.near else None,
        midpoint_gap=gap(middle, anchor) if middle else None,
        spread=median(spreads) if spreads else None,
        squared_moves=sum(squares),
        moves=len(squares),
    )


def _quote(indicator: Indicator) -> tuple[Price, Price] | None:
    bid, ask = indicator.bid, indicator.ask
    return (bid, ask) if bid and ask and bid <= ask else None


def _midpoint(indicator: Indicator) -> float | None:
    return sum(quote) / 2 if (quote := _quote(indicator)) else None


def _squared_moves(prices: list[tuple[Time, float]]) -> list[float]:
    """Square the price's moves, sampled 10 seconds apart so that faster feeds give the same volatility."""
    squares = []
    since, before = prices[0]
    for at, price in prices:
        if at - since >= _SHORTEST_STEP:
            squares.append(gap(price, before) ** 2 * _STEP / (at - since))
            since, before = at, price
    return squares
