"""The course as a newcomer meets it: each word is explained before it is used, and each answer has its reason."""

import re
from functools import cache

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.lesson import Ask, Part, Show
from crosslens.core.exchange.model.orders import OrderType
from crosslens.core.exchange.model.prices import CENT, format_price
from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.teaching.classroom.questions import Question
from crosslens.core.teaching.course import course, short_class
from crosslens.core.teaching.lessons.pages import A_GUESS, check
from crosslens.core.teaching.lessons.worksheet import figures_in, passages, worksheet
from support.books import order, quote, scenario

# A term, and the words that explain it.
EXPLAINED_BY = {
    r"\bbids?\b": "price is the bid",
    r"\b(the ask|offers?)\b": "is the ask or offer",
    r"\bquote\b": "The two are the quote",
    "continuous book": "waits in the continuous book",
    r"\bMOC\b": "(MOC) order takes any price",
    r"\bLOC\b": "(LOC) order has a limit",
    r"\bticks?\b": "called ticks",
    r"\bfill": "An order fills when",
    r"\bdemand\b": "curve is demand",
    r"\bsupply\b": "curve is supply",
    r"\bsteps? A\b": "That is step A",
    r"\bstep B\b": "Step B: Keep",
    r"\bstep C\b": "Step C: Drop",
    r"\bstep D\b": "Step D: Of the prices",
    r"\bstep E\b": "Step E: If",
    r"pass(es)? over": "passes over an order: a buyer",
    "imbalance": "least imbalance: MOC and LOC shares in excess",
    "heavy side": "the heavy side, the one with shares left",
    "midpoint": "The midpoint is halfway",
    "indicator": "it publishes an indicator",
    "reference": "is where on-close orders match best",
    "near price": "It is where the curves cross now",
    "far price": "leaves the continuous book out",
    "cut-off": "each such time is a cut-off",
    "late LOC": "is still taken, as a late LOC",
    r"\bIO\b": "imbalance-only (IO) order",
    "threshold": "The threshold lies beyond the quote",
    r"\bVWAP\b": "average price (VWAP)",
    "contingency": "is called a contingency",
    r"\bNYSE\b": "Stock Exchange (NYSE)",
    "collar": "Two collars bound its price",
    r"\bETC\b": "Extended Trading Close (ETC)",
}
# A scored multiple-choice question, and the earlier words that it follows from.
FOLLOWS_FROM = {
    ("loc-price", 1): "the cross has one price for all",
    ("nyse", 1): "NYSE takes only those that offset",
    ("choose-an-order", 1): "MOC orders must arrive before 15:55",
    ("choose-an-order", 2): "until 15:58 a LOC is still taken",
    ("choose-an-order", 3): "is taken until 16:00",
}
each_route = pytest.mark.parametrize("route", [course, short_class])


@cache
def steps_of(name):
    return list(passages(play(open_scenario(name))))


def steps_on(route):
    return [(lesson.source, each) for lesson in route().lessons for each in steps_of(lesson.source)]


def all_that_is_said(passage):
    """The step, its answer, and the verdicts on wrong prices near and far."""
    page = passage.sent.page
    said = [page.title, page.text, page.answer, *(words for _, words in page.choices)]
    if page.ask is Ask.PRICE:
        guesses = (passage.prediction.price + ticks * CENT for ticks in (-500, *range(-12, 13), 500))
        said += [check(passage.journal, passage.index, format_price(each)).text for each in guesses]
    return " ".join(said)


@each_route
def test_no_term_is_used_before_the_step_that_explains_it(route):
    waiting, early = dict(EXPLAINED_BY), []
    for name, passage in steps_on(route):
        waiting = {term: words for term, words in waiting.items() if words not in passage.page.text}
        said = all_that_is_said(passage)
        early += [(name, passage.index, term) for term in waiting if re.search(term, said, re.IGNORECASE)]
    assert early == []
    assert route is short_class or not waiting


@each_route
def test_a_choice_follows_from_what_was_taught_or_is_called_a_guess(route):
    taught = ""
    for name, passage in steps_on(route):
        page = passage.page
        assert page.is_guess == page.text.endswith(A_GUESS)
        if page.ask is Ask.CHOICE and not page.is_guess:
            assert FOLLOWS_FROM[name, passage.index] in taught
        taught += page.text


def test_the_class_has_what_a_broker_needs_and_ends_on_a_recap():
    steps = [each for _, each in steps_on(short_class)]
    journals = {each.journal for each in steps}
    assert any(each.page.order and each.page.order.type is OrderType.IO for each in steps)
    assert any(not each.closing_cross.shares for each in journals)
    assert any(each.page.highlight is Part.HISTORY and each.journal.closing_cross.shares > 10**6 for each in steps)
    recap = steps[-1].page
    assert recap.show is Show.TEXT and recap.title.startswith("Recap")
    assert re.search(r"MOC.*15:55.*LOC.*15:58.*IO.*16:00.*15:50.*cancel", recap.text, re.DOTALL)


@pytest.mark.parametrize("name", built_ins())
def test_a_reveal_gives_a_reason_and_not_the_next_answer(name):
    questions = [each for each in worksheet(play(open_scenario(name))) if each.is_question]
    for asked, following in zip(questions, [*questions[1:], None], strict=True):
        assert len(re.findall(r"\.(?: |$)", asked.page.answer)) >= 2
        assert following is None or following.figure not in figures_in(asked.page.answer)


def test_the_shares_wait_for_their_own_question_on_a_phone_too():
    steps = [{"text": "Well?", "ask": ask, "at": "15:56"} for ask in ("price", "shares")]
    lesson = scenario(quote(), order("b", "buy 700 MOC"), order("s", "sell 900 LOC 10.05"), steps=steps)
    price, shares = (Question(lesson, index, "q").summary().answer for index in range(2))
    assert price.startswith("The cross trades at $10.05. Step C decides") and "700" not in price
    assert "700 shares will buy and 900 will sell" in shares
