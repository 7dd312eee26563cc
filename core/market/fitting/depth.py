"""Depth that gives an indicator's figures: a proposal for the engine to check.

Read it for a buy imbalance; a sell imbalance is its mirror. The paired shares are all there at the reference price.
Going up from it, some limit buyers drop out and some limit sellers come in. The continuous book takes what is left
of the imbalance exactly at the near price, and without the book limit sellers take it exactly at the far price.
"""

from collections import Counter
from dataclasses import dataclass, field
from math import ceil
from typing import TypeAlias

from crosslens.core.exchange.model.indicator import ImbalanceSide, Indicator
from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, SIGN, Side, more_aggressive, tick_behind
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price, is_on_tick, midpoint, round_to_tick

Levels: TypeAlias = Counter[Price]
Quote: TypeAlias = tuple[Price | None, Price | None]

_LEVELS = 10
_ROUND_LOT = 100
# Shares of the imbalance, of the paired shares and of the price. They shape the book and decide no published figure.
_TAKEN_BY_THE_BOOK = 0.55
_DROPPING_OUT = 0.35
_TAKEN_BEFORE_FAR = 0.7
_PAIRED_BY_LIMITS = 0.2
_PAIRED_AT_REFERENCE = 0.03
_OUTER_DEPTH = 0.25
_OUTER_REACH = (0.02, 0.1)
_THROUGH_THE_PRICE = 0.01
_FREE_TO_FLOAT = 0.002


@dataclass
class Proposal:
    """By side: market shares, limits and IO orders for the cross, and the displayed and hidden continuous book."""

    market: list[int] = field(default_factory=lambda: [0, 0])
    limits: tuple[Levels, Levels] = field(default_factory=lambda: (Counter(), Counter()))
    imbalance_only: tuple[Levels, Levels] = field(default_factory=lambda: (Counter(), Counter()))
    shown: tuple[Levels, Levels] = field(default_factory=lambda: (Counter(), Counter()))
    hidden: tuple[Levels, Levels] = field(default_factory=lambda: (Counter(), Counter()))


def propose(target: Indicator, quote: Quote, real: tuple[Levels, Levels] | None, *, floats: bool = False) -> Proposal:
    """Propose depth for `target`. With `floats`, a balanced book follows the quote.

    `real` is the displayed book to keep, apart from any levels inside `quote`.
    """
    proposal, reference = Proposal(), target.reference
    if real:
        _keep_real_book(proposal, real, quote)
    if reference is None:
        for side in SIDES:
            if (best := quote[side]) and not real:
                proposal.shown[side][best] = _ROUND_LOT
        return proposal
    heavy = SELL if target.side is ImbalanceSide.SELL else BUY
    if floats and reference == quote[BUY]:
        heavy = SELL
    builder = _Builder(proposal, target, reference, heavy, quote)
    if not real:
        builder.invent_book()
    if floats:
        builder.place_floating()
        builder.place_outer_limits(_FREE_TO_FLOAT)
        return proposal
    if target.imbalance:
        builder.place_imbalance(may_show=not real)
    builder.place_paired()
    builder.place_outer_limits()
    builder.block_at_a_stray_near()
    return proposal


def moved(price: Price, side: Side, fraction: float) -> Price:
    """The tick that fraction behind `price`, as an order on `side` sees it, and at least one tick behind."""
    wanted = round_to_tick(price + round(SIGN[side] * price * fraction))
    return min(max(more_aggressive(side.other, wanted, tick_behind(side, price)), MIN_PRICE), MAX_PRICE)


def _keep_real_book(proposal: Proposal, real: tuple[Levels, Levels], quote: Quote) -> None:
    for side in SIDES:
        if best := quote[side]:
            kept = {price: shares for price, shares in real[side].items() if SIGN[side] * (price - best) >= 0}
            proposal.shown[side].update(kept if best in kept else kept | {best: _ROUND_LOT})


def _between(start: Price, stop: Price, side: Side) -> list[Price]:
    """Up to ten ticks behind `start` and short of `stop`, closer together near `start`."""
    steps = (
        round_to_tick(start + round((stop - start) * (step / (_LEVELS + 1)) ** 1.5)) for step in range(_LEVELS + 1)
    )
    ticks = {*steps, tick_behind(side, start)}
    return sorted(
        (price for price in ticks if SIGN[side] * start < SIGN[side] * price < SIGN[side] * stop), reverse=not side
    )


def _spread(levels: Levels, shares: float, prices: list[Price]) -> int:
    """Add at most that many shares, a little unevenly and in round lots where they go round. Returns how many."""
    weights = [2 + price * 7 // 100 % 5 for price in prices]
    placed = 0
    for price, weight in zip(prices, weights, strict=True):
        size = int(shares) * weight // sum(weights)
        size -= size % _ROUND_LOT if size > 2 * _ROUND_LOT else 0
        levels[price] += size
        placed += size
    return placed


class _Builder:
    """`heavy` is the side of the imbalance, and `light` the side that must meet it."""

    def __init__(self, proposal: Proposal, target: Indicator, reference: Price, heavy: Side, quote: Quote) -> None:
        self._book, self._target, self._reference, self._quote = proposal, target, reference, quote
        self._heavy, self._light = heavy, heavy.other
        # The end of the quote that the imbalance pushes against.
        self._edge = quote[self._light] or reference
        self._furthest = self._outermost(self._edge, target.near or reference, target.far or reference)
        self._reach = min(max(abs(self._furthest - reference) / reference, _OUTER_REACH[0]), _OUTER_REACH[1])
        self._outer_shares = max(target.imbalance, ceil(target.paired * _OUTER_DEPTH), _LEVELS * _ROUND_LOT)
        self._heavy_left = target.paired + target.imbalance

    def invent_book(self) -> None:
        target, light = self._target, self._light
        for side in SIDES:
            if not (best := self._quote[side]):
                continue
            shown, outer_from = self._book.shown[side], best
            if side is light and target.imbalance and target.near and self._is_beyond(target.near, best):
                inner = [best, *_between(best, target.near, side)]
                _spread(shown, target.imbalance * _TAKEN_BY_THE_BOOK, inner)
                outer_from = target.near
            else:
                shown[best] = ceil(self._outer_shares / (20 * _ROUND_LOT)) * _ROUND_LOT
            shown[best] = shown[best] or 1
            _spread(shown, self._outer_shares / 2, _between(outer_from, moved(outer_from, side, self._reach), side))

    def place_imbalance(self, *, may_show: bool) -> None:
        near, far, reference = self._target.near, self._target.far, self._reference
        if far == reference:
            # Past this price too few are left to pair, so neither the book nor another limit can move it.
            stays = self._target.imbalance + ceil(self._target.paired * _PAIRED_AT_REFERENCE)
            self._take_from_heavy(Counter({reference: stays}))
            return
        if not self._target.paired and reference == self._quote[self._light]:
            # With nothing paired, only shares left at this end of the quote draw the reference from the midpoint.
            imbalance = self._target.imbalance
            self._take_from_heavy(Counter({reference: ceil(imbalance * _PAIRED_AT_REFERENCE) if near else imbalance}))
        if near:
            left = self._clear_at_near(near, may_show)
            if far:
                left -= self._wear_down(left * _TAKEN_BEFORE_FAR, self._outermost(near, self._edge), far)
                self._book.limits[self._light][far] += left + _spare(left)

    def place_paired(self) -> None:
        """A limit at the reference keeps it from lying further back. A half cent is the midpoint and needs none."""
        target, reference = self._target, self._reference
        at_reference = ceil(target.paired * _PAIRED_AT_REFERENCE) if is_on_tick(reference) else 0
        self._book.limits[self._light][reference] += at_reference
        if not target.imbalance:
            self._take_from_heavy(Counter({reference: at_reference}))
        behind = more_aggressive(self._light, self._quote[self._heavy] or reference, reference)
        for side, shares, start in (
            (self._light, target.paired - at_reference, behind),
            (self._heavy, self._heavy_left, self._furthest),
        ):
            # With no far price, it is market orders that are left over.
            if target.far or side is self._light:
                prices = _between(start, moved(start, side.other, _THROUGH_THE_PRICE), side.other)
                shares -= _spread(self._book.limits[side], shares * _PAIRED_BY_LIMITS, prices)
            self._book.market[side] += shares

    def place_floating(self) -> None:
        """Market orders, the last of them met by IO orders, which follow the quote. At its midpoint none is needed."""
        paired, reference, light, (bid, ask) = self._target.paired, self._reference, self._light, self._quote
        met = 0 if bid and ask and reference == midpoint(bid, ask) else ceil(paired * _PAIRED_AT_REFERENCE)
        self._book.market[self._heavy], self._book.market[light] = paired, paired - met
        self._book.imbalance_only[light][moved(reference, self._heavy, _OUTER_REACH[1])] = met
        if met and reference != self._edge:
            self._book.hidden[light][reference] = _ROUND_LOT  # An IO order follows a hidden one too.

    def place_outer_limits(self, gap: float = 0) -> None:
        """Interest that the published figures do not touch, so that a what-if meets something on either side."""
        target = self._target
        behind = self._quote[self._heavy] or self._reference
        shares = self._outer_shares if target.far else target.imbalance // 2
        for side, start in ((self._heavy, behind), (self._light, self._furthest)) if target.paired else ():
            inner = moved(start, side, gap) if gap else start
            _spread(self._book.limits[side], shares, _between(inner, moved(start, side, self._reach), side))

    def block_at_a_stray_near(self) -> None:
        """A near price against the imbalance, or off a balanced reference, comes from a large hidden order there."""
        near, target = self._target.near, self._target
        if near and near != self._reference and (not target.imbalance or self._is_beyond(self._reference, near)):
            shares = target.paired + target.imbalance
            self._book.hidden[BUY if near > self._reference else SELL][near] += shares + _spare(shares)

    def _clear_at_near(self, near: Price, may_show: bool) -> int:
        """Returns the imbalance that is left there without the continuous book."""
        imbalance, shown = self._heavy_left - self._target.paired, self._book.shown[self._light]
        taken = sum(shares for price, shares in shown.items() if self._is_beyond(near, price))
        room = imbalance - taken
        last_bite = max(shown[near] // 2 if shown[near] else room // 4, 1)
        worn = self._wear_down(max(room - last_bite, 0), self._edge, near) if self._target.far else 0
        if (needed := room - worn) >= shown[near] and near != self._target.far:
            can_show = may_show and is_on_tick(near) and not self._is_beyond(self._edge, near)
            (shown if can_show else self._book.hidden[self._light])[near] += needed - shown[near] + _spare(needed)
        return imbalance - worn

    def _wear_down(self, shares: float, start: Price, stop: Price) -> int:
        """Take up to that many shares off the imbalance between two prices. Returns how many."""
        prices, leaving = _between(start, stop, self._light), Counter[Price]()
        dropped = _spread(leaving, shares * _DROPPING_OUT, prices)
        self._take_from_heavy(leaving)
        return dropped + _spread(self._book.limits[self._light], shares - dropped, prices)

    def _take_from_heavy(self, levels: Levels) -> None:
        self._book.limits[self._heavy].update(levels)
        self._heavy_left -= levels.total()

    def _is_beyond(self, price: Price, other: Price) -> bool:
        return SIGN[self._light] * (price - other) > 0

    def _outermost(self, *prices: Price) -> Price:
        return max(prices) if self._light else min(prices)


def _spare(shares: int) -> int:
    """Shares left over at a price draw the cross to it, in step (C)."""
    return max(shares, 0) // 4 + _ROUND_LOT
