import sys
from argparse import Namespace
from functools import cache

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QEvent, QSettings, QSize, QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication

from crosslens.core.files.library import BuiltIn, open_scenario
from crosslens.gui.app.application import application, run_window
from crosslens.gui.app.main_window import MainWindow
from crosslens.gui.picture import canvas
from crosslens.gui.session import cost
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.teach.classroom.adapters import Adapter, Reach
from crosslens.gui.widgets import ask
from support.user import Answers, User


@pytest.fixture(autouse=True)
def private_settings(tmp_path):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))


@pytest.fixture(autouse=True)
def replays_inline(monkeypatch):
    """Where a replay runs must not depend on how busy the test machine is."""
    monkeypatch.setattr(cost, "INLINE_SECONDS", 60)


@pytest.fixture(autouse=True)
def picture_at_rest(monkeypatch):
    """What the picture shows must not depend on how long a test has taken."""
    monkeypatch.setattr(canvas, "GLIDE_SECONDS", 0)
    monkeypatch.setattr(canvas, "REVEAL_SECONDS", 0)


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Whatever a test presses, even at random, the window is offered no other network to host on."""
    monkeypatch.setattr(
        "crosslens.gui.teach.classroom.adapters.adapters",
        lambda: [Adapter(Reach.THIS_COMPUTER, "loopback", "127.0.0.1")],
    )


_load_once = cache(BuiltIn.load)


@pytest.fixture(autouse=True)
def built_ins_read_once(monkeypatch):
    """A scenario cannot change, so its file is parsed once. Each load still gives a new object."""
    monkeypatch.setattr(BuiltIn, "load", lambda built_in, rules=None: replace(_load_once(built_in, rules)))


@pytest.fixture
def styled_once(monkeypatch):
    """For tests that go in and out of presenter mode many times, and measure no widget.

    Qt is slow to change a style sheet. All else still follows the size of type.
    """
    set_sheet = MainWindow.setStyleSheet
    monkeypatch.setattr(
        MainWindow, "setStyleSheet", lambda window, sheet: window.styleSheet() or set_sheet(window, sheet)
    )


@pytest.fixture
def answers(monkeypatch):
    """Stands in for the dialogs that block."""
    given = Answers()
    monkeypatch.setattr(ask, "about_unsaved", given.about_unsaved)
    monkeypatch.setattr(ask, "may_drop_edits", lambda parent: True)
    monkeypatch.setattr(ask, "may_drop_round", lambda parent: given.about_unsaved(parent, "") is ask.Choice.DISCARD)
    monkeypatch.setattr(ask, "path_to_save", lambda *_: given.path)
    monkeypatch.setattr(ask, "path_to_open", lambda *_: given.path)
    monkeypatch.setattr(ask, "folder", lambda *_: given.path)
    return given


@pytest.fixture
def start(qtbot, answers):
    """Opens a window on a built-in scenario's name, or on a scenario, and returns its user."""
    application()
    windows = []

    def opened(scenario="nasdaq-faq", size=(1600, 900), preferences=None):
        scenario = open_scenario(scenario) if isinstance(scenario, str) else scenario
        window = MainWindow(scenario, preferences or Preferences(), size=QSize(*size))
        windows.append(window)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return User(qtbot, window)

    yield opened
    answers.unsaved = ask.Choice.DISCARD
    for window in windows:
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def launch(qtbot, answers, monkeypatch, tmp_path):
    """Runs `crosslens FILE` as far as its event loop, and returns what `look` makes of the window."""

    def launched(file, look):
        seen = []

        def look_and_quit(*_):
            (window,) = [w for w in QApplication.topLevelWidgets() if isinstance(w, MainWindow) and w.isVisible()]
            seen.append(look(window))
            window.close()
            qtbot.addWidget(window)
            return 0

        monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _: str(tmp_path))
        monkeypatch.setattr(QApplication, "exec", look_and_quit)
        monkeypatch.setattr(QTimer, "singleShot", lambda *_: None)
        monkeypatch.setattr("signal.signal", lambda *_: None)
        monkeypatch.setattr(sys, "excepthook", sys.excepthook)
        run_window(Namespace(file=file, symbol=None, follow=False))
        return seen[0]

    return launched
