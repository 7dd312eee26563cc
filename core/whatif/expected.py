"""What orders can be expected to do once the market reacts to them: figures with their ranges."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import fsum
from typing import NamedTuple

from crosslens.core.exchange.model.orders import CONTINUOUS_TYPES, Order
from crosslens.core.exchange.model.prices import BASIS_POINTS
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Origin, Scenario
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.market.forecast import Forecast
from crosslens.core.market.simulation.close_paths import RUNS, ClosePaths, Run
from crosslens.core.market.simulation.laws import EVIDENCE_ENDS

# In basis points. Nearly all the real closes behind the model had narrower quotes.
_WIDEST_SPREAD_SEEN = 30


class Estimate(NamedTuple):
    """The mean over the runs, and their 5th and 95th percentile."""

    mean: float
    low: float
    high: float

    @staticmethod
    def of(values: Iterable[float]) -> "Estimate":
        ranked = sorted(values)
        outside = (len(ranked) - 1) // 20
        return Estimate(fsum(ranked) / len(ranked), ranked[outside], ranked[-1 - outside])


@dataclass(frozen=True, slots=True)
class Expected:
    """The runs of some orders, summed up. Prices and costs are in $0.0001.

    `paired` is how many shares are expected to cross without the orders, and `is_real` whether the close without them
    is what really happened.
    """

    orders: tuple[Order, ...]
    runs: tuple[Run, ...]
    paired: int
    is_real: bool
    warnings: tuple[str, ...]

    @property
    def shares(self) -> int:
        return sum(order.shares for order in self.orders)

    @property
    def close_without(self) -> Estimate:
        return Estimate.of(run.without for run in self.runs)

    @property
    def close_with(self) -> Estimate:
        return Estimate.of(run.close for run in self.runs)

    @property
    def impact_bp(self) -> Estimate:
        """The move in the close, which is positive if it rises."""
        return Estimate.of((run.close - run.without) * BASIS_POINTS / run.without for run in self.runs)

    @property
    def cost(self) -> Estimate:
        """Of the shares filled, against the close without them."""
        return Estimate.of(run.cost(self.orders) for run in self.runs)

    @property
    def filled(self) -> Estimate:
        return Estimate.of(sum(run.filled) for run in self.runs)

    @property
    def fill_risk(self) -> float:
        """The share of the runs in which some shares are left."""
        return sum(sum(run.filled) < self.shares for run in self.runs) / len(self.runs)

    @property
    def is_rejected(self) -> bool:
        """Whether the exchange turns away every order, in every run."""
        return bool(self.orders) and all(all(run.rejected) for run in self.runs)

    @property
    def share_of_cross(self) -> float:
        parts = (min((sum(run.filled) - run.outside) / run.crossed, 1) for run in self.runs if run.crossed)
        return fsum(parts) / len(self.runs)


def reacts(scenario: Scenario) -> bool:
    """Whether the expected figures lead. A written scenario is an exact example, so its replay does."""
    return scenario.origin is not Origin.WRITTEN


class Estimator:
    """Estimates what orders do to one scenario, from the time `at`. No other what-if code knows how that is done.

    All its estimates play the same simulated closes, which halves the work and lets them be compared. `begin` is when
    those start, and `stock` and `forecast` are as of then. Raises InputError where the close cannot be simulated.
    """

    def __init__(self, scenario: Scenario, at: Time) -> None:
        self._paths = ClosePaths(scenario, at)
        self.begin, self.stock = self._paths.begin, self._paths.stock

    @property
    def forecast(self) -> Forecast | None:
        return self._paths.forecast

    def accepts(self, orders: Sequence[Order]) -> bool:
        """Whether the exchange would take every one of them."""
        return not any(self._paths.run(0, orders).rejected)

    def expect(self, orders: Sequence[Order], runs: int = RUNS, progress: Progress | None = None) -> Expected:
        paths, played = self._paths, []
        for number in range(runs):
            played.append(paths.run(number, orders))
            if progress:
                progress((number + 1) / runs)
        return Expected(tuple(orders), tuple(played), self.stock.paired, paths.is_real, _warnings(paths, orders))


def first_time(orders: Iterable[Order]) -> Time:
    """The time from which orders are estimated."""
    return min(order.at for order in orders)


def expect(scenario: Scenario, orders: Sequence[Order], runs: int = RUNS, progress: Progress | None = None) -> Expected:
    """The estimate alone, for a caller with no use for a replay. Raises InputError if there can be none."""
    return Estimator(scenario, first_time(orders)).expect(orders, runs, progress)


def _warnings(paths: ClosePaths, orders: Sequence[Order]) -> tuple[str, ...]:
    stock, found = paths.stock, []
    part = abs(sum(order.shares * (-1 if order.side else 1) for order in (*paths.standing, *orders))) / stock.paired
    if paths.standing and orders:
        found.append("Both closes include your earlier orders. The cost is for these shares alone.")
    if part > EVIDENCE_ENDS:
        this = "Together they are" if paths.standing else "This is"
        found.append(
            f"{this} {part:.0%} of the shares expected to pair. The evidence ends at {EVIDENCE_ENDS:.0%}, "
            "so the figures are a guess, and probably too low."
        )
    if any(order.type in CONTINUOUS_TYPES for order in orders):
        found.append("No evidence covers trading before the close: the model alone decides its cost.")
    if stock.spread * BASIS_POINTS > _WIDEST_SPREAD_SEEN * stock.price:
        found.append("The evidence is from liquid stocks, and this quote is much wider than theirs.")
    if paths.leaves_out_own:
        found.append("What you have submitted for a later time is left out.")
    if any(order.seeks_etc for order in orders):
        found.append("No simulated trader uses the Extended Trading Close, so nothing is expected to fill there.")
    if any(order.at < paths.begin for order in orders):
        found.append(f"The day is simulated from {short_time(paths.begin)}, with earlier orders entered then.")
    return tuple(found)
