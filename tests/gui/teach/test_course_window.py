"""The course in the window: chaining, progress, the kinds of step, and terms."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.files.library import open_scenario
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.teaching.course import course
from crosslens.gui.session.preferences import Preferences
from support.user import cells

OWN = Path(__file__).parents[2] / "fixtures" / "format-1-course.toml"


def at_step(start, name, index):
    user = start(size=(1280, 720))
    user.window.files.open(name)
    user.window.teaching.go_to(index)
    user.settle()
    return user


def test_the_last_step_leads_on_and_progress_is_remembered(start):
    user = at_step(start, "why-the-close", 4)
    assert f"LESSON 1 OF {len(course().lessons)}" in user.sees.lesson.heading.text()
    user.press("PgDown", "PgDown", "PgDown")
    assert user.window.preferences.steps_reached == {"why-the-close": 5, "most-shares": 3}
    user.window.files.open("typical-close")
    user.window.course.resume()
    assert (user.session.scenario.title, user.window.teaching.index) == (course().lessons[1].title, 2)


def test_a_trainers_lessons_follow_the_built_in_ones(start, tmp_path):
    (folder := tmp_path / "mine").mkdir()
    shutil.copy(OWN, folder / "a.toml")
    (folder / "broken.toml").write_text("events = [")
    user = at_step(start, last := course().lessons[-1].source, len(open_scenario(last).steps) - 1)
    user.window.course.use_folder(folder)
    gallery = user.dialog
    assert gallery.shown[-1] == folder / "a.toml"
    assert list(cells(gallery.table)[-2][-2:]) == ["8 min", "done"]
    assert "broken.toml" in gallery.error.text()
    gallery.reject()
    user.window.workspaces.step(1)
    assert user.session.scenario.title == "Every kind of step"
    count = len(course().lessons) + 1
    assert f"LESSON {count} OF {count}" in user.sees.lesson.heading.text()


def test_a_folder_that_has_gone_leaves_the_built_in_course(tmp_path):
    found = course(tmp_path / "gone")
    assert (found.lessons, len(found.skipped)) == (course().lessons, 1)


@pytest.mark.parametrize("name", ["three-prices", "etp-twam", "typical-close"])
def test_the_gallery_finds_a_name(start, name):
    user = start()
    user.window.files.show_gallery()
    user.dialog.search.setText(name)
    assert user.dialog.shown[0] == name


def test_a_digit_answers_a_choice(start):
    user = at_step(start, "near-price", 1)
    user.press("1")
    assert user.sees.lesson.answer.text().startswith("Not that one. The answer: The reference price, $50.01.")


def test_the_curves_come_back_with_the_answer(start):
    user = at_step(start, "near-price", 3)
    assert not user.sees.picture.isVisible()
    assert sum(bool(buy) + bool(sell) for buy, _, sell in cells(user.sees.slide.book.table)) == 10
    assert not any(curve.total.any() for curve in user.session.frame.book.interest.curves)
    user.press("PgDown")
    assert user.sees.picture.isVisible()
    assert Mark.CROSS in user.session.frame.book.marks


def test_terms_appear_as_they_are_introduced(start):
    user = at_step(start, "three-prices", 0)
    for index, marks in ((0, [Mark.REFERENCE]), (2, [Mark.REFERENCE, Mark.NEAR])):
        user.window.teaching.go_to(index)
        user.settle()
        assert list(user.session.frame.book.marks) == marks
        shown = (3 + len(marks), len(marks))
        user.wait_for(lambda shown=shown: (len(user.shown_tiles), user.sees.why.which.count()) == shown)
    user.window.files.open("typical-close")
    assert all(user.session.frame.knows(mark) for mark in Mark)


def test_a_named_price_is_in_the_picture(start):
    user = at_step(start, "three-prices", 4)
    assert 251_500 in user.session.frame.named_prices
    assert all(map(user.scene.shows, user.session.frame.named_prices))


def test_space_on_a_last_step_stays_there(start):
    user = at_step(start, "etp-close", 2)
    user.press("F5", "8", "Return", "PgDown")
    for each in (user.sees.lesson.back, user.sees.lesson.next):
        assert each.focusPolicy() is Qt.FocusPolicy.NoFocus
    user.press("Space")
    assert user.window.teaching.index == 3


def test_the_editor_keeps_every_kind_of_step(start):
    user = start(load_scenario(OWN))
    user.press("Ctrl+E")
    for row in range(3):
        user.dialog.steps.list.setCurrentRow(row)
        user.dialog.steps.form.edited.emit()
    assert user.dialog.edited() == load_scenario(OWN)


def test_an_empty_scenario_has_no_previous_close(start):
    user = start()
    user.window.files.new_blank()
    assert user.session.scenario.previous_close is None


def test_progress_from_when_a_lesson_was_longer_still_counts_as_done(start):
    reached = {each.source: each.steps for each in course().lessons[:5]} | {"three-prices": 6, "near-price": 2}
    user = start(preferences=Preferences(steps_reached=reached))
    user.window.course.resume()
    assert (user.session.scenario.title, user.window.teaching.index) == ("Following the near price", 1)
