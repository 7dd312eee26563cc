"""An order as one line of text: `SIDE SHARES TYPE [[@] PRICE]`."""

from crosslens.core.formats.event_tables import EVENT_FIELDS, check_event
from crosslens.core.model.errors import InputError, quoted
from crosslens.core.model.orders import UNPRICED_TYPES, Order
from crosslens.core.model.times import Time

_EXAMPLES = 'Write it like "buy 200k MOC" or "sell 1,500 LOC @ 10.02".'


def parse_order(text: str, at: Time, order_id: str = "") -> Order:
    """The order is marked as the user's own."""
    words = text.replace("@", " ").split()
    fields = EVENT_FIELDS["order"]
    try:
        if not 3 <= len(words) <= 4:
            raise InputError("it needs a side, shares, a type and, for a limit, a price.")
        side, shares, kind, *price = (
            fields[key].read(word) for key, word in zip(("side", "shares", "type", "price"), words, strict=False)
        )
        if not price and kind not in UNPRICED_TYPES:
            raise InputError(f"a {kind} order needs a price.")
        order = Order(at, order_id, side, kind, shares, price[0] if price else None, mine=True)
        check_event(order)
    except InputError as error:
        raise InputError(f"{quoted(text)} is not an order: {error} {_EXAMPLES}") from None
    return order
