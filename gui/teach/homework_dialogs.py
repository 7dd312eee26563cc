"""The dialogs that set homework and mark it."""

from collections.abc import Callable
from pathlib import Path
from random import randrange

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.teaching.takehome.homework import STEPS_OF_THE_CLASS, steps_of
from crosslens.core.teaching.takehome.inbox import Inbox
from crosslens.core.teaching.takehome.key import read_key
from crosslens.core.teaching.takehome.marking import mark
from crosslens.core.teaching.takehome.roster import Student, read_roster
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.basics import button, in_turn, label, row, sentence, text_field
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.form import Entry, Form
from crosslens.gui.widgets.themed import Themed

_WHICH_STEPS = (
    "The 45-minute class teaches steps A to C. After the whole course, add D (the midpoint) and E (the threshold)."
)
_ROSTERS = "Rosters (*.csv *.tsv *.txt *.xlsx);;All files (*)"


class _PathField(QWidget):
    """A path that can be typed or browsed for."""

    def __init__(self, name: str, hint: str, browse: Callable[[], Path | None]) -> None:
        super().__init__()
        self.field, self._browse = text_field(name, hint), browse
        self.browse = button("Browse…", self._choose)
        self.browse.setAutoDefault(False)
        self.setLayout(row(self.field, self.browse))

    def path(self) -> Path:
        if not (text := self.field.text().strip()):
            raise InputError(f"choose the {self.field.accessibleName().lower()}.")
        return Path(text)

    def _choose(self) -> None:
        if path := self._browse():
            self.field.setText(str(path))
            self.field.editingFinished.emit()


def _text_box(name: str, hint: str, *, read_only: bool = False) -> QPlainTextEdit:
    box = QPlainTextEdit(placeholderText=hint, readOnly=read_only, tabChangesFocus=True)
    box.setAccessibleName(name)
    return box


class SetHomeworkDialog(Dialog):
    """Asks for a roster and a folder, and shows the names as they were read. `apply` raises InputError to refuse."""

    def __init__(
        self,
        parent: Themed,
        apply: Callable[[list[Student], int, Path, str], object],
        add: Callable[[list[Student], Path], object],
    ) -> None:
        super().__init__(parent, "Set homework")
        self.roster = _PathField(
            "Roster", "CSV, XLSX or one name a line", lambda: ask.path_to_open(self, "Roster", _ROSTERS)
        )
        self.folder = _PathField("Folder", "For the pages and the key", lambda: ask.folder(self, "Homework folder"))
        self.form = Form([Entry("steps", "A book for each step"), Entry("seed", "Seed")])
        self._offered: dict[str, str] = {}
        self._fresh = {"steps": STEPS_OF_THE_CLASS, "seed": str(randrange(10**6))}
        self.hint = label(role="muted", wrap=True)
        self.folder.field.textChanged.connect(self._follow_folder)
        self._follow_folder()
        self.form.rows.insertRow(0, label("Roster", "muted"), self.roster)
        self.form.rows.insertRow(1, label("Folder", "muted"), self.folder)
        self.names = _text_box("Students", "The names appear here as they are read.", read_only=True)
        self.roster.field.editingFinished.connect(self._preview)
        self.ok = button("Write the homework", lambda: self.attempt(lambda: apply(*self._request())), "primary")
        self.add = button("Add latecomers", lambda: self.attempt(lambda: add(*self._latecomers())))
        about = (
            "Each student gets a page with books of their own and no answers. The key stays with you. "
            "If someone joins later, choose the same folder and Add latecomers, which keeps all marks."
        )
        parts = (label("Set homework", "title"), label(about, "muted", wrap=True), self.form, self.hint, self.names)
        self.lay_out(*parts, buttons=[self.add, self.ok], size=(720, 480))
        in_turn(
            self.roster.field,
            self.roster.browse,
            self.folder.field,
            self.folder.browse,
            *self.form.fields.values(),
        )
        self.roster.field.setFocus()

    def _follow_folder(self) -> None:
        """Show the steps and the seed of any homework in the folder, in the fields that have not been changed."""
        try:
            key = read_key(self.folder.path())
        except InputError:
            offered, hint = self._fresh, _WHICH_STEPS
        else:
            offered = {"steps": steps_of(key), "seed": str(key.seed)}
            hint = (
                f"This folder holds homework with steps {steps_of(key)} and seed {key.seed}. Latecomers get those. "
                "For new books, choose another folder or seed."
            )
        values = self.form.values()
        self.form.fill({name: text for name, text in offered.items() if values.get(name) == self._offered.get(name)})
        self._offered = offered
        self.hint.setText(hint)

    def _preview(self) -> None:
        self.error.clear()
        self.names.clear()
        if not self.roster.field.text().strip():
            return
        try:
            roster = read_roster(self.roster.path())
        except InputError as error:
            self.error.setText(sentence(error))
            return
        lines = (f"{each.name} ({each.contact})" if each.contact else each.name for each in roster.students)
        self.names.setPlainText("\n".join([*roster.notes, f"{counted(len(roster.students), 'student')}:", *lines]))
        if not self.folder.field.text():
            self.folder.field.setText(str(self.roster.path().parent / "homework"))

    def _request(self) -> tuple[list[Student], int, Path, str]:
        values = self.form.values()
        try:
            seed = int(values.get("seed", ""))
        except ValueError:
            raise InputError(f"the seed must be a whole number, not {quoted(values.get('seed', ''))}.") from None
        return read_roster(self.roster.path()).students, seed, self.folder.path(), values.get("steps", "")

    def _latecomers(self) -> tuple[list[Student], Path]:
        read_key(self.folder.path())  # A wrong folder is refused while the dialog is still open.
        return read_roster(self.roster.path()).students, self.folder.path()


class MarkHomeworkDialog(Dialog):
    """Marks pasted messages or files, and stays open for more."""

    def __init__(self, parent: Themed, folder: Path | None) -> None:
        super().__init__(parent, "Mark homework")
        self.folder = _PathField(
            "Homework folder", "The folder with the key", lambda: ask.folder(self, "Homework folder")
        )
        self.folder.field.setText(str(folder or ""))
        self.pasted = _text_box(
            "Answers",
            "Paste the students' messages here. Saved mail and a form's responses are better, as they have dates.",
        )
        self.result_box = _text_box(
            "Marks", "The marks appear here. Answers that come late can be added at any time.", read_only=True
        )
        self.files = button("Mark files…", self._mark_files)
        self.whole_folder = button("Mark a folder…", self._mark_folder)
        self.final = QCheckBox("Final: these answers replace what their students sent before")
        self.ok = button("Mark", self._mark_pasted, "primary")
        self.pasted.setMaximumHeight(self.look.px(110))
        parts = (
            label("Mark homework", "title"),
            row(label("Folder", "muted"), self.folder),
            self.pasted,
            self.final,
            self.result_box,
        )
        self.lay_out(*parts, buttons=[self.whole_folder, self.files, self.ok], size=(820, 600), close="Close")

    def _mark_pasted(self) -> None:
        self._mark(lambda: Inbox.of_text("Pasted text", self.pasted.toPlainText()))

    def _mark_files(self) -> None:
        if paths := ask.paths_to_open(self, "Students' answers"):
            self._mark(lambda: Inbox.of_files(paths))

    def _mark_folder(self) -> None:
        if path := ask.folder(self, "Folder of students' answers"):
            self._mark(lambda: Inbox.of_files([path]))

    def _mark(self, read: Callable[[], Inbox]) -> None:
        try:
            marks = mark(self.folder.path(), read(), final=self.final.isChecked())
        except InputError as error:
            self.error.setText(sentence(error))
            return
        self.final.setChecked(False)
        self.error.setText(f"{counted(len(marks.warnings), 'warning')} to check: see above." if marks.warnings else "")
        lines = (
            f"{each.who}: "
            + ", ".join(filter(None, [f"{each.score} of {each.out_of}" if each.attempts else "", each.note]))
            for each in marks.students
        )
        self.result_box.setPlainText("\n\n".join([marks.summary, *marks.warnings, "\n".join(lines)]))
