"""The built-in lessons. Each result here but the full-size one can be worked out by hand from its file."""

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.lesson import Show
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.files.library import built_ins
from crosslens.core.teaching.lessons.moment import QUESTIONS
from crosslens.core.teaching.lessons.pages import page, problems, with_suggested_orders
from crosslens.core.teaching.lessons.spoilers import spoilers
from support.books import order, quote
from support.books import scenario as written

# The close, the shares crossed, the deciding step, and the close once the suggested order is in.
RESULTS = {
    "why-the-close": ("10.02", 900, "C", "10.02"),
    "most-shares": ("10.03", 700, "A", "10.03"),
    "least-imbalance": ("20.04", 600, "B", "20.04"),
    "shares-left": ("30.06", 600, "C", "30.06"),
    "midpoint": ("40.05", 1000, "D", "40.095"),
    "three-prices": ("25.08", 3000, "C", "25.08"),
    "near-price": ("50.04", 10000, "C", "50.04"),
    "cut-offs": ("15.02", 700, "C", "15.02"),
    "either-side": ("18.07", 2500, "C", "18.10"),
    "loc-price": ("12.04", 700, "A", "12.04"),
    "who-fills": ("50.00", 1000, "C", "50.00"),
    "late-loc": ("22.08", 1200, "C", "22.03"),
    "imbalance-only": ("35.12", 1500, "C", "35.04"),
    "threshold": ("10.90", 600, "E", "10.90"),
    "sell-imbalance": ("60.05", 3000, "C", "60.05"),
    "full-size-close": ("62.56", 1_492_112, "C", "62.56"),
    "last-sale": ("45.06", 2000, "C", "45.06"),
    "nyse": ("30.03", 1000, "C", "30.03"),
    "rule-changes": ("28.08", 2400, "C", "28.08"),
    "pause-into-close": ("21.40", 1200, "A", "21.40"),
    "failed-cross": ("16.02", 0, None, "16.02"),
    "etp-close": ("80.12", 0, None, "80.12"),
    "collars": ("18.50", 0, None, "18.50"),
    "short-sales": ("17.96", 400, "C", "17.96"),
    "after-the-cross": ("20.00", 600, "C", "20.00"),
    "choose-an-order": ("42.04", 4000, "C", "42.04"),
}
# What each lesson sets out to show, as its pages say it.
POINTS = {
    "near-price": "The near price went from $50.40 to $50.04. The reference price at 15:55, $50.01,",
    "least-imbalance": "The imbalance is 400 at $20.03, 0 at $20.04 and 500 at $20.05.",
    "three-prices": "Reference, $25.01: where do on-close orders pair inside the quote? Near, $25.08",
    "cut-offs": '"stuck" buys 200 and "in-time" 500. 15:55:00 is not before 15:55, so "too-late" is refused.',
    "either-side": "b2 is accepted and gets 500, as Nasdaq takes either side. Without it, 2,000 would trade.",
    "who-fills": 'That leaves 100 for "second", 0 for "third" and 0 for "hidden".',
    "late-loc": '"late" is re-priced to $22.03',
    "imbalance-only": "300 of its 500 shares traded",
    "threshold": '"second" gets 200 of 600, and the other 400 are cancelled.',
    "sell-imbalance": "it still reads 800 to sell",
    "last-sale": "The last sale is $45.00.",
    "rule-changes": "All three requests succeed, and the close is $28.04.",
    "collars": "The collars are now $18.00 to $22.00.",
    "etp-close": "it would close at $79.50, from the last consolidated sale.",
    "short-sales": "The short MOC works at $17.96, a tick above the bid.",
}
LONGEST_TEXT, LONGEST_SLIDE = 220, 340

each_lesson = pytest.mark.parametrize("name", RESULTS)


def lesson(name):
    return built_ins()[name].load()


def pages_of(scenario):
    journals = {each: play(each) for each in {with_suggested_orders(scenario, n) for n in range(len(scenario.steps))}}
    return [page(journals[with_suggested_orders(scenario, n)], n) for n in range(len(scenario.steps))]


def test_every_lesson_is_pinned_here():
    assert [name for name, each in built_ins().items() if each.group == "lessons"] == list(RESULTS)


@each_lesson
def test_result(name):
    journal, followed = play(lesson(name)), play(with_suggested_orders(lesson(name)))
    before, after = (format_price(each.record.official_close.price) for each in (journal, followed))
    assert (before, journal.closing_cross.shares, journal.closing_cross.decided_by, after) == RESULTS[name]


@pytest.mark.parametrize(("name", "point"), POINTS.items())
def test_the_point_is_made(name, point):
    assert any(point in f"{each.text} {each.answer}" for each in pages_of(lesson(name)))


@each_lesson
def test_it_is_fit_for_a_projector(name):
    scenario = lesson(name)
    pages = pages_of(scenario)
    assert problems(play(scenario)) == []
    assert 4 <= len(pages) <= 7
    assert any(each.ask in QUESTIONS for each in pages)
    assert scenario.start == pages[0].at
    assert [each.at for each in pages] == sorted(each.at for each in pages)
    assert len(built_ins()[name].heading()[1]) < 90
    for each in pages:
        assert each.title
        assert max(len(each.text), len(each.answer)) <= (LONGEST_SLIDE if each.show is Show.TEXT else LONGEST_TEXT)
        assert "none" not in each.text + each.answer


@each_lesson
def test_nothing_before_a_question_gives_its_answer_away(name):
    assert spoilers(lesson(name)) == []


PRICE = {"text": "Where?", "ask": "price", "at": "15:56"}
CHOICE = {"text": "Which?", "ask": "choice", "choices": ["By time", "By size"], "correct": 1}


@pytest.mark.parametrize(
    ("title", "before", "question"),
    [
        ("It closes at $10.20", {}, PRICE),
        ("Filled by time", {}, CHOICE),
        ("", {"title": "Towards {close}"}, PRICE),
        ("", {"highlight": "ladder", "introduces": []}, PRICE),
        ("", {"highlight": "indicator"}, PRICE),
        ("", {"highlight": "log"}, PRICE | {"ask": "shares"}),
        ("", {"at": "16:00"}, PRICE | {"ask": "fills"}),
    ],
)
def test_a_spoiler_is_found(title, before, question):
    book = [*quote(), order("b1", "buy 700 MOC"), order("s2", "sell 900 LOC 10.20")]
    assert spoilers(written(book, steps=[{"text": "Words."}, question])) == []
    found = spoilers(written(book, title=title, steps=[{"text": "Words."} | before, question]))
    assert {index for index, _ in found} == {1}


@pytest.mark.parametrize("name", [name for name in RESULTS if any(step.order for step in lesson(name).steps)])
@pytest.mark.parametrize("text", ["sell 50k MOC", "buy 100 LOC 1.00", "buy 1 LIMIT 10.005"])
def test_later_steps_follow_a_different_order(name, text):
    scenario = lesson(name)
    index, step = next((index, step) for index, step in enumerate(scenario.steps) if step.order)
    pages = pages_of(scenario.adding(parse_order(text, step.at, "other")))
    assert pages[index].entered
    for each in pages[index:]:
        assert not {"[", "{"} & set(each.text + each.answer)
        assert "none" not in each.text + each.answer
