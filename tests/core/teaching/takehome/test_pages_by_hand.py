"""A page has what its words speak of, and all that a student needs to work its questions out."""

import os
import re
from decimal import ROUND_HALF_UP, Decimal
from html import unescape

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.files.library import open_scenario
from crosslens.core.teaching.course import course
from crosslens.core.teaching.takehome.homework import set_homework
from crosslens.core.teaching.takehome.key import read_key
from crosslens.core.teaching.takehome.lesson_page import lesson_html
from crosslens.core.teaching.takehome.roster import Student
from support.by_hand import Row, fills, work_out

STUDENTS = 12 * int(os.environ.get("CROSSLENS_EXAMPLES", "1"))
# Words in a step's text, and what must then stand beside it.
SPEAKS_OF = {
    r"\bcurves?\b|\bpicture\b": "<svg",
    r"over time|Time runs across": "The indicator, up to",
    r"\b(lanes?|bars?|timeline|ladder|tiles?|tabs?|ticket)\b": "a part that no page has",
    r"Each tier": "<th>Tier</th>",
}


def sections(html):
    return re.findall("<section.*?</section>", unescape(html.decode()), re.DOTALL)


def rows_in(section):
    rows = (re.findall("<td.*?>(.*?)</td>", row) for row in re.findall("<tr.*?</tr>", section))
    return [row for row in rows if row]


def book_in(section):
    """The ids and the orders of the table, at the prices at which they work."""
    lines = rows_in(section)
    return [line[1] for line in lines], [
        Row(kind.startswith("buy"), kind.split()[1], int(shares.replace(",", "")), price_in(limits[-1]))
        for _, _, kind, shares, *limits in lines
    ]


def price_in(words):
    return None if words == "any" else parse_price(words)


def range_after(words, section):
    return tuple(map(parse_price, re.search(words + r" (\$[\d.]+\d) to (\$[\d.]+\d)", section).groups()))


def test_the_steps_as_worded_settle_every_book_of_the_homework(tmp_path):
    set_homework([Student(f"Student {number}") for number in range(STUDENTS)], 7, tmp_path)
    for paper in read_key(tmp_path).papers:
        *books, _ = sections((tmp_path / "students" / paper.file).read_bytes())
        for section, solution in zip(books, paper.books, strict=True):
            names, rows = book_in(section)
            worked = work_out(rows, sum(range_after("quote is", section)) // 2, range_after("allows", section))
            filled = {name for name, shares in zip(names, fills(rows, worked.price), strict=True) if shares}
            assert (*worked, filled) == (parse_price(solution.price), solution.shares, solution.step, {*solution.fills})


def test_homework_on_the_steps_of_the_class_cites_nothing_else(tmp_path):
    set_homework([Student("Ada")], 7, tmp_path, "ABC")
    books = sections(next((tmp_path / "students").iterdir()).read_bytes())[:-1]
    assert len(books) == 3 and not re.search("threshold|rules", " ".join(books))


def test_the_opening_cross_follows_from_its_page():
    (section,) = sections(lesson_html(scenario := open_scenario("opening-cross")))
    rows = book_in(section)[1]
    bid, ask = (
        best(r.limit for r in rows if r.kind == "LIMIT" and r.buys == buys)
        for best, buys in ((max, True), (min, False))
    )
    assert work_out(rows, (bid + ask) // 2).price == play(scenario).record.crosses[0].price


def average(weighted):
    total = sum(Decimal(weight.replace(",", "")) * Decimal(price[1:]) for weight, price in weighted)
    mean = total / sum(Decimal(weight.replace(",", "")) for weight, _ in weighted)
    return parse_price(str(mean.quantize(Decimal("0.0001"), ROUND_HALF_UP)))


def test_an_average_follows_from_its_page():
    (vwap,), (twam,) = (sections(lesson_html(open_scenario(name))) for name in ("secondary-vwap", "etp-twam"))
    assert "dollars traded from 15:55" in vwap and "average of the samples" in twam
    assert [
        average([(shares, price) for time, _, shares, price in rows_in(vwap) if time >= "15:55"]),
        average([(count, price) for _, count, price in rows_in(twam) if price.startswith("$")]),
    ] == [play(open_scenario(name)).record.official_close.price for name in ("secondary-vwap", "etp-twam")]


@pytest.mark.parametrize("name", [each.source for each in course().lessons])
def test_a_step_has_what_it_speaks_of(name):
    for section in sections(lesson_html(open_scenario(name))):
        text = re.search('<p class="text">(.*?)</p>', section, re.DOTALL)[1]
        assert [words for words, part in SPEAKS_OF.items() if re.search(words, text) and part not in section] == []
        tiles = dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", section))
        marked = dict(re.findall(r">(Reference|Near|Far) (\$[\d.]+)<", section))
        assert "—" not in tiles.values() and (not tiles or marked.items() <= tiles.items())
        assert "Forecast" not in section


@pytest.mark.parametrize("name", ["opening-cross", "secondary-vwap"])
def test_the_moment_before_a_cross_is_put_in_words(name):
    (section,) = sections(lesson_html(open_scenario(name)))
    assert "just before" in section and ":59.999" not in section
