"""The day as a story: a caption for each turn that it takes.

A caption is written from what had happened by its own time, so it gives nothing away. It stays up while the clock
runs on, so it gives a figure that can change in the past tense. It uses only public facts, unless it is for an
`insider`, who sees every order.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from crosslens.core.exchange.explain.phase import Topic, in_force, phase_of
from crosslens.core.exchange.explain.story.auction import auction_turns
from crosslens.core.exchange.explain.story.orders import order_turns
from crosslens.core.exchange.explain.story.procedures import procedure_turns
from crosslens.core.exchange.explain.story.stops import price_turns
from crosslens.core.exchange.explain.story.turn import Turn
from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.certainty import Caveats
from crosslens.core.exchange.model.events import event_time
from crosslens.core.exchange.model.times import Time

__all__ = ["Caption", "Turn", "caption_at", "turns_of"]


@dataclass(frozen=True, slots=True)
class Caption:
    """The latest turn. `in_force` words the procedures that it does not speak of. An ordinary day `is_quiet`."""

    at: Time
    title: str
    text: str
    in_force: str
    caveats: Caveats
    is_quiet: bool


def turns_of(journal: Journal, *, insider: bool) -> list[Turn]:
    """List the day's turns in time order. A market-data file has none, as it does not say why prices moved."""
    if journal.published:
        return []
    # Of two turns at one moment, the one that is later in this list is told.
    every = [
        *(order_turns(journal) if insider else ()),
        *auction_turns(journal, insider=insider),
        *price_turns(journal),
        *procedure_turns(journal, insider=insider),
    ]
    in_order = sorted({turn.at: turn for turn in every}.values(), key=event_time)
    return [next(same) for _, same in groupby(in_order, lambda turn: (turn.title, turn.text))]


def caption_at(snapshot: Snapshot, turns: Sequence[Turn]) -> Caption | None:
    """The caption for a moment, or None before the first turn."""
    if not (count := bisect_right(turns, snapshot.time, key=event_time)):
        return None
    turn, standing = turns[count - 1], in_force(snapshot)
    told = (*turn.tells, Topic.DISRUPTION) if snapshot.state.closed else turn.tells
    rest = " ".join(sentence for topic, sentence in standing.items() if topic not in told)
    caveats = tuple(dict.fromkeys((*turn.caveats, *phase_of(snapshot).caveats)))
    return Caption(turn.at, turn.title, turn.text, rest, caveats, is_quiet=not standing)
