"""Undo, redo and the quick ways to change a scenario."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtGui import QUndoStack

from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.widgets import shortcuts


class Editing(Controller):
    """Undoes and redoes edits, and switches the rule set."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        panels = shell.panels
        panels.header.rules_chosen.connect(self._switch_rules)

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("undo", "&Undo", lambda: self._history.undo(), shortcuts.UNDO, self._why_no_undo),
            Command("redo", "&Redo", lambda: self._history.redo(), ("Ctrl+Shift+Z", "Ctrl+Y"), self._why_no_redo),
        )

    @property
    def _history(self) -> QUndoStack:
        return self._session.document.history

    def _why_no_undo(self) -> str | None:
        return None if self._history.canUndo() else "nothing to undo."

    def _why_no_redo(self) -> str | None:
        return None if self._history.canRedo() else "nothing to redo."

    def _switch_rules(self, rules: str) -> None:
        session = self._session
        if rules != session.scenario.rules:
            refusal = session.edit(f"Switch to the {rules} rules", replace(session.scenario, rules=rules))
            self._panels.notice.warn(refusal)
            self._panels.header.redraw()
