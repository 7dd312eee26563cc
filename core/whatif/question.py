"""Turning what a user gives into a question: a scenario or a real day, some orders, and a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.order_text import read_order
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.sizes import SizeUnit
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.schedule import check_playable
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import participant
from crosslens.core.whatif.knowledge import without_hindsight
from crosslens.core.whatif.sizing import sized, sizing_time


@dataclass(frozen=True)
class Question:
    """Orders in whole shares, each with its time, to be tried on a scenario."""

    scenario: Scenario
    orders: tuple[Order, ...]


def ask(
    source: Scenario | PublishedDay,
    orders: Sequence[str | Order],
    at: Time,
    rules: str | None = None,
    tell: Callable[[str], object] | None = None,
    *,
    hindsight: bool = True,
) -> Question:
    """Make a question at the time `at`. A text such as "buy 10% MOC" goes in then, unless it has a time of its own.

    A real day gets a book fitted at `at`, or at the first order's time if that is earlier. It is played under `rules`,
    if given. `tell` hears how a size in dollars or percent became shares. Without `hindsight`, nothing of the
    real day after `at` is read.
    """
    scenario = source
    if isinstance(scenario, PublishedDay):
        from crosslens.core.market.fitting.real_day import (  # Late, as a scenario has no use for it.
            as_known_at,
            real_day,
        )

        first = min([at, *(read_order(each, at)[0].at if isinstance(each, str) else each.at for each in orders)])
        scenario = real_day(scenario if hindsight else as_known_at(scenario, at), first)
        if rules:
            check_playable(scenario := replace(scenario, rules=rules))
    if not hindsight:
        scenario = without_hindsight(scenario)
    played = cache(partial(play, scenario))

    def in_shares(text: str) -> Order:
        order, size = read_order(text, at)
        if size.unit is SizeUnit.SHARES:
            return order
        view = View(Snapshot(played(), sizing_time(scenario, order.at)), participant())
        try:
            order, basis = sized(order, size, view, scenario.history)
        except InputError as error:
            raise InputError(f"{quoted(text)} cannot be sized: {error}") from None
        if tell:
            tell(basis)
        return order

    return Question(scenario, tuple(in_shares(each) if isinstance(each, str) else each for each in orders))
