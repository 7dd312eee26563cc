"""A lesson's prediction, put to a whole class."""

from collections import Counter, defaultdict
from typing import NamedTuple

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.cross import QUEUE_FILLED, QUEUE_ORDER, QUEUE_SHARES, QUEUE_TIER, Cross
from crosslens.core.exchange.journal.journal import Journal, OrderState
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import Ask
from crosslens.core.exchange.model.numbers import counted, parse_shares
from crosslens.core.exchange.model.outcomes import Tier
from crosslens.core.exchange.model.prices import dollars, parse_price
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import format_time
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import LEARNER
from crosslens.core.teaching.classroom.control import Bar, Revealed, SeatAnswer
from crosslens.core.teaching.classroom.protocol import Fields, Guess, RefusalError
from crosslens.core.teaching.classroom.seats import Seat
from crosslens.core.teaching.lessons.choices import MultipleChoice
from crosslens.core.teaching.lessons.givens import MOST_ORDERS
from crosslens.core.teaching.lessons.moment import moment_of
from crosslens.core.teaching.lessons.pages import page
from crosslens.core.teaching.lessons.predictions import Marking, Prediction
from crosslens.core.teaching.lessons.rehearsal import at_step

MOST_BARS = 12


class Given(NamedTuple):
    """A seat's answer as it was sent, with its marking."""

    answer: str | list[str]
    marking: Marking


class Question:
    """One prediction and the answers so far. Only `reveal_fields` and `summary` tell the right one."""

    def __init__(self, scenario: Scenario, step: int, question_id: str, *, in_own_words: bool = True) -> None:
        if not 0 <= step < len(scenario.steps):
            raise InputError(f"The lesson has no step {step + 1}.")
        journal = play(at_step(scenario, scenario, step))
        moment = moment_of(journal, step)
        self.page = page(journal, step, "" if in_own_words else "The day has been changed.")
        self._prediction: Prediction | MultipleChoice
        if self.page.ask is Ask.CHOICE:
            self._prediction = MultipleChoice(scenario.steps[step], moment)
        elif self.page.ask and moment.asked:
            self._prediction = Prediction(self.page.ask, moment, moment.asked)
        else:
            raise InputError("This step asks for no prediction.")
        self.id, self.lesson, self.is_revealed = question_id, scenario.title, False
        self.asked_of = scenario, step
        self.given: dict[Seat, Given] = {}
        self._book = _book_lines(View(moment.snapshot, LEARNER)) if self.page.needs_the_book else []
        cross = moment.asked if self.page.ask is Ask.FILLS else None
        self._why = _queues_in_words(journal, cross, [name for name, _ in self.page.choices]) if cross else []

    def fields(self, seat: Seat) -> Fields:
        return {
            "id": self.id,
            "title": self.page.title,
            "text": self.page.text,
            "ask": self._prediction.ask.value,
            "choices": [{"id": order_id, "label": label} for order_id, label in self.page.choices],
            "book": self._book,
            "answered": self.given[seat].answer if seat in self.given else None,
        }

    def take(self, seat: Seat, guess: Guess) -> None:
        """Keep a seat's answer, in place of any earlier one."""
        answer = (guess.text or "").strip() if guess.choices is None else sorted(set(guess.choices))
        try:
            if self._prediction.ask is Ask.FILLS and isinstance(answer, str):
                raise InputError("Choose the orders that fill.")
            self.given[seat] = Given(
                answer, self._prediction.verdict(answer if isinstance(answer, str) else set(answer))
            )
        except InputError as error:
            raise RefusalError("bad_answer", str(error)) from None

    def reveal_fields(self, seat: Seat) -> Fields:
        correct, feedback = self.given[seat].marking if seat in self.given else (None, "You did not answer.")
        correct = None if self.page.is_guess else correct
        return {"id": self.id, "answer": self.page.answer, "correct": correct, "feedback": feedback, "why": self._why}

    def answers(self) -> dict[str, SeatAnswer]:
        """The answer of each seat that is still in the class, written one way however it was typed."""
        return {
            seat.name: SeatAnswer(self._written(given.answer), given.marking.correct)
            for seat, given in self.given.items()
            if not seat.removed
        }

    def summary(self) -> Revealed:
        answers = [given.answer for seat, given in self.given.items() if not seat.removed]
        if isinstance(question := self._prediction, MultipleChoice):
            counts = Counter(map(self._written, answers))
            bars = [Bar(words, counts[words], name == question.right) for name, words in question.options.items()]
        elif question.ask is Ask.FILLS:
            fills = question.fills()
            bars = [Bar(name, sum(name in answer for answer in answers), fills[name] > 0) for name in fills]
        else:
            bars = self._bars(question, Counter(self._value(str(answer)) for answer in answers))
        return Revealed(tuple(bars), self.answers(), self.page.answer)

    def _bars(self, prediction: Prediction, counts: Counter[int]) -> list[Bar]:
        """The commonest answers and the right one, in rising order, then all others together."""
        right = (prediction.price or 0) if prediction.ask is Ask.PRICE else prediction.cross.shares
        wrong = [value for value, _ in counts.most_common() if value != right]
        shown = wrong if len(wrong) < MOST_BARS else wrong[: MOST_BARS - 2]
        bars = [Bar(self._label(value), counts[value], value == right) for value in sorted([right, *shown])]
        others = counts.total() - sum(bar.count for bar in bars)
        return [*bars, Bar("Other", others, False)] if others else bars

    def _value(self, text: str) -> int:
        """The price or shares of an answer that has been marked. Any words in it can only mean nothing."""
        try:
            return parse_price(text) if self._prediction.ask is Ask.PRICE else parse_shares(text, least=0, most=10**15)
        except InputError:
            return 0

    def _label(self, value: int) -> str:
        return f"{value:,}" if self._prediction.ask is Ask.SHARES else dollars(value) if value else "No price"

    def _written(self, answer: str | list[str]) -> str:
        if isinstance(self._prediction, MultipleChoice):
            return self._prediction.options["".join(answer)]
        return self._label(self._value(answer)) if isinstance(answer, str) else ", ".join(answer) or "Nobody"


def _queues_in_words(journal: Journal, cross: Cross, asked_about: list[str]) -> list[str]:
    """Why each order filled or did not. The room sees the queues on the projector, but a phone has no chart."""
    if not cross.shares:
        return []
    lines, queued = [], set()
    for side, queue in zip(("Buyers", "Sellers"), cross.queues, strict=True):
        tiers = defaultdict[int, list[str]](list)
        for event, tier, shares, filled in queue[:, [QUEUE_ORDER, QUEUE_TIER, QUEUE_SHARES, QUEUE_FILLED]].tolist():
            if (name := journal.order(event).id) in asked_about:
                tiers[tier].append(f"{name} gets {filled:,} of {shares:,}")
                queued.add(name)
        lines.append(f"{side} queue for {counted(cross.shares, 'share')}, in this order.")
        lines += (f"{Tier(tier).label}: {', then '.join(fills)}." for tier, fills in tiers.items())
    if out_of_reach := [name for name in asked_about if name not in queued]:
        lines.append(f"In neither queue, as they do not work at {dollars(cross.price)}: {', '.join(out_of_reach)}.")
    return lines


def _book_lines(view: View) -> list[str]:
    states = view.orders.open()
    largest = sorted(sorted(states, key=lambda state: -state.left)[:MOST_ORDERS], key=lambda state: state.book_rank)
    more = [f"and {len(states) - MOST_ORDERS:,} smaller orders"] if len(states) > MOST_ORDERS else []
    return [*map(_book_line, largest), *more]


def _book_line(state: OrderState) -> str:
    order = state.order
    notes = [f"{state.left:,} left"] if state.left != order.shares else []
    notes += [f"works at {dollars(state.price)}"] if state.price and state.price != order.price else []
    notes += [] if order.display is None else [f"shows {order.display:,}" if order.display else "hidden"]
    return ", ".join([f"{order.id}: {order}", *notes]) + f" ({format_time(order.at)[:8]})"
