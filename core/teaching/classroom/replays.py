"""A round played again with one thing changed."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import count

from msgspec.structs import replace

from crosslens.core.exchange.engine import Exchange, collector_paused, play
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.views.viewer import participant
from crosslens.core.market.simulation.reacted import is_reaction, reacting_market
from crosslens.core.market.simulation.reaction import ReactingMarket
from crosslens.core.market.simulation.traders import unused_prefix
from crosslens.core.teaching.classroom.bots import bot_orders, turn_times
from crosslens.core.teaching.classroom.game import GameRecord
from crosslens.core.teaching.classroom.mandates import SparseView
from crosslens.core.teaching.classroom.outcomes import Play, close_of, play_in
from crosslens.core.teaching.classroom.recross import Recross, can_recross
from crosslens.core.whatif.expected import reacts

# Of the paired shares. A smaller seat barely moves the close, so the market's reaction is kept as it was.
_LEAST_ANSWERED = 0.02


class Replays:
    """Other ways that a round could have gone. The other seats and the trainer always do just what they did."""

    def __init__(self, record: GameRecord) -> None:
        self._record, self._added = record, _added_to(record.day.events, record.played.events)
        self._prefix = unused_prefix(record.played.order_ids(), "p")
        # A round that was cut short has only a part of its day, so it is played on to the close.
        self.actual = self._play(self._answering(), self._added)
        self._paired = self.actual.closing_cross.shares if self.actual.closing_cross else 0
        if not self._paired:  # The cards were sized from the day without the class.
            usual = play(record.day, every_indicator=False).closing_cross
            self._paired = usual.shares if usual else 0
        self.without = lru_cache(1)(self._without)

    def without_class(self) -> Journal:
        trainers = [event for event in self._added if _sender(event) not in self._record.seats]
        return play(self._record.day.adding(*trainers), every_indicator=False)

    def is_large(self, name: str) -> bool:
        card, actual = self._record.seats[name].card, self.actual
        size = card.limit if card else sum(actual.order(event).shares for event in actual.events_of(name))
        return size >= _LEAST_ANSWERED * self._paired

    def close_without(self, name: str) -> Price | None:
        recross = None if self.is_large(name) else self._recross
        return (recross.close_without(name) if recross else None) or close_of(self.without(name))

    def par_play(self, name: str) -> Play:
        recross = None if self.is_large(name) else self._recross
        return (recross.par_play(name) if recross else None) or self.replayed_par_play(name)

    def replayed_par_play(self, name: str) -> Play:
        seat = self._record.seats[name]
        assert seat.card is not None
        journal = self._changed(name, turn_times(seat.card, self.actual.schedule.close, seat.place, seat.ready))
        return play_in(journal, name, seat.card, self._record.seats)

    @cached_property
    def _recross(self) -> Recross | None:
        small = {name: seat for name, seat in self._record.seats.items() if not self.is_large(name)}
        with collector_paused():
            return Recross(self.actual, small) if can_recross(self.actual) else None

    def _without(self, name: str) -> Journal:
        return self._changed(name, []) if self.actual.events_of(name) else self.actual

    def _changed(self, name: str, turns: list[Time]) -> Journal:
        actual = self.actual
        if reacts(self._record.day) and self.is_large(name):
            return self._play(self._answering(), [each for each in self._added if _sender(each) != name], name, turns)
        others = [event for event in actual.events if _sender(event) != name]
        with collector_paused():
            exchange, played = Exchange(actual.settings, every_indicator=False), 0
            script = replace(actual.settings, events=tuple(others))
            for time in turns:
                exchange.apply_all(others[played : (played := script.count_until(time))])
                exchange.advance(time)
                exchange.apply_all(self._par_orders(exchange.journal, name, time))
            exchange.apply_all(others[played:])
            return exchange.finish()

    def _answering(self) -> ReactingMarket:
        day = self._record.day
        return reacting_market(day, self._record.start, every_indicator=False, react=reacts(day))

    def _play(
        self, market: ReactingMarket, events: Sequence[Event], name: str = "", turns: Sequence[Time] = ()
    ) -> Journal:
        steps: list[Event | Time] = [*events, *turns]
        with collector_paused():
            for step in sorted(steps, key=lambda step: step if isinstance(step, int) else step.at):
                if isinstance(step, int):
                    market.advance(step)
                for event in self._par_orders(market.exchange.journal, name, step) if isinstance(step, int) else [step]:
                    market.send(event)
            return market.finish()

    def _par_orders(self, journal: Journal, name: str, time: Time) -> list[Order]:
        card = self._record.seats[name].card
        assert card is not None
        orders = bot_orders(SparseView(Snapshot(journal, time), participant(name)), card)
        numbers = count(len(journal.events))
        return [replace(order, id=f"{self._prefix}{next(numbers)}", by=name) for order in orders]


def _sender(event: Event) -> str:
    return getattr(event, "by", "")


def _added_to(day: Sequence[Event], played: Sequence[Event]) -> list[Event]:
    """The events of the seats and the trainer. The day's own come in `played` in their order."""
    added, matched = [], 0
    for event in played:
        if matched < len(day) and event == day[matched]:
            matched += 1
        elif not is_reaction(event):
            added.append(event)
    return added
