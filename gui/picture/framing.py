"""Which prices and sizes the supply and demand chart shows, and the corners of its curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crosslens.core.exchange.auction.interest import Interest
from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.explain.book_view import BookView, Levels, Mark, entered_prices, levels_at
from crosslens.core.exchange.model.prices import DOLLAR, MAX_PRICE, MIN_PRICE, Price, tick_size
from crosslens.gui.picture.plot import Floats, Range, padded

SMALL_BOOK = 30
LEVELS_EACH_SIDE = 10
MOST_STEPS = 400
_COLLAR_SPANS = 3
_STRAY = 8
_FALLBACK_PRICE = 10 * DOLLAR


@dataclass(frozen=True)
class Framing:
    x: Range
    y: Range

    def holds(self, price: Price, shares: int | None = None) -> bool:
        (left, right), (low, high) = padded(*self.x, -0.07, 0), padded(*self.y, -0.07, 0)
        return left <= price / DOLLAR <= right and (not shares or (low if self.y[0] else 0) <= shares <= high)

    def suits(self, wanted: "Framing") -> bool:
        """Whether it is near enough to `wanted` that moving the axes would only distract."""

        def near(own: Range, other: Range) -> bool:
            overlap = min(own[1], other[1]) - max(own[0], other[0])
            return overlap >= 0.88 * (other[1] - other[0]) and overlap >= 0.55 * (own[1] - own[0])

        return near(self.x, wanted.x) and near(self.y, wanted.y)


def frame_crossing(views: Sequence[BookView], also: Sequence[Price] = (), *, whole: bool = False) -> Framing:
    """Around the crossing of the first view, wide enough for the others' and for the prices in `also`."""
    view, entered = views[0], entered_prices(views[0].interest)
    centre = view.centre or _where_curves_meet(view.interest, entered)
    wanted = [centre, *also, *(price for price in (view.bid, view.ask) if price)]
    wanted += [price for each in views for mark, price in each.marks.items() if mark is not Mark.FAR]
    if whole:
        wanted += [*entered.tolist(), *(view.limits or ()), *view.marks.values()]
    elif len(entered) <= SMALL_BOOK:
        # All of a small book, but for a stray order far from the rest.
        distances = np.abs(entered - centre)
        reach = min(centre // 2, _STRAY * np.median(distances)) if len(entered) > 6 else centre // 2
        wanted += entered[distances <= reach].tolist()
    else:
        middle = int(entered.searchsorted(centre))
        wanted += entered[max(middle - LEVELS_EACH_SIDE, 0) : middle + LEVELS_EACH_SIDE].tolist()
    if view.collars:
        # The nearer collar is the one at stake, unless showing it would squeeze the crossing.
        collar, span = min(view.collars[-1], key=lambda edge: abs(edge - centre)), max(wanted) - min(wanted)
        wanted += [collar] if abs(collar - centre) <= _COLLAR_SPANS * span else []
        wanted += view.collars[-1] if not span else []
    # The far price can be wild, so it is shown only if that costs little.
    far, span = view.marks.get(Mark.FAR), max(wanted) - min(wanted)
    if far and min(wanted) - span <= far <= max(wanted) + span:
        wanted.append(far)
    left, right = padded(min(wanted), max(wanted), 0.12, 8 * tick_size(centre))
    left = max(left, 0)
    ends = np.array([max(left, MIN_PRICE), min(right, MAX_PRICE)], np.int64)
    sizes = [
        size
        for each in views
        for levels in [levels_at(each.interest, ends)]
        for size in (*levels.demand, *levels.supply)
    ]
    low, high = float(min(sizes)), float(max(sizes))
    if view.shares and not whole and len(entered) > SMALL_BOOK:
        # One side's depth can dwarf the other's, and must not push the crossing to the edge.
        crossings = [each.shares for each in views]
        reach = max(2.5 * min(max(crossings) - low, high - min(crossings)), 0.04 * view.shares)
        low, high = max(low, min(crossings) - reach), min(high, max(crossings) + reach)
    low, high = padded(low, high, 0.14, max(100, 0.01 * high))
    small = whole or len(entered) <= SMALL_BOOK or low < 0.15 * high
    return Framing((left / DOLLAR, right / DOLLAR), (0, max(1.1 * high, 100)) if small else (low, high))


def _where_curves_meet(interest: Interest, entered: Ints) -> Price:
    """The entered price at which demand and supply are closest, for a view that marks no price."""
    if not len(entered):
        return _FALLBACK_PRICE
    levels = levels_at(interest, entered)
    return int(entered[np.abs(levels.demand - levels.supply).argmin()])


@dataclass(frozen=True)
class Steps:
    """The curves between the entered prices: `levels` holds from each of `edges` to the next, and `at` on the edges."""

    edges: Floats
    levels: Levels
    prices: Ints
    at: Levels

    def corners(self, values: Ints | Floats) -> tuple[Floats, Floats]:
        return np.repeat(self.edges, 2)[1:-1], np.repeat(values, 2).astype(float)


def steps_in(interest: Interest, x: Range) -> Steps:
    """Only what is in view, thinned where there are more steps than the eye can tell apart."""
    entered = entered_prices(interest)
    left, right = (max(MIN_PRICE, min(edge * DOLLAR, MAX_PRICE)) for edge in x)
    prices = entered[entered.searchsorted(left, "right") : entered.searchsorted(right, "left")]
    if len(prices) > MOST_STEPS:
        _, first_in_each = np.unique(((prices - left) * (MOST_STEPS / (right - left))).astype(int), return_index=True)
        prices = prices[first_in_each]
    edges = np.concatenate([[left], prices, [right]])
    between = levels_at(interest, (edges[:-1] + edges[1:]) / 2)
    return Steps(edges / DOLLAR, between, prices, levels_at(interest, prices))
