"""The named participants' orders in a cross, in the order in which they fill, and then those that were priced out."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from crosslens.core.exchange.explain.fills import Missed, NamedLot
from crosslens.core.exchange.model.orders import SIDES, Side
from crosslens.gui.widgets.basics import column, label, row
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import MEDIUM
from crosslens.gui.widgets.table import Column, Line, Table

_LEAST_WIDTH_FOR = {1: 450, 2: 530}  # Columns that give way before the names do.
_COLUMNS = (
    Column("Name"),
    Column("Order", "LOC $000.00 → $000.00"),
    Column("Ahead", "00,000,000", True),
    Column("Filled", "00,000 of 000,000", True),
)


class NamedFills(QWidget):
    """A table for each side. Ahead counts everyone's shares that come first, the market's included."""

    order_picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.lots: list[list[NamedLot]] = [[], []]
        self.missed: list[list[Missed]] = [[], []]
        self.tables = [Table(f"Named orders to {side.word}", _COLUMNS, size=MEDIUM) for side in SIDES]
        for side, table in zip(SIDES, self.tables, strict=True):
            table.picked.connect(partial(self._pick, side))
            table.when_empty = "Nobody named is in this queue."
        sides = (column(label(f"{side.word.capitalize()} queue", "strong"), self.tables[side], gap=2) for side in SIDES)
        self.setLayout(row(*sides, gap=16))

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        for table in self.tables:
            for number, width in _LEAST_WIDTH_FOR.items():
                table.setColumnHidden(number, self.width() / 2 < table.look.px(width))

    def drain_to(self, matched: float) -> None:
        for side in SIDES:
            queued = [_line(lot, matched, side.word) for lot in self.lots[side]]
            self.tables[side].show_all([*queued, *(_missed_line(each, side.word) for each in self.missed[side])])

    def _pick(self, side: Side, place: int) -> None:
        listed: list[NamedLot | Missed] = [*self.lots[side], *self.missed[side]]
        self.order_picked.emit(listed[place].order_id)


def _line(lot: NamedLot, matched: float, side: str) -> Line:
    filled = lot.filled_once(matched)
    cells = (lot.name, lot.terms, f"{lot.ahead:,}", f"{filled:,} of {lot.shares:,}")
    colours = {1: side, 2: "muted", 3: "good" if filled == lot.shares else "text" if filled else "muted"}
    return Line(cells, colours, "raised" if filled else "", f"{lot.name}: {lot.terms}, in the tier “{lot.tier.label}”")


def _missed_line(order: Missed, side: str) -> Line:
    cells = (order.name, order.terms, "priced out", f"0 of {order.shares:,}")
    tip = f"{order.name}: {order.terms} would not {side} at the price of the cross, so it is in no queue."
    return Line(cells, dict.fromkeys(range(len(cells)), "muted"), "", tip)
