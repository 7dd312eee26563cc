"""Presenter mode: its layout, its tools, the demo, and the ways back."""

import random

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QApplication, QDialog

from crosslens.core.whatif.replay import Close
from support.books import event, order, quote, scenario

BOOK = [
    *quote(), order("b", "buy 500 MOC", "15:40"), order("s1", "sell 300 LOC 10.02", "15:41"),
    order("s2", "sell 400 LOC 10.08", "15:42"),
]  # fmt: skip
STEPS = [
    {"at": "15:45", "text": "The timeline.", "highlight": "timeline", "notes": "Ask who has traded one."},
    {"at": "15:51", "text": "The indicator.", "highlight": "indicator"},
    {"at": "15:56", "text": "The orders.", "highlight": "orders"},
    {"at": "16:00", "text": "Why.", "highlight": "why"},
    {"at": "16:00", "text": "Over time.", "highlight": "history"},
]
LESSON = scenario(BOOK, steps=STEPS)


@pytest.fixture
def present(start):
    def presenting(opened=LESSON):
        user = start(opened, (1280, 720))
        user.window.showFullScreen = lambda: None  # Keeps the size that the test asked for.
        user.choose("present")
        user.settle()
        return user

    return presenting


def place_of(user, widget):
    return QRect(widget.mapTo(user.window, QPoint()), widget.size())


def test_the_chart_keeps_its_place_between_steps(present):
    user, places = present(), []
    for _ in range(4):
        places.append(place_of(user, user.sees.stage))
        user.press("PgDown")
    assert places == [places[0]] * 4
    assert places[0].top() < 720 / 4 and places[0].height() > 720 / 2


def test_leaving_puts_every_panel_back(start):
    user = start("typical-close")
    sees = user.sees
    panels = (sees.stage, sees.side, sees.tables, sees.ticket, sees.what_if, sees.strip, sees.timeline)
    before = [(each.parentWidget(), each.isVisible()) for each in panels]
    user.press("F5", "O", "T", "Esc", "Esc")
    assert not user.window.appearance.presenting
    assert [(each.parentWidget(), each.isVisible()) for each in panels] == before


@pytest.mark.parametrize(("key", "panel"), [("W", "why"), ("X", "fills"), ("Ctrl+0", "picture"), ("Ctrl+4", "lab")])
def test_a_key_gets_past_a_table(present, key, panel):
    user = present()
    user.press(*["PgDown"] * 4, "O")
    assert not user.sees.picture.isVisible()
    user.press(key)
    assert getattr(user.sees, panel).isVisible()


def test_nothing_called_up_outlives_its_scenario(present):
    user = present()
    user.press("O")
    user.click_row(user.sees.orders.table, 0)
    user.click(user.sees.orders.modify)
    user.sees.orders.order_picked.emit("b")
    user.window.files.open("nasdaq-faq")
    user.settle()
    assert user.sees.picture.isVisible() and not user.sees.rewrite.isVisible()
    user.press("Ctrl+0", "O")
    assert user.sees.orders.isVisible() and not user.sees.orders.changing


def test_esc_leaves_a_field_and_nothing_more(present):
    user = present(scenario(BOOK, steps=[{"at": "15:56", "text": "Where?", "ask": "price"}]))
    for keys in (["1"], ["T"], ["Ctrl+4"]):
        user.press(*keys)
        if keys != ["1"]:
            user.sees.ticket.start_typing()
        field = user.window.focusWidget()
        assert field in (user.sees.lesson.guess, user.sees.ticket.shares)
        user.press("Esc")
        assert user.window.appearance.presenting and not field.hasFocus()


@pytest.mark.parametrize("keys", [["T", "PgDown"], ["X"], ["O"]])
def test_space_still_plays_when_the_focused_panel_is_put_away(present, keys):
    user = present()
    user.press(*keys, "Space")
    assert user.session.playback.playing


def test_esc_leaves_the_ticket_in_the_lab(start):
    user = start()
    user.press("Ctrl+4", "T", "Esc", "End")
    assert user.clock == "16:00:00"


@pytest.mark.parametrize(
    ("picker", "field", "text", "result"),
    [
        ("open_orders", "shares", "200", "Close $10.08 → $10.02, 500 → 200 shares"),
        ("fills", "time", "15:56", "Close $10.08 → "),
        ("orders", None, "", "Close $10.08 → "),
    ],
)
def test_an_order_is_rewritten_and_one_key_returns_to_the_lesson(present, picker, field, text, result):
    user = present()
    user.press("PgDown", "PgDown")
    bar = user.sees.rewrite
    getattr(user.sees, picker).order_picked.emit("b")
    user.settle()
    if field:
        user.type(getattr(bar, field), text)
    user.click(bar.apply if field else bar.take_out)
    assert user.sees.foot.result.text().startswith(result)
    assert Close.of(user.session.journal).shares == (200 if field == "shares" else 0)
    user.press("Backspace")
    assert (user.session.scenario, user.window.teaching.index, user.sees.foot.result.text()) == (LESSON, 2, "")


def test_an_order_cannot_be_moved_past_its_own_cancel(present):
    user = present(scenario(BOOK, event("cancel", "15:44", id="s2")))
    user.sees.open_orders.order_picked.emit("s2")
    user.type(user.sees.rewrite.time, "15:45")
    user.press("Return")
    assert "15:44" in user.sees.rewrite.problem.text() and not user.session.document.unsaved


def test_a_change_during_a_question_does_not_give_the_close(present):
    user = present(scenario(BOOK, steps=[{"at": "15:56", "text": "Where?", "ask": "price"}]))
    user.sees.open_orders.order_picked.emit("b")
    user.press(*"200", "Return")
    assert user.sees.foot.back.isVisible() and "$" not in user.sees.foot.result.text()
    user.press("PgDown")
    assert "$10.08 → $10.02" in user.sees.foot.result.text()


def test_the_what_if_and_the_contingencies_are_a_click_away(present):
    user = present()
    user.click(user.sees.foot.buttons["ticket"])
    user.fill_ticket("buy 100 MOC")
    assert user.sees.ticket.isVisible() and user.sees.what_if.isVisible() and user.sees.picture.isVisible()
    user.click(user.sees.foot.buttons["contingencies"])
    menu = QApplication.activePopupWidget()
    assert user.window.commands.actions["halt"] in menu.actions()
    menu.close()


def test_notes_are_only_in_the_speakers_window(present):
    user = present()
    notes = user.window.presenting.notes
    assert STEPS[0]["notes"] not in user.labels()
    user.press("P")
    assert notes.isWindow() and notes.notes.text() == STEPS[0]["notes"]
    user.press("PgDown")
    assert notes.heading.text() == "STEP 2"


def test_the_demo_keeps_the_order_that_answered_a_step(present):
    user = present(scenario(BOOK, steps=[{"at": "15:52", "text": "Sell.", "ask": "order", "order": "sell 100 MOC"}]))
    user.press("PgDown")
    answered = user.session.scenario
    user.press("D", "Esc")
    assert user.session.scenario is answered and answered.own_order_ids() and user.clock == "15:52:00"


@pytest.mark.parametrize(("seed", "name"), list(enumerate(["three-prices", "who-fills", "late-loc", "failed-cross"])))
@pytest.mark.usefixtures("styled_once")
def test_after_any_keys_one_key_brings_back_the_chart(present, seed, name):
    user, rng = present(name), random.Random(seed)
    actions = user.window.commands.actions
    every_key = [
        key.toString() for name, each in actions.items() if name not in ("quit", "host") for key in each.shortcuts()
    ]
    keys = [*every_key, *["PgDown"] * 20, "Tab", "Tab", "Return", "1", "2"]
    unpressed = rng.sample(keys, len(keys))
    while unpressed:
        pressed = [unpressed.pop() for _ in range(min(rng.randint(1, 5), len(unpressed)))]
        for key in pressed:
            user.press(key)
            for each in (QApplication.activePopupWidget(), *user.window.findChildren(QDialog)):
                if each and each.isVisible():
                    each.close()
            if not user.window.appearance.presenting:
                user.window.presenting.toggle()
        user.press("Ctrl+0")
        picture = user.sees.slide.book if user.session.visibility.without_curves else user.sees.picture
        assert picture.isVisible() and user.window.focusWidget() in (user.sees.picture, user.window.panels), pressed


def test_a_lesson_holds_back_its_claims_until_a_contingency_is_taken_out(present):
    steps = [
        {"at": "15:56", "text": "It will cross."},
        {"at": "15:57", "text": "Will it?", "ask": "choice", "choices": ["Yes", "No"], "correct": 1},
        {"at": "15:58", "text": "How many?", "ask": "shares", "answer": "Every buyer fills."},
    ]
    user = present(scenario(BOOK, steps=steps))
    band = user.sees.lesson
    user.choose("halt")
    assert "It will cross" not in band.text.text() and "Backspace" in band.text.text()
    user.press("PgDown")
    assert not band.choices and not user.window.teaching.asking
    user.press("PgDown", "PgDown")
    assert (
        band.text.text().endswith("How many shares cross?")
        and band.answer.text()
        and "Every buyer" not in band.answer.text()
    )
    user.press("Backspace")
    assert "500" in band.answer.text() and band.answer.text().endswith("Every buyer fills.")
