"""Setting and marking homework."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.widgets import ask

if TYPE_CHECKING:
    from crosslens.core.teaching.takehome.roster import Student


class Homework(Controller):
    """Opens the homework dialogs, and has the worker write the pages. Its imports are late, for a quick start."""

    _folder: Path | None = None

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("set_homework", "Set Ho&mework…", self.set_homework),
            Command("mark_homework", "Mar&k Homework…", self.mark),
        )

    def set_homework(self) -> None:
        from crosslens.gui.teach.homework_dialogs import SetHomeworkDialog

        self._session.playback.pause()
        SetHomeworkDialog(self._panels, self._write, self._add).open()

    def mark(self) -> None:
        from crosslens.gui.teach.homework_dialogs import MarkHomeworkDialog

        self._session.playback.pause()
        MarkHomeworkDialog(self._panels, self._folder).open()

    def _write(self, students: "list[Student]", seed: int, folder: Path, steps: str) -> None:
        from crosslens.core.teaching.takehome.homework import holds_homework, set_homework, step_letters

        panels, letters, replace = self._panels, step_letters(steps), holds_homework(folder)
        if replace and not ask.may_replace_homework(panels, folder):
            raise InputError("that folder already holds homework. Choose another.")
        self._folder = folder
        self._submit(set_homework, students, seed, folder, letters, replace)

    def _add(self, students: "list[Student]", folder: Path) -> None:
        from crosslens.core.teaching.takehome.homework import add_students

        self._folder = folder
        self._submit(add_students, students, folder)

    def _submit(self, write: Callable[..., str], *arguments: object) -> None:
        notice, title = self._panels.notice, "Writing the homework"
        job = Job(write, arguments, notice.inform, notice.warn, repeatable=False, title=title, measured=True)
        self._session.worker.submit("homework", job)
