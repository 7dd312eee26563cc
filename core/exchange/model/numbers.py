"""Reading numbers as people type them, exactly, and share counts."""

import re
from decimal import Decimal
from typing import Literal

from crosslens.core.exchange.model.errors import InputError, quoted

MAX_SHARES = 999_999_999

DecimalMark = Literal[".", ","]

_LONGEST_NUMBER = 40
_EXACT_DIGITS = 28  # Decimal rounds beyond these, which could make a bad number look whole.
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,2})?", re.IGNORECASE)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+") for mark in ".,"}
_SPACE_GROUP = re.compile(r"(?<=[0-9])[\s'’_](?=[0-9]{3}(?![0-9]))")
_SUFFIXES = {"k": 1_000, "m": 1_000_000}


def parse_decimal(value: object, what: str, mark: DecimalMark | None = None) -> Decimal:
    """Read `1,234.5`, `1.234,5` or a number. `mark` is the decimal mark, where the file has settled it."""
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise InputError(f"{quoted(value)} is not {what}.")
    if isinstance(value, str):
        text = _without_grouping(value.strip(), mark) if len(value) <= _LONGEST_NUMBER else ""
    elif isinstance(value, int) and abs(value) >= 10**_LONGEST_NUMBER:
        raise InputError(f"the number is far too large to be {what}.")
    else:
        text = str(value)
    if not _PLAIN.fullmatch(text):
        raise InputError(f"{quoted(value)} is not {what}.")
    if len(text) > _EXACT_DIGITS and len(text.replace(".", "").strip("0")) > _EXACT_DIGITS:
        raise InputError(f"{quoted(value)} has too many digits to be {what}.")
    return Decimal(text)


def _without_grouping(text: str, mark: DecimalMark | None) -> str:
    text = _SPACE_GROUP.sub("", text)
    if "," in text and "." in text:
        mark = "," if text.rindex(",") > text.rindex(".") else "."
    elif mark is None:
        if text.count(",") == 1 and _GROUPED[","].fullmatch(text):
            grouped, fraction = text.replace(",", ""), text.replace(",", ".")
            raise InputError(f"{quoted(text)} could mean {grouped} or {fraction}. Write one of those.")
        mark = "," if text.count(",") == 1 or text.count(".") > 1 else "."
    group = "," if mark == "." else "."
    whole, found, fraction = text.partition(mark)
    if _GROUPED[group].fullmatch(whole):
        whole = whole.replace(group, "")
    return whole + ("." if found else "") + fraction


def parse_shares(value: object, mark: DecimalMark | None = None, *, least: int = 1, most: int = MAX_SHARES) -> int:
    """Read a share count such as `1500`, `1,500`, `200k` or `1.2m`."""
    if type(value) is int and least <= value <= most:
        return value
    number, scale = value, 1
    if isinstance(value, str):
        number = text = value.strip()
        if text[-1:].lower() in _SUFFIXES:
            number, scale = text[:-1].rstrip(), _SUFFIXES[text[-1].lower()]
        elif text.count(point := mark or ".") == 1 and _GROUPED[point].fullmatch(text):
            raise InputError(f"{quoted(text)} shares is ambiguous. Write {text.replace(point, '')} if that is meant.")
        elif mark is None and _GROUPED[","].fullmatch(text):
            mark = "."
    try:
        shares = parse_decimal(number, "a number", mark) * scale
    except InputError:
        raise InputError(f"{quoted(value)} is not a number of shares. Write it like 500, 1,500 or 200k.") from None
    if shares != shares.to_integral_value():
        raise InputError(f"{quoted(value)} is not a whole number of shares.")
    if not least <= shares <= most:
        raise InputError(f"shares must be from {least:,} to {most:,}, not {quoted(value)}.")
    return int(shares)


def short_shares(shares: float) -> str:
    """Write shares briefly, for axes and other tight places: `950`, `250k`, `1.25M`."""
    for size, suffix in ((1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(shares) >= size:
            return f"{shares / size:.3f}".rstrip("0").rstrip(".") + suffix
    return f"{shares:.0f}"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun: `1 order`, `1,200 orders`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
