"""How each kind of value is read from a scenario file and written back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import lru_cache, partial
from typing import Any, TypeVar

from crosslens.core.exchange.model.errors import InputError, quoted, suggestion
from crosslens.core.exchange.model.numbers import parse_decimal, parse_shares
from crosslens.core.exchange.model.orders import SIDES, Short, TimeInForce
from crosslens.core.exchange.model.prices import format_price, parse_price
from crosslens.core.exchange.model.times import format_time, parse_time

_E = TypeVar("_E", bound=Enum)

_LARGEST_AS_TEXT = 10**40
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
_NASDAQ_TIFS = {
    "mday": TimeInForce.DAY,
    "sday": TimeInForce.EXTENDED,
    "shex": TimeInForce.EXTENDED,
    "sgtc": TimeInForce.GTC,
}


@dataclass(frozen=True, slots=True)
class Field:
    read: Callable[[Any], Any]
    write: Callable[[Any], Any] = lambda value: value
    choices: tuple[str, ...] = ()


def word(members: Mapping[str, _E], aliases: Mapping[str, _E] | None = None) -> Field:
    """One of a few words, in any letter case."""
    by_word = {name.lower(): member for name, member in (*members.items(), *(aliases or {}).items())}
    names = {member: name for name, member in members.items()}

    def read(value: object) -> _E:
        found = by_word.get(value.strip().lower()) if isinstance(value, str) else None
        if found is None:
            raise InputError(f"{quoted(value)} is not known. {suggestion(quoted(value)[1:-1], members)}")
        return found

    return Field(read, names.__getitem__, tuple(members))


def one_of(words: type[_E], aliases: Mapping[str, _E] | None = None) -> Field:
    return word({member.value: member for member in words}, aliases)


def list_of(item: Field) -> Field:
    """A list of one kind of value."""

    def read(value: object) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise InputError(f"{quoted(value)} is not a list. Put it in square brackets.")
        return tuple(map(item.read, value))

    return Field(read, lambda values: [item.write(value) for value in values], item.choices)


def _read_text(value: object) -> str:
    if type(value) is str:
        return value
    if type(value) is not int or abs(value) > _LARGEST_AS_TEXT:
        raise InputError(f"{quoted(value)} is not text. Put it in quotes.")
    return str(value)


def _read_name(value: object) -> str:
    if not (name := _read_text(value).strip()):
        raise InputError("it is empty.")
    return name


def _read_truth(value: object) -> bool:
    truth = _TRUTH.get(value.strip().lower()) if isinstance(value, str) else value
    if not isinstance(truth, bool):
        raise InputError(f"{quoted(value)} is not true or false.")
    return truth


def _read_scaled(scale: int, what: str, value: object) -> int:
    number = parse_decimal(value.strip().removesuffix("%") if isinstance(value, str) else value, what) * scale
    if number != number.to_integral_value() or abs(number) > 10**9:
        raise InputError(f"{quoted(value)} is not {what}.")
    return int(number)


def _write_percent(basis_points: int) -> int | str:
    return basis_points // 100 if basis_points % 100 == 0 else str(Decimal(basis_points) / 100)


_read_price_text = lru_cache(maxsize=8192)(parse_price)
_write_price = lru_cache(maxsize=8192)(format_price)

TEXT = Field(_read_text)
NAME = Field(_read_name)
TRUTH = Field(_read_truth)
TIME = Field(parse_time, format_time)
PRICE = Field(lambda value: _read_price_text(value) if type(value) is str else parse_price(value), _write_price)
SHARES = Field(parse_shares)
SHARES_OR_NONE = Field(partial(parse_shares, least=0))
WHOLE = Field(partial(_read_scaled, 1, "a whole number"))
PERCENT = Field(partial(_read_scaled, 100, "a percentage with at most two decimals"), _write_percent)
SIDE = word({side.word: side for side in SIDES}, {side.word[0]: side for side in SIDES})
_SIDES_AND_MARKS: dict[str, Enum] = {side.word: side for side in SIDES} | {short.value: short for short in Short}
ORDER_SIDE = word(_SIDES_AND_MARKS, {side.word[0]: side for side in SIDES})
TIF = one_of(TimeInForce, _NASDAQ_TIFS)


def read_table(table: object, fields: Mapping[str, Field], required: tuple[str, ...] = ()) -> dict[str, Any]:
    """Read each key with its field. Keys match in any letter case, and a null counts as left out."""
    if not isinstance(table, dict):
        raise InputError(f"expected a table of keys and values, not {quoted(table)}.")
    values: dict[str, Any] = {}
    for key, value in table.items():
        name = key if key in fields else key.strip().lower()
        if name not in fields:
            raise InputError(f"unknown key {quoted(key)}. {suggestion(key, fields)}")
        if name in values:
            raise InputError(f"{name} is given twice. Remove one.")
        if value is not None:
            try:
                values[name] = fields[name].read(value)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
    for name in required:
        if name not in values:
            choices = f" ({', '.join(fields[name].choices)})" if fields[name].choices else ""
            raise InputError(f"{name} is missing. Add it{choices}.")
    return values


def write_table(thing: object, fields: Mapping[str, Field], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes of `thing` that differ from their defaults."""
    table = {}
    for name, field in fields.items():
        value = getattr(thing, name)
        if value is not None and (name not in defaults or value != defaults[name]):
            table[name] = field.write(value)
    return table
