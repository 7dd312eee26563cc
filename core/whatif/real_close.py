"""Orders against a close that really happened: adding them to it, and taking filled ones out of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.orders import SIDES, Order, Side
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import Time
from crosslens.core.market.fitting.real_day import bookless_day
from crosslens.core.whatif.drawn_closes import DrawnCloses
from crosslens.core.whatif.estimator import Estimator
from crosslens.core.whatif.expected import Estimate, Expected


@dataclass(frozen=True)
class TakenOut:
    """A real close without some of its fills. Prices and costs are in $0.0001."""

    close: Price
    close_without: Estimate
    impact_cost: Estimate
    _estimator: Estimator
    _closes: DrawnCloses

    def instead(self, orders: Sequence[Order]) -> Expected:
        """What other orders would have done in the place of those taken out. The same ones give the real close."""
        return self._estimator.expect(orders, against=self._closes)


def clear_against(day: PublishedDay, orders: Sequence[Order]) -> Expected:
    """What on-close orders, each sent at its own time, would have done to the day's real close."""
    return _estimator(day)[0].expect(orders)


def take_out(day: PublishedDay, fills: Sequence[tuple[Side, int]]) -> TakenOut:
    """Take shares that traded in the real cross out of it. Raises InputError if they are more than it had."""
    estimator, start = _estimator(day)
    closes, close = estimator.outlook(start).closes, estimator.scenario.real_close or 0
    bought, sold = (sum(shares for own, shares in fills if own is side) for side in SIDES)
    if max(bought, sold) > closes.stock.paired:
        raise InputError(
            f"{max(bought, sold):,} shares are more than the {closes.stock.paired:,} that crossed in {day.symbol}."
        )
    without = closes.less(bought - sold, max(bought, sold))
    costs = np.abs((close - without.close) * (bought - sold))
    return TakenOut(close, Estimate.of(without.close), Estimate.of(costs), estimator, without)


def _estimator(day: PublishedDay) -> tuple[Estimator, Time]:
    """An estimator with hindsight, and the time of the first closing indicator."""
    start = next((each.at for each in day.indicators if each.cross is Auction.CLOSE), None)
    if start is None or not (scenario := bookless_day(day, start)).real_close:
        raise InputError(f"the data for {day.symbol} has no closing print, nor a near price in the last minute.")
    return Estimator(scenario), start
