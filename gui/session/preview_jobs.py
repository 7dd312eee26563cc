"""The work behind a preview. It may run in the worker, so nothing here may import Qt."""

from collections.abc import Sequence
from dataclasses import dataclass

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time
from crosslens.core.market.simulation.close_paths import ClosePaths
from crosslens.core.market.simulation.reacted import (
    has_no_end,
    reacts_to_the_user,
    with_an_end,
    without_reaction,
    without_the_user,
)
from crosslens.core.whatif.expected import Expected, expect_from
from crosslens.core.whatif.replay import Close, WhatIf, what_if_instead


@dataclass(frozen=True)
class Outset:
    """Where the simulated ends start: at a time, in the scenario without some orders and any reaction to them."""

    at: Time
    left_out: frozenset[str] = frozenset()


class _LastEnds:
    """Keeps the ends between keystrokes, as making them is more than half of an estimate's work."""

    def __init__(self) -> None:
        self._kept: tuple[Scenario, Outset, ClosePaths] | None = None

    def of(self, scenario: Scenario, outset: Outset) -> ClosePaths:
        if not (self._kept and self._kept[0] is scenario and self._kept[1] == outset):
            self._kept = None
            day = without_reaction(scenario.without_order(*outset.left_out)) if outset.left_out else scenario
            self._kept = scenario, outset, ClosePaths(day, outset.at)
        return self._kept[2]


_last_ends = _LastEnds()


def estimate(scenario: Scenario, outset: Outset, orders: Sequence[Order], runs: int, progress: Progress) -> Expected:
    return expect_from(_last_ends.of(scenario, outset), orders, runs, progress)


def replay_instead(scenario: Scenario, event: int, order: Order) -> WhatIf:
    """Replay with `order` in the place of the one at `event`, and nobody reacting."""
    return what_if_instead(
        without_reaction(scenario), event - sum(map(reacts_to_the_user, scenario.events[:event])), order
    )


def replay_own_orders(scenario: Scenario) -> tuple[WhatIf, Close]:
    """What the user's orders do if nobody reacts, and how the day as it is played would close without them."""
    unanswered, alone = without_reaction(scenario), without_the_user(scenario)
    journal, without = play(unanswered, every_indicator=False), _close_of(alone)
    # A reaction also gives a fitted book the rest of its close, which is none of the user's doing.
    has_gained_an_end = unanswered is not scenario and has_no_end(alone)
    played_without = _close_of(with_an_end(alone)) if has_gained_an_end else without
    return WhatIf.of(journal, journal.own_events, without), played_without


def _close_of(scenario: Scenario) -> Close:
    return Close.of(play(scenario, every_indicator=False))
