"""The board's table. Where it is narrow, the columns that matter least give way."""

from collections.abc import Callable, Iterable
from enum import IntEnum

import numpy as np
from PySide6.QtCore import QModelIndex, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.whatif.reports.board import FLIP_MARK, HEADINGS
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import SMALL, tinted
from crosslens.gui.widgets.table import Column, Table

Field = IntEnum("Field", "STAR SYMBOL SIDE IMBALANCE VALUE OVER_PAIRED NEAR_GAP FORECAST HISTORY ORDER COST", start=0)

_SAMPLES = (
    "WWWWW",
    f"none {FLIP_MARK}",
    "00,000,000",
    "$0,000,000,000",
    "Over paired ▼",
    "Near, bp ▼",
    "*000.00–000.00",
)
_COLUMNS = (
    Column("", "★"),
    *(Column(title, sample, place > 1) for place, (title, sample) in enumerate(zip(HEADINGS, _SAMPLES, strict=True))),
    Column("  So far"),
    Column("Basket order", "Basket order"),
    Column("Basket cost", "Basket cost ▼", True),
)
_OF_A_BASKET = (Field.ORDER, Field.COST)
_FIRST_TO_GO = (Field.FORECAST, Field.IMBALANCE, Field.NEAR_GAP, Field.OVER_PAIRED)
_BEFORE_A_BASKET = (Field.HISTORY, Field.VALUE)  # Only while the board is narrowed to its names.
_LEAST_HISTORY, _USUAL_HISTORY, _MOST_POINTS = 54, 90, 24
_LONGEST_ORDER = len("sell 1,000,000 LOC @ $1,000.00")
_STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class BoardTable(Table):
    """The owner marks the chosen row, as rows change places under it.

    `history` gives a row's imbalances so far, with their times as fractions of the way to the close."""

    chosen = Signal(int)
    starred = Signal(int)
    stepped = Signal(int)
    star_pressed = Signal()
    size_begun = Signal(str)

    def __init__(self, history: Callable[[int], tuple[np.ndarray, Ints]]) -> None:
        super().__init__("The board", _COLUMNS, compact=True)
        self._history, self._longest_order, self._favours_basket = history, "", False
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAutoScroll(False)
        self.horizontalHeader().setSectionsClickable(True)
        self.pressed.connect(self._press)
        self._fit_columns()

    @property
    def full_width(self) -> int:
        """The width at which no column gives way."""
        return self._width_of(self._offered()) + self.look.px(_USUAL_HISTORY - _LEAST_HISTORY)

    @property
    def squeezed_out(self) -> list[Field]:
        """The market's figures that have given way."""
        return [field for field in Field if self.isColumnHidden(field) and field < Field.HISTORY]

    def offer_basket(self, orders: Iterable[str]) -> None:
        """Make room for a basket's orders. With none, its columns go."""
        self._longest_order = max(orders, key=len, default="")[:_LONGEST_ORDER]
        self._fit_columns()

    def favour_basket(self, is_favoured: bool) -> None:
        """Choose whether a basket's columns or the market's are the last to give way."""
        if is_favoured != self._favours_basket:
            self._favours_basket = is_favoured
            self._fit_columns()

    def mark_sorted(self, field: Field, descending: bool) -> None:
        self.lines.arrows = {field: " ▼" if descending else " ▲"}
        self.horizontalHeader().viewport().update()

    def paint_row(self, painter: QPainter, row: int, rect: QRectF) -> None:
        super().paint_row(painter, row, rect)
        if self.isColumnHidden(Field.HISTORY):
            return
        left, width = self.columnViewportPosition(Field.HISTORY), self.columnWidth(Field.HISTORY)
        self._paint_history(
            painter, QRectF(left + 8, rect.top() + 2, width - 14, rect.height() - 4), *self._history(row)
        )

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _STEPS.get(Qt.Key(event.key())):
            self.stepped.emit(step)
        elif event.text() == "*":
            self.star_pressed.emit()
        elif event.text().isdecimal() or event.text() == "$":
            self.size_begun.emit(event.text())
        else:
            event.ignore()

    def _press(self, index: QModelIndex) -> None:
        self.setCurrentIndex(QModelIndex())
        (self.starred if index.column() == Field.STAR else self.chosen).emit(index.row())

    def _offered(self) -> list[Field]:
        return [field for field in Field if self._longest_order or field not in _OF_A_BASKET]

    def _column_width(self, field: Field) -> int:
        each = _COLUMNS[field]
        sample = f"{self._longest_order}0" if field is Field.ORDER else each.sample
        widest = max(map(self.look.lettering(SMALL).width, (sample, each.title)))
        return round(widest) + self.look.px(10) if each.sample else self.look.px(_LEAST_HISTORY)

    def _width_of(self, fields: list[Field]) -> int:
        return sum(map(self._column_width, fields)) + self.verticalScrollBar().sizeHint().width()

    def _fit_columns(self) -> None:
        shown = self._offered()
        for field in (*_FIRST_TO_GO, *(_BEFORE_A_BASKET if self._favours_basket else ()), *_OF_A_BASKET):
            if field in shown and self._width_of(shown) > self.width():
                shown.remove(field)
        for field in Field:
            self.setColumnHidden(field, field not in shown)
            if field is not Field.HISTORY:
                self.setColumnWidth(field, self._column_width(field))

    def _paint_history(self, painter: QPainter, box: QRectF, times: np.ndarray, shares: Ints) -> None:
        """Buys stand above a line and sells hang below it, each name to its own scale."""
        theme, middle = self.look.theme, box.center().y()
        painter.fillRect(QRectF(box.left(), round(middle), box.width(), 1), tinted(theme.faint, 0.35))
        if not shares.any():
            return
        kept = np.linspace(0, len(shares) - 1, min(len(shares), _MOST_POINTS)).astype(int)
        starts = box.left() + box.width() * times[kept]
        xs = np.append(starts, starts[-1] + 2).repeat(2).tolist()  # An imbalance holds until the next, as a step.
        heights = shares[kept] / np.abs(shares).max() * box.height() / 2
        painter.setPen(Qt.PenStyle.NoPen)
        for colour, part in ((theme.buy, heights.clip(min=0)), (theme.sell, heights.clip(max=0))):
            if part.any():
                ys = middle, *(middle - part).repeat(2).tolist(), middle
                painter.setBrush(tinted(colour, 0.8))
                painter.drawPolygon(QPolygonF(list(map(QPointF, xs, ys))))
        painter.setBrush(Qt.BrushStyle.NoBrush)
