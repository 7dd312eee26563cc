"""Who fills, and in what order: 4754(b)(3), 4752(d)(3), 4753(b)(3), 4754(b)(6)(D) and 4754(b)(7)(C)."""

from collections.abc import Iterable
from typing import TypeAlias

from crosslens.core.exchange.book.live_order import LiveOrder
from crosslens.core.exchange.model.lanes import BOOK, IO, OIO, ON_OPEN
from crosslens.core.exchange.model.orders import MARKET_PRICE, SIGN, Peg, Side, less_aggressive
from crosslens.core.exchange.model.outcomes import CrossKind, Tier
from crosslens.core.exchange.model.prices import Price

# Tier, rank by price, sequence in time, shares, and the order. No two share the first three, so these sort as they are.
Place: TypeAlias = tuple[int, int, int, int, LiveOrder]

_MARKET, _BETTER_PRICED, _AT_PRICE, _RESERVE, _IMBALANCE_ONLY = map(int, Tier)


def working_price(order: LiveOrder, kind: CrossKind, io_cap: Price | None) -> Price | None:
    """The price at which a cross counts the order, or None if it takes no part."""
    if order.lane in (IO, OIO) and kind in (CrossKind.CLOSE, CrossKind.OPEN):
        return None if io_cap is None else less_aggressive(order.side, order.price, io_cap)
    return order.deemed or order.price


def queue(orders: Iterable[LiveOrder], side: Side, price: Price, kind: CrossKind, io_cap: Price | None) -> list[Place]:
    """List the shares of `side` that are willing to trade at `price`, first in line first."""
    sign, market = SIGN[side], MARKET_PRICE[side]
    opening = kind is CrossKind.OPEN
    by_display = opening or kind is CrossKind.CLOSE
    places: list[Place] = []
    for order in orders:
        if order.side is not side:
            continue
        imbalance_only = order.lane in (IO, OIO)
        working = working_price(order, kind, io_cap) if imbalance_only else order.deemed or order.price
        if working is None or sign * working > sign * price:
            continue
        # Ranks are doubled so that a deemed order fits just ahead of all others at its deemed price.
        tier, rank = _BETTER_PRICED, 2 * sign * working - bool(order.deemed)
        if imbalance_only and not by_display:
            tier, rank = (_IMBALANCE_ONLY, rank) if kind is CrossKind.CONTINGENCY else (_AT_PRICE, 2 * sign * price)
        elif working == market or (order.pegged and _ranks_with_moo(order)):
            tier, rank = _MARKET, 0
        elif working == price and not order.deemed:
            tier = _AT_PRICE
        elif opening and imbalance_only:
            rank = 2 * sign * order.price
        if tier == _AT_PRICE and by_display and order.lane == BOOK:
            shown = 0 if order.shown_price else order.shown
            if shown:
                places.append((_AT_PRICE, rank, order.shown_sequence, shown - order.refilled, order))
                if order.refilled:
                    places.append((_AT_PRICE, rank, order.refilled_sequence, order.refilled, order))
            if shown < order.left:
                places.append((_RESERVE, rank, order.sequence, order.left - shown, order))
        else:
            places.append((tier, rank, order.sequence, order.left, order))
    places.sort()
    return places


def _ranks_with_moo(order: LiveOrder) -> bool:
    """Whether this is a market peg that waits for the open with no short-sale limit, and so ranks as a MOO order."""
    return order.lane == ON_OPEN and order.order.attributes.peg is Peg.MARKET and not order.floor


def contingency_volume(buys: list[Place], sells: list[Place]) -> int:
    """Count the shares that trade in a contingency cross.

    IO orders count only on the side with fewer on-close shares, so they never trade with each other.
    """
    on_close = [sum(place[3] for place in places if place[0] != _IMBALANCE_ONLY) for places in (buys, sells)]
    lighter = buys if on_close[0] < on_close[1] else sells
    return min(max(on_close), sum(place[3] for place in lighter))
