"""MOC and LOC orders up to their cut-off: the flow that makes the imbalance."""

from dataclasses import dataclass
from math import sqrt
from typing import TypeAlias

from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, OrderType, Side
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time
from crosslens.core.exchange.trading.market import Market
from crosslens.core.market.simulation.rng import Rng, split
from crosslens.core.market.simulation.stock import Stock, side_of
from crosslens.core.market.simulation.traders import Action, SimulatedTraders

# By side, the on-close shares that are willing to trade at the quote.
Totals: TypeAlias = tuple[float, float]

# Distances are in points (see Stock.point), and sizes are shares of what pairs at the close.
LOC_SHARES = 0.12  # The LOC shares of one side that are priced through the quote. As many again are priced behind it.
LOC_REACH = 600
STANDING_IO = 0.022
IO_LIMIT = -100


@dataclass(frozen=True, slots=True)
class Stretch:
    """A stretch that ends `lead` before the cut-off, when usually `paired` pairs and the heavy side has `heavy`.

    `orders` is its share of the MOC orders, and `loc_part` its share of the LOC orders.
    """

    lead: Time
    paired: float
    heavy: float
    orders: float
    loc_part: float


FLOW_LEAD = 15 * MINUTE
STRETCHES = (
    Stretch(5 * MINUTE, paired=0.39, heavy=0.5, orders=0.45, loc_part=0.6),
    Stretch(10 * SECOND, paired=0.72, heavy=0.87, orders=0.4, loc_part=0.3),
    Stretch(0, paired=0.92, heavy=1.0, orders=0.15, loc_part=0.1),
)


@dataclass(slots=True)
class Enter(Action):
    """An order for the cross, with its limit `points` behind the midpoint."""

    side: Side
    kind: OrderType
    shares: int
    points: float | None = None

    def take(self, traders: SimulatedTraders) -> None:
        middle = (traders.quote[BUY] + traders.quote[SELL]) / 2
        price = None if self.points is None else traders.stock.behind(self.side, middle, self.points)
        traders.enter(self.at, self.side, self.kind, self.shares, price)


@dataclass(slots=True)
class TopUp(Action):
    """Two MOC orders that bring the imbalance to that of `totals`, whichever LOC orders the quote has wandered past.

    This is the author of a scenario at work, and no trader: it reads the whole book, to give the figures asked for.
    """

    totals: Totals
    market: Market

    def take(self, traders: SimulatedTraders) -> None:
        imbalance = round(self.totals[BUY] - self.totals[SELL])
        heavy = side_of(imbalance)
        curves, price = self.market.auction_book().auction_interest.curves, traders.quote[heavy.other]
        has, faces = curves[heavy].on_close_willing(price), curves[heavy.other].willing(price)
        paired = max(round(min(self.totals)), faces + 1, has + 1 - abs(imbalance))
        traders.enter(self.at, heavy.other, OrderType.MOC, paired - faces)
        traders.enter(self.at, heavy, OrderType.MOC, paired + abs(imbalance) - has)


def draw_totals(rng: Rng, paired: int, imbalance: float) -> list[Totals]:
    """The totals at the end of each phase. The first has this imbalance, which tends to grow and then to shrink."""
    second = 1.15 * imbalance + 0.09 * paired * rng.normal()
    third = as_shown(0.72 * second + 0.05 * paired * rng.normal(), paired)
    first_totals = totals_for(min(STRETCHES[0].paired * paired, paired - abs(imbalance)), imbalance)
    # The heavy side's shares all find a match by the close, so they are what pairs.
    last_totals = _at_least(totals_for(paired - abs(third), third), first_totals)
    buys, sells = _at_least(totals_for(STRETCHES[1].paired * paired, second), first_totals)
    return [first_totals, (min(buys, last_totals[BUY]), min(sells, last_totals[SELL])), last_totals]


def as_shown(imbalance: float, paired: int) -> int:
    """What is left of an imbalance once the standing IO orders have met it."""
    covered = STANDING_IO * paired
    return round(imbalance - min(max(imbalance, -covered), covered))


def totals_for(paired: float, imbalance: float) -> Totals:
    return round(paired) + max(imbalance, 0), round(paired) + max(-imbalance, 0)


def _at_least(totals: Totals, least: Totals) -> Totals:
    return max(totals[BUY], least[BUY]), max(totals[SELL], least[SELL])


def market_shares(stock: Stock, stretch: Stretch, before: Totals, after: Totals, part: float) -> Totals:
    """`part` of the MOC shares that, with the phase's LOC orders, take the totals from `before` to `after`."""
    by_limit = LOC_SHARES * stretch.loc_part * stock.paired
    return part * (after[BUY] - before[BUY] - by_limit), part * (after[SELL] - before[SELL] - by_limit)


def market_orders(rng: Rng, stock: Stock, start: Time, end: Time, count: int, shares: Totals) -> list[Action]:
    """`count` MOC orders that add up to about `shares`: many small ones and a few blocks."""
    actions: list[Action] = []
    for side, orders in zip(SIDES, split(count, (1, 1)), strict=True):
        sizes = split(max(round(shares[side]), 0), [rng.factor(1.2) for _ in range(orders)])
        for at, size in zip(rng.times(orders, start, end), sizes, strict=True):
            actions.append(Enter(at, side, OrderType.MOC, stock.size(size)))
    return actions


def limit_orders(rng: Rng, stock: Stock, start: Time, end: Time, count: int, part: float) -> list[Action]:
    """`count` LOC orders that make up `part` of LOC_SHARES. Those near the quote are smaller and closer together."""
    actions: list[Action] = []
    groups = [(side, direction) for direction in (1, -1) for side in SIDES]
    for (side, direction), orders in zip(groups, split(count, (1, 1, 1, 1)), strict=True):
        places = rng.strata(orders)
        weights = [(0.02 + place * sqrt(place)) * rng.factor(0.3) for place in places]
        sizes = split(round(LOC_SHARES * part * stock.paired), weights)
        for at, place, size in zip(rng.times(orders, start, end), places, sizes, strict=True):
            points = direction * LOC_REACH * place * place * place
            actions.append(Enter(at, side, OrderType.LOC, stock.size(size), points))
    return actions


def standing_io_orders(rng: Rng, stock: Stock, start: Time, end: Time, count: int) -> list[Action]:
    """IO orders left on both sides before any imbalance is known. They are why a small imbalance shows as none."""
    shares = 2 * STANDING_IO * stock.paired / max(count, 2)
    return [
        Enter(at, SIDES[number % 2], OrderType.IO, stock.size(shares * rng.factor(0.4)), IO_LIMIT)
        for number, at in enumerate(rng.times(count, start, end))
    ]
