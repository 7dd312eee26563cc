"""The three predictions (price, shares, who fills): the engine's answer, and the verdict on a guess."""

import re
from collections.abc import Set
from itertools import islice
from typing import NamedTuple

from crosslens.core.exchange.journal.cross import QUEUE_FILLED, QUEUE_ORDER, Cross
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.lesson import Ask
from crosslens.core.exchange.model.numbers import counted, parse_shares
from crosslens.core.exchange.model.orders import Order, Status
from crosslens.core.exchange.model.outcomes import OfficialClose, Source
from crosslens.core.exchange.model.prices import Price, dollars, parse_price
from crosslens.core.teaching.lessons import reasons
from crosslens.core.teaching.lessons.moment import Moment
from crosslens.core.teaching.lessons.readings import ABSENT, money, official_close

MOST_CHOICES = 12

_NOTHING = (ABSENT, "no cross", "no close", "nobody")


class Marking(NamedTuple):
    correct: bool
    text: str


class Prediction:
    """A question about `cross`, put at `moment`."""

    def __init__(self, ask: Ask, moment: Moment, cross: Cross) -> None:
        self.ask, self.cross, self._at, self._journal = ask, cross, moment.at, moment.journal

    @property
    def price(self) -> Price | None:
        """At the end of the day it is the official close, which need not come from the cross."""
        return official_close(self._journal) if self.cross.kind.ends_the_day else self.cross.price

    def open_orders(self, most: int = MOST_CHOICES) -> list[Order]:
        journal = self._journal
        entered = journal.order_events[journal.order_events < journal.scenario.count_until(self._at)].tolist()
        states = (journal.order_state(event, self._at) for event in entered)
        return list(islice((state.order for state in states if state.status is Status.OPEN), most))

    def fills(self) -> dict[str, int]:
        """The shares that each of the choices gets in the cross."""
        filled = dict.fromkeys((order.id for order in self.open_orders()), 0)
        for queue in self.cross.queues:
            for event, shares in queue[:, [QUEUE_ORDER, QUEUE_FILLED]].tolist():
                if (order_id := self._journal.order(event).id) in filled:
                    filled[order_id] += shares
        return filled

    @property
    def fallback(self) -> OfficialClose | None:
        """The official close, if it is the price asked for and the cross did not set it."""
        close = self._journal.record.official_close
        return close if self.cross.kind.ends_the_day and close and close.source is not Source.CROSS else None

    def sentence(self, still_to_ask: Set[Ask] = frozenset()) -> str:
        """State the answer, without the figures that are `still_to_ask`."""
        cross, close = self.cross, self.fallback
        if self.ask is Ask.PRICE and close:
            if close.price is None:
                return "There is no official close."
            return f"The official close is {dollars(close.price)}, from {close.source.label}."
        if not cross.shares:
            return "There is no cross, so nothing trades."
        if self.ask is Ask.SHARES:
            return f"The cross trades {counted(cross.shares, 'share')}."
        if self.ask is Ask.PRICE:
            shares = "" if Ask.SHARES in still_to_ask else f" {counted(cross.shares, 'share')}"
            return f"The cross trades{shares} at {dollars(cross.price)}."
        traded = ", ".join(
            name if Ask.SHARES in still_to_ask else f"{name} ({shares:,})"
            for name, shares in self.fills().items()
            if shares
        )
        price = "" if Ask.PRICE in still_to_ask else f" at {dollars(cross.price)}"
        return f"Filled{price}: {traded or 'none of these'}."

    def reason(self) -> str:
        """Say why that is the answer, with no figure that would answer another question."""
        cross, close = self.cross, self.fallback
        if self.ask is Ask.PRICE and close:
            return reasons.for_a_fallback(close)
        if not cross.shares:
            return cross.fallbacks[-1].text
        if self.ask is Ask.FILLS:
            queued = {self._journal.order(event).id for queue in cross.queues for event in queue[:, QUEUE_ORDER]}
            return reasons.for_the_fills(self.fills(), queued)
        return reasons.for_the_price(cross) if self.ask is Ask.PRICE else reasons.for_the_shares(cross)

    def verdict(self, guess: str | Set[str]) -> Marking:
        if self.ask is Ask.FILLS:
            return self._judge_fills(self._ids_in(guess) if isinstance(guess, str) else guess)
        if not isinstance(guess, str) or not guess.strip():
            raise InputError("Type a price, such as 10.02." if self.ask is Ask.PRICE else "Type a number of shares.")
        nothing = guess.strip().lower() in _NOTHING
        if self.ask is Ask.PRICE:
            return self._judge_price(None if nothing else parse_price(guess))
        shares = 0 if nothing else parse_shares(guess, least=0, most=10**15)
        if shares == self.cross.shares:
            return Marking(True, f"Right: {counted(shares, 'share')}.")
        return Marking(False, f"Not {shares:,}: that is too {'many' if shares > self.cross.shares else 'few'}.")

    def _judge_price(self, guess: Price | None) -> Marking:
        if guess == self.price:
            return Marking(True, f"Right: {money(guess)}.")
        if guess is None:
            return Marking(False, "No: there is a price.")
        if self.price is None:
            return Marking(False, f"Not {dollars(guess)}: there is no price.")
        if self.cross.decided_by and self.cross.price == self.price:
            return Marking(False, f"Not {dollars(guess)}: {reasons.against_a_price(self.cross, guess)}.")
        return Marking(False, f"Not {dollars(guess)}: that is too {'high' if guess > self.price else 'low'}.")

    def _ids_in(self, text: str) -> set[str]:
        by_word = {order.id.lower(): order.id for order in self.open_orders()}
        words = [] if text.strip().lower() in _NOTHING else re.findall(r"[^\s,;]+", text)
        return {word if word in by_word.values() else by_word.get(word.lower(), word) for word in words}

    def _judge_fills(self, guess: Set[str]) -> Marking:
        fills = self.fills()
        if unknown := sorted(guess - fills.keys()):
            raise InputError(f"{quoted(unknown[0])} is not one of the choices: {', '.join(fills)}.")
        missed = [name for name, shares in fills.items() if shares and name not in guess]
        extra = [name for name, shares in fills.items() if not shares and name in guess]
        if not missed and not extra:
            return Marking(True, "Right.")
        faults = [
            f"{words} {', '.join(names)}."
            for words, names in (("You left out", missed), ("Nothing goes to", extra))
            if names
        ]
        return Marking(False, " ".join(["Not quite.", *faults]))
