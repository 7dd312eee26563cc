"""Redraws the pictures in the docs from the real window."""

import os
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.library import DEFAULT, open_scenario
from crosslens.gui.app.application import application
from crosslens.gui.app.main_window import MainWindow
from crosslens.gui.session.preferences import Preferences

SETTLE_MILLISECONDS = 6_000


def opened(name: str, size: tuple[int, int], *, presenting: bool = False) -> MainWindow:
    window = MainWindow(open_scenario(name), Preferences())
    if presenting:
        window.presenting.begin()
        window.showNormal()
    window.resize(*size)
    window.show()
    return window


def save(widget: QWidget, name: str) -> None:
    # An event loop of its own lets the worker's answers in, which QTest.qWait would keep out.
    loop = QEventLoop()
    QTimer.singleShot(SETTLE_MILLISECONDS, loop.quit)
    loop.exec()
    widget.grab().save(str(Path(__file__).with_name(name)))


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application()
    close = opened(DEFAULT, (1600, 900))
    close.session.playback.jump(parse_time("15:54:50"))
    close.panels.ticket.shares.setText("200k")
    save(close, "window.png")

    lesson = opened("who-fills", (1280, 720), presenting=True)
    lesson.teaching.go_to(2)
    save(lesson, "question.png")
    for _ in range(4):
        lesson.teaching.turn(1)
    save(lesson, "fills.png")

    editor = opened("who-fills", (1280, 720)).authoring.edit()
    editor.show_steps()
    save(editor, "editor.png")


if __name__ == "__main__":
    main()
