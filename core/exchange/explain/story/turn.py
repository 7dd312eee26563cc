"""One turn in the day's story."""

from dataclasses import dataclass

from crosslens.core.exchange.explain.phase import Topic
from crosslens.core.exchange.model.certainty import Caveats
from crosslens.core.exchange.model.times import Time


@dataclass(frozen=True, slots=True)
class Turn:
    """What happened at a moment, and why. It `tells` of some things in force, which then need no other sentence."""

    at: Time
    title: str
    text: str
    tells: tuple[Topic, ...] = ()
    caveats: Caveats = ()
