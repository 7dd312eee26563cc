"""A file that changes on disk, its comments, half-typed edits, a worker that dies, and pins."""

import csv
import json
import os
import shutil
from multiprocessing import active_children
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from crosslens.core.exchange.engine import play
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.gui.app.safety import Safety
from crosslens.gui.files import opening as files
from crosslens.gui.session import cost, session
from crosslens.gui.session.worker import Job
from crosslens.gui.widgets import ask
from support.released import RELEASE

FIXTURES = Path(__file__).parents[2] / "fixtures"
BY_HAND = """\
# Keep the limit at 10.06.
previous_close = 10
events = [
  # quotes
  { at = "15:30", do = "order", side = "buy", type = "LIMIT", shares = 100, price = "10.00" },
  { at = "15:30", do = "order", side = "sell", type = "LIMIT", shares = 100, price = "10.04" },
  { at = "15:40", do = "order", id = "desk", side = "sell", type = "LOC", shares = "1k", price = "10.06" }, # ours
]
"""
THEIRS = BY_HAND.replace('"1k"', '"2k"')
ENTERED = '  { at = "15:50:00", do = "order", id = "me", side = "buy", type = "MOC", shares = 800, mine = true },\n'


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "class.toml"
    path.write_text(BY_HAND)
    return path


@pytest.fixture
def user(start, file):
    user = start()
    user.window.files.open(file)
    return user


def save_answering(user, words):
    """Press Ctrl+S, then the button with these words in the question that must follow."""
    pressed = []

    def press():
        box = QApplication.activeModalWidget()
        pressed.append(words)
        next(each for each in box.buttons() if each.text().replace("&", "") == words).click()

    QTimer.singleShot(0, user.window, press)
    user.window.commands.actions["save"].trigger()
    assert pressed, "nothing was asked"
    user.settle()


def own_shares(scenario):
    return [event.shares for event in scenario.events if event.mine]


def recovered(start, folder, monkeypatch):
    monkeypatch.setattr(ask, "about_recovery", lambda *_: ask.Choice.SAVE)
    user = start()
    assert Safety(user.window, folder).offer_recovery()
    user.settle()
    return user


def left_by_a_crash(folder):
    """A copy of the data folder, in which no window holds the log."""
    return shutil.copytree(folder, folder.with_name("after"), ignore=shutil.ignore_patterns("*.lock"))


def test_a_change_on_disk_is_noticed_and_can_be_reloaded(user, file):
    file.write_text(THEIRS)
    user.wait_for(lambda: "changed on disk" in user.notice)
    user.click(user.sees.notice.action)
    assert (user.session.scenario.events[2].shares, user.notice) == (2000, "")


@pytest.mark.parametrize(
    ("button", "on_disk", "in_window"),
    [("Cancel", 2000, [800]), ("Save As…", 2000, [800]), ("Reload", 2000, []), ("Overwrite", 1000, [800])],
)
def test_a_changed_file_is_overwritten_only_on_request(user, file, answers, button, on_disk, in_window):
    user.enter("buy 800 MOC")
    before = file.stat()
    file.write_text(THEIRS)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))  # The same size and time must not hide it.
    answers.path = file.with_name("copy.toml")
    save_answering(user, button)
    assert (load_scenario(file).events[2].shares, own_shares(user.session.scenario)) == (on_disk, in_window)
    assert answers.path.exists() == (button == "Save As…")


def test_a_deleted_file_is_noticed_and_written_again_on_request(user, file, answers):
    file.unlink()
    user.wait_for(lambda: "deleted" in user.notice)
    answers.unsaved = ask.Choice.CANCEL
    assert not user.window.close(), "the window holds the only copy"
    save_answering(user, "No")
    assert not file.exists()
    save_answering(user, "Yes")
    assert file.read_text() == BY_HAND


@pytest.mark.parametrize("is_changed", [False, True])
def test_after_a_crash_saving_asks_only_if_the_file_has_changed(start, user, file, tmp_path, monkeypatch, is_changed):
    safety = Safety(user.window, tmp_path / "data")
    user.enter("buy 800 MOC")
    safety.recovery.write()
    file.write_text(THEIRS if is_changed else BY_HAND)
    later = recovered(start, left_by_a_crash(tmp_path / "data"), monkeypatch)
    if is_changed:
        save_answering(later, "Cancel")
        assert file.read_text() == THEIRS
    else:
        later.press("Ctrl+S")
        assert own_shares(load_scenario(file)) == [800] and "# ours" in file.read_text()


def test_a_released_log_cannot_vouch_for_its_file(start, tmp_path, monkeypatch):
    (tmp_path / "recovery").mkdir()
    shutil.copy(RELEASE / "recovery.edits", tmp_path / "recovery")
    assert recovered(start, tmp_path, monkeypatch).session.document.changed_on_disk


def test_saving_keeps_what_was_written_by_hand(user, file):
    user.press("Ctrl+S")
    assert file.read_text() == BY_HAND
    user.go_to("15:50")
    user.enter("buy 800 MOC")
    user.press("Ctrl+S")
    name = user.session.scenario.events[-1].id
    assert file.read_text() == BY_HAND.replace("\n]", "\n" + ENTERED.replace('"me"', f'"{name}"') + "]")
    user.press("Ctrl+Z", "Ctrl+S")
    assert file.read_text() == BY_HAND


def test_a_layout_that_cannot_be_kept_is_asked_about(user, tmp_path):
    file, text = tmp_path / "neat.json", json.dumps({"events": []}, indent=4)
    file.write_text(text)
    user.window.files.open(file)
    user.press("Ctrl+S")
    user.enter("buy 800 MOC")
    save_answering(user, "Cancel")
    assert file.read_text() == text and user.session.document.unsaved
    save_answering(user, "Save")
    assert own_shares(load_scenario(file)) == [800]


def type_with_mistakes(user):
    user.choose("editor")
    editor = user.dialog
    editor.settings.fill({"previous_close": "ten"})
    editor.notes.setPlainText("An hour's notes")
    editor.steps.add.click()
    editor.steps.text.setPlainText("A first step")
    editor.events.set_cell(0, 5, "lots")
    table = editor.events.table
    table.setCurrentIndex(table.lines.index(2, 6))
    table.edit(table.currentIndex())
    QTest.keyClicks(table.indexWidget(table.currentIndex()), "10.07")
    user.wait_for(lambda: user.session.document.typed)


def check_what_was_typed(user):
    editor = user.dialog
    assert (editor.settings.values()["previous_close"], editor.events.cells(0)[5]) == ("ten", "lots")
    editor.settings.fill({"previous_close": "10"})
    editor.events.set_cell(0, 5, "300")
    user.click(editor.ok)
    scenario = user.session.scenario
    assert [(event.shares, event.price) for event in scenario.events] == [(300, 100000), (100, 100400), (1000, 100700)]
    assert (scenario.notes, scenario.steps[0].text) == ("An hour's notes", "A first step")


def test_what_is_typed_is_recovered_though_it_is_invalid(start, user, tmp_path, monkeypatch):
    safety = Safety(user.window, tmp_path / "data")
    type_with_mistakes(user)
    safety.recovery.write()
    folder = left_by_a_crash(tmp_path / "data")
    user.dialog.reject()
    check_what_was_typed(recovered(start, folder, monkeypatch))


def test_a_version_3_log_is_recovered(start, tmp_path, monkeypatch):
    (tmp_path / "recovery").mkdir()
    shutil.copy(FIXTURES / "recovery-3.edits", tmp_path / "recovery")
    check_what_was_typed(recovered(start, tmp_path, monkeypatch))


@pytest.mark.parametrize("is_same_file", [False, True])
def test_an_edit_made_while_a_file_is_read_is_not_lost(user, file, answers, monkeypatch, is_same_file):
    monkeypatch.setattr(files, "is_large", lambda _: True)
    other = file if is_same_file else Path(shutil.copy(file, file.with_name("other.toml")))
    answers.unsaved = ask.Choice.SAVE
    user.window.files.open(other)
    assert QApplication.activeModalWidget() is user.dialog
    # No click gets past that dialog, but an edit may still come from work that was under way.
    user.sees.ticket.shares.setText("800")
    user.sees.ticket.submit.click()
    user.wait_for(lambda: answers.times_asked and user.session.worker.idle)
    assert own_shares(load_scenario(file)) == [800]
    assert own_shares(user.session.scenario) == [800] * is_same_file and user.session.document.path == other


def test_an_edit_made_while_an_order_list_is_read_is_kept_beside_its_orders(user, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "is_large", lambda _: True)
    (orders := tmp_path / "orders.csv").write_text("time,side,type,shares\n15:45,buy,MOC,55\n")
    user.window.files.open(orders)
    user.window.files.open(orders)  # The first wait must not stay up for ever.
    user.sees.ticket.shares.setText("800")
    user.sees.ticket.submit.click()
    user.wait_for(lambda: user.session.worker.idle)
    user.click(user.dialog.add)
    assert {55, 800} < {event.shares for event in user.session.scenario.events}


@pytest.fixture
def slow(user, monkeypatch):
    monkeypatch.setattr(cost, "_HOPELESS_EVENTS", 0)
    return user


def kill_replays(worker, monkeypatch, times):
    """The process is killed as each of the next replays is sent to it."""
    converse, left = worker._converse, iter(range(times))

    def fatal(pipe, job, request):
        if job.lost and next(left, None) is not None:
            worker._process.kill()
        converse(pipe, job, request)

    monkeypatch.setattr(worker, "_converse", fatal)


def test_a_replay_is_finished_though_the_worker_dies(slow, monkeypatch):
    kill_replays(slow.session.worker, monkeypatch, 2)
    slow.enter("buy 800 MOC")
    slow.wait_for(lambda: not slow.session.replaying)
    assert (slow.session.journal.record.official_close.price, slow.notice) == (100_600, "")


def test_a_worker_that_keeps_dying_is_reported_truly_and_tried_again(slow, monkeypatch):
    monkeypatch.setattr(session, "RETRY_SECONDS", 1)
    kill_replays(slow.session.worker, monkeypatch, 3)
    slow.enter("buy 800 MOC")
    slow.wait_for(lambda: "not up to date" in slow.notice)
    assert own_shares(slow.session.scenario) == [800]
    slow.wait_for(lambda: not slow.session.replaying)
    assert slow.session.journal.record.official_close == play(slow.session.scenario).record.official_close
    assert not slow.notice


def test_work_that_writes_files_is_not_repeated(user):
    worker, told = user.session.worker, []
    worker.submit("writing", Job(os._exit, (1,), told.append, told.append, repeatable=False, title="Writing"))
    user.wait_for(lambda: told)
    assert "may have been written" in told[0] and not active_children()


def exported_pins(user, answers, tmp_path):
    user.choose("pinned")
    answers.path = tmp_path / "pins.csv"
    user.click(user.window.lab.pages.pinned.export)
    return [(row["orders"], row["close_with"]) for row in csv.DictReader(answers.path.read_text().splitlines())]


def test_the_pins_of_two_windows_outlast_them_until_unpinned(start, answers, tmp_path):
    users = [start() for _ in range(4)]
    for user in users:
        Safety(user.window, tmp_path)
    for user, order in zip(users, ("buy 1,500 MOC", "buy 900 MOC"), strict=False):
        user.go_to("15:52")
        user.preview(order)
        user.click(user.sees.what_if.pin)
        user.window.close()
    both = [("buy 1,500 MOC", "10.15"), ("buy 900 MOC", "10.10")]
    assert exported_pins(users[2], answers, tmp_path) == both
    pinned = users[2].window.lab.pages.pinned
    users[2].click(next(each for each in pinned.findChildren(type(pinned.export)) if each.text() == "Unpin"))
    assert len(exported_pins(users[3], answers, tmp_path)) == 1


@pytest.mark.parametrize(("other", "words"), [('{"format": 2}', "Upgrade"), ('{"format": 1', "damaged")])
def test_a_format_1_pin_opens_beside_one_that_cannot(start, answers, tmp_path, other, words):
    (folder := tmp_path / "pins").mkdir()
    shutil.copy(FIXTURES / "pin-1.json", folder)
    (folder / "other.json").write_text(other)
    user = start()
    Safety(user.window, tmp_path)
    user.choose("pinned")
    assert words in user.notice and (folder / "other.json").read_text() == other
    figures = json.loads((FIXTURES / "pin-1.json").read_text("utf-8"))["figures"]
    assert {*figures["expected"]["Move"], figures["exact"]["Move"]} <= set(user.labels())
    assert exported_pins(user, answers, tmp_path)[0][0] == "buy 200,000 MOC"


def test_opening_a_file_clears_what_a_killed_save_left_beside_it(start, file):
    (part := file.with_name(".crosslens-abc.part")).write_text("half")
    os.utime(part, (0, 0))
    start().window.files.open(file)
    assert not part.exists()


@pytest.mark.parametrize(("text", "is_changed"), [(THEIRS, True), (BY_HAND, False)], ids=["changed", "same"])
def test_a_change_while_the_window_starts_is_noticed(launch, file, monkeypatch, text, is_changed):
    def read_then_written(source):
        scenario = load_scenario(source.path)
        file.write_text(text)
        return scenario

    monkeypatch.setattr("crosslens.core.files.library.Opened.scenario", read_then_written)
    assert launch(str(file), lambda window: window.session.document.changed_on_disk) == is_changed
