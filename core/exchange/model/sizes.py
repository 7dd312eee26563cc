"""An order's size as a trader gives it: in shares, in dollars, or as a percent of the paired shares."""

from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import parse_decimal, parse_shares

_DOLLAR_SUFFIXES = {"k": 10**3, "m": 10**6, "mm": 10**6, "b": 10**9, "bn": 10**9}


class SizeUnit(Enum):
    SHARES = auto()
    DOLLARS = auto()
    PERCENT = auto()


class Size(NamedTuple):
    amount: Decimal
    unit: SizeUnit


def parse_size(text: str) -> Size:
    """Read `200k`, `$5m` or `10%`."""
    typed = text.strip().lower()
    if typed.startswith("$"):
        number = typed[1:].rstrip("kmbn")
        unit, scale = SizeUnit.DOLLARS, _DOLLAR_SUFFIXES.get(typed[1 + len(number) :], 0 if typed[1:] != number else 1)
    elif typed.endswith("%"):
        number, unit, scale = typed[:-1], SizeUnit.PERCENT, 1
    else:
        return Size(Decimal(parse_shares(text.strip())), SizeUnit.SHARES)
    try:
        amount = parse_decimal(number, "a size", "." if unit is SizeUnit.DOLLARS else None) * scale
    except InputError:
        amount = Decimal(0)
    if amount <= 0:
        raise InputError(f"{quoted(text)} is not a size. Write it like 200k, $5m or 10%.")
    return Size(amount, unit)
