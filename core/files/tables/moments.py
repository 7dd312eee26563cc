"""A cell's time, with any date and zone, as a day and a time in New York."""

import datetime
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.times import DAY, HOUR, SECOND, Time, clock, parse_time
from crosslens.core.files.tables.choices import zone_named

_NEW_YORK = ZoneInfo("America/New_York")
_LAST_TIME = 2**63
_DATE = (
    r"(?:19|20)\d{6}|\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}|\d{1,2} [a-z]{3,9}\.? \d{4}|[a-z]{3,9}\.? \d{1,2},? \d{4}"
    r"|\d\d[a-z]{3}\d{2,4}|[a-z]{3}-\d{1,2}-\d{4}"
)
_STAMP = re.compile(
    rf"(?:0 days |0D|(?:[a-z]{{3,9}},? )??(?P<day>{_DATE})(?P<joint>,? +|[-T;D_]|(?=\d{{6}}$)))?"
    r"(?P<time>\d{1,2}(?::\d\d){1,2}(?:[.,]\d+)?(?: ?[ap]\.?m\.?)?|\d{1,2} ?[ap]\.?m\.?|[012]\d[0-5]\d[0-5]\d)"
    rf" ?\(?(?P<zone>[a-z/_]*(?:[+-]\d\d?:?(?:\d\d)?)?)\)?(?:,? (?P<later>{_DATE}))?",
    re.IGNORECASE,
)
_DATE_FIRST = re.compile(rf"({_DATE})(?:[ T;,].*)?", re.IGNORECASE)
# 20250627 after a spreadsheet has taken it for a number.
_DATE_AS_NUMBER = re.compile(r"(19|20)[,. ]?(\d{3})[,. ]?(\d{3})(?:\.0+)?")
_DATE_FORMS = "%Y%m%d", "%Y %m %d", "%m %d %Y", "%d %m %Y", "%m %d %y", "%d %m %y", "%d %b %Y", "%d %b %y", "%b %d %Y"
_COUNT = re.compile(r"([0-9]{5,20})(?:[.,]([0-9]{1,9}))?")
# A spreadsheet's time that has lost its format. Five decimals settle the second.
_PART_OF_A_DAY = re.compile(r"0[.,][0-9]{5,20}")
_HALF_OF_DAY_IS_CLEAR = re.compile(r"\d ?[ap]\.?m|\dT\d|Z$|:\d\d(\.\d+)? ?[+-]\d\d:?\d\d$|^[\d.,]{7,}$", re.IGNORECASE)
# By its digits, a count since 1970 is in seconds or in smaller parts of one.
_EPOCH_UNITS = {10: SECOND, 13: 10**6, 16: 10**3, 18: 1, 19: 1, 20: 1}
# Outside these hours, five digits might be hours, minutes and seconds run together.
_SECONDS_OF_A_SESSION = range(9 * 3600, 20 * 3600)


class Moment(NamedTuple):
    """`day` is as written, unless the time was converted. `zoned` is false where Eastern time was only assumed."""

    day: str
    at: Time
    zoned: bool


@lru_cache(maxsize=4096)
def read_moment(text: str, day: str = "", zone: str | None = None) -> Moment:
    """`day` and `zone` come from elsewhere in the table, and are for a cell that has none of its own."""
    stamp = _STAMP.fullmatch(" ".join(text[:80].split()))
    if stamp and (not stamp["zone"] or zone_named(stamp["zone"])):
        time = stamp["time"]
        at = parse_time(":".join(re.findall("..", time)) if time.isdigit() else time)
        day = stamp["day"] or stamp["later"] or day
        # FIX and Interactive Brokers mark UTC with a dash after the date.
        zone = stamp["zone"] or zone or ("UTC" if stamp["joint"] == "-" and day.isdigit() else None)
    elif count := _COUNT.fullmatch(text):
        digits, fraction = count[1], int((count[2] or "").ljust(9, "0"))
        if unit := _EPOCH_UNITS.get(len(digits)):
            day, local = in_new_york(int(digits) * unit + fraction * unit // SECOND)
            return Moment(day, parse_time(text) if local is None else local, True)
        if len(digits) == 14 and int(digits) < DAY:
            at = int(digits)
        else:
            at = int(digits) * SECOND + fraction if int(digits) in _SECONDS_OF_A_SESSION else parse_time(text)
    elif _PART_OF_A_DAY.fullmatch(text):
        at = round(float(text.replace(",", ".")) * DAY / SECOND) * SECOND % DAY
    elif re.fullmatch(r"\d[.,]\d+e\+\d+", text, re.IGNORECASE):
        raise InputError(f"{quoted(text)} is a time that a spreadsheet has rounded. Export it again without one.")
    else:
        at = parse_time(text)
    if zone is None:
        return Moment(day, at, False)
    if (known := zone_named(zone)) is None:
        raise InputError(f"{quoted(zone)} is not a time zone. Write it like UTC, ET or Europe/London.").about("zone")
    return Moment(day, at, True) if known == _NEW_YORK else Moment(*_converted(day, at, known, text), True)


def _converted(day: str, at: Time, zone: datetime.tzinfo, text: str) -> tuple[str, Time]:
    found = []
    # With no date, only a zone that changes its clocks when New York does gives one answer.
    for date in dates_meant(day) or [datetime.date(2025, month, 20) for month in (1, 3, 7)]:
        wall = datetime.datetime.combine(date, datetime.time(), zone) + datetime.timedelta(seconds=at // SECOND)
        found.append(in_new_york(int(wall.timestamp()) * SECOND + at % SECOND))
    name, time = found[0]
    if time is None or any(other != time for _, other in found):
        raise InputError(
            f"the time {quoted(text)} is in {zone}, so it needs a date like 2025-06-27 to settle daylight saving."
        )
    return name if dates_meant(day) else day, time


@lru_cache(maxsize=256)
def dates_meant(day: str) -> tuple[datetime.date, ...]:
    """Both readings of `03/04/2025`, the American one first. Empty if it is no date."""
    text, found = re.sub(r"([a-z]{3})[a-z]*", r" \1 ", day[:40], flags=re.IGNORECASE), []
    for form in _DATE_FORMS:
        with suppress(ValueError):
            found.append(datetime.datetime.strptime(" ".join(re.findall(r"\w+", text)), form).date())
    # Only those who put the day first write a date with full stops.
    return tuple(found[-1:] if "." in day else found)


def date_in(text: str) -> str:
    """The date with which a cell begins, or nothing."""
    number = _DATE_AS_NUMBER.fullmatch(text)
    found = _DATE_FIRST.fullmatch("".join(number.groups()) if number else text[:80])
    return found[1] if found and dates_meant(found[1]) else ""


def may_be_afternoon(text: str) -> bool:
    """Whether a time is written as a 12-hour clock might show it, with no AM or PM."""
    return not _HALF_OF_DAY_IS_CLEAR.search(text[:80])


def looks_like_time(text: str) -> bool:
    """A number is not enough, and nor is midnight, which many programs put after a date."""
    with suppress(InputError):
        return ":" in text and read_moment(text).at > 0 and not re.search(r"[ T]00:00:00", text)
    return bool(_STAMP.fullmatch(text[:80])) and ":" in text


def in_new_york(utc: int) -> tuple[str, Time | None]:
    """The date and the time there, from nanoseconds since 1970. The time is None if `utc` is out of range."""
    if not 0 <= utc < _LAST_TIME:
        return "undated", None
    day, hour_starts = _hour_in_new_york(utc // HOUR)
    return day, hour_starts + utc % HOUR


@lru_cache(maxsize=256)
def _hour_in_new_york(utc_hour: int) -> tuple[str, Time]:
    """The date there, and the time at which this hour starts."""
    local = datetime.datetime.fromtimestamp(utc_hour * 3600, _NEW_YORK)
    return local.date().isoformat(), clock(local.hour)
