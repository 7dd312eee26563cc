"""The teaching parts of a scenario."""

from enum import StrEnum

from msgspec import Struct

from crosslens.core.exchange.model.times import Time


class Part(StrEnum):
    """A part of the window that a step can point at."""

    CLOCK = "clock"
    TIMELINE = "timeline"
    INDICATOR = "indicator"
    CURVES = "curves"
    HISTORY = "history"
    TICKET = "ticket"
    WHY = "why"
    LADDER = "ladder"
    ORDERS = "orders"
    LOG = "log"
    FILLS = "fills"


class Ask(StrEnum):
    ORDER = "order"
    PRICE = "price"
    SHARES = "shares"
    FILLS = "fills"
    CHOICE = "choice"


class Show(StrEnum):
    """What a step shows in place of the charts: its text alone, or the orders with no curves."""

    TEXT = "text"
    BOOK = "book"


class Term(StrEnum):
    """A figure that the window leaves out until a lesson has introduced it."""

    PAIRED = "paired"
    IMBALANCE = "imbalance"
    REFERENCE = "reference"
    NEAR = "near"
    FAR = "far"
    THRESHOLD = "threshold"


ALL_TERMS = frozenset(Term)


class Step(Struct, frozen=True):
    """One page of a lesson. Its words may hold `{figures}` that the engine fills in."""

    text: str
    title: str = ""
    at: Time | None = None
    highlight: Part | None = None
    ask: Ask | None = None
    order: str = ""
    answer: str = ""
    rules: str = ""  # The rule set to show from this step on.
    notes: str = ""  # For the speaker alone.
    show: Show | None = None
    choices: tuple[str, ...] = ()
    correct: int | None = None  # The number of the right choice, from 1.
    introduces: tuple[Term, ...] | None = None  # If no step sets this, the lesson shows every term.
    guess: bool = False  # The question comes before its answer is taught, so it is not scored.


class Bookmark(Struct, frozen=True):
    name: str
    at: Time
