"""A small form, declared as data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from crosslens.gui.widgets.basics import Choice, button, label, text_field
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.themed import Themed


@dataclass(frozen=True)
class Entry:
    """A text field or, with `choices` (what is shown, and its value), a drop-down."""

    key: str
    name: str
    value: str = ""
    hint: str = ""
    choices: Mapping[str, str] | None = None
    is_secret: bool = False


class Form(QWidget):
    edited = Signal()

    def __init__(self, entries: Sequence[Entry]) -> None:
        super().__init__()
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setLabelAlignment(Qt.AlignmentFlag.AlignRight)
        self.fields: dict[str, QLineEdit | Choice[str]] = {}
        for entry in entries:
            field = self.fields[entry.key] = (
                Choice(entry.name, entry.choices) if entry.choices else text_field(entry.name, entry.hint)
            )
            if entry.is_secret and isinstance(field, QLineEdit):
                field.setEchoMode(QLineEdit.EchoMode.Password)
            (field.textEdited if isinstance(field, QLineEdit) else field.chosen).connect(self.edited)
            self.rows.addRow(label(entry.name, "muted"), field)
        self.fill({entry.key: entry.value for entry in entries if entry.value})

    def fill(self, values: Mapping[str, str]) -> None:
        for key, value in values.items():
            field = self.fields[key]
            (field.setText if isinstance(field, QLineEdit) else field.set_value)(value)

    def values(self) -> dict[str, str]:
        """Those that are not empty."""
        texts = {
            key: field.text().strip() if isinstance(field, QLineEdit) else field.value()
            for key, field in self.fields.items()
        }
        return {key: text for key, text in texts.items() if text}


class FormDialog(Dialog):
    """`apply` raises InputError to keep the dialog open."""

    def __init__(
        self,
        parent: Themed,
        title: str,
        explanation: str,
        entries: Sequence[Entry],
        apply: Callable[[Mapping[str, str]], object],
        verb: str,
    ) -> None:
        super().__init__(parent, title)
        self.form = Form(entries)
        self.explanation = label(explanation, "muted", wrap=True)
        self.ok = button(verb, lambda: self.attempt(lambda: apply(self.form.values())), "primary")
        self.lay_out(label(title, "title"), self.explanation, self.form, buttons=[self.ok], size=(480, 100))
        self.explanation.setVisible(bool(explanation))
        first = next(iter(self.form.fields.values()))
        first.setFocus()
        if isinstance(first, QLineEdit):
            first.selectAll()
