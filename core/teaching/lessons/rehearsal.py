"""Playing a lesson adds the learner's orders and may switch rule sets. None of that is part of the lesson."""

from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.lesson import Ask
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.market.simulation.reacted import without_the_user
from crosslens.core.teaching.lessons.moment import own_order
from crosslens.core.teaching.lessons.pages import with_suggested_orders
from crosslens.core.whatif.before_and_after import Results


def without_replies(scenario: Scenario, written: Scenario, first: int = 0) -> Scenario:
    """Take out the orders that reply to step `first` or a later one, unless the lesson as `written` has them."""
    for index in range(len(scenario.steps) - 1, first - 1, -1):
        while scenario.steps[index].ask is Ask.ORDER and (reply := own_order(scenario, index)):
            if reply.id in written.order_ids():
                break
            scenario = scenario.without_order(reply.id)
    return scenario


def at_step(scenario: Scenario, written: Scenario, index: int) -> Scenario:
    """The scenario that a step is about, however it was reached: with the replies before it, and none after."""
    scenario = with_suggested_orders(without_replies(scenario, written, index), index)
    named = [step.rules for step in scenario.steps]
    # A lesson that never names a rule set leaves the choice to the user.
    rules = next((name for name in named[index::-1] if name), written.rules) if any(named) else scenario.rules
    return scenario if rules == scenario.rules else replace(scenario, rules=rules)


def as_written(scenario: Scenario, written: Scenario) -> Scenario:
    """What is worth saving: the scenario without what playing its lesson did to it."""
    scenario = without_replies(scenario, written)
    switched = scenario.rules != written.rules and any(step.rules for step in scenario.steps)
    return replace(scenario, rules=written.rules) if switched else scenario


def words_hold(journal: Journal, written: Scenario, index: int) -> bool:
    """Whether a step's claims can stand: only the user's orders or the rules differ, and to no effect on a cross."""
    day = journal.scenario
    if as_written(day, written) == written:
        return True
    planned = at_step(written, written, index)
    is_same_book = (
        day.auxiliary == planned.auxiliary and without_the_user(day).events == without_the_user(planned).events
    )
    return is_same_book and Results.of(journal) == Results.of(play(planned, every_indicator=False))
