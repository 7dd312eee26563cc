"""A lesson's steps as the learner sees them, with every figure and answer taken from the journal."""

import re
from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import dataclass, replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import ALL_TERMS, Ask, Part, Show, Step, Term
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import Price, parse_price
from crosslens.core.exchange.model.scenario import Scenario, unused_id
from crosslens.core.exchange.model.times import Time
from crosslens.core.teaching.lessons.choices import MultipleChoice, choice_problems
from crosslens.core.teaching.lessons.figures import Use, fill, uses
from crosslens.core.teaching.lessons.moment import (
    PREDICTIONS,
    QUESTIONS,
    Moment,
    moment_of,
    next_cross,
    own_order,
    step_times,
)
from crosslens.core.teaching.lessons.predictions import MOST_CHOICES, Marking, Prediction
from crosslens.core.teaching.lessons.readings import money

__all__ = [
    "A_GUESS",
    "NUMBER",
    "PLAIN_QUESTIONS",
    "SHOWN_IN_A_QUESTION",
    "Marking",
    "Page",
    "check",
    "page",
    "problems",
    "terms_at",
    "with_suggested_orders",
    "would_spoil",
]

_HIDDEN_IN_A_QUESTION = frozenset({Part.INDICATOR, Part.WHY, Part.FILLS})
SHOWN_IN_A_QUESTION = frozenset({None, Part.CLOCK, Part.TIMELINE, Part.CURVES, Part.ORDERS, Part.TICKET})
PLAIN_QUESTIONS: dict[Ask | None, str] = {
    Ask.PRICE: "What is the price?",
    Ask.SHARES: "How many shares cross?",
    Ask.FILLS: "Which orders fill?",
}
A_GUESS = "(A guess: it is not scored.)"
NUMBER = re.compile(r"\$?\d+(?:[,.]\d+)*")


@dataclass(frozen=True)
class Page:
    """One step with its figures filled in. `answer` is kept back until the reveal, at `reveal_at`.

    `choices` are ids with their words: orders for `Ask.FILLS`, and "1", "2" and so on for `Ask.CHOICE`. `check` marks
    either. `notes` are for the speaker and may state the answer. `terms` are those introduced so far,
    and `prices` those that the text names, which a chart should keep in view.

    `order` is the suggestion of a step that asks for one; `entered` says that the learner has replied with any order.
    """

    title: str
    text: str
    at: Time
    highlight: Part | None
    ask: Ask | None
    order: Order | None
    entered: bool
    choices: tuple[tuple[str, str], ...]
    answer: str
    reveal_at: Time
    notes: str = ""
    show: Show | None = None
    terms: frozenset[Term] = ALL_TERMS
    prices: tuple[Price, ...] = ()
    is_guess: bool = False

    @property
    def needs_the_book(self) -> bool:
        """Whether a question away from the window should list the orders. A choice about time has no use for them."""
        is_about_time = self.ask is Ask.CHOICE and self.highlight in (Part.TIMELINE, Part.HISTORY)
        return self.show is not Show.TEXT and not is_about_time


def page(journal: Journal, index: int, instead: str = "") -> Page:
    """Never raises for a badly written step: `problems` lists those.

    On a day that the author's claims were not written for, `instead` takes their place."""
    scenario, moment = journal.scenario, moment_of(journal, index)
    step = _without_claims(scenario.steps[index], instead) if instead else scenario.steps[index]
    prediction, revealed = _prediction(step, moment), _revealed(moment)
    order, entered, sentence, reason = None, False, "", fill(step.answer, revealed)
    if prediction:
        sentence, reason = prediction.sentence(_still_to_ask(journal, index)), reason or prediction.reason()
    is_guess = step.guess and step.ask in QUESTIONS
    if step.ask is Ask.ORDER:
        with suppress(InputError):
            order = _suggested(scenario, index)
        entered = moment.mine is not None
        sentence = fill("{entry:mine}", moment) if entered else ""
    orders = prediction.open_orders() if prediction and step.ask is Ask.FILLS else []
    choices = {each.id: f"{each.id}: {each}" for each in orders}
    if step.ask is Ask.CHOICE:
        question = MultipleChoice(step, moment)
        choices, sentence = question.options, question.sentence()
    return Page(
        title=fill(step.title, moment),
        text=fill(step.text, moment) + f" {A_GUESS}" * is_guess,
        at=moment.at,
        highlight=step.highlight,
        ask=step.ask,
        order=order,
        entered=entered,
        choices=tuple(choices.items()),
        answer=f"{sentence} {reason}".strip(),
        reveal_at=revealed.at,
        notes=fill(step.notes, moment),
        show=step.show,
        terms=terms_at(scenario, index),
        prices=_prices_in(step.text, moment),
        is_guess=is_guess,
    )


def terms_at(scenario: Scenario, index: int) -> frozenset[Term]:
    """The terms introduced up to and including a step. A lesson that never says has them all."""
    if all(step.introduces is None for step in scenario.steps):
        return ALL_TERMS
    return frozenset(term for step in scenario.steps[: index + 1] for term in step.introduces or ())


def would_spoil(journal: Journal, index: int) -> bool:
    """Whether the window's own figures at this step would give away a later question, and the step can do without."""
    steps, moment = journal.scenario.steps, moment_of(journal, index)
    step = steps[index]
    if step.ask in PREDICTIONS:
        return bool(_still_to_ask(journal, index) - {Ask.FILLS})
    later = next((n for n in range(index + 1, len(steps)) if steps[n].ask not in (None, Ask.CHOICE)), None)
    if later is None or steps[later].ask not in (Ask.PRICE, Ask.SHARES):
        return False
    if step.ask is Ask.ORDER:
        # The ticket's preview would give the result of whatever order is typed.
        return later == index + 1
    prediction, snapshot = _prediction(steps[later], moment_of(journal, later)), moment.snapshot
    if prediction is None or snapshot.cross or step.highlight not in SHOWN_IN_A_QUESTION:
        return False
    if any(_gives_away(use, prediction) for use in uses(step.text, moment)):
        return False
    near = snapshot.live.near
    return near.price == prediction.price if prediction.ask is Ask.PRICE else near.shares == prediction.cross.shares


def revealed_at(journal: Journal, index: int) -> Time:
    """The time that the window shows with a step's answer: short of the cross, if its fills are still to be asked."""
    scenario, moment = journal.scenario, moment_of(journal, index)
    later = (n for n in range(index + 1, len(scenario.steps)) if scenario.steps[n].ask is Ask.FILLS)
    if (cross := moment.asked) is None or would_spoil(journal, index):
        return moment.at
    if not any(moment_of(journal, n).asked is cross for n in later):
        return cross.at
    return moment.at if scenario.count_until(cross.at - 1) == scenario.count_until(moment.at) else cross.at - 1


def check(journal: Journal, index: int, guess: str | Set[str]) -> Marking:
    """Mark a guess: typed text, or the ids of what was chosen among the page's `choices`."""
    step, moment = journal.scenario.steps[index], moment_of(journal, index)
    prediction = MultipleChoice(step, moment) if step.ask is Ask.CHOICE else _prediction(step, moment)
    if prediction is None:
        raise InputError("This step asks for no prediction.")
    return prediction.verdict(guess)


def with_suggested_orders(scenario: Scenario, before: int | None = None) -> Scenario:
    """As if the learner had taken the suggestion at each unanswered step before that one: for a jump or a handout."""
    for index, step in enumerate(scenario.steps[:before]):
        if step.ask is Ask.ORDER and own_order(scenario, index) is None:
            with suppress(InputError):
                scenario = scenario.adding(_suggested(scenario, index))
    return scenario


def problems(journal: Journal) -> list[tuple[int, str]]:
    """What an author should fix, by the index of the step. Each is judged with the orders suggested before it."""
    found: list[tuple[int, str]] = []
    for index in range(len(journal.scenario.steps)):
        if (scenario := with_suggested_orders(journal.scenario, index)) is not journal.scenario:
            journal = play(scenario)
        found += ((index, text) for text in _problems_of(journal, index))
    return found


def _still_to_ask(journal: Journal, index: int) -> set[Ask]:
    """What else the steps after a prediction ask about its cross, until one changes the orders or the rules."""
    steps, times = journal.scenario.steps, step_times(journal.scenario)
    asks: set[Ask] = set()
    cross = next_cross(journal, times[index])
    for step, at in zip(steps[index + 1 :], times[index + 1 :], strict=True):
        if step.ask is Ask.ORDER or step.rules:
            break
        if step.ask in PREDICTIONS and step.ask is not steps[index].ask and next_cross(journal, at) is cross:
            asks.add(step.ask)
    return asks


def _without_claims(step: Step, instead: str) -> Step:
    """A question stays, in plain words, if the engine answers it, but not if its author did."""
    text = f"{instead} {PLAIN_QUESTIONS.get(step.ask, '')}".strip()
    ask = None if step.ask is Ask.CHOICE else step.ask
    return Step(text, at=step.at, highlight=step.highlight, ask=ask, order=step.order, show=step.show, guess=step.guess)


def _prices_in(text: str, moment: Moment) -> tuple[Price, ...]:
    figures = " ".join(use.value for use in uses(text, moment) if use.figure)
    prices = set()
    for word in NUMBER.findall(figures):
        with suppress(InputError):
            prices |= {parse_price(word)} if word.startswith("$") else set()
    return tuple(sorted(prices))


def _suggested(scenario: Scenario, index: int) -> Order:
    return parse_order(scenario.steps[index].order, step_times(scenario)[index], unused_id(scenario.order_ids(), "you"))


def _prediction(step: Step, moment: Moment) -> Prediction | None:
    return Prediction(step.ask, moment, moment.asked) if step.ask and moment.asked else None


def _revealed(moment: Moment) -> Moment:
    return replace(moment, at=moment.asked.at) if moment.asked else moment


def _problems_of(journal: Journal, index: int) -> Iterator[str]:
    step, moment = journal.scenario.steps[index], moment_of(journal, index)
    shown = [use for text in (step.title, step.text, *step.choices) for use in uses(text, moment)]
    if not step.text.strip():
        yield "The step has no text."
    for use in (*shown, *uses(step.notes, moment), *uses(step.answer, _revealed(moment))):
        if use.figure is None:
            yield f"{use.written}: {use.value}"
    if step.ask is Ask.ORDER:
        try:
            _suggested(journal.scenario, index)
        except InputError as error:
            yield str(error) if step.order.strip() else 'Suggest an order, such as "buy 500 MOC".'
    elif step.order:
        yield "The order is never used, as the step does not ask for one."
    yield from choice_problems(step, moment)
    if step.guess and step.ask not in QUESTIONS:
        yield "It is marked as a guess, but asks no question."
    if step.show is Show.BOOK and step.highlight is Part.CURVES:
        yield "It highlights the curves, which it also hides."
    if prediction := _prediction(step, moment):
        yield from (f"{use.written} gives the answer away." for use in shown if _gives_away(use, prediction))
        if step.highlight in _HIDDEN_IN_A_QUESTION:
            yield f"It highlights {step.highlight}, which is hidden until the answer is revealed."
        if step.ask is Ask.FILLS:
            count = len(prediction.open_orders(MOST_CHOICES + 1))
            if not count:
                yield "No order is open at this time, so there is nothing to choose from."
            elif count > MOST_CHOICES:
                yield f"More than {MOST_CHOICES} orders are open, and only the first {MOST_CHOICES} are offered."


def _gives_away(use: Use, prediction: Prediction) -> bool:
    """A reference price that differs from the close is a fair hint; one that equals it is not."""
    if use.figure is None or not use.figure.telling:
        return False
    if prediction.ask is Ask.FILLS:
        return use.figure.takes == "ID"
    answer = money(prediction.price) if prediction.ask is Ask.PRICE else f"{prediction.cross.shares:,}"
    # A range of tied prices leaves the learner to choose.
    return use.value == answer if use.figure.takes == "STEP" else answer in NUMBER.findall(use.value)
