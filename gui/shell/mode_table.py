"""The kinds of mode, and the one table that says what happens when two of them meet."""

from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    """The kinds in the order in which they lie on the stack, lowest first. Each value ends the words "not …"."""

    EXPLORE = "in Explore"
    TEACH = "in Teach"
    TRADE = "in Trade"
    PRESENTER = "in presenter mode"
    CLASS = "while a class is on"
    REAL_DAY = "on a real day"
    LESSON = "during a lesson"
    DEMO = "during the demo"
    SOLO_ROUND = "during your round"
    CLASS_ROUND = "during a round"
    DEBRIEF = "during a debrief"
    ANSWERS = "while the class's answers are on show"
    LOBBY = "while the lobby is on show"
    TOUR = "during the tour"
    WELCOME = "on the welcome page"
    OPENING = "while a file opens"  # Never on the stack: its row makes way for another scenario.


class Meeting(Enum):
    STACKS = auto()
    REPLACES = auto()
    REFUSED = auto()


class _Row(NamedTuple):
    stacks_on: frozenset[Kind]
    replaces: frozenset[Kind]


def _kinds(*kinds: Kind) -> frozenset[Kind]:
    return frozenset(kinds)


WORKSPACES = _kinds(Kind.EXPLORE, Kind.TEACH, Kind.TRADE)
# These show a day of their own. The user's document is set aside meanwhile, with the modes that came with it.
BORROWERS = _kinds(Kind.DEMO, Kind.SOLO_ROUND, Kind.CLASS_ROUND, Kind.DEBRIEF)
OF_THE_DOCUMENT = _kinds(Kind.REAL_DAY, Kind.LESSON)

_ROOM = _kinds(Kind.PRESENTER, Kind.CLASS)
_ROUNDS = _kinds(Kind.SOLO_ROUND, Kind.CLASS_ROUND)
_COVERS = _kinds(Kind.ANSWERS, Kind.LOBBY)
_GREETINGS = _kinds(Kind.TOUR, Kind.WELCOME)
_USUAL = WORKSPACES | _ROOM | OF_THE_DOCUMENT
_PASSING = _GREETINGS | _COVERS | {Kind.DEMO}
_ENDED_BY_MOVING_ON = _PASSING | {Kind.SOLO_ROUND, Kind.DEBRIEF}

# A row for the mode that enters. It must hold for every mode on the stack; a pair that is not listed is refused.
_TABLE = {
    Kind.EXPLORE: _Row(_ROOM | {Kind.REAL_DAY}, WORKSPACES | _ENDED_BY_MOVING_ON | {Kind.LESSON}),
    Kind.TEACH: _Row(_ROOM | OF_THE_DOCUMENT, WORKSPACES | _ENDED_BY_MOVING_ON),
    Kind.TRADE: _Row(_ROOM | {Kind.REAL_DAY}, WORKSPACES | _ENDED_BY_MOVING_ON | {Kind.LESSON}),
    Kind.PRESENTER: _Row(_USUAL - {Kind.PRESENTER} | _ROUNDS | _COVERS | {Kind.DEBRIEF}, _GREETINGS),
    Kind.CLASS: _Row(_USUAL - {Kind.CLASS} | {Kind.DEBRIEF}, _PASSING | {Kind.CLASS}),
    Kind.REAL_DAY: _Row(WORKSPACES | _ROOM, _PASSING | OF_THE_DOCUMENT),
    Kind.LESSON: _Row(_ROOM | {Kind.TEACH, Kind.REAL_DAY}, _PASSING),
    Kind.DEMO: _Row(_USUAL, _PASSING),
    Kind.SOLO_ROUND: _Row(_USUAL - {Kind.CLASS}, _ENDED_BY_MOVING_ON),
    Kind.CLASS_ROUND: _Row(_USUAL, _PASSING | {Kind.DEBRIEF}),
    Kind.DEBRIEF: _Row(_USUAL, _PASSING | _ROUNDS | {Kind.DEBRIEF}),
    Kind.ANSWERS: _Row(_USUAL | {Kind.LOBBY}, _GREETINGS),
    Kind.LOBBY: _Row(_USUAL | {Kind.CLASS_ROUND, Kind.DEBRIEF, Kind.ANSWERS}, _GREETINGS | {Kind.DEMO}),
    Kind.TOUR: _Row(_ROOM | {Kind.EXPLORE, Kind.REAL_DAY}, _GREETINGS | {Kind.DEMO}),
    Kind.WELCOME: _Row(_USUAL | _COVERS | {Kind.DEBRIEF}, _GREETINGS | {Kind.DEMO}),
    Kind.OPENING: _Row(_USUAL, _ENDED_BY_MOVING_ON),
}


def meeting(entering: Kind, present: Kind) -> Meeting:
    """Say whether a mode that enters stacks with one that is present, replaces it, or is refused."""
    row = _TABLE[entering]
    if present in row.stacks_on:
        return Meeting.STACKS
    return Meeting.REPLACES if present in row.replaces else Meeting.REFUSED


def refusal(present: Kind) -> str:
    """The reason that a mode gives for whatever it refuses."""
    return f"not {present.value}."
