from pathlib import Path

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lesson import ALL_TERMS, Show, Step, Term
from crosslens.core.exchange.model.orders import BUY
from crosslens.core.exchange.model.times import clock
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import LEARNER
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario, load_scenario
from crosslens.core.teaching.lessons.pages import check, page, problems, terms_at

LESSON = load_scenario(Path(__file__).parents[3] / "fixtures" / "format-1-course.toml")
JOURNAL = play(LESSON)


@pytest.mark.parametrize("ending", [".toml", ".json"])
def test_every_kind_of_step_is_saved_whole(ending):
    assert decode_scenario(encode_scenario(LESSON, ending), ending) == LESSON


def test_a_page_carries_its_notes_and_choices():
    first, second = page(JOURNAL, 0), page(JOURNAL, 1)
    assert (first.show, first.notes) == (Show.TEXT, "It will close at $10.02.")
    assert second.choices == (("1", "Any price"), ("2", "At least $10.02"))
    assert (second.answer, second.reveal_at) == ("The answer: At least $10.02.", second.at)


def test_a_choice_is_marked():
    assert [check(JOURNAL, 1, guess).correct for guess in ("1", " 2", {"2"})] == [False, True, True]
    for guess in ("3", "", set(), {"1", "2"}):
        with pytest.raises(InputError, match="from 1 to 2"):
            check(JOURNAL, 1, guess)


@pytest.mark.parametrize(
    "change", [{"correct": 3}, {"correct": None}, {"choices": ("a",)}, {"choices": ("a", "a")}, {"ask": None}]
)
def test_bad_choices_are_a_problem(change):
    assert problems(play(replace(LESSON, steps=LESSON.steps[1:2]))) == []
    assert len(problems(play(replace(LESSON, steps=(replace(LESSON.steps[1], **change),))))) == 1


def test_terms_add_up_and_a_lesson_that_names_none_has_all():
    assert [terms_at(LESSON, index) for index in range(3)] == [set(), {Term.PAIRED, Term.IMBALANCE}, ALL_TERMS]
    assert terms_at(replace(LESSON, steps=(Step("Words."),)), 0) == ALL_TERMS


def test_a_view_without_curves_has_the_orders_and_no_totals():
    now = Snapshot(JOURNAL, clock(15, 56))
    view = View(now, LEARNER.asked(without_curves=True))
    assert [each.book().interest.curves[BUY].willing(100_200) for each in (View(now, LEARNER), view)] == [300, 0]
    assert len(view.orders.open()) == 2
