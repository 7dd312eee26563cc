"""A virtual table: it asks only for the rows on screen, so a hundred thousand cost the same as ten."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from crosslens.gui.widgets.basics import plain_tip
from crosslens.gui.widgets.glossary import TERMS
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import BODY, SMALL, Look
from crosslens.gui.widgets.text import LEFT, RIGHT, colour_of

Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_TEXT_ROLES = (int(_Role.DisplayRole), int(_Role.AccessibleTextRole), int(_Role.EditRole))
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING = 6
_NARROWEST_WRAP, _INDENT = 230, 14


@dataclass(frozen=True, slots=True)
class Column:
    """`sample` is the widest text expected. Columns without one share the room that is left.

    One column may hold sentences, which it `wraps` and never cuts. Where it is narrow, they go under their row."""

    title: str
    sample: str = ""
    figures: bool = False
    wraps: bool = False


@dataclass(frozen=True, slots=True)
class Line:
    """One row. Colours are names of theme tokens, by column."""

    cells: Sequence[str]
    colours: dict[int, str] | None = None
    background: str = ""
    tip: str = ""


class LinesModel(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__()
        self.columns = columns
        self.arrows: dict[int, str] = {}
        self._count = 0
        self._make: Callable[[int], Line] = lambda _: Line(())
        self._made: dict[int, Line] = {}

    def show_lines(self, count: int, make: Callable[[int], Line]) -> None:
        """Grows or shrinks in place: a reset would lose the scroll position."""
        if count < self._count:
            self.beginRemoveRows(_ROOT, count, self._count - 1)
            self._count = count
            self.endRemoveRows()
        self._make, self._made = make, {}
        if count > self._count:
            self.beginInsertRows(_ROOT, self._count, count - 1)
            self._count = count
            self.endInsertRows()

    def line(self, row: int) -> Line:
        if row not in self._made:
            self._made[row] = self._make(row)
        return self._made[row]

    @guarded
    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._count

    @guarded
    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    @guarded
    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role in _TEXT_ROLES:
            return self.line(index.row()).cells[index.column()]
        if role == _Role.ToolTipRole:
            line = self.line(index.row())
            return plain_tip(line.tip or line.cells[index.column()])
        return None

    @guarded
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation is not Qt.Orientation.Horizontal:
            return None
        if role == _Role.DisplayRole:
            return self.columns[section].title + self.arrows.get(section, "")
        if role == _Role.TextAlignmentRole:
            return _RIGHT if self.columns[section].figures else _LEFT
        return plain_tip(TERMS.get(self.columns[section].title, "")) if role == _Role.ToolTipRole else None


class Table(QTableView):
    """`picked` fires for a click or for Enter, and `entered_row` for Enter alone."""

    picked = Signal(int)
    entered_row = Signal()

    def __init__(
        self,
        name: str,
        columns: Sequence[Column],
        *,
        compact: bool = False,
        size: float = BODY - 0.6,
        model: LinesModel | None = None,
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.lines = model or LinesModel(columns)
        self.lines.setParent(self)
        self.text_size = SMALL if compact else size
        self.setModel(self.lines)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.when_empty = ""
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(12)
        self.clicked.connect(lambda index: self.picked.emit(index.row()))
        self._wrapping = next((number for number, column in enumerate(columns) if column.wraps), None)
        self.set_look(Look())
        self.verticalScrollBar().valueChanged.connect(lambda: self.fit_rows())
        # Qt signals this while it shares out the widths, and would undo any that `fit_rows` set.
        if self._wrapping is not None:
            self.horizontalHeader().sectionResized.connect(lambda: self.fit_rows())

    def set_text_size(self, size: float) -> None:
        self.text_size = size
        self.set_look(self.look)

    def set_look(self, look: Look) -> None:
        self.look, self._lettering = look, look.lettering(self.text_size)
        self.verticalHeader().setDefaultSectionSize(round(self._lettering.height) + look.px(5))
        header = self.horizontalHeader()
        for section, column in enumerate(self.lines.columns):
            if column.sample:
                widest = round(max(map(self._lettering.width, (column.sample, column.title))))
                header.resizeSection(section, widest + _PADDING + look.px(4 if self.text_size == SMALL else 10))
            else:
                header.setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
        if self._wrapping is not None:
            self.fit_rows()

    def show_lines(self, count: int, make: Callable[[int], Line]) -> None:
        self.lines.show_lines(count, make)
        self.fit_rows()
        self.viewport().update()

    def show_all(self, lines: Sequence[Line]) -> None:
        self.show_lines(len(lines), lines.__getitem__)

    def fit_rows(self) -> None:
        """Make each row on screen as tall as its sentence needs."""
        if self._wrapping is None:
            return
        usual, step = self.verticalHeader().defaultSectionSize(), round(self._lettering.height)
        for row, rect in self._rows_on_screen():
            lines, is_under = self.sentence_lines(row)
            if (height := usual + step * (len(lines) - 1 + is_under)) != rect.height():
                self.setRowHeight(row, height)

    def sentence_lines(self, row: int) -> tuple[tuple[str, ...], bool]:
        """The lines of a row's sentence, and whether they stand under the row instead of in their column."""
        assert self._wrapping is not None
        text, room = self.lines.line(row).cells[self._wrapping], self.columnWidth(self._wrapping) - _PADDING
        lines, whole = self._lettering.wrapped(text, room), self.viewport().width() - 2 * self.look.px(_INDENT)
        if len(lines) > 1 and room < min(self.look.px(_NARROWEST_WRAP), whole / 2):
            return self._lettering.wrapped(text, whole), True
        return lines, False

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_rows()

    def _rows_on_screen(self) -> Iterator[tuple[int, QRectF]]:
        """Each row's height is read again once the caller has dealt with it."""
        first, width, bottom = max(self.rowAt(0), 0), self.viewport().width(), self.viewport().height()
        top = self.rowViewportPosition(first)
        for row in range(first, self.lines.rowCount()):
            if top >= bottom:
                return
            yield row, QRectF(0, top, width, self.rowHeight(row))
            top += self.rowHeight(row)

    def paint_row(self, painter: QPainter, row: int, rect: QRectF) -> None:
        theme, lettering, line, top = self.look.theme, self._lettering, self.lines.line(row), rect.top()
        height = self.verticalHeader().defaultSectionSize()
        if background := "selection" if row == self._selected_row else line.background:
            painter.fillRect(rect, colour_of(getattr(theme, background)))
        for number, left, room, align in self._places:
            if not (text := line.cells[number]):
                continue
            colour = getattr(theme, line.colours.get(number, "text") if line.colours else "text")
            cell = QRectF(left + _PADDING / 2, top, room - _PADDING, height)
            if number != self._wrapping:
                lettering.write(painter, cell, text, colour, align)
                continue
            (parts, is_under), step = self.sentence_lines(row), round(lettering.height)
            if is_under:
                cell = QRectF(self.look.px(_INDENT), top + step, rect.width() - self.look.px(_INDENT), height)
            for place, part in enumerate(parts):
                lettering.write(painter, cell.translated(0, place * step), part, colour, align)
        if rect.height() > height:
            painter.fillRect(QRectF(0, rect.bottom() - 1, rect.width(), 1), colour_of(theme.line))

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint all in one pass: Qt's delegates would cross into Python several times for every cell."""
        theme, header = self.look.theme, self.horizontalHeader()
        self._selected_row = self.selected_row()
        self._places = [
            (
                number,
                header.sectionViewportPosition(number),
                header.sectionSize(number),
                RIGHT if each.figures else LEFT,
            )
            for number, each in enumerate(self.lines.columns)
            if not header.isSectionHidden(number)
        ]
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), colour_of(theme.panel))
            if not self.lines.rowCount():
                painter.setFont(self._lettering.font)
                painter.setPen(colour_of(theme.muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self.when_empty)
            for row, rect in self._rows_on_screen():
                self.paint_row(painter, row, rect)
            if self.hasFocus() and self.currentIndex().isValid():
                painter.setPen(colour_of(theme.faint))
                painter.drawRect(self.visualRect(self.currentIndex()).adjusted(0, 0, -1, -1))

    def mark_sorting(self, first: int) -> None:
        """Let a click on a heading move the sort arrow, which starts pointing down in column `first`."""
        header = self.horizontalHeader()

        # The style's own arrow is too small to see, and sits by the next heading.
        def mark(section: int, order: Qt.SortOrder) -> None:
            self.lines.arrows = {section: " ▼" if order is Qt.SortOrder.DescendingOrder else " ▲"}
            header.viewport().update()

        header.setSectionsClickable(True)
        header.setSortIndicator(first, Qt.SortOrder.DescendingOrder)
        mark(first, Qt.SortOrder.DescendingOrder)
        header.sortIndicatorChanged.connect(mark)

    def selected_row(self) -> int | None:
        selected = self.selectionModel().selectedIndexes()
        return selected[0].row() if selected else None

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() is QAbstractItemView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid() and not editing:
            self.picked.emit(self.currentIndex().row())
            self.entered_row.emit()
        else:
            super().keyPressEvent(event)
