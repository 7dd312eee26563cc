"""Two versions of a day side by side."""

import pytest

from crosslens.core.files.library import built_ins
from crosslens.core.whatif.before_and_after import (
    before_and_after,
    beside_normal_day,
    changed_fills,
    fills_in_brief,
    normal_day,
    results_of,
)
from support.books import order, quote, scenario


def played(day):
    return day, results_of(day)


def test_an_order_that_takes_shares_from_another_names_both():
    book = [*quote(), order("sell", "sell 400 MOC"), order("first", "buy 400 LOC 10.05", "15:41")]
    before, after = (played(scenario(book, order("second", "buy 400 LOC 10.05", at))) for at in ("15:42", "15:40"))
    assert before_and_after(before[1], after[1]) == "Close still $10.05, 400 shares"
    assert fills_in_brief(changed_fills(before, after)) == (
        "Buy 400 LOC @ $10.05 of 15:41 fills 400 → 0, buy 400 LOC @ $10.05 of 15:40 fills 0 → 400"
    )
    assert fills_in_brief(changed_fills(before, before)) == "Every order fills as before"


def test_the_users_order_is_named_first_and_the_rest_are_counted():
    sells = [order(f"s{size}", f"sell {size} LOC 10.05") for size in (100, 200, 300, 400)]
    buys = [order("mine", "buy 50 MOC", mine=True), order("fund", "buy 950 MOC")]
    changed = changed_fills(played(scenario(quote(), sells)), played(scenario(quote(), sells, buys)))
    assert fills_in_brief(changed) == "Your buy 50 MOC fills 0 → 50, buy 950 MOC fills 0 → 950 and 4 more change"


def told(name):
    actual = played(built_ins()[name].load())
    normal = played(normal_day(actual[0]))
    return beside_normal_day(normal[1], actual[1], changed_fills(normal, actual))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("secondary-vwap", "Close $63.5329 with no cross. On a normal day, $63.42 on 6,000 shares"),
        ("auxiliary", "Close $22.40 on 120,000 shares. On a normal day, $21.70 on 101,000 shares"),
        ("bounded-pause", "Close $28.50 on 5,000 shares. On a normal day, $29.20 on 6,000 shares"),
        ("secondary-no-close", "No close. On a normal day, $18.38 on 1,200 shares"),
    ],
)
def test_a_contingency_beside_the_normal_day(name, text):
    assert told(name) == text


def test_only_the_case_that_is_about_that_ends_as_a_normal_day_would():
    days = {each.name: each.load() for each in built_ins().values() if each.group == "contingencies"}
    troubled = [name for name, day in days.items() if normal_day(day).events != day.events]
    assert [name for name in troubled if told(name).startswith("As on a normal day")] == ["early-pause"]
