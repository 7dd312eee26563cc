"""What a fit may choose: the quote, and the near and far prices that an early indicator leaves out."""

from collections import Counter
from itertools import accumulate, product
from math import sqrt

import numpy as np
from msgspec.structs import replace

from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.orders import (
    BUY,
    SELL,
    SIDES,
    less_aggressive,
    more_aggressive,
    real_price,
    tick_behind,
)
from crosslens.core.exchange.model.prices import (
    MAX_PRICE,
    MIN_PRICE,
    Price,
    ceil_to_tick,
    floor_to_tick,
    is_on_tick,
    midpoint,
    round_to_tick,
)
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.market.fitting.depth import Levels, Quote, moved

# At 15:55 the median stock has an imbalance of 8% of its side, and near and far prices 0.9% and 1.5% away.
_NEAR_REACH = 0.03
FAR_TO_NEAR = 1.7


def displayed_before(day: PublishedDay, time: Time) -> tuple[Levels, Levels] | None:
    """The real displayed book by side, or None if the file has none then."""
    rows = day.book[: day.book[:, 0].searchsorted(time)]
    levels: tuple[Levels, Levels] = (Counter(), Counter())
    for side in SIDES:
        _, _, prices, changes = rows[rows[:, 1] == side].T
        distinct, level = np.unique(prices, return_inverse=True)
        totals = np.zeros(len(distinct), np.int64)
        np.add.at(totals, level, changes)
        shown = zip(distinct.tolist(), totals.tolist(), strict=True)
        levels[side].update({price: shares for price, shares in shown if shares > 0 and is_on_tick(price)})
    return levels if any(levels) else None


def completed(typed: Indicator, windows: Windows) -> Indicator:
    """A typed indicator, with the near and far prices that are usual beside the given figures."""
    reference, near, far = typed.reference, typed.near, typed.far
    assert reference is not None
    if typed.early or (near and far):
        return typed
    if not (near or far):
        if typed.at < windows.late_ends:
            return replace(typed, early=True)  # The fit then chooses both.
        # Once late orders are in, the near price is usually beside the reference.
        beside = tick_behind(SELL if typed.side is ImbalanceSide.BUY else BUY, reference)
        near = far = beside if typed.imbalance else reference

    def scaled(price: int, factor: float) -> int:
        moved = min(max(reference + round((price - reference) * factor), MIN_PRICE), MAX_PRICE)
        return price if price == reference else round_to_tick(moved)

    near = near or scaled(far or reference, 1 / FAR_TO_NEAR)
    return replace(typed, near=near, far=far or scaled(near, FAR_TO_NEAR))


def compromises(indicator: Indicator) -> list[Indicator]:
    """The indicator, then others that give up more and more of it, for when no book gives every figure."""
    reference, near = indicator.reference, indicator.near
    wanted = [indicator]
    # Nasdaq can publish a midpoint reference beside a far price inside the quote, which these rules cannot.
    if reference and near and not is_on_tick(reference):
        wanted.append(replace(indicator, reference=(ceil_to_tick if near > reference else floor_to_tick)(reference)))
    return list(dict.fromkeys([*wanted, replace(indicator, far=near), replace(indicator, early=True)]))


def quotes_to_try(indicator: Indicator) -> list[Quote]:
    """The published quote, then others by how little they move it, then those that lack a side."""
    reference, bid, ask = indicator.reference, indicator.bid, indicator.ask
    if indicator.cross is Auction.HALT:
        return [(None, None)]
    if reference is None:
        return [(bid, ask), (None, None)] if _is_possible((bid, ask), None) else [(None, None)]
    below, above = tick_behind(BUY, reference), tick_behind(SELL, reference)
    bids: set[Price | None] = {bid, reference, below, ask and 2 * reference - ask}
    asks: set[Price | None] = {ask, reference, above, bid and 2 * reference - bid}
    if near := indicator.near:
        bids.add(tick_behind(BUY, min(near, reference)))
        asks.add(tick_behind(SELL, max(near, reference)))
    # With no quote to keep, the reference is at the end that the imbalance pushes against.
    usual = (reference, above) if indicator.side is ImbalanceSide.SELL else (below, reference)

    def distance(quote: tuple[Price, Price]) -> tuple[int, tuple[Price, Price]]:
        return abs(quote[BUY] - (bid or usual[BUY])) + abs(quote[SELL] - (ask or usual[SELL])), quote

    two_sided = sorted(product(filter(None, bids), filter(None, asks)), key=distance)
    published: list[Quote] = [(bid, ask)] if bid or ask else []
    quotes: list[Quote] = [*published, *two_sided, (below, None), (None, above), (None, None)]
    return [quote for quote in dict.fromkeys(quotes) if _is_possible(quote, reference)]


def targets_for(indicator: Indicator, quote: Quote, real: tuple[Levels, Levels] | None) -> list[Indicator]:
    """The indicator itself if it is full. If it is early, full ones that agree with it, the most usual first."""
    reference = indicator.reference
    if not indicator.early or reference is None:
        return [indicator]
    flat = replace(indicator, near=reference, far=reference)
    light = BUY if indicator.side is ImbalanceSide.SELL else SELL
    if not indicator.imbalance:
        return [flat]
    if not (edge := quote[light]):
        return [flat, indicator]
    reach = _NEAR_REACH * sqrt(indicator.imbalance / (indicator.paired + indicator.imbalance))
    near = moved(edge, light, reach)
    if real:
        prices = sorted(real[light], reverse=not light)
        totals = accumulate(real[light][price] for price in prices)
        absorbs = next(
            (price for price, total in zip(prices, totals, strict=True) if 2 * total > indicator.imbalance), near
        )
        near = less_aggressive(light, more_aggressive(light, near, absorbs), edge)
    far = moved(near, light, abs(near - edge) / edge * (FAR_TO_NEAR - 1))
    return [replace(indicator, near=near, far=far), flat] if indicator.paired else [indicator, flat]


def _is_possible(quote: Quote, reference: Price | None) -> bool:
    """A reference lies within the quote, and is off the ticks only as its midpoint."""
    bid, ask = quote
    if not all(real_price(price) and is_on_tick(price) for price in quote if price is not None):
        return False
    if bid and ask and (bid >= ask or (reference and not is_on_tick(reference) and reference != midpoint(bid, ask))):
        return False
    return reference is None or (bid or reference) <= reference <= (ask or reference)
