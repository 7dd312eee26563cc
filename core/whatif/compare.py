"""Comparisons: an order as each on-close type, and a scenario under two rule sets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.engine import play, play_until
from crosslens.core.exchange.journal.journal import Journal, OrderState
from crosslens.core.exchange.journal.record import FILLED, STATUS
from crosslens.core.exchange.model.orders import Order, OrderType, Status
from crosslens.core.exchange.model.prices import DOLLAR, Price, round_to_tick
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.whatif.assessment import Assessment, Assessor, part_of
from crosslens.core.whatif.replay import Close, named

MOST_DIFFERENCES = 2_000


@dataclass(frozen=True, slots=True)
class RuleComparison:
    """`differences` holds at most MOST_DIFFERENCES of the `count` orders whose status or fill differs."""

    rules: tuple[str, str]
    closes: tuple[Close, Close]
    count: int
    differences: tuple[tuple[OrderState, OrderState], ...]


def compare_types(
    scenario: Scenario, order: Order, others: Sequence[Order] = (), progress: Progress | None = None
) -> list[Assessment]:
    """The order as MOC, LOC and IO, the first outcome of each. With no limit, it gets the quote at its time."""
    limit = order.price or _price_then(scenario, order)
    variants = [
        [Order(order.at, order.id, order.side, kind, order.shares, price, late=order.late, short=order.short), *others]
        for kind, price in ((OrderType.MOC, None), (OrderType.LOC, limit), (OrderType.IO, limit))
    ]
    assessor, found = Assessor(scenario), []
    for done, orders in enumerate(variants):
        if progress:
            progress(done / len(variants))
        found.append(assessor.assess(orders, part_of(progress, done, len(variants))))
    return found


def _price_then(scenario: Scenario, order: Order) -> Price:
    """The quote that the order would take, or else the latest price known. Nothing later than the order is read."""
    book = play_until(scenario, order.at, every_indicator=False).market.auction_book()
    quote = (book.bid or book.ask) if order.side else (book.ask or book.bid)
    return round_to_tick(quote or book.indicator(order.at, early=True).reference or scenario.previous_close or DOLLAR)


def type_insight(assessment: Assessment) -> str:
    """What the first order's type does for it, judged by the leading figures."""
    outcome, expected = assessment.exact.outcomes[0], assessment.expected
    full = expected.draws.fills[0].min() == outcome.size if expected else outcome.filled == outcome.size
    order, side = outcome.order, outcome.order.side
    if outcome.status is Status.REJECTED:
        return ""
    if order.type is OrderType.IO and not full:
        return (
            f"An IO only offsets: a {side.word} IO meets {side.other.word} MOC and LOC shares that are otherwise "
            f"unmatched, and adds nothing to a {side.word} imbalance."
        )
    if order.type is OrderType.MOC:
        return (
            "A MOC is first in line and takes any price."
            if full
            else "Even a MOC is left when the other side runs out."
        )
    return (
        "A LOC limits the price, not the risk of missing."
        if order.type is OrderType.LOC
        else "It offsets the other side."
    )


def compare_rules(
    scenario: Scenario, other: str, orders: Sequence[Order] = (), progress: Progress | None = None
) -> RuleComparison:
    scenario = scenario.adding(*named(scenario, orders))
    journals = []
    for done, rules in enumerate((scenario.rules, other)):
        if progress:
            progress(done / 2)
        journals.append(play(replace(scenario, rules=rules), every_indicator=False))
    one, two = journals
    differing = one.order_events[(_final_states(one) != _final_states(two)).any(axis=1)]
    # The user's own come first.
    differing = differing[np.argsort(~np.isin(differing, one.own_events), kind="stable")]
    pairs = tuple((one.order_state(event), two.order_state(event)) for event in differing[:MOST_DIFFERENCES].tolist())
    return RuleComparison((scenario.rules, other), (Close.of(one), Close.of(two)), len(differing), pairs)


def _final_states(journal: Journal) -> Ints:
    states: Ints = journal.record.log[journal.last_rows()][:, [STATUS, FILLED]]
    return states
