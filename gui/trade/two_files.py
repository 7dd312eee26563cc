"""What the basket's window and the review's share: a list, a market-data file, and a table with a total."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QProgressBar, QPushButton

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.tables.advice import without_options
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.basics import button, column, holder, label, plain_tip, row, say, sentence, text_field
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.table import Column, Table
from crosslens.gui.widgets.themed import Themed, apply_look

_MOST_WARNINGS = 5


def typed_path(field: QLineEdit) -> Path | None:
    """The path in a field, without the quotes that Windows puts round a copied one."""
    text = field.text().strip().strip('"')
    return Path(os.path.expanduser(text)) if text else None  # noqa: PTH111, as Path's raises for an unknown user.


class TwoFileDialog(Dialog):
    """It is not modal, and closing only hides it, so the table is there to come back to."""

    asked = Signal()
    cancelled = Signal()
    export_wanted = Signal()

    def __init__(self, parent: Themed, title: str, listed: QLineEdit, columns: Sequence[Column], hint: str) -> None:
        super().__init__(parent, title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        self._owner, self._listed, self._hint = parent, listed, hint
        self.market = text_field("Market data", "ITCH, Databento, Optiver or indicator CSV")
        self.run, self.cancel = button("Run", self.asked.emit, "primary"), button("Cancel", self.cancelled.emit)
        self.export = button("Export…", self.export_wanted.emit)
        self.export.setEnabled(False)
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setAccessibleName("Progress")
        self.headline, self.notes = label(role="title", wrap=True), label(role="muted", wrap=True)
        self.detail, self.left_out = label(role="notice", wrap=True), label(role="bad", wrap=True)
        self.table, self.total = Table("Names", columns), Table("Total", columns)
        self.table.horizontalHeader().sectionResized.connect(lambda at, _, size: self.total.setColumnWidth(at, size))
        self.total.horizontalHeader().hide()
        self.total.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.total.setSelectionMode(Table.SelectionMode.NoSelection)
        self.total.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.total.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tables = holder(column(self.table, self.total, gap=0, margin=6), "card")

    def file_fields(self, *beside: QPushButton) -> QGridLayout:
        """The two files in columns 0 and 1, each with any button `beside` it, and Run in column 3."""
        grid = QGridLayout()
        for place, field in enumerate((self._listed, self.market)):
            grid.addWidget(label(field.accessibleName(), "muted"), 0, place)
            choose = button("Choose…", partial(self._browse, field))
            grid.addLayout(row(field, choose, *beside[place : place + 1]), 1, place)
            grid.setColumnStretch(place, 5)
        grid.addLayout(row(self.run, self.cancel), 1, 3)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(3)
        return grid

    def start_empty(self) -> None:
        """Call this once the dialog is laid out."""
        self.run.setDefault(True)
        for each in (self.headline, self.left_out, self.detail, self.notes):
            each.hide()
        self.set_running(False)

    def bring_up(self) -> None:
        """Show it in the window's present look."""
        self.look = self._owner.look
        apply_look(self, self.look)
        self.total.setFixedHeight(self.total.verticalHeader().defaultSectionSize() + 2)
        self.show()
        self.raise_()
        self.activateWindow()

    def paths(self) -> tuple[Path, Path]:
        """The list and the market data. Raises InputError if one is lacking."""
        paths = []
        for field in (self._listed, self.market):
            if not (path := typed_path(field)):
                field.setFocus()
                raise InputError(f"choose the {field.accessibleName().lower()} first.")
            paths.append(path)
        return paths[0], paths[1]

    def set_running(self, running: bool, error: object = "") -> None:
        """The last table stays until a new one is ready."""
        self.error.setText(sentence(error))
        self.progress.setValue(0)
        self.table.when_empty = "Working out each name's cost…" if running else self._hint
        self.table.viewport().update()
        for widget, shown in ((self.progress, running), (self.cancel, running), (self.run, not running)):
            widget.setVisible(shown)

    def advance(self, fraction: float) -> None:
        self.progress.setValue(round(1000 * fraction))

    def show_notes(self, notes: Sequence[str], warnings: Sequence[str]) -> None:
        """There is now a result, which can be exported."""
        plain = [without_options(each) for each in warnings]
        shown, more = plain[:_MOST_WARNINGS], plain[_MOST_WARNINGS:]
        if more:
            shown.append(f"Point here for {counted(len(more), 'more warning')}.")
        say(self.notes, " ".join([*notes, *shown]))
        self.notes.setToolTip(plain_tip("\n".join(more)))
        self.export.setEnabled(True)

    def export_as(self, suggestion: str, kinds: str, content: Callable[[Path], bytes]) -> None:
        if path := ask.path_to_save(self, f"Export the {self.windowTitle().lower()}", suggestion, kinds):
            try:
                write_atomically(path, content(path))
            except InputError as error:
                self.error.setText(str(error))
            else:
                self.error.clear()
                say(self.detail, f"Exported to {path}.")

    def _browse(self, field: QLineEdit) -> None:
        if path := ask.path_to_open(self, field.accessibleName(), "All files (*)"):
            field.setText(str(path))
