"""The whole answer to a what-if: the expected figures, the exact replay, and what to beware of in each."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import Order, Status
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.market.simulation.close_paths import ClosePaths, Run
from crosslens.core.whatif.expected import Expected, expect, expect_from, reacts
from crosslens.core.whatif.must_fill import DEFAULT, Charge
from crosslens.core.whatif.replay import WhatIf, what_if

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
    charge: Charge = DEFAULT  # For the shares that do not fill.

    @property
    def leading(self) -> Expected | None:
        """The expected figures, or else the replay as a single run. None if that has no close."""
        exact = self.exact
        if self.expected or not (exact.without.price and exact.with_orders.price):
            return self.expected
        legs = [(each.filled, each.value, each.status is Status.REJECTED) for each in exact.outcomes]
        filled, values, rejected = zip(*legs, strict=True)
        closes = exact.without.price, exact.with_orders.price
        outside = sum(each.filled - each.crossed for each in exact.outcomes)
        run = Run(*closes, exact.with_orders.shares, filled, values, rejected, outside)
        orders = tuple(replace(each.order, shares=each.size) for each in exact.outcomes)
        return Expected(orders, (run,), exact.without.shares or exact.shares, False, ())

    @property
    def warnings(self) -> list[str]:
        found = list(self.expected.warnings if self.expected else filter(None, [self.why_not]))
        return found + replay_warnings(self.exact.runs_out, self.exact.with_orders.at_threshold)


def replay_warnings(runs_out: bool, at_threshold: bool) -> list[str]:
    return [sentence for holds, sentence in ((runs_out, BOOK_RUNS_OUT), (at_threshold, HELD_AT_THRESHOLD)) if holds]


def wants_reaction(scenario: Scenario, react: bool | None) -> bool:
    """None leaves the choice to the kind of scenario."""
    return reacts(scenario) if react is None else react


def why_not_expected(error: InputError) -> str:
    return f"There are no expected figures, as {error}"


def part_of(progress: Progress | None, done: int, parts: int) -> Progress | None:
    """The progress of one of several equal parts of a job, after `done` of them."""
    return progress and (lambda fraction: progress((done + fraction) / parts))


def assess(
    scenario: Scenario, orders: Sequence[Order], react: bool | None = None, progress: Progress | None = None
) -> Assessment:
    """Replay the orders exactly, and simulate the market's answer to them if that is wanted and possible."""
    exact = what_if(scenario, orders)
    if not wants_reaction(scenario, react):
        return Assessment(exact)
    try:
        return Assessment(exact, expect(scenario, orders, progress=progress))
    except InputError as error:
        return Assessment(exact, why_not=why_not_expected(error))


def expect_at(scenario: Scenario, at: Time, orders: Sequence[Order], progress: Progress | None = None) -> Expected:
    """As `expect`, but with no orders it gives the ends to the day from `at`."""
    return expect_from(ClosePaths(scenario, min((order.at for order in orders), default=at)), orders, progress=progress)
