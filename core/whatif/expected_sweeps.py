"""A sweep in which the market reacts to the order. All points meet the same closes, so the curve is smooth."""

from collections.abc import Sequence
from dataclasses import replace
from math import copysign

from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import SIGN, Order, OrderType
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, round_to_tick, tick_size
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.rules.schedule import schedule_for
from crosslens.core.market.simulation.laws import EVIDENCE_ENDS, square_root_law
from crosslens.core.whatif.assessment import Assessor, part_of
from crosslens.core.whatif.estimator import Estimator
from crosslens.core.whatif.sweeps import Sweep, Variable, entry_times, spaced, sweep

_STEPS = 10


def assess_sweep(
    scenario: Scenario,
    order: Order,
    variable: Variable,
    others: Sequence[Order] = (),
    react: bool | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """As `sweep`, with the expected figures on each point if they are wanted and possible."""

    def with_expected(estimator: Estimator) -> Sweep:
        values = _values(scenario, estimator, order, variable, others)
        swept = sweep(scenario, order, variable, others, part_of(progress, 0, len(values) + 1), shown=values)
        points = []
        for done, point in enumerate(swept.points, 1):
            report = part_of(progress, done, len(values) + 1)
            points.append(replace(point, expected=estimator.expect([swept.order_at(point), *others], report)))
        return replace(swept, points=tuple(points))

    found, why_not = Assessor(scenario, react).estimate(with_expected)
    return found or replace(sweep(scenario, order, variable, others, progress), why_not=why_not)


def evidence_ends_at(swept: Sweep) -> int | None:
    """The largest size that the evidence covers, in a sweep by size that has expected figures."""
    expected = swept.points[0].expected
    if expected is None or swept.variable is not Variable.SIZE:
        return None
    others = sum(each.shares * (1 if each.side is swept.order.side else -1) for each in expected.orders[1:])
    return max(int(EVIDENCE_ENDS * expected.paired) - others, 0)


def published_law(swept: Sweep) -> list[float]:
    """The square-root law's move in basis points at each point of a sweep by size. Empty for any other sweep."""
    found = [point.expected for point in swept.points if point.expected and swept.variable is Variable.SIZE]
    pressures = [sum(-SIGN[order.side] * order.shares for order in each.orders) / each.paired for each in found]
    return [copysign(square_root_law(pressure), pressure) for pressure in pressures]


def _values(
    scenario: Scenario, estimator: Estimator, order: Order, variable: Variable, others: Sequence[Order]
) -> list[int]:
    if variable is Variable.SIZE:
        sizes = spaced(0, min(2 * order.shares, MAX_SHARES), _STEPS)
        return sorted({max(shares, 1) for shares in (*sizes, order.shares)})
    if variable is Variable.TIME:
        first = max(order.at, estimator.outlook(order.at).known.at)
        return entry_times(schedule_for(scenario).close, order, first, _STEPS)
    # From a limit that seldom fills to one that nearly always does: the exact replay's range is far too wide.
    # It is a LOC, since those are taken for longer than a MOC.
    price = estimator.outlook(order.at).closes.stock.price
    far = round_to_tick(max(price // 2, MIN_PRICE) if order.side else min(2 * price, MAX_PRICE))
    unlimited = Order(order.at, order.id, order.side, OrderType.LOC, order.shares, far, short=order.short)
    found = estimator.expect([unlimited, *others])
    prices = [round(close) for close in (*found.close_without, *found.close_with)]
    margin = max((max(prices) - min(prices)) // 8, 2 * tick_size(max(prices)))
    limits = spaced(max(min(prices) - margin, MIN_PRICE), min(max(prices) + margin, MAX_PRICE), _STEPS)
    return sorted({round_to_tick(limit) for limit in limits} | ({order.price} if order.price else set()))
