"""`assess`, the one answer to a what-if: the expected figures, the exact replay, and what to beware of in each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from msgspec.structs import replace

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import Order, Status
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.whatif.estimator import Estimator
from crosslens.core.whatif.expected import Expected, Outcomes, reacts
from crosslens.core.whatif.must_fill import Charge
from crosslens.core.whatif.replay import Close, WhatIf, what_if

_T = TypeVar("_T")

BOOK_RUNS_OUT = (
    "If nobody reacts, the other side of the book runs out, so that replay's price says little about the size."
)
HELD_AT_THRESHOLD = "If nobody reacts, the threshold holds the price, so a larger order would move it no further."


@dataclass(frozen=True, slots=True)
class Assessment:
    """`expected` leads where there is one. `why_not` says why there is none, if one was wanted."""

    exact: WhatIf
    expected: Expected | None = None
    why_not: str = ""
    charge: Charge | None = None  # For the shares that do not fill, if the user says that they must.

    @property
    def leading(self) -> Expected | None:
        """The expected figures, or else the replay as a single run. None if that has no close."""
        exact = self.exact
        if self.expected or not (exact.without.price and exact.with_orders.price):
            return self.expected
        whole = np.array([[exact.without.price], [exact.with_orders.price], [exact.with_orders.shares]], float)
        legs = np.array([[(each.filled, each.value, each.crossed) for each in exact.outcomes]], float).T
        return Expected(
            tuple(replace(each.order, shares=each.size) for each in exact.outcomes),
            Outcomes(*whole, *legs),
            tuple(each.status is Status.REJECTED for each in exact.outcomes),
            tuple(each.midpoint or exact.without.price for each in exact.outcomes),
            exact.without.shares or exact.shares,
        )

    @property
    def warnings(self) -> list[str]:
        found = list(self.expected.warnings if self.expected else filter(None, [self.why_not]))
        return found + replay_warnings(self.exact.runs_out, self.exact.with_orders.at_threshold)


def replay_warnings(runs_out: bool, at_threshold: bool) -> list[str]:
    return [sentence for holds, sentence in ((runs_out, BOOK_RUNS_OUT), (at_threshold, HELD_AT_THRESHOLD)) if holds]


def wants_reaction(scenario: Scenario, react: bool | None) -> bool:
    """None leaves the choice to the kind of scenario."""
    return reacts(scenario) if react is None else react


def part_of(progress: Progress | None, done: int, parts: int) -> Progress | None:
    """The progress of one of several equal parts of a job, after `done` of them."""
    return progress and (lambda fraction: progress((done + fraction) / parts))


class Assessor:
    """Answers several what-ifs on one scenario, and does the work that they share only once.

    `react` says whether expected figures are wanted. None leaves that to the kind of scenario. `played` is the
    scenario's journal, if the caller has it.
    """

    def __init__(self, scenario: Scenario, react: bool | None = None, played: Journal | None = None) -> None:
        self._scenario, self._react, self._played = scenario, react, played
        self._without: Close | None = None

    @cached_property
    def _estimator(self) -> Estimator:
        return Estimator(self._scenario, self._played)

    def estimate(self, work: Callable[[Estimator], _T]) -> tuple[_T | None, str]:
        """What `work` makes with the estimator. Or else None, with the reason if an estimate was wanted."""
        if not wants_reaction(self._scenario, self._react):
            return None, ""
        try:
            return work(self._estimator), ""
        except InputError as error:
            return None, why_not_expected(error)

    def assess(self, orders: Sequence[Order], progress: Progress | None = None) -> Assessment:
        exact = what_if(self._scenario, orders, self._without)
        self._without = exact.without
        return Assessment(exact, *self.estimate(lambda estimator: estimator.expect(orders, progress)))


def assess(
    scenario: Scenario, orders: Sequence[Order], react: bool | None = None, progress: Progress | None = None
) -> Assessment:
    """Replay the orders exactly, and estimate the market's reaction to them if that is wanted and possible."""
    return Assessor(scenario, react).assess(orders, progress)


def why_not_expected(cause: object) -> str:
    return f"There are no expected figures, as {cause}"


def expect_at(scenario: Scenario, at: Time, orders: Sequence[Order], progress: Progress | None = None) -> Expected:
    """The estimate alone. With no orders, it gives the closes drawn at `at`."""
    return Estimator(scenario).expect(orders, progress, at=at)
