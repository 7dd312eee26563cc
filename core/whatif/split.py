"""Ways to divide an order between MOC and LOC, each with its cost and its risk of not filling."""

from dataclasses import dataclass
from enum import Enum, auto

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import SIGN, Order, OrderType, Short, Side
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.market.simulation.laws import square_root_law
from crosslens.core.market.simulation.stock import on_tick
from crosslens.core.whatif.assessment import part_of
from crosslens.core.whatif.drawn_closes import DrawnCloses
from crosslens.core.whatif.estimator import Estimator
from crosslens.core.whatif.expected import Estimate, Expected
from crosslens.core.whatif.must_fill import Charge, costs_with_remainder

_MOC_PARTS = (0.75, 0.5, 0.0)
_REACHES = (1.0, 0.65, 0.35, 0.0)
_WORTH_THE_RISK = 0.05  # The least saving, as a share of the cost, that the model can vouch for.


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
    """The splits, on the same draws. Their limits start at `anchor`, the close expected without the order."""

    splits: tuple[Split, ...]
    anchor: Price


class Why(Enum):
    SAFEST_IS_CHEAPEST = auto()
    SAVING_IS_SMALL = auto()
    SAVES = auto()


@dataclass(frozen=True, slots=True)
class Suggestion:
    """`saving` is draw by draw, against `safest`: that of `split`, or that of the cheapest where it is too small."""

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
    progress: Progress | None = None,
) -> Frontier:
    """Try the splits that the exchange would take at `at`."""
    estimator = Estimator(scenario)
    closes = estimator.expect((), at=at).closes
    assert closes
    anchor = on_tick(closes.close.mean())
    whole = Order(at, "", side, OrderType.MOC, shares, None, mine=True, short=short)
    plans: list[tuple[Order, ...]] = [(whole,)]
    for part in _MOC_PARTS:
        moc = closes.stock.size(shares * part) if part else 0
        for limit in _limits(closes, anchor, whole):
            legs = replace(whole, shares=moc), replace(whole, type=OrderType.LOC, shares=shares - moc, price=limit)
            plans.append(tuple(leg for leg in legs if leg.shares))
    tried = list(dict.fromkeys(plans))
    found = [estimator.expect(plan, part_of(progress, done, len(tried))) for done, plan in enumerate(tried)]
    splits = tuple(Split(each) for each in found if not any(each.rejected))
    if not splits:
        raise InputError(f"the exchange takes neither a MOC nor a LOC at {short_time(at)}. Try an earlier time.")
    return Frontier(splits, anchor)


def _limits(closes: DrawnCloses, anchor: Price, order: Order) -> list[Price]:
    """From the far end of the close's range plus the order's own impact, back to the anchor."""
    _, low, high = Estimate.of(closes.close)
    reach = (high - low) / 2 + anchor * square_root_law(order.shares / closes.stock.paired) / BASIS_POINTS
    return [on_tick(anchor - SIGN[order.side] * reach * part) for part in _REACHES]


def suggest(found: Frontier, charge: Charge) -> Suggestion:
    """The safest split that costs hardly more than the cheapest, with the remainder charged."""
    splits = sorted(found.splits, key=lambda split: (split.unfilled, -split.moc_part))
    costs = [costs_with_remainder(split.expected, charge) for split in splits]
    means = [float(each.mean()) for each in costs]
    cheapest = means.index(min(means))
    chosen = next(n for n, mean in enumerate(means) if mean - means[cheapest] <= _WORTH_THE_RISK * abs(means[0]))
    why = Why.SAVES if chosen else Why.SAVING_IS_SMALL if cheapest else Why.SAFEST_IS_CHEAPEST
    return Suggestion(splits[chosen], why, splits[0], Estimate.of(costs[0] - costs[chosen or cheapest]))
