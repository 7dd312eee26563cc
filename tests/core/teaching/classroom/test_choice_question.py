import csv
from pathlib import Path
from unittest.mock import Mock

import pytest

from crosslens.core.files.library import built_ins
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.teaching.classroom.gradebook import Gradebook
from crosslens.core.teaching.classroom.protocol import RefusalError
from crosslens.core.teaching.classroom.questions import Question


def test_a_class_answers_a_multiple_choice_step():
    question, seats = Question(built_ins()["nyse"].load(), 1, "q1"), [Mock(removed=False) for _ in range(3)]
    fields = question.fields(seats[0])
    assert (fields["ask"], fields["book"], fields["choices"][1]) == ("choice", [], {"id": "2", "label": "Only Nasdaq"})
    for seat, choice in zip(seats, "212", strict=True):
        question.take(seat, Mock(choices=[choice]))
    with pytest.raises(RefusalError):
        question.take(seats[0], Mock(choices=["1", "2"]))
    assert [bar.count for bar in question.summary().histogram] == [1, 2, 0, 0]
    assert [question.reveal_fields(seat)["correct"] for seat in seats] == [True, False, True]


def test_a_guess_is_neither_right_nor_wrong():
    lesson = load_scenario(Path(__file__).parents[3] / "fixtures" / "format-1-guess.toml")
    question, seat = Question(lesson, 0, "q1"), Mock(removed=False)
    seat.name = "Ann"
    question.take(seat, Mock(choices=None, text="300"))
    (marks := Gradebook()).questions.append(question)
    (row,) = csv.DictReader(marks.answers_csv().decode("utf-8-sig").splitlines())
    assert (question.reveal_fields(seat)["correct"], row["answer"], row["correct"]) == (None, "300", "")
