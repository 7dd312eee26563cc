"""Ways to divide an order between MOC and LOC, each with its cost and its risk of not filling."""

from dataclasses import dataclass
from enum import Enum, auto
from math import sqrt
from statistics import fmean, stdev

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import SIGN, Order, OrderType, Short, Side
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.market.simulation.close_paths import RUNS
from crosslens.core.market.simulation.laws import square_root_law
from crosslens.core.market.simulation.stock import on_tick
from crosslens.core.whatif.assessment import part_of
from crosslens.core.whatif.expected import Estimate, Estimator, Expected
from crosslens.core.whatif.must_fill import DEFAULT, Charge, costs_with_remainder

_MOC_PARTS = (0.75, 0.5, 0.0)
_REACHES = (1.0, 0.65, 0.35, 0.0)
_POINTS_WITHOUT_FORECAST = 38  # Nine in ten real closes lie this near the 15:50 reference price.
# Standard errors. More than the usual two, as the cheapest of a dozen splits is partly the luckiest.
_NOISE = 2.5


@dataclass(frozen=True, slots=True)
class Split:
    """One way to send the order: a MOC, a LOC or both."""

    expected: Expected

    @property
    def orders(self) -> tuple[Order, ...]:
        return self.expected.orders

    @property
    def moc_part(self) -> float:
        return sum(order.shares for order in self.orders if order.type is OrderType.MOC) / self.expected.shares

    @property
    def limit(self) -> Price | None:
        return self.orders[-1].price

    @property
    def unfilled(self) -> float:
        """The mean part of the order that is left."""
        return 1 - self.expected.filled.mean / self.expected.shares


@dataclass(frozen=True, slots=True)
class Frontier:
    """The splits, on the same runs. Their limits start at `anchor`: the forecast close, or else the midpoint."""

    splits: tuple[Split, ...]
    anchor: Price
    is_forecast: bool
    withholds_close: bool = False


class Why(Enum):
    SAFEST_IS_CHEAPEST = auto()
    SAVING_IS_NOISE = auto()
    SAVES = auto()


@dataclass(frozen=True, slots=True)
class Suggestion:
    """`saving` is run by run, against `safest`: that of `split`, or that of the cheapest where it is only noise."""

    split: Split
    why: Why
    safest: Split
    saving: Estimate


def frontier(
    scenario: Scenario,
    at: Time,
    side: Side,
    shares: int,
    short: Short | None = None,
    runs: int = RUNS,
    progress: Progress | None = None,
) -> Frontier:
    """Try the splits that the exchange would take at `at`. A real day's close is withheld, as nobody knew it then."""
    estimator = Estimator(replace(scenario, real_close=None), at)
    anchor = estimator.forecast.median if estimator.forecast else estimator.stock.price
    whole = Order(at, "", side, OrderType.MOC, shares, None, mine=True, short=short)
    plans: list[tuple[Order, ...]] = [(whole,)]
    for part in _MOC_PARTS:
        moc = estimator.stock.size(shares * part) if part else 0
        for limit in _limits(estimator, anchor, whole):
            legs = replace(whole, shares=moc), replace(whole, type=OrderType.LOC, shares=shares - moc, price=limit)
            plans.append(tuple(leg for leg in legs if leg.shares))
    plans = [plan for plan in dict.fromkeys(plans) if estimator.accepts(plan)]
    if not plans:
        raise InputError(f"the exchange takes neither a MOC nor a LOC at {short_time(at)}. Try an earlier time.")
    splits = [
        Split(estimator.expect(plan, runs, part_of(progress, done, len(plans)))) for done, plan in enumerate(plans)
    ]
    return Frontier(tuple(splits), on_tick(anchor), estimator.forecast is not None, scenario.real_close is not None)


def _limits(estimator: Estimator, anchor: Price, order: Order) -> list[Price]:
    """From the far end of the close's range plus the order's own impact, back to the anchor."""
    forecast, stock = estimator.forecast, estimator.stock
    band = (forecast.high - forecast.low) / 2 if forecast else _POINTS_WITHOUT_FORECAST * stock.point
    reach = band + anchor * square_root_law(order.shares / stock.paired) / BASIS_POINTS
    return [on_tick(anchor - SIGN[order.side] * reach * part) for part in _REACHES]


def suggest(found: Frontier, charge: Charge = DEFAULT) -> Suggestion:
    """The safest split that the runs cannot tell from the cheapest, with the remainder charged."""
    splits = sorted(found.splits, key=lambda split: (split.unfilled, -split.moc_part))
    costs = [costs_with_remainder(split.expected, charge) for split in splits]
    cheapest = min(range(len(splits)), key=lambda number: fmean(costs[number]))

    def saving(dearer: int, cheaper: int) -> list[float]:
        return [more - less for more, less in zip(costs[dearer], costs[cheaper], strict=True)]

    chosen = next(number for number in range(len(splits)) if not _is_clear(saving(number, cheapest)))
    if chosen and not _is_clear(saving(0, chosen)):
        chosen = cheapest
    why = Why.SAVES if chosen else Why.SAVING_IS_NOISE if cheapest else Why.SAFEST_IS_CHEAPEST
    return Suggestion(splits[chosen], why, splits[0], Estimate.of(saving(0, chosen or cheapest)))


def _is_clear(savings: list[float]) -> bool:
    return len(savings) > 1 and fmean(savings) > _NOISE * stdev(savings) / sqrt(len(savings))
