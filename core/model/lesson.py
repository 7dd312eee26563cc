"""The teaching parts of a scenario."""

from enum import StrEnum

from msgspec import Struct

from crosslens.core.model.times import Time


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


class Step(Struct, frozen=True):
    """One page of a lesson. `text` and `answer` may hold `{figures}` that the engine fills in."""

    text: str
    title: str = ""
    at: Time | None = None
    highlight: Part | None = None
    ask: Ask | None = None
    order: str = ""
    answer: str = ""
    rules: str = ""  # The rule set to show from this step on.


class Bookmark(Struct, frozen=True):
    name: str
    at: Time
