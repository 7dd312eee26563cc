"""An order as one line of text: `SIDE SIZE TYPE [[@] PRICE] [+ ETC] [at TIME]`."""

import re
from collections.abc import Mapping
from typing import TypeVar

from crosslens.core.exchange.model.errors import InputError, quoted, suggestion
from crosslens.core.exchange.model.orders import SIDES, UNPRICED_TYPES, Attributes, Order, OrderType, Short
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.sizes import Size, SizeUnit, parse_size
from crosslens.core.exchange.model.times import Time, parse_time

_T = TypeVar("_T")

_SHORT_MARKS = ((["short", "exempt"], Short.EXEMPT), (["short_exempt"], Short.EXEMPT), (["short"], Short.TESTED))
_ETC_MARK = re.compile(r"\+\s*ETC\b", re.IGNORECASE)
_EXAMPLES = 'Write it like "buy 200k MOC", "buy $5m MOC" or "sell 1,500 LOC @ 10.02 at 15:56".'


def parse_order(text: str, at: Time, order_id: str = "") -> Order:
    """Read an order in shares that goes in at `at`. It is marked as the user's own."""
    order, size = read_order(text, at, order_id)
    if size.unit is not SizeUnit.SHARES:
        raise InputError(f"{quoted(text)} needs its size in shares here.")
    if order.at != at:
        raise InputError(f"{quoted(text)} cannot have a time of its own here.")
    return order


def read_order(text: str, at: Time, order_id: str = "") -> tuple[Order, Size]:
    """Read an order, which may have its own time, and its size. It has no shares yet if that is in $ or %."""
    words = _ETC_MARK.sub(" ETC", text).replace("@", " ").split()
    try:
        if "at" in (lowered := [word.lower() for word in words]):
            place = lowered.index("at")
            words, at = words[:place], parse_time(" ".join(words[place + 1 :]))
        words, short = _without_short_mark(words)
        if etc := len(words) > 3 and words[-1].upper() == OrderType.ETC:
            words = words[:-1]
        if not 3 <= len(words) <= 4:
            raise InputError("it needs a side, shares, a type and, for a limit, a price.")
        side = _choice(words[0], {side.word: side for side in SIDES})
        size = parse_size(words[1])
        kind = _choice(words[2], {kind.value: kind for kind in OrderType})
        price = parse_price(words[3]) if len(words) == 4 else None
        if (price is None) != (kind in UNPRICED_TYPES):
            raise InputError(f"a {kind} order {'needs a' if price is None else 'takes no'} price.")
        if etc and kind is not OrderType.LOC:
            raise InputError("only a LOC order can go on to the Extended Trading Close.")
    except InputError as error:
        raise InputError(f"{quoted(text)} is not an order: {error} {_EXAMPLES}") from None
    shares = int(size.amount) if size.unit is SizeUnit.SHARES else 0
    return Order(
        at, order_id, side, kind, shares, price, mine=True, special=Attributes(etc=True) if etc else None, short=short
    ), size


def _without_short_mark(words: list[str]) -> tuple[list[str], Short | None]:
    """Replace `sell short`, `short` and their exempt forms with `sell`, and return the short-sale mark too."""
    lowered = [word.lower() for word in words]
    if lowered[:2] == ["buy", "short"]:
        raise InputError("only a sell can be short. To cover a short position, write a plain buy.")
    start = int(lowered[:1] == ["sell"])
    for mark, short in _SHORT_MARKS:
        if lowered[start : start + len(mark)] == mark:
            return ["sell", *words[start + len(mark) :]], short
    return words, None


def _choice(word: str, choices: Mapping[str, _T]) -> _T:
    for name, choice in choices.items():
        if name.lower() == word.lower():
            return choice
    raise InputError(f"{quoted(word)} is not known. {suggestion(word, choices)}")
