from decimal import Decimal

import pytest

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import counted, parse_decimal, parse_shares, short_shares


@pytest.mark.parametrize(
    ("value", "mark", "number"),
    [
        ("1,234.5", None, "1234.5"),
        ("1.234,5", None, "1234.5"),
        ("1 234,5", None, "1234.5"),
        ("1'234.5", None, "1234.5"),
        ("1,234,567", None, "1234567"),
        ("0,125", None, "0.125"),
        ("1,500", ".", "1500"),
        ("1,500", ",", "1.5"),
        (10.1, None, "10.1"),
    ],
)
def test_decimals(value, mark, number):
    assert parse_decimal(value, "a number", mark) == Decimal(number)


@pytest.mark.parametrize(
    "value",
    ["", "1,500", "1,2,3", "1 2", "nan", "1e999999999", float("inf"), True, None, [1], "1." + "0" * 30 + "1", 10**50],
)
def test_what_is_not_one_plain_number_is_refused(value):
    with pytest.raises(InputError):
        parse_decimal(value, "a number")


@pytest.mark.parametrize(
    ("value", "mark", "shares"),
    [
        ("1,500", None, 1500),
        ("1.500", ",", 1500),
        ("200K", None, 200_000),
        ("1,2 m", None, 1_200_000),
        (100.0, None, 100),
    ],
)
def test_shares(value, mark, shares):
    assert parse_shares(value, mark) == shares


@pytest.mark.parametrize(
    ("value", "mark", "cause"),
    [
        ("1.000", None, "ambiguous"),
        ("1.000", ".", "ambiguous"),
        ("1,000", ",", "ambiguous"),
        ("1.5", None, "whole number"),
        (0, None, "from 1 to"),
        ("1000m", None, "999,999,999"),
        ("k", None, "not a number of shares"),
    ],
)
def test_bad_shares(value, mark, cause):
    with pytest.raises(InputError, match=cause):
        parse_shares(value, mark)


def test_words_for_numbers():
    assert [short_shares(n) for n in (950, 250_000, -1_250_000, 2e9)] == ["950", "250k", "-1.25M", "2B"]
    assert [counted(n, "order") for n in (1, 1200)] == ["1 order", "1,200 orders"]
    assert quoted(10**5000) == "a huge number"
