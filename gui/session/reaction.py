"""Bringing a scenario's reaction up to date. It may run in the worker, so nothing here may import Qt."""

import time
from dataclasses import dataclass
from itertools import chain

from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import IndexedRecord
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.market.simulation.reacted import with_reaction, without_reaction
from crosslens.core.whatif.expected import reacts


def can_react(scenario: Scenario) -> bool:
    """A lesson's steps were written for its events as they stand, so nobody reacts in one."""
    return reacts(scenario) and not scenario.steps


@dataclass(frozen=True)
class Reaction:
    """A scenario's events with a fresh reaction, and the replay of them. `refusal` says why nobody could react.

    A slice stands for events that were there before. That keeps the reply small, and lets undo steps share them.
    """

    pieces: list[slice | Event]
    record: IndexedRecord
    seconds: float
    refusal: str

    def applied_to(self, scenario: Scenario) -> Scenario:
        if self.pieces == [slice(0, len(scenario.events))]:
            return scenario
        parts = (scenario.events[piece] if isinstance(piece, slice) else (piece,) for piece in self.pieces)
        return replace(scenario, events=tuple(chain.from_iterable(parts)))


def react(scenario: Scenario, reacting: bool) -> Reaction:
    """Replace any reaction with one to the user's orders as they are now, or with none."""
    began, refusal = time.thread_time(), ""
    try:
        reacted = with_reaction(scenario) if reacting else without_reaction(scenario)
    except InputError as error:
        reacted, refusal = without_reaction(scenario), f"Nobody reacts to your orders: {error}"
    record = play(reacted).indexed()
    return Reaction(_pieces(scenario.events, reacted.events), record, time.thread_time() - began, refusal)


def _pieces(old: tuple[Event, ...], new: tuple[Event, ...]) -> list[slice | Event]:
    places = {id(event): place for place, event in enumerate(old)}
    pieces: list[slice | Event] = []
    for event in new:
        if (place := places.get(id(event))) is None:
            pieces.append(event)
        elif pieces and isinstance(last := pieces[-1], slice) and last.stop == place:
            pieces[-1] = slice(last.start, place + 1)
        else:
            pieces.append(slice(place, place + 1))
    return pieces
