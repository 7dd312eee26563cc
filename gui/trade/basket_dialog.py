"""The basket's window: its two files, and a table of what each name should cost."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout

from crosslens.core.exchange.model.times import Time, parse_time, short_time
from crosslens.core.files.feeds.summary import some_of
from crosslens.core.files.tables.advice import without_options
from crosslens.core.whatif.basket import Basket, Missing, Name
from crosslens.core.whatif.must_fill import DEFAULT
from crosslens.core.whatif.reports.basket import Heading, headings, name_warnings, total_cells, total_notes
from crosslens.gui.panels.assumptions import MustFillChoice, hindsight_switch
from crosslens.gui.session.assumptions import Assumptions
from crosslens.gui.trade.two_files import TwoFileDialog
from crosslens.gui.widgets.basics import STRETCH, button, label, row, say, sentence, text_field
from crosslens.gui.widgets.table import Column, Line
from crosslens.gui.widgets.themed import Themed

_WIDEST = {
    "Symbol": "WWWWWW  ",
    "Order": "buy 0,000,000 LOC @ $000.00",
    "Value": "$0,000,000,000",
    "Share of cross": "Share of cross  ▼",
    "Expected cost": "Expected cost  ▼",
    "In bp": "In bp  ▼",
    "Range": "$000,000 to $0,000,000",
    "Fill risk": "Fill risk  ▼",
    "Vs arrival": "−$0,000,000",
}
_COLUMNS = (
    *(Column(each.title, _WIDEST[each.title], each.figures) for each in headings()),
    Column("  Note", wraps=True),
)
_COST, _RISK, _NOTE = 4, 7, len(headings())
_HINT = "Choose an order list with a Symbol column and a market-data file, then press Run."


class BasketDialog(TwoFileDialog):
    name_chosen = Signal(object)
    columns_wanted = Signal(object)

    def __init__(self, parent: Themed, assumptions: Assumptions) -> None:
        orders = text_field("Order list", "CSV, TSV or XLSX, with Symbol, Side and Shares")
        super().__init__(parent, "Basket", orders, _COLUMNS, _HINT)
        self.orders, self._assumptions = orders, assumptions
        self.hindsight, self.must_fill = hindsight_switch(assumptions), MustFillChoice(assumptions)
        assumptions.charge_changed.connect(lambda: self._show(self.basket) if self.basket else None)
        self.basket: Basket | None = None
        self.shown: list[Name | Missing] = []
        self.at = text_field("Entry time", "15:52")
        self.at.setText("15:52")
        self.open_name = button("Open Name", self._choose, tip="Open the selected name, with its order in the ticket.")
        self.table.mark_sorting(_COST)
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._list)
        self.table.doubleClicked.connect(self._choose)
        self.table.entered_row.connect(self._choose)
        self.table.selectionModel().selectionChanged.connect(self._show_selection)
        choices = row(self.hindsight, self.must_fill, STRETCH)
        parts = self._fields(), choices, self.progress, self.headline, self.left_out, self.tables, self.detail
        self.lay_out(*parts, self.notes, buttons=[self.export, self.open_name], size=(1260, 680), close="Close")
        self.open_name.setDefault(False)
        self.start_empty()

    def _fields(self) -> QGridLayout:
        tip = "Preview the table, and say which column is which."
        self.columns = {
            field: button("Columns…", partial(self.columns_wanted.emit, field), tip=tip)
            for field in (self.orders, self.market)
        }
        grid = self.file_fields(*self.columns.values())
        grid.addWidget(label("Enter at", "muted"), 0, 2)
        grid.addWidget(self.at, 1, 2)
        grid.setColumnStretch(2, 1)
        return grid

    def question(self) -> tuple[Path, Path, Time]:
        """The order list, the market data and the time. Raises InputError if one is lacking."""
        return *self.paths(), parse_time(self.at.text().strip())

    def set_running(self, running: bool, error: object = "") -> None:
        super().set_running(running, error)
        self._show_selection()

    def show_basket(self, basket: Basket) -> None:
        self.table.clearSelection()
        self._show(basket)
        self.set_running(False)
        self.table.setFocus()

    def _show(self, basket: Basket) -> None:
        charge = self._assumptions.charge
        # A price belongs to one stock.
        self.basket = basket = replace(basket, charge=DEFAULT if charge and charge.price else charge)
        total = total_cells(basket)
        entered = f"entered at {short_time(basket.at)}"
        if basket.names and (charge or any(name.expected.filled.mean for name in basket.names)):
            say(self.headline, f"Expected cost {total[_COST]} ({total[_COST + 2]}), {entered}")
        else:
            say(self.headline, f"Nothing fills if {entered}" if basket.names else "No name has figures")
        left_out = some_of([each.symbol for each in basket.missing])
        say(self.left_out, f"Not in the total, for lack of figures: {left_out}" if basket.missing else "")
        self.show_notes([*total_notes(basket), "A double click opens a name."], basket.warnings)
        self.total.show_all([Line((*total, ""), background="raised")])
        self._list()

    def _list(self) -> None:
        """Names with no figures stay at the foot, whatever the order."""
        if self.basket is None:
            return
        header, selected = self.table.horizontalHeader(), self._selected()
        section, descending = header.sortIndicatorSection(), header.sortIndicatorOrder() is Qt.SortOrder.DescendingOrder
        columns = headings(self.basket.charge)
        key = name_warnings if section == _NOTE else columns[section].key
        shown = self.shown = [*sorted(self.basket.names, key=key, reverse=descending), *self.basket.missing]
        self.table.show_lines(len(shown), lambda place: _line(shown[place], columns))
        if selected:
            self.table.selectRow([each.symbol for each in shown].index(selected.symbol))

    def _selected(self) -> Name | Missing | None:
        place = self.table.selected_row()
        return None if place is None else self.shown[place]

    def _show_selection(self) -> None:
        """A note is often too long for its cell."""
        selected = self._selected()
        self.open_name.setEnabled(isinstance(selected, Name))
        say(self.detail, f"{selected.symbol}: {_note(selected)}" if selected and _note(selected) else "")

    def _choose(self) -> None:
        if isinstance(selected := self._selected(), Name):
            self.name_chosen.emit(selected)


def _note(each: Name | Missing) -> str:
    return sentence(without_options(each.reason)) if isinstance(each, Missing) else " ".join(name_warnings(each))


def _line(each: Name | Missing, columns: tuple[Heading, ...]) -> Line:
    note = _note(each)
    if isinstance(each, Missing):
        cells = (each.symbol, "No figures", *["—"] * (len(columns) - 2), f"  {note}")
        return Line(cells, dict.fromkeys(range(len(cells)), "muted"), tip=note)
    colours = {1: "text" if each.side == "both" else each.side, _NOTE: "muted"}
    colours[_RISK] = "bad" if each.expected.fill_risk else "muted"
    return Line((*(heading.text(each) for heading in columns), f"  {note}"), colours, tip=note)
