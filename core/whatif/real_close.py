"""Orders against a close that really happened: adding them to it, and taking filled ones out of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.orders import SIDES, Order, OrderType, Side
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.schedule import Windows, schedule_for
from crosslens.core.market.fitting.real_day import bookless_day, real_ending
from crosslens.core.whatif.drawn_closes import DrawnCloses
from crosslens.core.whatif.estimator import Estimator
from crosslens.core.whatif.expected import Estimate, Expected
from crosslens.core.whatif.knowledge import Knowledge


@dataclass(frozen=True)
class TakenOut:
    """A real close without some of its fills. Prices and costs are in $0.0001. The data begins at `start`."""

    close_without: Estimate
    impact_cost: Estimate
    share_of_cross: float
    warnings: tuple[str, ...]
    start: Time
    windows: Windows
    _estimator: Estimator
    _closes: DrawnCloses

    def instead(self, orders: Sequence[Order]) -> Expected:
        """What other orders would have done in the place of those taken out. The same ones give the real close."""
        return self._estimator.expect(orders, against=self._closes)

    def arrival(self, time: Time) -> Price:
        """The real midpoint at a time, as an estimate's cost against arrival has it."""
        knowledge = Knowledge(self._estimator.scenario)
        return knowledge.arrival(self._estimator.outlook(self.start).known, time)


def first_closing_time(day: PublishedDay) -> Time:
    """When the closing indicators begin. Raises InputError unless the data runs to the close."""
    start = next((each.at for each in day.indicators if each.cross is Auction.CLOSE), None)
    if start is None or real_ending(day) is None:
        raise InputError("the market data has no closing indicators for it that run to the last minute or a print.")
    return start


def clear_against(day: PublishedDay, orders: Sequence[Order]) -> Expected:
    """What on-close orders, each sent at its own time, would have done to the day's real close."""
    start = first_closing_time(day)
    return Estimator(bookless_day(day, start)).expect(orders, at=start)


def take_out(day: PublishedDay, fills: Sequence[tuple[Side, int]]) -> TakenOut:
    """Take shares that traded in the real cross out of it. Raises InputError if they are more than it had."""
    start = first_closing_time(day)
    estimator = Estimator(bookless_day(day, start))
    closes, close = estimator.outlook(start).closes, estimator.scenario.real_close or 0
    bought, sold = (sum(shares for own, shares in fills if own is side) for side in SIDES)
    crossed, paired = max(bought, sold), closes.stock.paired
    if crossed > paired:
        raise InputError(f"its {crossed:,} shares are more than the {paired:,} that the market data has in the cross.")
    without = closes.less(bought - sold, crossed)
    costs = np.abs((close - without.close) * (bought - sold))
    windows = schedule_for(estimator.scenario).close
    same = [Order(start, "filled", SIDES[sold > bought], OrderType.MOC, abs(bought - sold))] * (bought != sold)
    warnings = estimator.expect(same, at=start, against=without).warnings
    figures = Estimate.of(without.close), Estimate.of(costs), crossed / paired
    return TakenOut(*figures, warnings, start, windows, estimator, without)
