"""Where a step stands in the day: its time, the cross it is about, and the learner's order."""

from dataclasses import dataclass
from functools import cached_property

from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lesson import Ask
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time

PREDICTIONS = frozenset({Ask.PRICE, Ask.SHARES, Ask.FILLS})
QUESTIONS = PREDICTIONS | {Ask.CHOICE}


@dataclass(frozen=True)
class Moment:
    """What a text is about. `mine` is the id of the learner's order, if there is one."""

    journal: Journal
    at: Time
    mine: str | None = None
    asked: Cross | None = None

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot(self.journal, self.at)

    @property
    def cross(self) -> Cross | None:
        """The one asked about, else the one whose result is on show, else the next."""
        return self.asked or self.snapshot.cross or next_cross(self.journal, self.at)


def next_cross(journal: Journal, time: Time) -> Cross | None:
    """The first at or after `time`. After them all, the close."""
    return next((cross for cross in journal.record.crosses if cross.at >= time), journal.closing_cross)


def step_times(scenario: Scenario) -> list[Time]:
    """As written: a step with no time keeps the one before."""
    time = scenario.close - 10 * MINUTE if scenario.start is None else scenario.start
    return [time := time if step.at is None else step.at for step in scenario.steps]


def moment_of(journal: Journal, index: int) -> Moment:
    scenario = journal.scenario
    at, asked = step_times(scenario)[index], None
    if scenario.steps[index].ask in PREDICTIONS and (asked := next_cross(journal, at)) and at >= asked.at:
        at = asked.at - SECOND
    asking = [each for each in range(index + 1) if scenario.steps[each].ask is Ask.ORDER]
    mine = own_order(scenario, asking[-1]) if asking else last_own_order(scenario)
    return Moment(journal, at, mine.id if mine else None, asked)


def last_own_order(scenario: Scenario) -> Order | None:
    return next((event for event in reversed(scenario.events) if type(event) is Order and event.mine), None)


def own_order(scenario: Scenario, index: int) -> Order | None:
    """The learner's reply to a step that asks for an order: the last of theirs before the lesson's clock moves on."""
    times = step_times(scenario)
    at = times[index]
    moves_on = next((time for time in times[index:] if time > at), None)
    stop = None if moves_on is None else scenario.count_until(moves_on - 1)
    events = scenario.events[scenario.count_until(at - 1) : stop]
    orders = [event for event in events if type(event) is Order and event.mine]
    # Steps that ask at the same time take one order each, in turn.
    peers = [each for each, step in enumerate(scenario.steps) if step.ask is Ask.ORDER and times[each] == at]
    turn = peers.index(index)
    if turn >= len(orders):
        return None
    return orders[-1] if index == peers[-1] else orders[turn]
