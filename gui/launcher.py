"""The `crosslens` command. Qt is imported only by the commands that draw."""

import io
import sys
from argparse import Namespace
from contextlib import redirect_stderr

from crosslens.core.cli.main import BAD_INPUT, run_command_line


def main() -> int:
    return _run() if sys.stdout or sys.stderr else _run_without_a_console()


def _run() -> int:
    return run_command_line(sys.argv[1:], _open_window, _export_picture, _doctor)


def _run_without_a_console() -> int:
    """A windowed program on Windows has nowhere to print, so the reason for a refusal goes in a box."""
    with redirect_stderr(io.StringIO()) as said:
        status = _run()
    if status == BAD_INPUT:
        from PySide6.QtCore import Qt
        from PySide6.QtWidgets import QMessageBox

        from crosslens.gui.app.application import application

        application()
        box = QMessageBox(QMessageBox.Icon.Warning, "crosslens", said.getvalue().strip())
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.exec()
    return status


def _doctor(arguments: Namespace) -> None:
    from crosslens.core.cli.doctor import doctor
    from crosslens.gui.app.checklist import CHECKS

    doctor(arguments, CHECKS)


def _open_window(arguments: Namespace) -> int:
    from crosslens.gui.app.preflight import require_display

    require_display()
    from crosslens.gui.app.application import run_window

    return run_window(arguments)


def _export_picture(arguments: Namespace) -> None:
    from crosslens.gui.app.preflight import require_offscreen

    require_offscreen()
    from crosslens.gui.app.application import export_picture

    export_picture(arguments)
