"""A lesson's predictions, put to the room."""

import csv

import pytest

from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.files.scenarios.file import decode_scenario
from crosslens.core.teaching.classroom import control
from crosslens.core.teaching.classroom.control import Bar
from crosslens.core.teaching.classroom.questions import MOST_BARS
from crosslens.core.teaching.lessons.moment import PREDICTIONS

# 300 shares cross at $10.02: all of b and s, and none of t.
LESSON = decode_scenario(
    b"""
title = "Three orders"
previous_close = "10.00"
events = [
  { at = "15:40", do = "order", id = "b", side = "buy", type = "LOC", shares = 300, price = "10.02" },
  { at = "15:41", do = "order", id = "s", side = "sell", type = "LOC", shares = 300, price = "10.02" },
  { at = "15:42", do = "order", id = "t", side = "sell", type = "LOC", shares = 500, price = "10.09" },
]
steps = [
  { at = "15:59", title = "Price", text = "What price?", ask = "price" },
  { title = "Shares", text = "How many?", ask = "shares" },
  { title = "Fills", text = "Who fills?", ask = "fills" },
  { text = "The end." },
]
""",
    ".toml",
)


def answer(device, **keys):
    return device.say("answer", question=device.last("question")["id"], **keys)


@pytest.mark.parametrize("name", [name for name, each in built_ins().items() if each.group == "lessons"])
def test_every_prediction_can_be_asked_and_its_answer_waits_for_the_reveal(class_, name):
    lesson, ann = open_scenario(name), class_.join("Ann")
    for step in [index for index, step in enumerate(lesson.steps) if step.ask in PREDICTIONS]:
        ann.frames.clear()
        class_.obey(control.AskQuestion(lesson, step))
        answer(ann, **{"choices": []} if lesson.steps[step].ask == "fills" else {"text": "1"})
        class_.wait(1)
        before = repr(ann.frames)
        assert {frame["type"] for frame in ann.frames} <= {"question", "state"} and ann.last("question")[
            "answered"
        ] is not None
        class_.obey(control.Reveal())
        assert repr(ann.last("reveal")["answer"])[1:-1] not in before
    assert class_.last(control.Refused) is None


def test_a_right_and_a_wrong_answer_are_met_alike_until_the_reveal(class_):
    ann, bo, cy = map(class_.join, ("Ann", "Bo", "Cy"))
    class_.obey(control.AskQuestion(LESSON, 0))
    assert ann.last("question")["book"][0] == "b: buy 300 LOC @ $10.02 (15:40:00)"
    answer(ann, text="9")
    assert answer(ann, text="$10.020") | {"answered": "10.09"} == answer(bo, text="10.09")
    class_.wait()
    assert class_.last(control.Tally) == control.Tally(2, 3)
    class_.obey(control.Reveal())
    assert [each.last("reveal")["correct"] for each in (ann, bo, cy)] == [True, False, None]
    assert class_.last(control.Revealed).histogram == (Bar("$10.02", 1, True), Bar("$10.09", 1, False))
    assert answer(cy, text="10.02")["name"] == "question_closed"


def test_who_fills_has_a_bar_for_each_order(class_):
    ann, bo = class_.join("Ann"), class_.join("Bo")
    class_.obey(control.AskQuestion(LESSON, 2))
    assert answer(ann, choices=["x"])["name"] == answer(ann, text="b")["name"] == "bad_answer"
    answer(ann, choices=["s", "b", "b"])
    answer(bo, choices=["b", "t"])
    class_.obey(control.Reveal())
    revealed = class_.last(control.Revealed)
    assert revealed.histogram == (Bar("b", 2, True), Bar("s", 1, True), Bar("t", 1, False))
    assert revealed.answers["Ann"] == control.SeatAnswer("b, s", True)


def test_a_histogram_of_many_answers_keeps_the_right_one_and_counts_all(class_):
    class_.obey(control.AskQuestion(LESSON, 1))
    for number in range(30):
        answer(class_.join(f"S{number}"), text=f"{number}k" if number else "no cross")
    class_.obey(control.Reveal())
    bars = class_.last(control.Revealed).histogram
    assert bars[:2] == (Bar("0", 1, False), Bar("300", 0, True))
    assert len(bars) == MOST_BARS and sum(bar.count for bar in bars) == 30


def test_a_returning_seat_gets_the_question_with_its_answer_and_then_the_reveal(class_):
    ann = class_.join("Ann")
    class_.obey(control.AskQuestion(LESSON, 1))
    answer(ann, text="300")
    ann = class_.rejoin(ann)
    assert ann.last("question")["answered"] == "300" and ann.last("reveal") is None
    class_.obey(control.Reveal())
    assert class_.rejoin(ann).last("reveal")["correct"] is True


def test_an_answer_to_an_earlier_question_is_not_taken_for_this_one(class_):
    ann = class_.join("Ann")
    for step in (0, 1):
        class_.obey(control.AskQuestion(LESSON, step))
    assert ann.say("answer", question="1", text="10")["name"] == "question_closed"


@pytest.mark.parametrize("command", [control.Reveal(), *(control.AskQuestion(LESSON, step) for step in (3, 4, -1))])
def test_only_a_prediction_can_be_asked_or_revealed(class_, command):
    class_.obey(command)
    assert class_.last(control.Refused) and class_.room.stage == "lobby"


def test_answers_are_on_disk_before_the_reveal_with_a_name_as_text(class_, request):
    class_.obey(control.AskQuestion(LESSON, 0))
    answer(class_.join("=1+1"), text="10.02")
    answer(class_.join('Bo, "B"'), text="9.5")
    class_.wait()
    fixture = request.config.rootpath / "tests/fixtures/class-1/answers.csv"
    saved, expected = (
        list(csv.reader(path.read_text().splitlines())) for path in (class_.folder.path / "answers.csv", fixture)
    )
    assert saved == expected
