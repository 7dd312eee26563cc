"""An order as one line of text: `SIDE SHARES TYPE [[@] PRICE]`."""

from collections.abc import Mapping
from typing import TypeVar

from crosslens.core.model.errors import InputError, quoted, suggestion
from crosslens.core.model.numbers import parse_shares
from crosslens.core.model.orders import SIDES, UNPRICED_TYPES, Order, OrderType
from crosslens.core.model.prices import parse_price
from crosslens.core.model.times import Time

_T = TypeVar("_T")

_EXAMPLES = 'Write it like "buy 200k MOC" or "sell 1,500 LOC @ 10.02".'


def parse_order(text: str, at: Time, order_id: str = "") -> Order:
    """The order is marked as the user's own."""
    words = text.replace("@", " ").split()
    try:
        if not 3 <= len(words) <= 4:
            raise InputError("it needs a side, shares, a type and, for a limit, a price.")
        side = _choice(words[0], {side.word: side for side in SIDES})
        shares = parse_shares(words[1])
        kind = _choice(words[2], {kind.value: kind for kind in OrderType})
        price = parse_price(words[3]) if len(words) == 4 else None
        if (price is None) != (kind in UNPRICED_TYPES):
            raise InputError(f"a {kind} order {'needs a' if price is None else 'takes no'} price.")
    except InputError as error:
        raise InputError(f"{quoted(text)} is not an order: {error} {_EXAMPLES}") from None
    return Order(at, order_id, side, kind, shares, price, mine=True)


def _choice(word: str, choices: Mapping[str, _T]) -> _T:
    for name, choice in choices.items():
        if name.lower() == word.lower():
            return choice
    raise InputError(f"{quoted(word)} is not known. {suggestion(word, choices)}")
