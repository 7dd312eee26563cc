"""What orders can be expected to do once the market reacts to them: figures with their ranges."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum
from typing import NamedTuple

import numpy as np

from crosslens.core.exchange.model.orders import SIDES, SIGN, Order
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price
from crosslens.core.exchange.model.scenario import Origin, Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.whatif.drawn_closes import DrawnCloses, Floats


class Estimate(NamedTuple):
    """The mean over the draws, and their 5th and 95th percentile."""

    mean: float
    low: float
    high: float

    @staticmethod
    def of(values: Floats | Sequence[float]) -> "Estimate":
        ranked = np.sort(values)
        outside = (len(ranked) - 1) // 20
        return Estimate(float(ranked.mean()), float(ranked[outside]), float(ranked[-1 - outside]))

    @staticmethod
    def added(estimates: Sequence["Estimate"]) -> "Estimate":
        """The sum, with the range that it has if all move as one."""
        return Estimate(*(fsum(each[part] for each in estimates) for part in range(len(Estimate._fields))))


class Outcomes(NamedTuple):
    """Each has a column for each draw. The last three have a row for each order."""

    without: Floats
    close: Floats
    crossed: Floats
    fills: Floats
    values: Floats  # Price times shares.
    in_cross: Floats  # The part of each fill that traded in the cross.


@dataclass(frozen=True, eq=False)
class Expected:
    """The draws of some orders, summed up. Prices and costs are in $0.0001.

    `rejected` and `arrivals`, the midpoints when they are sent, are by order. `paired` is how many shares are expected
    to cross without the orders, and `is_real` whether the close without them is what really happened. `closes` is the
    market that they meet. If it was made from public figures alone, `public_from` is the time of those.
    `published` is the latest imbalance over `paired`, with buying positive. `near_as_close` is the scenario's.
    """

    orders: tuple[Order, ...]
    draws: Outcomes
    rejected: tuple[bool, ...]
    arrivals: tuple[Price, ...]
    paired: int
    is_real: bool = False
    warnings: tuple[str, ...] = ()
    closes: DrawnCloses | None = None
    public_from: Time | None = None
    limits: tuple[Price | None, ...] = ()  # By order, after any cap. They come with `closes`.
    published: float = 0
    has_hindsight: bool = False
    near_as_close: Time | None = None

    @property
    def shares(self) -> int:
        return sum(order.shares for order in self.orders)

    @cached_property
    def close_without(self) -> Estimate:
        return Estimate.of(self.draws.without)

    @cached_property
    def close_with(self) -> Estimate:
        return Estimate.of(self.draws.close)

    @property
    def moves_bp(self) -> Floats:
        return (self.draws.close - self.draws.without) * BASIS_POINTS / self.draws.without

    @cached_property
    def impact_bp(self) -> Estimate:
        """The move in the close, which is positive if it rises."""
        return Estimate.of(self.moves_bp)

    @property
    def costs(self) -> Floats:
        return self.costs_against(self.draws.without)

    @cached_property
    def cost(self) -> Estimate:
        """Of the shares filled, against the close without them. Positive where buys are dearer or sells cheaper."""
        return Estimate.of(self.costs)

    @cached_property
    def cost_vs_arrival(self) -> Estimate:
        """Of the shares filled, against the midpoint when each order is sent."""
        return Estimate.of(self.costs_against(self.arrival_column))

    @property
    def arrival_column(self) -> Floats:
        return np.array(self.arrivals, float).reshape(-1, 1)

    @cached_property
    def filled(self) -> Estimate:
        return Estimate.of(self.draws.fills.sum(axis=0))

    @cached_property
    def fill_risk(self) -> float:
        """The share of the draws in which some shares are left."""
        return float((self.draws.fills.sum(axis=0) < self.shares).mean())

    @property
    def is_rejected(self) -> bool:
        """Whether the exchange turns away every order."""
        return bool(self.orders) and all(self.rejected)

    @cached_property
    def share_of_cross(self) -> float:
        """Of the side on which the orders fill more. Each crossed share has a buyer and a seller."""
        sells = np.array([order.side for order in self.orders], int)
        own = np.max([self.draws.in_cross[sells == side].sum(axis=0) for side in SIDES], axis=0)
        return float((own / np.maximum(np.maximum(self.draws.crossed, own), 1)).mean())

    def costs_against(self, benchmarks: Floats) -> Floats:
        signs = np.array([-SIGN[order.side] for order in self.orders], float)
        costs: Floats = signs @ (self.draws.values - benchmarks * self.draws.fills) + 0.0
        return costs


def reacts(scenario: Scenario) -> bool:
    """Whether the expected figures lead. A written scenario is an exact example, so its replay does."""
    return scenario.origin is not Origin.WRITTEN


def first_time(orders: Iterable[Order]) -> Time:
    """The time from which orders are estimated."""
    return min(order.at for order in orders)
