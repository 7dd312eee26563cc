"""Lessons, authoring, market view and presenter mode."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QLineEdit

from crosslens.core.exchange.model.lesson import Ask, Step
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.library import built_ins
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.gui.shell.layout import Layout
from crosslens.gui.widgets.table import Table
from support.books import order, quote, scenario
from support.user import cells

LESSONS = [name for name, each in built_ins().items() if each.group == "lessons"]


def test_every_lesson_plays_to_its_end_with_a_clicker(start):
    user = start(size=(1280, 720))
    user.press("F5")
    assert len(LESSONS) >= 12
    for name in LESSONS:
        user.window.files.open(name)
        teaching, band, answers = user.window.teaching, user.sees.lesson, 0
        for _ in range(40):
            assert "{" not in band.text.text() + band.answer.text(), name
            asking = teaching.asking
            if teaching.index + 1 == len(user.session.scenario.steps) and not asking:
                break
            assert not asking or not band.answer.text(), name
            assert not asking or teaching.page.ask is Ask.CHOICE or user.session.frame.concealed, name
            user.press("PgDown")
            answers += asking and bool(band.answer.text())
        assert (teaching.index + 1, answers > 0, user.notice) == (len(user.session.scenario.steps), True, ""), name


def secret_lesson():
    """It crosses 740 shares at $10.04, a price that no order names."""
    book = [
        order("b1", "buy 740 MOC"), order("b2", "buy 300 LOC 10.03"), order("s1", "sell 500 MOC"),
        order("s2", "sell 240 LOC 10.01"), order("s3", "sell 400 LOC 10.05"),
    ]  # fmt: skip
    return scenario(quote(), book, steps=[{"at": "15:56", "text": "Where does it close?", "ask": "price"}])


def all_that_shows(user):
    words = user.labels() + user.marks + [f"{tile.figure} {tile.note}" for tile in user.shown_tiles]
    plot = user.scene.plan.curves or user.scene.plan.history
    # The price axis names its ticks, whatever the answer is.
    words += [each.text for each in user.sees.picture.drawing.texts if each.box.right > plot.left]
    words += [
        each.text()
        for kind in (QLineEdit, QAbstractButton)
        for each in user.window.findChildren(kind)
        if each.isVisible()
    ]
    for table in user.window.findChildren(Table):
        lines = [table.lines.line(row) for row in range(table.lines.rowCount() * table.isVisible())]
        words += [text for line in lines for text in (*line.cells, line.tip)]
    return " ".join(words)


PLACES = ("why", "ladder", "open_orders", "orders", "my_orders", "log", "fills", "lab", "picture")


def test_the_answer_is_hidden_everywhere_until_revealed(start):
    user = start(secret_lesson())
    user.press("T")
    user.fill_ticket("buy 100 LOC 10.09")
    user.figures()
    user.hover(user.scene.plan.curves.middle[0], user.scene.price(100_400))
    for place in PLACES:
        user.sees.turn_to(getattr(user.sees, place))
        user.settle()
        assert "10.04" not in all_that_shows(user), place
    assert not user.marks and not user.scene.overlays.handles
    assert user.scene.overlays.ghost is None and user.scene.past is None
    user.press("Esc", "End", "Shift+Right", "Space")
    assert user.clock == "15:56:00"

    user.sees.ticket.clear()
    user.type(user.sees.lesson.guess, "ten")
    user.press("Return")
    assert user.window.teaching.asking
    user.type(user.sees.lesson.guess, "10.04")
    user.press("Return")
    assert user.sees.lesson.answer.text().startswith("Right")
    user.bring_up(user.sees.ladder)
    user.sees.call_up(Layout.INDICATOR)
    for shown in (
        user.marks[0],
        user.sees.why.headline.text(),
        user.tiles["Official close"],
        str(cells(user.sees.ladder.table)),
    ):
        assert "10.04" in shown


def test_a_step_before_a_question_does_not_spoil_it(start):
    user = start("most-shares")
    user.press("PgDown", "PgDown")
    assert not user.window.teaching.asking
    assert user.marks == []


def test_who_fills_is_asked_with_ticks_and_then_shown_tier_by_tier(start):
    user = start("who-fills")
    band, fills = user.sees.lesson, user.sees.fills
    user.press("PgDown", "PgDown")
    for name in ("moc", "better", "first", "second", "seller"):
        user.click(band.choices[name], QPoint(6, 8))
    user.click(band.check)
    assert band.answer.text().startswith("Right")
    user.press("PgDown")
    assert [stage.matched for stage in fills.stages] == [0, 400, 600, 1000, 1000]
    user.press("PgDown", "PgDown")
    user.wait_for(lambda: fills.queues.matched == 600)
    assert [lot.filled_once(fills.queues.matched) for lot in fills.queues.lots[0]] == [400, 200, 0, 0, 0, 0]


def test_a_lesson_can_switch_rule_sets_and_dropping_changes_never_asks(start, answers):
    user = start("rule-changes")
    user.press("PgDown", "PgDown", "PgDown")
    assert (user.sees.header.rules.value(), user.tiles["Official close"]) == ("2016", "$28.20")
    user.go_to("15:45")
    user.press("T")
    user.enter("buy 100 MOC")
    user.press("Backspace", "PgUp", "PgUp", "PgUp")
    assert (user.window.teaching.index, user.session.scenario.rules, user.session.journal.own_events) == (0, "2025", [])
    assert (answers.times_asked, user.session.document.unsaved) == (0, False)


def type_in_cell(user, table, row, column, text):
    index = table.lines.index(row, column)
    table.setCurrentIndex(index)
    table.edit(index)
    editor = table.viewport().findChildren(QLineEdit)[-1]
    editor.selectAll()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.settle()


def test_authoring_saving_and_reopening_a_lesson(start, answers, tmp_path):
    user = start()
    user.choose("new_blank")
    user.choose("editor")
    editor = user.dialog
    for _ in range(2):
        user.click(editor.events.add)
    for column, text in ((3, "sell"), (4, "LOC"), (2, "o1")):
        type_in_cell(user, editor.events.table, 1, column, text)
    assert "needs a price" in cells(editor.events.table)[1][-1]
    type_in_cell(user, editor.events.table, 1, 6, "10.20")
    user.click(editor.ok)
    assert editor.error.text() == "Event 2: Another order has the id 'o1'."
    type_in_cell(user, editor.events.table, 1, 2, "seller")
    editor.settings.fill({"title": "My <b>lesson</b>"})
    editor.show_steps()
    for text, ask in (("It closed at {close}.", ""), ("Guess.", "price")):
        user.click(editor.steps.add)
        QTest.keyClicks(editor.steps.text, text)
        user.pick(editor.steps.form.fields["ask"], ask)
    user.click(editor.steps.up)
    editor.review()
    assert "$10.20" in editor.steps.preview.band.text.text() + editor.steps.preview.answer.text()
    user.click(editor.ok)
    user.choose("bookmark")
    user.complete_form(name="Here & now")
    answers.path = tmp_path / "lesson.toml"
    user.press("Backspace", "Ctrl+S")

    again = start()
    again.choose("open")
    saved = again.session.scenario
    assert saved == user.session.scenario
    assert saved.steps == (Step("Guess.", ask=Ask.PRICE), Step("It closed at {close}.", at=parse_time("15:50")))
    assert [mark.name for mark in saved.bookmarks] == ["Here & now"]
    again.press("PgDown", "PgDown")
    assert again.sees.lesson.text.text() == "It closed at $10.20."


@pytest.mark.parametrize("step", "ABCDE")
def test_new_exercise(start, step):
    user = start()
    user.choose("exercise")
    user.complete_form(step=step, seed="7")
    assert user.session.journal.closing_cross.decided_by == step
    assert user.sees.lesson.isVisible()


def test_the_gallery_opens_copies_and_lists_recent_files(start, answers, tmp_path):
    user = start()
    answers.path = tmp_path / "mine.toml"
    user.press("Ctrl+S")
    user.click(user.sees.header.gallery)
    gallery = user.dialog
    assert gallery.shown == LESSONS
    assert all(description for _, description, *_ in cells(gallery.table))
    user.click(gallery.group.buttons["recent"])
    assert gallery.shown == [answers.path]
    user.type(gallery.search, "17:00")
    user.click(gallery.ok)
    assert (user.session.journal.record.official_close.at, user.session.document.path) == (parse_time("17:00"), None)


def test_market_view_shows_only_what_the_public_sees(start):
    user = start(scenario(quote(), order("dark", "sell 700 LIMIT 10.05", display=0), order("secret", "buy 900 MOC")))
    user.go_to("15:52")
    user.enter("sell 300 MOC")
    user.go_to("15:53")
    user.press("M")
    assert (user.willing(0, 10.05), user.willing(1, 10.07), user.willing(1, 10.105)) == (0, 0, 100)
    assert (user.marks, user.tiles["Imbalance"]) == (["Reference $10.05"], "600 BUY")
    for place in PLACES:
        user.sees.turn_to(getattr(user.sees, place))
        user.settle()
        assert "secret" not in all_that_shows(user) and "dark" not in all_that_shows(user), place
    assert [row[1] for row in cells(user.sees.orders.table)] == ["my1"]
    user.press("M")
    assert (user.willing(0, 10.05), user.willing(1, 10.07)) == (900, 1000)


def test_presenter_mode(start):
    user = start("typical-close", (1280, 720))
    sees, scale = user.sees, user.sees.look.scale
    user.press("W", "T", "Esc")  # Outside presenter mode these call nothing up.
    user.press("F5")
    assert sees.look.scale >= 1.25 * scale * min(user.window.width() / 1280, 1) - 0.05
    assert [each.isVisible() for each in (sees.picture, sees.header.clock, sees.ticket, sees.why)] == [
        True,
        True,
        False,
        False,
    ]
    user.press("W", "PgDown")
    assert sees.why.isVisible() and user.clock == "15:55:00"
    user.press("T")
    assert sees.ticket.isVisible()
    user.press("Esc")
    assert user.window.isFullScreen() and not user.window.menuBar().isVisible()
    user.press("Esc")
    assert not user.window.isFullScreen() and user.window.menuBar().isVisible()


def test_a_step_reads_the_same_however_it_is_reached_and_rehearsing_changes_nothing(start, answers, tmp_path):
    user = start("late-loc")
    written, band, texts = user.session.scenario, user.sees.lesson, {}
    while user.window.teaching.index + 1 < len(written.steps):
        texts[user.window.teaching.index] = band.text.text()
        user.press("PgDown")
    assert user.session.journal.own_events and not user.session.document.unsaved
    user.choose("bookmark")
    user.complete_form(name="The end")
    answers.path = tmp_path / "lesson.toml"
    user.press("Ctrl+S", "PgUp", "PgUp")
    assert band.text.text() == texts[user.window.teaching.index]
    assert load_scenario(answers.path).events == written.events


def test_a_figure_typed_anywhere_starts_the_prediction_and_the_demo_keeps_the_place(start):
    user = start("most-shares")
    user.press("PgDown", "D")
    assert user.window.demo.showing
    user.press("Esc", "PgDown", "PgDown")
    assert (user.window.teaching.index, user.window.demo.showing) == (3, False)
    user.press(*"10.03", "Return")
    assert user.sees.lesson.answer.text().startswith("Right")


def test_the_editor_points_out_what_the_exchange_will_refuse_and_a_broken_step(start):
    user = start(scenario(order("late", "buy 100 MOC", "15:57"), steps=[{"text": "{clsoe}"}]))
    user.choose("editor")
    editor = user.dialog
    user.click(editor.ok)
    assert cells(editor.events.table)[0][-1].startswith("Rejected: MOC entry ended")
    assert editor.isVisible() and "Did you mean close?" in editor.error.text()
    editor.events.set_cell(0, 5, "200")
    editor.review()
    assert user.session.document.draft.events[0].shares == 200
    user.click(editor.ok)
    assert (user.session.scenario.events[0].shares, user.session.document.draft) == (200, None)
