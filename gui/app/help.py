"""The Help menu."""

from collections.abc import Sequence

from PySide6.QtCore import Signal

from crosslens.gui.app.terms_and_keys import KeysDialog
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.widgets import shortcuts


class Help(Controller):
    """Shows the key of every command, the glossary, and what works on this computer."""

    _closing = Signal()

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("keys", "&Keys and Terms", self.show_keys, shortcuts.HELP),
            Command("doctor", "&Check This Computer…", self.check_computer),
        )

    def check_computer(self) -> None:
        # Imported now, as the checks load every file reader.
        from crosslens.gui.app.checklist import CHECKS
        from crosslens.gui.app.doctor_dialog import DoctorDialog

        dialog = DoctorDialog(self._panels, CHECKS)
        self._closing.connect(dialog.reject)
        dialog.open()

    def shut_down(self) -> None:
        self._closing.emit()

    def show_keys(self) -> None:
        listed = [(action.text(), action.shortcuts()) for action in self._panels.window().actions()]
        KeysDialog(self._panels, listed).open()
