"""A limit on processor time, so that a caller can try work at once and hand it on if it proves slow."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import thread_time

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)


class OverBudgetError(Exception):
    """The work used up its time. Any exchange that it was driving is left part of the way through."""


@contextmanager
def budget(seconds: float) -> Iterator[None]:
    token = _deadline.set(thread_time() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_budget() -> None:
    """Raise OverBudgetError if a budget is in force and spent."""
    if (deadline := _deadline.get()) is not None and thread_time() > deadline:
        raise OverBudgetError
