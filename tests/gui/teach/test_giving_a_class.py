"""What a trainer with a clicker needs: the short class, students' what-ifs, and a picture that the room can read."""

import pytest
from PySide6.QtCore import QPoint, QRectF
from PySide6.QtTest import QTest

from crosslens.core.exchange.model.events import Disruption
from crosslens.core.exchange.model.times import clock
from crosslens.core.teaching.course import course, short_class
from crosslens.core.teaching.lessons.exercise import exercise
from crosslens.gui.picture import samples
from crosslens.gui.shell.layout import Layout
from crosslens.gui.teach.editor.steps import StepsEditor
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.look import LARGE

PROJECTOR = (1280, 720)


def presenting(start, name, step=0):
    user = start(name, PROJECTOR)
    user.window.teaching.go_to(step)
    user.press("F5")
    user.wait_for(lambda: user.sees.presenting)
    return user


def test_the_clicker_keeps_to_the_short_class_until_something_else_is_opened(start):
    user, lessons = start(), short_class().lessons
    assert 35 <= sum(lesson.minutes for lesson in lessons) <= 45
    user.choose("short_class")
    for number, lesson in enumerate(lessons, 1):
        assert user.session.scenario.title == lesson.title
        assert f"LESSON {number} OF {len(lessons)}" in user.sees.lesson.heading.text()
        user.window.teaching.ended.emit()
    assert user.session.scenario.title == lessons[-1].title
    user.window.files.open("most-shares")
    user.window.teaching.ended.emit()
    assert user.session.scenario.title == course().lessons[2].title


def test_the_cross_can_be_failed_once_it_has_run(start):
    user = presenting(start, "most-shares", 4)
    user.choose("secondary")
    user.complete_form()
    assert [event.at for event in user.session.scenario.events if isinstance(event, Disruption)] == [clock(15, 59)]
    assert "$10.03 → $10.00" in user.sees.foot.result.text()
    user.press("Backspace")
    assert user.marks[0].startswith("Cross $10.03") and user.window.teaching.index == 4


def test_the_clicker_takes_a_what_if_back_and_goes_on_with_no_dialog(start, answers):
    user = presenting(start, "most-shares", 4)
    user.choose("secondary")
    user.complete_form()
    user.press("PgDown")
    assert user.marks[0].startswith("Cross $10.03")
    user.press("PgDown")
    assert (user.session.scenario.title, answers.times_asked) == (course().lessons[2].title, 0)


def test_an_order_can_be_picked_from_the_book_after_the_cross(start):
    user = presenting(start, "most-shares", 4)
    user.sees.side.turn_to(user.sees.open_orders)
    user.settle()
    table = user.sees.open_orders.table
    user.click_row(table, [row.price for row in table.rows].index("$10.05"))
    assert user.sees.rewrite.isVisible() and user.sees.rewrite.shares.text() == "300"


def test_typing_in_the_gallery_searches_it(start):
    user = start()
    user.window.files.show_gallery()
    gallery = user.dialog
    QTest.keyClicks(gallery.table, "three-pricesx")
    QTest.keyClick(gallery.table, "\b")
    assert gallery.shown == ["three-prices"]
    gallery.reject()


def test_the_clicker_turns_the_tour_and_not_the_clock(start):
    user = start()
    user.choose("tour")
    time = user.clock
    user.press("PgUp", "PgDown", "PgDown", "PgUp")
    assert (user.window.tour.card.progress.text()[:4], user.clock) == ("2 of", time)


def test_outside_a_lesson_the_picture_has_three_quarters_of_the_height(start):
    user = presenting(start, "nasdaq-faq")
    user.choose("explore")
    user.go_to("15:56")
    assert "Imbalance" in user.tiles
    assert user.sees.stage.mapTo(user.window, QPoint()).y() <= user.window.height() / 4


def test_the_book_alone_is_in_large_type(start):
    user = start("why-the-close", PROJECTOR)
    user.window.teaching.go_to(3)
    user.settle()
    assert user.sees.slide.book.width() > 0.8 * user.sees.slide.width()
    user = presenting(start, "why-the-close", 3)
    assert user.sees.slide.book.table.text_size >= LARGE


def test_unmatched_shares_and_the_share_plots_wait_for_their_terms(start):
    def shown(name, step):
        user = start(name, (1920, 1080))
        user.window.teaching.go_to(step)
        sees = user.sees
        sees.call_up(Layout.HISTORY)
        user.settle()
        sees.ladder.draw(user.session.frame)
        user.hover(*user.scene.plan.curves.middle)
        return [
            not sees.ladder.table.isColumnHidden(5),
            "left" in sees.ladder.working.text(),
            "Left over" in user.words,
            *map(bool, (user.scene.plan.paired, user.scene.plan.imbalance)),
        ]

    assert shown("most-shares", 4) == [False] * 5
    assert shown("three-prices", 3) == [True] * 5


def test_an_exercise_stays_short_of_the_cross_until_its_fills_are_revealed(start):
    user, crossed = start(exercise("C", 1)), []
    for _ in range(4):
        user.press("PgDown")
        crossed.append(user.session.frame.view.cross is not None)
    assert crossed == [False, False, False, True]


def test_the_welcome_gives_way_to_the_offer_of_a_recovered_round(start, monkeypatch, tmp_path):
    window, covered = start().window, []
    window.welcome.show()
    window.hosting.folder = tmp_path
    monkeypatch.setattr(
        "crosslens.core.teaching.classroom.recording.recover_rounds", lambda *_: [tmp_path / "round.toml"]
    )
    monkeypatch.setattr(ask, "to_confirm", lambda *_: covered.append(window.welcome.page.isVisible()))
    window.hosting.offer_unfinished_round()
    assert covered == [False]


@pytest.mark.parametrize("name", ["either-side", "rule-changes"])
def test_a_lessons_own_orders_and_rule_sets_do_not_hold_the_clicker_back(start, name):
    user = presenting(start, name)
    title = user.session.scenario.title
    for _ in range(3 * len(user.session.scenario.steps)):
        if user.session.scenario.title == title:
            user.press("PgDown")
    assert user.session.scenario.title != title


def test_the_books_prices_fit_their_column_at_every_size(start):
    user = presenting(start, "near-price", 3)
    user.press("F5")
    table = user.sees.slide.book.table
    for size in ((1920, 1080), (1024, 600), (1600, 900), PROJECTOR):
        user.window.resize(*size)
        user.settle()
        assert table.columnWidth(1) >= table.look.lettering(table.text_size, bold=True).width("$50.40")


def test_one_click_too_many_is_taken_back(start):
    user, (first, second, *_) = start(), short_class().lessons
    user.choose("short_class")
    user.press("PgUp")
    assert not user.sees.lesson.back.isEnabled()
    user.window.teaching.ended.emit()
    assert user.sees.lesson.back.isEnabled()
    user.press("PgUp")
    assert (user.session.scenario.title, user.window.teaching.index) == (first.title, first.steps - 1)
    user.window.teaching.ended.emit()
    assert user.session.scenario.title == second.title and "LESSON 2 OF" in user.sees.lesson.heading.text()


def test_a_what_if_on_a_reopening_is_about_that_cross(start):
    user = presenting(start, "collars", 2)
    user.sees.open_orders.order_picked.emit("b2")
    user.type(user.sees.rewrite.limit, "19.10")
    user.press("Return")
    assert user.sees.foot.result.text() == "Halt Cross $18.50 → $19.10, 1,000 shares, at 15:40 → 15:35"
    assert "extended" not in user.sees.lesson.text.text()
    user.press("Backspace")
    assert "extended" in user.sees.lesson.text.text()


def test_tab_goes_down_a_steps_fields(start):
    user = start("most-shares")
    user.choose("editor")
    user.dialog.show_steps()
    steps = user.dialog.findChild(StepsEditor)
    steps.form.fields["at"].setFocus()
    visited = []
    for _ in range(3):
        QTest.keyClick(user.dialog.focusWidget(), "\t")
        visited.append(user.dialog.focusWidget())
    assert visited == [steps.text, steps.figures, steps.form.fields["highlight"]]


def test_a_lessons_words_outlast_only_a_change_that_leaves_them_true(start):
    user = presenting(start, "most-shares", 1)
    written = user.sees.lesson.text.text()
    user.press("T")
    user.enter("buy 100 LOC 9.00")
    assert user.sees.lesson.text.text() == written
    user.sees.open_orders.order_picked.emit("s3")
    user.sees.rewrite.taken_out.emit()
    assert "Backspace" in user.sees.lesson.text.text()


def test_the_foot_drops_whole_clauses_and_a_sample_off_the_scale_has_its_price(start, monkeypatch):
    notes = []
    monkeypatch.setattr(samples, "draw_note", lambda *given, **_: notes.append(given[3]) or QRectF())
    user = presenting(start, "failed-cross", 4)
    foot = user.sees.foot
    user.wait_for(foot.result.text)
    user.sees.samples.grab()
    assert "↓ $15.90, off the scale" in notes
    assert "On a normal day, $16.00" in foot.result.text_on_show()
    shown = set()
    for width in range(0, foot.fills.maximumWidth() + 5, 5):
        foot.fills.resize(width, 20)
        shown.add(foot.fills.text_on_show())
    first = "Buy 1,000 MOC fills 1,000 → 0"
    assert shown == {"", f"{first} …", f"{first}, sell 1,000 MOC fills 1,000 → 0"}


def test_the_lanes_wait_for_a_lesson_on_the_clock_and_a_slide_has_no_tab(start):
    user = start("three-prices", (1920, 1080))
    for step in range(len(user.session.scenario.steps)):
        user.window.teaching.go_to(step)
        user.settle()
        assert not user.scene.plan.lanes and not user.sees.timeline._has_lanes
    user = presenting(start, "choose-an-order")
    assert user.sees.timeline._has_lanes and user.sees.stage.bar.isVisible()
    user.window.teaching.go_to(4)
    assert "1,000 shares" in user.window.teaching.page.text and "worked at $42.02" in user.window.teaching.page.text
    user.window.teaching.go_to(5)
    assert user.sees.slide.isVisible() and not user.sees.stage.bar.isVisible()
