"""Editing a scenario and writing its lesson."""

from collections.abc import Sequence

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.gui.files.saving import Saving
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.teach.editor.dialog import Editor
from crosslens.gui.teach.lesson import LessonPlayer


class Authoring(Controller):
    """Opens the editor, and applies what it hands back as one undo step."""

    def __init__(self, shell: Shell, teaching: LessonPlayer, saving: Saving) -> None:
        super().__init__(shell)
        self._teaching, self._saving = teaching, saving

    def commands(self) -> Sequence[MenuItem]:
        editable = self._why_not_editable
        return (Command("editor", "&Edit Scenario and Lesson…", self.edit, ("Ctrl+E",), editable),)

    def edit(self) -> Editor:
        self._session.playback.pause()
        document = self._session.document
        editor = Editor(self._panels, document.written, self._session.playback.time, self._apply, self._saving.save)
        self._saving.reload_wanted.connect(editor.accept)
        editor.drafted.connect(document.keep_draft)
        editor.finished.connect(lambda: document.keep_draft(None))
        editor.open()
        return editor

    def _apply(self, scenario: Scenario, step: int | None) -> None:
        if scenario != self._session.document.written and (
            refusal := self._session.edit("Edit the scenario", scenario, baseline=scenario)
        ):
            raise InputError(refusal)
        if step is not None or self._teaching.active:
            self._teaching.go_to(self._teaching.index if step is None else step)
