import datetime

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import SECOND, clock, format_countdown, format_time, parse_time, short_time


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("15:50", "15:50:00"),
        ("3:50 PM", "15:50:00"),
        ("4 p.m. ET", "16:00:00"),
        ("12:00 am", "00:00:00"),
        ("12:30PM", "12:30:00"),
        ("15:54:59,5", "15:54:59.5"),
        ("15:54:50.000000001", "15:54:50.000000001"),
        (datetime.time(9, 30, 0, 250_000), "09:30:00.25"),
    ],
)
def test_times_are_read_and_written(value, text):
    assert format_time(parse_time(value)) == text


@pytest.mark.parametrize(
    "value",
    [
        "",
        "15",
        "24:00:00",
        "15:60:00",
        "15:50:60",
        "13:00 PM",
        "15:50 UTC",
        1550,
        datetime.time(9, tzinfo=datetime.UTC),
    ],
)
def test_a_bad_time_is_refused(value):
    with pytest.raises(InputError, match="is not a time"):
        parse_time(value)


def test_short_forms():
    assert [short_time(time) for time in (clock(15, 55), clock(15, 55, 1))] == ["15:55", "15:55:01"]
    assert [format_countdown(span) for span in (0, 1, 108 * SECOND, clock(0, 16), clock(1, 2, 3))] == [
        "0:00",
        "0:01",
        "1:48",
        "16m 00s",
        "1h 02m",
    ]
