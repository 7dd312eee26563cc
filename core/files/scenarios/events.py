"""An event as a table of keys, as in a scenario file and in the window's event editor."""

from collections.abc import Callable
from functools import cache
from typing import Any

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError, quoted, suggestion
from crosslens.core.exchange.model.events import (
    AwayQuote,
    AwayTrade,
    Cancel,
    Direction,
    Disruption,
    Event,
    Halt,
    Modify,
    Pause,
    Procedure,
    Quoting,
    Resume,
    fault_in,
)
from crosslens.core.exchange.model.numbers import MAX_SHARES
from crosslens.core.exchange.model.orders import (
    PLAIN,
    SELL,
    SIDES,
    UNPRICED_TYPES,
    Attributes,
    CrossFlag,
    Late,
    Order,
    OrderType,
    Peg,
    Short,
    Via,
)
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.scenarios.fields import (
    NAME,
    ORDER_SIDE,
    PRICE,
    SHARES,
    SHARES_OR_NONE,
    TIF,
    TIME,
    TRUTH,
    Field,
    one_of,
    read_table,
    write_table,
)

_ORDER = {
    "id": NAME,
    "side": ORDER_SIDE,
    "type": one_of(OrderType),
    "shares": SHARES,
    "price": PRICE,
    "display": SHARES_OR_NONE,
    "tif": TIF,
    "late": one_of(Late),
    "mine": TRUTH,
    "by": NAME,
}
_ATTRIBUTES = {
    "post_only": TRUTH,
    "cross": one_of(CrossFlag),
    "peg": one_of(Peg),
    "via": one_of(Via),
    "price_to_display": TRUTH,
    "supplemental": TRUTH,
    "iso": TRUTH,
    "routable": TRUTH,
    "attributed": TRUTH,
    "discretion": PRICE,
    "trade_now": TRUTH,
    "etc": TRUTH,
}
_KINDS: dict[str, tuple[type[Event], dict[str, Field], tuple[str, ...]]] = {
    "order": (Order, _ORDER, ("side", "type", "shares")),
    "cancel": (Cancel, {"id": NAME, "error": TRUTH, "by": NAME}, ("id",)),
    "modify": (Modify, {"id": NAME, "shares": SHARES, "price": PRICE, "error": TRUTH, "by": NAME}, ("id",)),
    "away_trade": (AwayTrade, {"shares": SHARES, "price": PRICE}, ("shares", "price")),
    "away_quote": (AwayQuote, {"bid": PRICE, "ask": PRICE}, ()),
    "pause": (
        Pause,
        {"direction": one_of(Direction), "lower_band": PRICE, "upper_band": PRICE},
        ("direction", "lower_band", "upper_band"),
    ),
    "halt": (Halt, {}, ()),
    "quoting": (Quoting, {}, ()),
    "resume": (Resume, {"due": TIME}, ()),
    "disruption": (
        Disruption,
        {"procedure": one_of(Procedure), "alternate_close": PRICE, "resolved": TIME},
        ("procedure",),
    ),
}
_SIDES = {side.word: side for side in SIDES}
_TYPES = {kind.value: kind for kind in OrderType}
_NAMES = {kind: name for name, (kind, _, _) in _KINDS.items()}

EVENT_FIELDS = {
    name: {"at": TIME, "do": NAME} | fields | (_ATTRIBUTES if kind is Order else {})
    for name, (kind, fields, _) in _KINDS.items()
}


def read_event(table: object) -> Event:
    """An order with no id gets an empty one, for the caller to fill."""
    if plain := _read_plain(table):
        return plain
    name = _kind_of(table)
    kind, _, required = _KINDS[name]
    values = read_table(table, EVENT_FIELDS[name], ("at", *required))
    del values["do"]
    if kind is Order:
        values.setdefault("id", "")
        if isinstance(values["side"], Short):
            values["side"], values["short"] = SELL, values["side"]
        if rarer := values.keys() & _ATTRIBUTES.keys():
            attributes = Attributes(**{key: values.pop(key) for key in rarer})
            values["special"] = None if attributes == PLAIN else attributes
    event = kind(**values)
    check_event(event)
    return event


def _read_plain(table: Any) -> Event | None:
    """A bare order or cancel, as nearly all of a large book is, read several times faster than by its fields.

    None leaves the table to the general reader, which also words every error.
    """
    try:
        do, name, at = table["do"], table["id"], parse_time(table["at"])
        if type(name) is not str or not name.isalnum():
            return None
        if do != "order":
            return Cancel(at, name) if do == "cancel" and len(table) == 3 else None
        side, kind, shares = _SIDES[table["side"]], _TYPES[table["type"]], table["shares"]
        price = None if kind in UNPRICED_TYPES else PRICE.read(table["price"])
    except (KeyError, TypeError, InputError):
        return None
    if len(table) == (6 if price is None else 7) and type(shares) is int and 0 < shares <= MAX_SHARES:
        return Order(at, name, side, kind, shares, price)
    return None


def check_event(event: Event) -> None:
    if fault := fault_in(event):
        raise InputError(fault)


def write_event(event: Event) -> dict[str, Any]:
    table = {"at": TIME.write(event.at), "do": _NAMES[type(event)]}
    for key, write, default in _writers(type(event)):
        if (value := getattr(event, key)) is not None and value != default:
            table[key] = write(value)
    if type(event) is Order and event.short:
        table["side"] = ORDER_SIDE.write(event.short)
    if type(event) is Order and event.special:
        table |= write_table(event.special, _ATTRIBUTES, defaults_of(Attributes))
    return table


@cache
def _writers(kind: type[Event]) -> list[tuple[str, Callable[[Any], Any], object]]:
    """Each key of an event, with its writer and the default that is left out."""
    return [(key, field.write, defaults_of(kind).get(key)) for key, field in _KINDS[_NAMES[kind]][1].items()]


@cache
def defaults_of(kind: type[Struct]) -> dict[str, Any]:
    return {field.name: field.default for field in msgspec.structs.fields(kind) if not field.required}


def _kind_of(table: object) -> str:
    if not isinstance(table, dict):
        raise InputError(f'expected a table such as {{ at = "15:50", do = "halt" }}, not {quoted(table)}.')
    do = table.get("do") or next((value for key, value in table.items() if key.strip().lower() == "do"), None)
    if do is None:
        raise InputError(f"do is missing. Add it ({', '.join(_KINDS)}).")
    name = do.strip().lower() if isinstance(do, str) else ""
    if name not in _KINDS:
        raise InputError(f"do: {quoted(do)} is not known. {suggestion(name, _KINDS)}")
    return name
