"""The work behind a preview. It may run in the worker, so nothing here may import Qt."""

from collections.abc import Sequence

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.market.simulation.reacted import (
    has_no_end,
    reacts_to_the_user,
    with_an_end,
    without_reaction,
    without_the_user,
)
from crosslens.core.whatif.assessment import Assessor
from crosslens.core.whatif.expected import Expected
from crosslens.core.whatif.replay import Close, WhatIf, what_if_instead


class _LastAssessor:
    """Keeps an assessor between keystrokes, as what its answers share is more than half of the work."""

    def __init__(self) -> None:
        self._kept: tuple[Scenario, frozenset[str], Assessor] | None = None

    def of(self, scenario: Scenario, left_out: frozenset[str]) -> Assessor:
        if not (self._kept and self._kept[0] is scenario and self._kept[1] == left_out):
            day = without_reaction(scenario.without_order(*left_out)) if left_out else scenario
            self._kept = scenario, left_out, Assessor(day)
        return self._kept[2]


_last_assessor = _LastAssessor()


def estimate(
    scenario: Scenario, orders: Sequence[Order], instead_of: Sequence[Order], progress: Progress
) -> tuple[Expected | None, str]:
    """The expected half of `assess`, or why there is none. The scenario's orders `instead_of` are taken out first."""
    assessor = _last_assessor.of(scenario, frozenset(each.id for each in instead_of))
    return assessor.estimate(lambda estimator: estimator.expect(orders, progress))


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
