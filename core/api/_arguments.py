"""Checking what a caller passes, so that a wrong type is an InputError which names the argument."""

import datetime
from collections.abc import Iterable, Mapping
from numbers import Integral
from os import PathLike, fspath
from typing import TypeAlias

from crosslens.core.exchange.model.errors import InputError, located, quoted, suggestion
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time, parse_time
from crosslens.core.files.tables.choices import NO_CHOICES, Choices

FileName: TypeAlias = str | PathLike[str]
When: TypeAlias = str | datetime.time | datetime.timedelta
ReadAs: TypeAlias = Mapping[str, object] | None

_MINUTES_IN_A_DAY = 24 * 60


def wrong_type(name: str, wanted: str, value: object) -> InputError:
    return InputError(f"{name}: expected {wanted}, not {type(value).__name__}.")


def file_name(name: str, value: object) -> str:
    found = fspath(value) if isinstance(value, PathLike) else value
    if not isinstance(found, str):
        raise wrong_type(name, "a file name or a path", value)
    if "\0" in found:
        raise InputError(f"{name}: a file name cannot hold a null character.")
    return found


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "text", value)
    return value


def optional_text(name: str, value: object) -> str | None:
    return None if value is None else text(name, value)


def whole_number(name: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise wrong_type(name, "a whole number", value)
    return int(value)


def switch(name: str, value: object) -> bool | None:
    if value is not None and not isinstance(value, bool):
        raise wrong_type(name, "True, False or None", value)
    return value


def time_of_day(name: str, value: object) -> Time:
    """A timedelta is the time since midnight, which is how `table` gives times."""
    if isinstance(value, datetime.timedelta):
        time: Time = value // datetime.timedelta(microseconds=1) * (SECOND // 10**6) + getattr(value, "nanoseconds", 0)
        if not 0 <= time < _MINUTES_IN_A_DAY * MINUTE:
            raise InputError(f"{name}: {value} is not a time of day.")
        return time
    if not isinstance(value, str | datetime.time):
        raise wrong_type(name, 'a time such as "15:52"', value)
    with located(name):
        return parse_time(value)


def texts(name: str, value: object) -> list[str]:
    """One text, or any number of them."""
    if isinstance(value, str):
        return [value]
    if not isinstance(value, Iterable) or isinstance(value, bytes | bytearray | Mapping):
        raise wrong_type(name, 'text such as "buy 200k MOC", or a list of such', value)
    return [text(name, each) for each in value]


def table_choices(name: str, value: object) -> Choices:
    """The keys are the command line's options for a table."""
    if value is None:
        return NO_CHOICES
    if not isinstance(value, Mapping):
        raise wrong_type(name, 'a dict such as {"time_zone": "UTC"}', value)
    keys = ("columns", "time_zone", "price_unit", "share_unit")
    with located(name):
        for key in value.keys() - keys:
            raise InputError(f"{quoted(key)} is not known. {suggestion(str(key), keys)}")
        if not isinstance(columns := value.get("columns", {}), Mapping):
            raise wrong_type("columns", 'a dict such as {"Sent": "time"}', columns)
        named = {text("columns", heading): text("columns", field) for heading, field in columns.items()}
        return Choices(named, *(optional_text(key, value.get(key)) for key in keys[1:]))
