"""Clearing on-close orders against drawn closes. The fills and the close come from one price, so they always agree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crosslens.core.exchange.model.orders import SIGN, Side
from crosslens.core.exchange.model.prices import BASIS_POINTS, MAX_PRICE, MIN_PRICE, Price
from crosslens.core.exchange.rules.schedule import THRESHOLD_FLOOR, Threshold
from crosslens.core.market.simulation.laws import MET_AT_THE_QUOTE
from crosslens.core.whatif.drawn_closes import DrawnCloses, Floats

_ROUNDING_ERROR = 1e-4  # In shares.


class Leg(NamedTuple):
    """An accepted on-close order. `held_to` is the side of the quote that it may not go past, if any."""

    side: Side
    shares: int
    limit: Price | None = None
    held_to: Side | None = None


class Cleared(NamedTuple):
    """`fills` has a row for each leg. All have a column for each draw."""

    close: Floats
    fills: Floats
    crossed: Floats


def clear(closes: DrawnCloses, legs: Sequence[Leg], threshold: Threshold) -> Cleared:
    """Find the price at which the legs, given in time order, meet the market and each other.

    A sell counts as selling every share, and then buying back whatever its limit does not allow. All legs are then
    buyers, and take the market's shares in the order of how far each will go.
    """
    if not legs:
        return Cleared(closes.close, np.empty((0, len(closes.close))), closes.paired)
    # Of those that go equally far, the first to buy is served first, and the last to sell is the first to buy back.
    turns = sorted(range(len(legs)), key=lambda leg: (legs[leg].side, -leg if legs[leg].side else leg))
    band = _band(closes, threshold)
    reach = np.array([_furthest(closes, legs[leg], band) for leg in turns])
    sizes = np.array([[float(legs[leg].shares)] for leg in turns])
    sells = np.array([[bool(legs[leg].side)] for leg in turns])
    queue = np.argsort(-reach, axis=0, kind="stable")
    queued = sizes[queue, 0]
    before = np.cumsum(queued, axis=0) - queued - sizes[sells].sum()
    taken = np.empty_like(reach)
    np.put_along_axis(taken, queue, np.clip(np.take_along_axis(reach, queue, axis=0) - before, 0, queued), axis=0)
    exact = np.where(sells, sizes - taken, taken)
    exact[exact < _ROUNDING_ERROR] = 0
    bought, sold = np.where(sells, 0, exact).sum(axis=0), np.where(sells, exact, 0).sum(axis=0)
    fills = np.empty_like(exact)
    fills[turns] = np.minimum(np.ceil(exact - _ROUNDING_ERROR / 2), sizes)
    # Shares that offset the imbalance take the place of others that would have, and add nothing to the cross.
    imbalance = np.clip(closes.pressure, -1, 1) * closes.paired
    added = np.maximum(np.maximum(bought + np.minimum(imbalance, 0), sold - np.maximum(imbalance, 0)), 0)
    return Cleared(closes.close_at(closes.level_after(bought - sold)), fills, closes.paired + added)


def _band(closes: DrawnCloses, threshold: Threshold) -> tuple[Floats, Floats]:
    """By side, the furthest price that the threshold allows, 4754(b)(2)(E)."""
    reach = np.maximum(closes.close * threshold.basis_points_at(closes.stock.price) / BASIS_POINTS, THRESHOLD_FLOOR)
    high, low = np.minimum(closes.close + reach, MAX_PRICE), np.maximum(closes.close - reach, MIN_PRICE)
    return np.maximum(closes.close_at(high), closes.level), np.minimum(closes.close_at(low), closes.level)


def _furthest(closes: DrawnCloses, leg: Leg, band: tuple[Floats, Floats]) -> Floats:
    """The market's net sales at which this leg stops trading: the most for a buy, and the least for a sell."""
    tighter = np.maximum if leg.side else np.minimum
    reach: Floats = closes.sold_up_to(tighter(band[leg.side], leg.limit) if leg.limit else band[leg.side])
    if leg.held_to is None:
        return reach
    # The close is at the bid while sellers are left over, and at the offer while buyers are.
    held: Floats = tighter(reach, closes.sold_until(SIGN[leg.held_to] * MET_AT_THE_QUOTE))
    return held
