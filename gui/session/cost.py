"""Telling work that can be done at once from work that belongs in the worker, by what it costs."""

from collections.abc import Callable
from typing import TypeVar

from crosslens.core.exchange.model.budget import OverBudgetError, budget
from crosslens.core.exchange.model.scenario import Scenario

_T = TypeVar("_T")

# Processor time that the window may spend without painting. A trip to the worker is not worth less than this.
INLINE_SECONDS = 0.12
# No machine plays more events than this in that time, so trying would only waste it.
_HOPELESS_EVENTS = 30_000


def if_quick(scenario: Scenario, work: Callable[[], _T]) -> _T | None:
    """The result of work that replays `scenario`, or None if it runs out of time."""
    if len(scenario.events) > _HOPELESS_EVENTS:
        return None
    try:
        with budget(INLINE_SECONDS):
            return work()
    except OverBudgetError:
        return None


def is_slow(seconds: float) -> bool:
    return seconds > INLINE_SECONDS
