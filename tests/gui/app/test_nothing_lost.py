"""Crashes, exceptions and a long random walk."""

import gc
import random
import subprocess
import sys
from multiprocessing import active_children

import psutil
import pytest
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from crosslens.core.files.library import built_ins
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.gui.app.safety import Safety
from crosslens.gui.widgets import ask
from support.window_state import StateCheck

EDIT_AND_WAIT = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from crosslens.core.files.library import open_scenario
from crosslens.gui.app.application import application
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.app.main_window import MainWindow
from crosslens.gui.app.safety import Safety

app = application()
window = MainWindow(open_scenario("nasdaq-faq"), Preferences())
safety = Safety(window, Path(sys.argv[1]))
window.session.worker.start()

def enter(shares):
    window.panels.ticket.shares.setText(shares)
    window.panels.ticket.submit.click()

window.show()
QTimer.singleShot(0, lambda: enter("111"))
QTimer.singleShot(200, lambda: (enter("222"), QTimer.singleShot(300, lambda: print("edited", flush=True))))
app.exec()
"""


def test_edits_are_offered_back_after_the_process_is_killed(start, tmp_path, monkeypatch):
    offers = []
    monkeypatch.setattr(ask, "about_recovery", lambda parent, title: offers.append(title) or ask.Choice.SAVE)
    user = start("most-shares")
    safety = Safety(user.window, tmp_path)
    with subprocess.Popen([sys.executable, "-c", EDIT_AND_WAIT, tmp_path], stdout=subprocess.PIPE, text=True) as other:
        try:
            assert other.stdout.readline() == "edited\n"
            workers = psutil.Process(other.pid).children()
            assert not safety.offer_recovery(), "a running window's log is its own"
        finally:
            other.kill()
    assert safety.offer_recovery()
    journal = user.session.journal
    assert [journal.order(event).shares for event in journal.own_events] == [111, 222]
    assert len(offers) == 1 and user.session.document.unsaved
    user.wait_for(lambda: not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in workers))
    safety.close()
    assert not list((tmp_path / "recovery").glob("*.edits"))


@pytest.mark.qt_no_exception_capture
def test_an_exception_even_in_painting_names_the_log_and_leaves_the_scenario_saveable(
    start, answers, tmp_path, monkeypatch
):
    user = start()
    safety = Safety(user.window, tmp_path)
    monkeypatch.setattr(sys, "excepthook", safety.report)
    user.enter("buy 100 MOC")
    with monkeypatch.context() as broken:
        broken.setattr("crosslens.gui.picture.canvas.paint_shapes", lambda *_: 1 / 0)
        user.sees.picture.grab()
    user.wait_for(lambda: user.notice)
    assert str(safety.error_log) in user.notice
    assert "ZeroDivisionError" in safety.error_log.read_text()
    answers.path = tmp_path / "kept.toml"
    user.press("Ctrl+S")
    assert load_scenario(answers.path) == user.session.scenario
    safety.close()


def running_sweep(start):
    user = start("typical-close")
    user.preview("buy 20k LIMIT 49.00")  # It is played, so its sweep is slow.
    user.choose("sweeps")
    page = user.window.lab.pages.sweeps
    user.wait_for(lambda: page.progress.value() > 0)
    return user, page


def test_closing_during_background_work_leaves_no_process(start):
    user, _ = running_sweep(start)
    assert user.window.close()
    user.settle()
    assert active_children() == []


def test_a_sweep_is_finished_though_its_worker_dies(start):
    user, page = running_sweep(start)
    active_children()[0].kill()
    user.wait_for(lambda: not page.running)
    assert page.result


WALK = 1_500
NOT_IN_A_WALK = {"quit", "host", "present", "theme", "rest", "new", "types", "sweeps", "uncertainty", "rules"}
TEXTS = [
    "",
    "1",
    "200k",
    "1,500",
    "999999999",
    "0",
    "-5",
    "x",
    "10.02",
    "0.0001",
    "199999",
    "10.005",
    "15:55",
    "<b>",
    "16:30",
]


@pytest.mark.usefixtures("styled_once")
def test_a_random_walk_keeps_the_figures_and_the_file_right_and_leaks_nothing(start, answers, tmp_path):
    """pytest-qt fails the test on any exception in a slot or a paint."""
    user, rng = start(size=(1280, 720)), random.Random(7)
    window, sees = user.window, user.sees
    commands = [action for name, action in window.commands.actions.items() if name not in NOT_IN_A_WALK]
    small = [name for name, each in built_ins().items() if each.group != "closes"]
    tables, check, file = (sees.orders, sees.my_orders), StateCheck(window), tmp_path / "walk.toml"

    def save():
        answers.path = file
        window.commands.run("save")
        answers.path = None

    def answer_dialogs():
        for dialog in [each for each in window.findChildren(QDialog) if each.isVisible()]:
            if hasattr(dialog, "form"):
                dialog.form.fill(
                    {
                        key: rng.choice(TEXTS)
                        for key, field in dialog.form.fields.items()
                        if not hasattr(field, "value") and rng.random() < 0.3
                    }
                )
            if hasattr(dialog, "ok") and rng.random() < 0.7:
                dialog.ok.click()
            dialog.reject()

    def drag():
        if not sees.picture.isVisible():  # A hidden chart is not redrawn, and nobody can drag on it.
            return
        scene, end = user.scene, QPoint(rng.randrange(-50, 900), rng.randrange(-50, 400))
        knobs = [user.pixel(*scene.knob(each)) for each in scene.overlays.handles]
        user.drag(sees.picture, knobs[0] if knobs else QPoint(200, 90), end)

    def use_table():
        panel = rng.choice(tables)
        sees.turn_to(panel)
        panel.table.selectRow(rng.randrange(6))
        rng.choice((panel.error, panel.cancel, panel.modify, panel.apply, sees.my_orders.remove)).click()

    def set_attribute():
        choice = rng.choice(list(sees.ticket.more.choices.values()))
        choice.setCurrentIndex(rng.randrange(choice.count()) * (rng.random() < 0.4))

    moves = {
        lambda: rng.choice(commands).trigger(): 30,
        lambda: sees.ticket.shares.setText(rng.choice(TEXTS[:5])): 10,
        lambda: sees.ticket.price.setText(rng.choice(TEXTS)): 5,
        lambda: rng.choice([*sees.ticket.type.buttons.values(), *sees.ticket.side.buttons.values()]).click(): 8,
        lambda: rng.choice((sees.ticket.submit, sees.ticket.submit, sees.ticket.add_leg)).click(): 8,
        lambda: sees.timeline.sought.emit(sees.timeline.time_at(rng.randrange(1280))): 12,
        lambda: user.pick(sees.header.rules, rng.choice(["2016", "2017", "2019", "2025"])): 2,
        lambda: sees.turn_to(rng.choice((sees.why, sees.ladder, sees.log, sees.picture, sees.picture))): 6,
        lambda: sees.why.choose(rng.choice("ABCDE12")): 3,
        lambda: window.files.open(rng.choice(small)): 2,
        save: 2,
        lambda: window.commands.run("back"): 3,
        drag: 3,
        use_table: 8,
        set_attribute: 3,
    }

    def census():
        window.files.open("nasdaq-faq")
        window.commands.run("explore")
        user.settle()
        gc.collect()
        user.settle()
        return len(QApplication.allWidgets()), len(window.findChildren(QTimer))

    # These are built on first use, and then kept.
    for dialog in ("basket", "review"):
        user.choose(dialog)
        answer_dialogs()
    for page in ("welcome", "tour", "pinned"):
        user.choose(page)
    for place in (sees.orders, sees.picture):
        sees.turn_to(place)
    before = census()
    for move in rng.choices(list(moves), list(moves.values()), k=WALK):
        move()
        answer_dialogs()
        QApplication.processEvents()
        check()
    assert check.figures_checked > WALK / 10 and check.files_checked > WALK / 100
    assert census() == before
