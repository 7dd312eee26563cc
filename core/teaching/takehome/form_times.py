"""When each row of a form's responses was sent. Times are found by their form, under headings in any language."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta, timezone

_TIME = re.compile(
    r"(?P<date>\d{1,4}[./-] ?\d\d?[./-] ?\d{1,4}|(?:[A-Za-z]+, )?\d\d? [A-Za-z]+ \d{4})\.?[,T ]+"
    r"(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:\.\d+)?)?"
    r"(?: ?(?P<half>[AaPp])\.? ?[Mm]\b\.?)?"
    r" ?(?:(?P<utc>Z|GMT|UTC)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?|[A-Z]{3,4})"
)
_PLAIN_DATES = ("%Y %m %d", "%d %B %Y", "%d %b %Y", "%A %d %B %Y")
_MONTH_FIRST, _DAY_FIRST = ("%m %d %Y", "%m %d %y"), ("%d %m %Y", "%d %m %y")


def times_of(rows: Sequence[Sequence[str]]) -> list[tuple[datetime, ...]]:
    """Return every time that each row may mean: none, one, or several.

    There are several if the form has a start and an end, or if no row shows whether 03/04 is in March or April.
    """
    readings: list[list[datetime | None]] = []
    for column in range(max(map(len, rows), default=0)):
        cells = [_TIME.fullmatch(" ".join(row[column].split())) if column < len(row) else None for row in rows]
        both = [[cell and _time(cell, order) for cell in cells] for order in (_MONTH_FIRST, _DAY_FIRST)]
        counts = [sum(map(bool, times)) for times in both]
        readings += [times for times, read in zip(both, counts, strict=True) if read == max(counts) > 0]
    found = [tuple(time for times in readings if (time := times[at])) for at in range(len(rows))]
    return [times[:1] if len(set(times)) == 1 else times for times in found]


def _time(cell: re.Match[str], order: tuple[str, ...]) -> datetime | None:
    date, hour = " ".join(re.findall(r"\w+", cell["date"])), int(cell["hour"])
    if cell["half"]:
        hour = hour % 12 + 12 * (cell["half"] in "Pp")
    offset = timedelta(hours=int(cell["hours"] or 0), minutes=int(cell["minutes"] or 0))
    for layout in (*_PLAIN_DATES, *order):
        with suppress(ValueError):
            zone = timezone(-offset if cell["sign"] == "-" else offset) if cell["utc"] or cell["sign"] else None
            day = datetime.strptime(date, layout)
            return day.replace(hour=hour, minute=int(cell["minute"]), second=int(cell["second"] or 0), tzinfo=zone)
    return None
