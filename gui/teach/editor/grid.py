"""An editable table of events or bookmarks. A row that cannot be read stays as typed, with its error beside it."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit, QWidget

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.session.typed import TypedRows, Untouched
from crosslens.gui.widgets.basics import STRETCH, button, column, label, row, sentence
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.table import Column, Index, Line, LinesModel, Table

_T = TypeVar("_T")
Cells = tuple[str, ...]


class _EditableModel(LinesModel):
    typed = Signal(int, int, str)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.column() < len(self.columns) - 1
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag.NoItemFlags)

    @guarded
    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        self.typed.emit(index.row(), index.column(), str(value))
        return True


class _Typed:
    """A row as the user typed it, where that is not yet a valid item."""

    def __init__(self, cells: Cells, problem: str) -> None:
        self.cells, self.problem = cells, problem


class EditGrid(QWidget, Generic[_T]):
    """`clashes` finds what is wrong between rows, by row. `fresh` gives the cells of a new row."""

    changed = Signal()
    typing = Signal()  # In a cell that is still open.

    def __init__(
        self,
        name: str,
        columns: Sequence[Column],
        items: Sequence[_T],
        cells_of: Callable[[_T], Cells],
        read: Callable[[Cells], _T],
        fresh: Callable[[], Cells],
        hint: str,
        clashes: Callable[[Sequence[object]], dict[int, str]] = lambda _: {},
    ) -> None:
        super().__init__()
        self.rows: list[_T | _Typed] = list(items)
        self._cells_of, self._read, self._fresh, self._find_clashes = cells_of, read, fresh, clashes
        self.remarks: dict[int, str] = {}
        self._clashes: dict[int, str] = {}
        model = _EditableModel((*columns, Column("Problem")))
        model.typed.connect(self.set_cell)
        self.table = Table(name, model.columns, model=model)
        # Not on a single click: while Qt waits for a second one, a typed letter jumps to another row.
        on = QAbstractItemView.EditTrigger
        self.table.setEditTriggers(on.DoubleClicked | on.EditKeyPressed | on.AnyKeyPressed)
        self.add, self.delete = button("Add", self._add), button("Delete", self._delete)
        self.up, self.down = button("Move Up", lambda: self._move(-1)), button("Move Down", lambda: self._move(1))
        tools = row(self.add, self.delete, self.up, self.down, STRETCH)
        self.setLayout(column(tools, self.table, label(hint, "small", wrap=True), margin=8))
        self._show()
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow_open_cell)

    def open_cell(self) -> tuple[int, Cells] | None:
        """The row in which something is being typed, as it would be if that were entered."""
        index = self.table.currentIndex()
        if not isinstance(field := self.table.indexWidget(index), QLineEdit) or not field.isModified():
            return None
        cells = self.cells(index.row())
        return index.row(), (*cells[: index.column()], field.text().strip(), *cells[index.column() + 1 :])

    def as_typed(self, original: Sequence[_T]) -> TypedRows:
        places = {id(item): place for place, item in enumerate(original)}
        open_row, open_cells = self.open_cell() or (None, ())
        typed: TypedRows = []
        for number, each in enumerate(self.rows):
            if number == open_row:
                typed.append(open_cells)
            elif (place := places.get(id(each))) is None:
                typed.append(self.cells(number))
            elif typed and isinstance(last := typed[-1], Untouched) and last.stop == place:
                typed[-1] = Untouched(last.start, place + 1)
            else:
                typed.append(Untouched(place, place + 1))
        return typed

    def restore(self, typed: TypedRows, original: Sequence[_T]) -> None:
        self.rows = []
        for each in typed:
            self.rows += original[each.start : each.stop] if isinstance(each, Untouched) else [self._understood(each)]
        self._show()

    def _follow_open_cell(self, _: QWidget | None, focused: QWidget | None) -> None:
        if isinstance(focused, QLineEdit) and self.table.isAncestorOf(focused):
            focused.textChanged.connect(self.typing)
            self.typing.emit()

    def problems(self) -> dict[int, str]:
        return {n: each.problem for n, each in enumerate(self.rows) if isinstance(each, _Typed)} | self._clashes

    def items(self) -> list[_T]:
        return [each for each in self.rows if not isinstance(each, _Typed)]

    def cells(self, number: int) -> Cells:
        each = self.rows[number]
        return each.cells if isinstance(each, _Typed) else self._cells_of(each)

    def set_cell(self, number: int, across: int, text: str) -> None:
        cells = self.cells(number)
        if text.strip() != cells[across]:
            self.rows[number] = self._understood((*cells[:across], text.strip(), *cells[across + 1 :]))
            self._show()

    def remark(self, remarks: dict[int, str]) -> None:
        """Words beside items that are valid but may be a slip, by each item's `id()`."""
        self.remarks = remarks
        self.table.show_lines(len(self.rows), self._line)

    def _understood(self, cells: Cells) -> _T | _Typed:
        try:
            return self._read(cells)
        except InputError as error:
            return _Typed(cells, sentence(error))

    def _add(self) -> None:
        selected = self.table.selected_row()
        number = len(self.rows) if selected is None else selected + 1
        self.rows.insert(number, self._understood(self._fresh()))
        self._show(number)

    def _delete(self) -> None:
        if (number := self.table.selected_row()) is not None:
            del self.rows[number]
            self._show(min(number, len(self.rows) - 1))

    def _move(self, direction: int) -> None:
        number = self.table.selected_row()
        if number is not None and 0 <= number + direction < len(self.rows):
            self.rows.insert(number + direction, self.rows.pop(number))
            self._show(number + direction)

    def _show(self, select: int | None = None) -> None:
        self._clashes = self._find_clashes(self.rows)
        problems = self.problems()

        def line(number: int) -> Line:
            cells, problem = self.cells(number), problems.get(number, "")
            text = problem or self.remarks.get(id(self.rows[number]), "")
            return Line((*cells, text), {len(cells): "bad" if problem else "accent"}, "alarm" if problem else "", text)

        self._line = line
        self.table.show_lines(len(self.rows), line)
        if select is not None:
            self.table.selectRow(select)
            self.table.setFocus()
        self.changed.emit()
