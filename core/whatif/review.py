"""The morning after: what fills in a real cross did to its price, and what other orders would have done."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.orders import BUY, SIDES, SIGN, Order, OrderType, Side
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price, ceil_to_tick, dollars, floor_to_tick
from crosslens.core.exchange.model.published import CrossPrint, PublishedDay, close_of
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time, short_time
from crosslens.core.files.fills import Fill
from crosslens.core.market.fitting.real_day import real_ending
from crosslens.core.whatif.basket import Missing
from crosslens.core.whatif.expected import Estimate, Expected
from crosslens.core.whatif.real_close import TakenOut, first_closing_time, take_out

# In basis points. A fill further than this from the last near price is taken to be of another day.
_FURTHEST_FROM_NEAR = 200


class SetApart(NamedTuple):
    """A fill that was not in the cross."""

    fill: Fill
    reason: str


@dataclass(frozen=True)
class Reviewed:
    """One symbol's fills in the cross, all at `close`. Prices and costs are in $0.0001.

    `cost_vs_arrival` is known, not estimated. Each of the `alternatives` is of one order.
    """

    symbol: str
    fills: tuple[Fill, ...]
    close: Price
    share_of_cross: float
    close_without: Estimate
    impact_cost: Estimate
    cost_vs_arrival: int | None
    alternatives: tuple[Expected, ...]
    warnings: tuple[str, ...]
    has_print: bool

    @property
    def shares(self) -> int:
        return sum(fill.shares for fill in self.fills)

    @property
    def side(self) -> str:
        sides = {fill.side.word for fill in self.fills}
        return sides.pop() if len(sides) == 1 else "both"

    @property
    def value(self) -> int:
        return self.shares * self.close


@dataclass(frozen=True)
class Review:
    """`sources` are the names of the two files, and `warnings` are about them."""

    names: tuple[Reviewed, ...]
    missing: tuple[Missing, ...]
    set_apart: tuple[SetApart, ...]
    sources: tuple[str, str]
    warnings: tuple[str, ...] = ()

    @property
    def shares(self) -> int:
        return sum(name.shares for name in self.names)

    @property
    def value(self) -> int:
        return sum(name.value for name in self.names)

    @property
    def impact_cost(self) -> Estimate:
        """The range is as if all names moved as one, as a basket's is."""
        return Estimate.added([name.impact_cost for name in self.names])

    @property
    def cost_vs_arrival(self) -> int | None:
        """None unless every name has one."""
        costs = [name.cost_vs_arrival for name in self.names if name.cost_vs_arrival is not None]
        return sum(costs) if costs and len(costs) == len(self.names) else None


def sort_fills(day: PublishedDay, fills: Sequence[Fill]) -> tuple[list[Fill], list[SetApart]]:
    """Tell a symbol's fills in the day's cross from the rest. Raises InputError if the day's close is not known."""
    close, inside, apart = close_of(day.indicators), [], []
    of_the_day = [fill for fill in fills if not (day.date and fill.date and fill.date != day.date)]
    price = _closing_price(day, of_the_day)
    for fill in fills:
        if day.date and fill.date and fill.date != day.date:
            apart.append(SetApart(fill, f"It filled on {fill.date}, and the market data is of {day.date}."))
        elif (placing := fill.placing(close, price)).in_cross:
            inside.append(fill)
        else:
            apart.append(SetApart(fill, placing.reason))
    return inside, apart


def _closing_price(day: PublishedDay, fills: Iterable[Fill]) -> Price:
    """The print. Where the data stops just short of it, fills in the cross tell it better than the last near price."""
    first_closing_time(day)
    ending = real_ending(day)
    assert ending is not None
    if any(each.cross is Auction.CLOSE for each in day.prints):
        return ending[0]
    close, shares = close_of(day.indicators), Counter[Price]()
    for fill in fills:
        is_near = abs(fill.price - ending[0]) * BASIS_POINTS <= _FURTHEST_FROM_NEAR * ending[0]
        if is_near and fill.placing(close).in_cross:
            shares[fill.price] += fill.shares
    return shares.most_common(1)[0][0] if shares else ending[0]


def review_name(day: PublishedDay, fills: Sequence[Fill]) -> Reviewed:
    """Take fills that were in the day's cross out of it. Raises InputError if they cannot have been."""
    if len(dates := sorted({str(fill.date) for fill in fills if fill.date})) > 1:
        raise InputError(f"its fills are of {' and '.join(dates[:2])}, and the market data has no date. List one day.")
    close, price, warnings = close_of(day.indicators), fills[0].price, list(day.cautions)
    has_print = any(each.cross is Auction.CLOSE for each in day.prints)
    if (ending := real_ending(day)) and ending[0] != price:
        warnings.append(f"The data has no print, so the close is your fills' price. {_stand_in(*ending)}")
        day = replace(day, prints=(*day.prints, CrossPrint(close, Auction.CLOSE, price, 0)))
    placings = (fill.placing(close, price) for fill in fills)
    warnings += (f"A fill is taken to be in the cross. {each.reason}" for each in placings if not each.sure)
    taken = take_out(day, [(fill.side, fill.shares) for fill in fills])
    cost, why_not = _cost_vs_arrival(taken, fills)
    alternatives = tuple(taken.instead([order]) for order in _other_orders(taken, fills))
    return Reviewed(
        day.symbol,
        tuple(fills),
        price,
        taken.share_of_cross,
        taken.close_without,
        taken.impact_cost,
        cost,
        alternatives,
        tuple(dict.fromkeys(filter(None, [*warnings, *taken.warnings, why_not]))),
        has_print,
    )


def _stand_in(price: Price, source: str) -> str:
    return f"{source[0].upper()}{source[1:]} was {dollars(price)}."


def _cost_vs_arrival(taken: TakenOut, fills: Sequence[Fill]) -> tuple[int | None, str]:
    """The cost against the midpoint when each order was sent, or why it is not known."""
    times = [fill.order_time for fill in fills if fill.order_time is not None]
    if len(times) < len(fills):
        return None, "No cost against arrival, as the list does not say when the order was sent."
    if min(times) < taken.start - taken.start % SECOND:
        sent, first = short_time(min(times)), short_time(taken.start - taken.start % SECOND)
        return None, f"No cost against arrival, as the order was sent at {sent} and the prices start at {first}."
    arrivals = {time: taken.arrival(time) for time in set(times)}
    timed = zip(fills, times, strict=True)
    return sum((arrivals[time] - fill.price) * fill.shares * SIGN[fill.side] for fill, time in timed), ""


def _other_orders(taken: TakenOut, fills: Sequence[Fill]) -> list[Order]:
    """The net shares as a MOC at three times, and as a LOC and an IO order that are limited to the midpoint then."""
    bought, sold = (sum(fill.shares for fill in fills if fill.side is side) for side in SIDES)
    if bought == sold:
        return []
    side, windows = SIDES[sold > bought], taken.windows
    first, last_moc = taken.start - taken.start % SECOND, windows.market_ends - SECOND
    sent = max(first, min((fill.order_time for fill in fills if fill.order_time is not None), default=first))

    def order(kind: OrderType, at: Time) -> Order:
        limit = None if kind is OrderType.MOC else _limit_at(side, taken.arrival(at))
        return Order(at, "instead", side, kind, abs(bought - sold), limit)

    moc_times = sorted(time for time in {first, sent, last_moc} if first <= time <= last_moc)
    loc_times = sorted(time for time in {sent, windows.late_ends - MINUTE} if first <= time < windows.late_ends)
    return [
        *(order(OrderType.MOC, time) for time in moc_times),
        *(order(OrderType.LOC, time) for time in loc_times),
        order(OrderType.IO, min(sent, windows.io_ends - SECOND)),
    ]


def _limit_at(side: Side, midpoint: Price) -> Price:
    """The nearest tick that allows the midpoint."""
    return ceil_to_tick(midpoint) if side is BUY else floor_to_tick(midpoint)
