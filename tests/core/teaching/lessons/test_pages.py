import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import built_ins
from crosslens.core.teaching.lessons.pages import check, page, problems, with_suggested_orders
from support.books import event, order, quote, scenario

BOOK = [*quote(), order("b1", "buy 700 MOC"), order("s1", "sell 500 MOC"), order("s2", "sell 500 LOC 10.20")]


def lesson(*steps, events=BOOK, **settings):
    return scenario(events, steps=[{"text": "Text."} | step for step in steps], **settings)


def asking(ask, **keys):
    return play(lesson({"ask": ask, "at": "15:56"} | keys))


def test_a_step_with_no_time_keeps_the_one_before():
    journal = play(lesson({}, {"at": "15:52"}, {}, start="15:41"))
    assert [page(journal, index).at for index in range(3)] == [clock(15, 41), clock(15, 52), clock(15, 52)]


@pytest.mark.parametrize("at", ["16:00", "16:10"])
def test_a_prediction_is_put_before_its_cross(at):
    shown = page(asking("price", at=at), 0)
    assert (shown.at, shown.reveal_at) == (clock(15, 59, 59), clock(16))


def test_the_answer_is_the_engines_sentence_and_then_the_authors():
    assert page(asking("price", answer="Step {step}."), 0).answer == "The cross trades 700 shares at $10.20. Step C."


def test_an_edited_book_changes_text_and_answer():
    edited = lesson({"ask": "price", "text": "{demand:11}"}).adding(parse_order("buy 200 MOC", clock(15, 45), "x"))
    shown = page(play(edited), 0)
    assert shown.text == "900" and shown.answer.startswith("The cross trades 900 shares at $10.20. ")


def test_a_question_in_a_halt_is_about_the_halt_cross():
    halted = [event("halt", "14:00"), order("b", "buy 100 LIMIT 9.50", "14:01"), event("resume", "14:10")]
    journal = play(
        lesson({"ask": "price", "at": "14:05"}, events=[*halted, order("s", "sell 100 LIMIT 9.50", "14:02")])
    )
    assert page(journal, 0).reveal_at == clock(14, 10)
    assert check(journal, 0, "9.5").correct


def test_with_no_cross_the_price_is_the_official_close():
    journal = play(lesson({"ask": "price"}, {"ask": "shares"}, events=[]))
    assert page(journal, 0).answer.startswith("The official close is $10.00, from the previous close. No cross: ")
    assert check(journal, 0, "10").correct
    assert check(journal, 0, "11").text == "Not $11.00: that is too high."
    assert check(journal, 1, "0").correct
    assert check(play(lesson({"ask": "price"}, events=[], previous_close=None)), 0, "None").correct


@pytest.mark.parametrize(
    ("ask", "guess", "correct", "words"),
    [
        ("price", " $10.2 ", True, "Right"),
        ("price", "10,20", True, "Right"),
        ("price", "10.10", False, "600 shares could trade there"),
        ("price", "10.21", False, "a seller who would take $10.20 would be left with shares"),
        ("price", "10.205", False, "steps of $0.01"),
        ("price", "none", False, "there is a price"),
        ("shares", "0.7k", True, "Right"),
        ("shares", "1,000", False, "too many"),
        ("fills", {"ask", "b1", "s1", "s2"}, True, "Right"),
        ("fills", "ASK, b1 s1;s2", True, "Right"),
        ("fills", {"bid", "b1", "s1", "s2"}, False, "You left out ask. Nothing goes to bid."),
        ("fills", set(), False, "You left out ask, b1, s1, s2."),
    ],
)
def test_verdicts(ask, guess, correct, words):
    verdict = check(asking(ask), 0, guess)
    assert verdict.correct is correct
    assert words in verdict.text


@pytest.mark.parametrize(
    ("name", "index", "guess", "words"),
    [
        ("least-imbalance", 2, "20.03", "larger imbalance, 400"),
        ("midpoint", 1, "40.04", "further from the midpoint, $40.05"),
    ],
)
def test_a_wrong_price_is_told_what_dropped_it(name, index, guess, words):
    assert words in check(play(built_ins()[name].load()), index, guess).text


@pytest.mark.parametrize(
    ("ask", "guess"),
    [("price", "high"), ("price", ""), ("price", {"b1"}), ("shares", "-1"), ("fills", "zz"), (None, "1")],
)
def test_a_guess_that_cannot_be_read_is_refused(ask, guess):
    with pytest.raises(InputError):
        check(asking(ask), 0, guess)


def test_the_choices_are_the_orders_open_at_the_question():
    others = [order("rejected", "buy 100 MOC", "15:55"), order("later", "sell 100 IO 10.00", "15:57")]
    choices = page(play(lesson({"ask": "fills", "at": "15:56"}, events=BOOK + others)), 0).choices
    assert [name for name, _ in choices] == ["bid", "ask", "b1", "s1", "s2"]
    assert choices[-1][1] == "s2: sell 500 LOC @ $10.20"


def test_an_order_step_takes_the_suggestion_or_any_other_order():
    book = lesson({"ask": "order", "at": "15:52", "order": "buy 100 MOC"}, {"at": "15:56", "text": "{order:mine}"})
    first = page(play(book), 0)
    assert (first.order, first.entered, first.answer) == (parse_order("buy 100 MOC", clock(15, 52), "you1"), False, "")
    assert page(play(with_suggested_orders(book)), 1).text == "buy 100 MOC"
    answered = book.adding(parse_order("sell 300 MOC", clock(15, 53), "own"))
    assert page(play(answered), 0).entered
    assert page(play(answered), 1).text == "sell 300 MOC"
    assert with_suggested_orders(answered) == answered
    assert not page(play(book.adding(parse_order("sell 300 MOC", clock(15, 45), "own"))), 0).entered


def test_two_order_steps_at_one_time_each_need_an_order():
    book = lesson({"ask": "order", "order": "buy 100 MOC"}, {"ask": "order", "order": "sell 200 MOC"})
    journal = play(with_suggested_orders(book, 1))
    assert [page(journal, index).entered for index in (0, 1)] == [True, False]
    assert "sell 200 MOC" in page(play(with_suggested_orders(book)), 1).answer


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ({"text": " "}, "no text"),
        ({"title": "{clos}"}, "Did you mean close?"),
        ({"answer": "{filled:x}"}, "no order has the id"),
        ({"text": "It is {close"}, "no partner"),
        ({"ask": "order"}, "Suggest an order"),
        ({"ask": "order", "order": "buy lots"}, "is not an order"),
        ({"order": "buy 100 MOC"}, "never used"),
        ({"ask": "price", "text": "{close}?"}, "{close} gives the answer away"),
        ({"ask": "price", "at": "15:56", "title": "{near}"}, "{near} gives the answer away"),
        ({"ask": "price", "text": "{outcome:b1}"}, "gives the answer away"),
        ({"ask": "shares", "text": "{tradable:close}"}, "gives the answer away"),
        ({"ask": "fills", "text": "{filled:s2}"}, "gives the answer away"),
        ({"ask": "price", "highlight": "why"}, "hidden until"),
        ({"ask": "fills", "at": "15:00"}, "nothing to choose from"),
    ],
)
def test_problems(step, words):
    journal = play(lesson({}, step))
    [(index, text)] = problems(journal)
    assert index == 1
    assert words in text
    assert page(journal, 1).at


def test_a_hint_that_is_not_the_answer_is_no_problem():
    assert problems(asking("price", text="{reference} {shares} {kept:A} {limit:s2}", answer="{close}")) == []


def test_too_many_choices_are_a_problem():
    journal = play(lesson({"ask": "fills"}, events=[order(f"b{n}", "buy 100 MOC") for n in range(13)]))
    assert len(page(journal, 0).choices) == 12
    assert "More than 12" in problems(journal)[0][1]
