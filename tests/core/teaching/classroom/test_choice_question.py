from unittest.mock import Mock

import pytest

from crosslens.core.files.library import built_ins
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
