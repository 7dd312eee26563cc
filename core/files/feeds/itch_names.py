"""The date in an ITCH file's name. The messages themselves hold only the time of day."""

import contextlib
import datetime
import re

# As in 01302019.NASDAQ_ITCH50.gz, S112825-v50.txt.gz, 20190130.itch and open-2023-08-22.itch.
_FORMS = {
    r"(?<!\d)\d{4}20\d\d(?!\d)": "%m%d%Y",
    r"^[Ss](\d{6})-v\d": "%m%d%y",
    r"(?<!\d)20\d{6}(?!\d)": "%Y%m%d",
    r"(?<!\d)20\d\d-\d\d-\d\d(?!\d)": "%Y-%m-%d",
}


def date_named(name: str) -> datetime.date | None:
    """The one date that a file's name holds. None if it has none, or several."""
    found = set()
    for pattern, form in _FORMS.items():
        for digits in re.findall(pattern, name):
            with contextlib.suppress(ValueError):
                found.add(datetime.datetime.strptime(digits, form).date())
    return found.pop() if len(found) == 1 else None
