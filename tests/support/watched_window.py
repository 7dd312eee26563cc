"""Runs the real window on a file, and checks its state until standard input closes. Any fault ends it with status 1."""

import os
import sys
import traceback
from pathlib import Path

from PySide6.QtCore import QSocketNotifier, QTimer

from crosslens.core.files.scenarios.file import load_scenario
from crosslens.gui.app.application import application
from crosslens.gui.app.main_window import MainWindow
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.teach.classroom import adapters
from crosslens.gui.widgets import ask
from support.window_state import StateCheck


def fail(*error):
    traceback.print_exception(*error)
    sys.stderr.flush()
    os._exit(1)


def watch(file):
    sys.excepthook = fail
    adapters.adapters = lambda: [adapters.Adapter(adapters.Reach.THIS_COMPUTER, "loopback", "127.0.0.1")]
    ask.about_unsaved = lambda *_: ask.Choice.DISCARD
    ask.path_to_open = lambda *_: file
    ask.path_to_save = ask.folder = lambda *_: None
    ask.to_confirm = ask.may_drop_edits = ask.may_lose_layout = lambda *_: True
    app, window, visited = application(), MainWindow(load_scenario(file), Preferences(), file), set()
    window.closeEvent = lambda event: event.ignore()  # A stray click on Quit must not end the walk.
    window.modes.changed.connect(lambda: visited.update(kind.name for kind in window.modes.kinds))
    window.show()
    check, timer = StateCheck(window), QTimer(interval=100)
    timer.timeout.connect(check)
    timer.start()
    ended = QSocketNotifier(sys.stdin.fileno(), QSocketNotifier.Type.Read)
    ended.activated.connect(lambda: app.exit(0))
    QTimer.singleShot(0, lambda: print("ready", flush=True))
    app.exec()
    window.hosting.shut_down()
    window.session.shut_down()
    print(check.figures_checked, check.files_checked, *visited, flush=True)
    os._exit(0)


if __name__ == "__main__":
    watch(Path(sys.argv[1]))
