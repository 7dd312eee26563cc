"""Times are integer nanoseconds since midnight, Eastern wall-clock time."""

import datetime
import re
from functools import cache
from typing import TypeAlias

from crosslens.core.exchange.model.errors import InputError, quoted

Time: TypeAlias = int

SECOND: Time = 1_000_000_000
MINUTE: Time = 60 * SECOND
HOUR: Time = 60 * MINUTE
DAY: Time = 24 * HOUR

# The form that crosslens itself writes, which a large file has on every line.
_AS_SAVED = re.compile(r"((?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9])(?:\.([0-9]{1,9}))?")
_TIME = re.compile(
    r"\s*([0-9]{1,2})(?::([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]{1,9}))?)?)?\s*(?:([ap])\.?m\.?)?\s*(?:e[sd]?t)?\s*",
    re.IGNORECASE,
)


def clock(hour: int, minute: int = 0, second: int = 0) -> Time:
    return hour * HOUR + minute * MINUTE + second * SECOND


OPEN = clock(9, 30)
USUAL_CLOSE = clock(16)


@cache
def _whole_seconds(text: str) -> Time:
    return clock(*map(int, text.split(":")))


@cache
def _clock_text(seconds: int) -> str:
    return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"


def parse_time(value: object) -> Time:
    """Read `15:50`, `15:54:59.999`, `3:50 PM` or a TOML time."""
    if type(value) is str and (usual := _AS_SAVED.fullmatch(value)):
        return _whole_seconds(usual[1]) + (int(usual[2].ljust(9, "0")) if usual[2] else 0)
    if isinstance(value, datetime.time) and value.tzinfo is None:
        return clock(value.hour, value.minute, value.second) + value.microsecond * 1000
    match = _TIME.fullmatch(value) if isinstance(value, str) else None
    if match:
        hours, minutes, seconds, fraction, half = match.groups()
        hour, minute, second = int(hours), int(minutes or 0), int(seconds or 0)
        valid = 1 <= hour <= 12 if half else hour < 24 and minutes is not None
        if valid and minute < 60 and second < 60:
            if half:
                hour = hour % 12 + (12 if half in "pP" else 0)
            return clock(hour, minute, second) + (int(fraction.ljust(9, "0")) if fraction else 0)
    raise InputError(f"{quoted(value)} is not a time. Write it like 15:50, 15:54:59.5 or 3:50 PM.")


def format_time(time: Time) -> str:
    """Write a time as `15:55:00`, with a fraction only where there is one."""
    seconds, fraction = divmod(time, SECOND)
    text = _clock_text(seconds)
    return f"{text}.{fraction:09d}".rstrip("0") if fraction else text


def short_time(time: Time) -> str:
    """Write a time as `15:55` on a whole minute, and otherwise as `format_time` does."""
    return format_time(time)[:5] if time % MINUTE == 0 else format_time(time)


def format_countdown(span: Time) -> str:
    """Write the time left as `1:48`, rounded up so that 0:00 is never shown early.

    From ten minutes up it has units, as `16m 00s` or `1h 02m`, since `16:00` would be read as a time of day."""
    minutes, seconds = divmod(-(-span // SECOND), 60)
    if minutes >= 60:
        return f"{minutes // 60}h {minutes % 60:02d}m"
    return f"{minutes}m {seconds:02d}s" if minutes >= 10 else f"{minutes}:{seconds:02d}"
