"""The supply and demand that are expected by the close, which cross where the expected figures say."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, SIGN, Side
from crosslens.core.whatif.drawn_closes import DrawnCloses, Floats
from crosslens.core.whatif.expected import Expected

_FURTHER = np.geomspace(5e-4, 2, 28)
_STEPS = np.concatenate([-_FURTHER[::-1], [0], _FURTHER])  # As shares of the whole cross.
_MOST_STRETCH = 2


class Fill(NamedTuple):
    """The shares that an order is expected to fill in the cross, and its limit."""

    side: Side
    shares: float
    reach: float


@dataclass(frozen=True, eq=False)
class ExpectedCurves:
    """Other traders' demand and supply, by side, at each of `prices`, lowest first.

    With the user's `fills` added, they cross at `shares` and `close`. `without` is the mean close without those.
    A limit short of `close` fills only in closes that come within it, so it is no part of that crossing.
    """

    prices: Floats
    others: tuple[Floats, Floats]
    fills: tuple[Fill, ...]
    shares: float
    close: float
    without: float

    def filled(self, side: Side) -> float:
        return _filled_at(self.close, self.fills, side)

    def at(self, side: Side, prices: ArrayLike) -> tuple[Floats, Floats]:
        """The shares of others on one side at these prices, and the user's."""
        prices = np.asarray(prices, float)
        own = np.zeros_like(prices)
        for fill in self.fills:
            own += fill.shares * (fill.side is side) * (SIGN[side] * (prices - fill.reach) >= 0)
        return np.interp(prices, self.prices, self.others[side]), own

    def price_beyond(self, share: float) -> float:
        """The price at which supply is ahead of demand by this share of the cross. Negative is for behind."""
        ahead = share * self.shares + self.filled(BUY) - self.filled(SELL)
        return float(np.interp(ahead, self.others[SELL] - self.others[BUY], self.prices))


def expected_curves(expected: Expected) -> ExpectedCurves | None:
    """None where the figures are a single replay, and not drawn."""
    if (closes := expected.closes) is None:
        return None
    shares, close, without = float(expected.draws.crossed.mean()), expected.close_with.mean, expected.close_without.mean
    in_cross = expected.draws.in_cross.mean(axis=1).tolist()
    fills = tuple(
        Fill(order.side, filled, limit or (0 if order.side else inf))
        for order, limit, filled in zip(expected.orders, expected.limits, in_cross, strict=True)
        if filled
    )
    bought, sold = (_filled_at(close, fills, side) for side in SIDES)
    net = np.union1d(_STEPS * shares, [bought - sold])
    at_the_cross = int(net.searchsorted(bought - sold))
    moves = (closes.level_after(net[:, None]) - closes.level).mean(axis=1)
    # Ticks, and fills that differ from close to close, keep the mean move a little off the mean curve.
    if moves[at_the_cross]:
        moves *= np.clip((close - without) / moves[at_the_cross], 1 / _MOST_STRETCH, _MOST_STRETCH)
    demand = _demand(closes, net)
    demand += shares - bought - demand[at_the_cross]
    prices = close + moves - moves[at_the_cross]
    return ExpectedCurves(prices, (demand, demand + net), fills, shares, close, without)


def _filled_at(price: float, fills: tuple[Fill, ...], side: Side) -> float:
    return sum(fill.shares for fill in fills if fill.side is side and SIGN[side] * (price - fill.reach) >= 0)


def _demand(closes: DrawnCloses, net: Floats) -> Floats:
    """How others' demand has changed at the price where they sell `net` more shares than they buy.

    Those who were offsetting the day's imbalance withdraw first, and new traders make up the rest.
    """
    imbalance = np.clip(closes.pressure, -1, 1) * closes.paired
    withdrawn = np.clip(net[:, None], np.minimum(-imbalance, 0), np.maximum(-imbalance, 0)).mean(axis=1)
    change: Floats = np.where(net > 0, -withdrawn, withdrawn - net)
    return change
