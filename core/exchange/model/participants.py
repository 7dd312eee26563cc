"""The reserved sender names, for the `by` of an event."""

from crosslens.core.exchange.model.events import Event

REACTION = "reaction"  # The market's reaction to the user's orders, worked out again at each edit.
CLASS_REACTION = "reaction to the class"  # Its reaction to a class, which stays as it was recorded.
REACTIONS = frozenset({REACTION, CLASS_REACTION})


def sender_of(event: Event) -> str:
    """Name the participant who sent an event. Empty for the market's own events, its reactions included."""
    name: str = getattr(event, "by", "")
    return "" if name in REACTIONS else name
