"""A scenario laid out away from the window: its steps in turn, their books, and the answers to its questions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.cross import Cross
from crosslens.core.exchange.journal.journal import Journal, OrderState
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.lesson import Ask, Step, Term
from crosslens.core.exchange.model.orders import Side
from crosslens.core.exchange.model.outcomes import Source
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import SECOND, Time, format_time, short_time
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import EVERYTHING
from crosslens.core.teaching.lessons.figures import fill, uses
from crosslens.core.teaching.lessons.givens import MOST_ORDERS, Givens, givens
from crosslens.core.teaching.lessons.moment import QUESTIONS, Moment, moment_of
from crosslens.core.teaching.lessons.pages import PLAIN_QUESTIONS, Page, page, with_suggested_orders
from crosslens.core.teaching.lessons.predictions import Prediction
from crosslens.core.teaching.lessons.rehearsal import at_step

GAP = "______"
_FIGURE = re.compile(r"\$?\d+(?:[,.]\d+)*")


@dataclass(frozen=True)
class Book:
    """The open orders as a table, under a line that sets the scene."""

    setting: str
    heading: str
    rows: list[tuple[Side, tuple[str, ...]]]


@dataclass(frozen=True)
class Passage:
    """One step, with the day as the lesson has it then."""

    journal: Journal
    index: int

    @cached_property
    def page(self) -> Page:
        return page(self.journal, self.index)

    @property
    def is_question(self) -> bool:
        return self.page.ask in QUESTIONS

    @cached_property
    def prediction(self) -> Prediction | None:
        moment = moment_of(self.journal, self.index)
        return Prediction(self.page.ask, moment, moment.asked) if self.page.ask and moment.asked else None

    @property
    def figure(self) -> str:
        """The price or the shares that answer it, as a text would write them. Empty for any other step."""
        if (prediction := self.prediction) is None or prediction.ask is Ask.FILLS:
            return ""
        return dollars(prediction.price) if prediction.ask is Ask.PRICE else f"{prediction.cross.shares:,}"

    @cached_property
    def before(self) -> View:
        """The view of a learner who has a question to answer."""
        viewer = EVERYTHING.asked(without_curves=self.page.show is not None)
        return View(Snapshot(self.journal, self.page.at), viewer)

    @cached_property
    def after(self) -> View:
        """The view with nothing kept back. For a prediction, it is that of the cross."""
        return View(Snapshot(self.journal, self.page.reveal_at))

    @cached_property
    def sent(self) -> "Passage":
        """The same step once its suggested order is in."""
        scenario = with_suggested_orders(self.journal.scenario, self.index + 1)
        return self if scenario is self.journal.scenario else Passage(play(scenario), self.index)

    @cached_property
    def givens(self) -> Givens:
        """What a prediction needs besides, or in place of, the orders."""
        return givens(self.prediction, self.journal, self.page.at) if self.prediction else Givens()

    @cached_property
    def book(self) -> Book:
        scenario, before, cross_at = self.journal.scenario, self.before, self.page.reveal_at
        states = before.orders.open()
        is_last_moment = before.time == cross_at - 1
        heading = "The book just before the cross" if is_last_moment else f"The book at {short_time(before.time)}"
        if len(states) > MOST_ORDERS:
            heading += f": the {MOST_ORDERS} largest of {len(states):,} open orders"
            states = sorted(states, key=lambda state: -state.left)[:MOST_ORDERS]
        is_more = scenario.count_until(cross_at - 1) > scenario.count_until(before.time)
        yesterday = f"Previous close {dollars(scenario.previous_close)}. " if scenario.previous_close else ""
        # The phase speaks of cut-offs and indicators, which a first lesson has not come to.
        phase = before.phase.banner if Term.REFERENCE in self.page.terms else ""
        setting = (
            f"{scenario.symbol}, under the {scenario.rules} rules. {yesterday}"
            f"The book is simulated{', and more happens before the cross' if is_more else ''}. {phase}"
        )
        rows = [(state.order.side, _row(state)) for state in sorted(states, key=lambda state: state.book_rank)]
        return Book(setting.strip(), heading, rows)

    def with_gaps(self, text: str, questions: Sequence["Passage"]) -> str:
        """Fill in a text of this step, but leave a gap wherever it would answer one of the questions."""
        moment, answers = moment_of(self.journal, self.index), {each.figure for each in questions}
        asks_fills = any(each.page.ask is Ask.FILLS for each in questions)
        for use in uses(text, moment):
            if use.figure and use.figure.telling:
                value = _FIGURE.sub(lambda found: GAP if found[0] in answers else found[0], use.value)
                value = GAP if asks_fills and use.figure.takes == "ID" else value
                text = text.replace(use.written, value.replace("{", "{{").replace("}", "}}"))
        text = fill(text, moment)
        for question in questions:
            if question.page.ask is Ask.CHOICE and question.index < self.index:
                # A later question keeps the figures that it gives.
                for words in question._right_words(in_parts=not self.is_question):
                    text = re.sub(
                        rf"(?<![\w$])(?<!\d[,.]){re.escape(words)}(?!\w|[,.]\d)", GAP, text, flags=re.IGNORECASE
                    )
        return text

    def _right_words(self, *, in_parts: bool) -> list[str]:
        """The right choice, and with `in_parts` each piece between its commas that no other choice has."""
        choices = {key: words.rstrip(".") for key, words in self.page.choices}
        right, others = choices.pop(str(self.step.correct), ""), " ".join(choices.values()).lower()
        parts = [part for part in right.split(", ") if in_parts and part.lower() not in others]
        return [words for words in (right, *parts) if words]

    @property
    def step(self) -> Step:
        """The step as it is written."""
        return self.journal.scenario.steps[self.index]


def time_in_words(time: Time) -> str:
    """Write a time, or for the last instant before a cross, "just before 16:00"."""
    return f"just before {short_time(time + 1)}" if (time + 1) % SECOND == 0 else short_time(time)


def figures_in(text: str) -> set[str]:
    """Return the prices and numbers that a text states."""
    return set(_FIGURE.findall(text))


def passages(journal: Journal) -> Iterator[Passage]:
    """Yield a lesson's steps, as a learner who takes each suggested order meets them."""
    written = journal.scenario
    for index in range(len(written.steps)):
        if (scenario := at_step(written, written, index)) != journal.scenario:
            journal = play(scenario)
        yield Passage(journal, index)


def worksheet(journal: Journal, at: Time | None = None) -> list[Passage]:
    """Return every step of a lesson. A scenario with no question of its own is first asked about its cross, at `at`."""
    own = list(passages(journal))
    if any(each.is_question for each in own):
        return own
    return [*stock_questions(journal, at), *own]


def stock_questions(journal: Journal, at: Time | None = None, *, with_shares: bool = True) -> list[Passage]:
    """Ask for the price and the shares of the day's main cross, from the book at `at` or else just before it."""
    scenario, crosses = journal.scenario, journal.record.crosses
    at = _main_cross(journal).at - 1 if at is None else min(at, crosses[-1].at - 1)
    cross = next(each for each in crosses if each.at > at)
    is_guess = scenario.count_until(cross.at - 1) > scenario.count_until(at)
    price = "What is the official close?" if cross.kind.ends_the_day else "What is the price of the {cross}?"
    steps = [Step(price, at=at, ask=Ask.PRICE, guess=is_guess)]
    # Why a cross was too small to set the close would give its shares away.
    if with_shares and cross.shares and not Prediction(Ask.PRICE, Moment(journal, at), cross).fallback:
        steps.append(Step(PLAIN_QUESTIONS[Ask.SHARES], at=at, ask=Ask.SHARES, guess=is_guess))
    asking = Journal(replace(scenario, steps=tuple(steps)), journal.record)
    return [Passage(asking, index) for index in range(len(steps))]


def _main_cross(journal: Journal) -> Cross:
    """The last cross, unless the close is merely the last sale of a day that is about an earlier one."""
    crosses, close = journal.record.crosses, journal.record.official_close
    traded = [cross for cross in crosses if cross.shares]
    return traded[-1] if traded and close and close.source is Source.NASDAQ_LAST_SALE else crosses[-1]


def _row(state: OrderState) -> tuple[str, ...]:
    order = state.order
    shown = "" if order.display is None else f", shows {order.display:,}" if order.display else ", hidden"
    limit, working = (dollars(price) if price else "any" for price in (state.limit, state.price))
    return (
        format_time(order.at)[:8],
        order.id,
        order.side_label,
        f"{order.type}{shown}",
        f"{state.left:,}",
        limit,
        working,
    )
