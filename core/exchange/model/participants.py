"""The reserved sender names, for the `by` of an event."""

from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.orders import Order

REACTION = "reaction"  # The market's reaction to the user's orders, worked out again at each edit.
CLASS_REACTION = "reaction to the class"  # Its reaction to a class, which stays as it was recorded.
REACTIONS = frozenset({REACTION, CLASS_REACTION})


def sender_of(event: Event) -> str:
    """Name the participant who sent an event. Empty for the market's own events, its reactions included."""
    name: str = getattr(event, "by", "")
    return "" if name in REACTIONS else name


def called(order: Order) -> str:
    """Name an order by its terms, and by whose it is if that is known. An id means nothing to an audience."""
    sender = sender_of(order)
    return f"{sender}'s {order}" if sender else f"your {order}" if order.mine else str(order)
