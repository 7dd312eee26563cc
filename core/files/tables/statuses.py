"""What a broker's status says became of an order."""

import re
from enum import StrEnum, auto
from functools import lru_cache

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.files.tables.vocabulary import key, meanings, spellings


class State(StrEnum):
    LIVE = auto()
    FILLED = auto()  # In whole or in part.
    CANCELLED = auto()
    REJECTED = auto()
    REPLACED = auto()


ENDED = frozenset({State.CANCELLED, State.REJECTED, State.REPLACED})

_STATES, _DOUBTS = meanings("words.status", State), spellings("words.other.doubt")
_EVERYDAY = spellings("words.other.everyday")
# A status with a detail: `Filled at $10.02`, `REJECTED: no shares to borrow`, `(200) CANCELED`.
_DETAILED = re.compile(
    r"(?:\([-+\d]+\) *)?(?:order )?(.+?)([:;,(@$\d].*| [-–] .*| (?:at|by|on|due|for|because) .*)?", re.IGNORECASE
)


@lru_cache(maxsize=1024)
def state_of(status: str) -> State | None:
    """None unless the whole status is known, apart from a detail that does not put it in doubt."""
    if state := _STATES.get(key(status)):
        return state
    found = _DETAILED.fullmatch(" ".join(status[:200].split()))
    if not found or not (state := _STATES.get(key(found[1]))):
        return None
    doubts = _DOUBTS.intersection(map(key, re.findall(r"\w+", found[2] or "")))
    return state if all(_STATES.get(word) is state for word in doubts) else None


def word_of_an_end(text: str) -> str:
    """The word, if any, by which free text such as `Cancelled orders` may say that an order did not last."""
    if state_of(text) in (State.LIVE, State.FILLED):
        return ""
    found = (word for word in re.findall(r"\w+", text[:2000]) if _STATES.get(key(word)) in ENDED)
    return next((word for word in found if key(word) not in _EVERYDAY), "")


def read_state(status: str) -> State:
    if (state := state_of(status)) is None:
        raise InputError(
            f"the status {quoted(status)} is not known. Use one such as working, filled, cancelled or rejected."
        ).about("status")
    return state
