"""The names that an event can be `by`."""

from crosslens.core.exchange.model.events import Event

REACTION = "reaction"  # The market's answer to the user, which is worked out again at each edit.
CLASS_REACTION = "reaction to the class"  # Its answer to a class, which stays as it was recorded.
REACTIONS = frozenset({REACTION, CLASS_REACTION})


def sender_of(event: Event) -> str:
    """The participant who sent an event. It is empty for the market, its reaction included."""
    name: str = getattr(event, "by", "")
    return "" if name in REACTIONS else name
