"""The basket's window: its two files, and a table of what each name should cost."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QProgressBar

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.times import Time, parse_time, short_time
from crosslens.core.files.feeds.summary import some_of
from crosslens.core.files.tables.advice import without_options
from crosslens.core.whatif.basket import Basket, Missing, Name
from crosslens.core.whatif.must_fill import DEFAULT
from crosslens.core.whatif.reports.basket import Heading, headings, name_warnings, total_cells, total_notes
from crosslens.gui.panels.assumptions import MustFillChoice, hindsight_switch
from crosslens.gui.session.assumptions import Assumptions
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.basics import (
    STRETCH,
    button,
    column,
    holder,
    label,
    plain_tip,
    row,
    say,
    sentence,
    text_field,
)
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.themed import Themed, apply_look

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
_MOST_WARNINGS = 5
_HINT = "Choose an order list with a Symbol column and a market-data file, then press Run."


def typed_path(field: QLineEdit) -> Path | None:
    """The path in a field, without the quotes that Windows puts round a copied one."""
    text = field.text().strip().strip('"')
    return Path(os.path.expanduser(text)) if text else None  # noqa: PTH111, as Path's raises for an unknown user.


class BasketDialog(Dialog):
    """It is not modal, and closing only hides it, so the table is there to come back to."""

    asked = Signal()
    cancelled = Signal()
    export_wanted = Signal()
    name_chosen = Signal(object)
    columns_wanted = Signal(object)

    def __init__(self, parent: Themed, assumptions: Assumptions) -> None:
        super().__init__(parent, "Basket")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        self._owner, self._assumptions = parent, assumptions
        self.hindsight, self.must_fill = hindsight_switch(assumptions), MustFillChoice(assumptions)
        assumptions.charge_changed.connect(lambda: self._show(self.basket) if self.basket else None)
        self.basket: Basket | None = None
        self.shown: list[Name | Missing] = []
        self.orders = text_field("Order list", "CSV, TSV or XLSX, with Symbol, Side and Shares")
        self.market = text_field("Market data", "ITCH, Databento, Optiver or indicator CSV")
        self.at = text_field("Entry time", "15:52")
        self.at.setText("15:52")
        self.run, self.cancel = button("Run", self.asked.emit, "primary"), button("Cancel", self.cancelled.emit)
        self.export = button("Export CSV…", self.export_wanted.emit)
        self.open_name = button("Open Name", self._choose, tip="Open the selected name, with its order in the ticket.")
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setAccessibleName("Progress")
        self.headline, self.notes = label(role="title", wrap=True), label(role="muted", wrap=True)
        self.detail, self.left_out = label(role="notice", wrap=True), label(role="bad", wrap=True)
        self.table, self.total = Table("Names", _COLUMNS), Table("Total", _COLUMNS)
        self._set_up_tables()
        tables = holder(column(self.table, self.total, gap=0, margin=6), "card")
        parts = (
            self._fields(),
            row(self.hindsight, self.must_fill, STRETCH),
            self.progress,
            self.headline,
            self.left_out,
            tables,
            self.detail,
            self.notes,
        )
        self.lay_out(*parts, buttons=[self.export, self.open_name], size=(1260, 680), close="Close")
        self.open_name.setDefault(False)
        self.run.setDefault(True)
        for each in (self.headline, self.left_out, self.detail, self.notes):
            each.hide()
        self.set_running(False)

    def _fields(self) -> QGridLayout:
        grid = QGridLayout()
        tip = "Preview the table, and say which column is which."
        self.columns = {
            field: button("Columns…", partial(self.columns_wanted.emit, field), tip=tip)
            for field in (self.orders, self.market)
        }
        for place, (title, field) in enumerate((("Order list", self.orders), ("Market data", self.market))):
            grid.addWidget(label(title, "muted"), 0, place)
            grid.addLayout(row(field, button("Choose…", partial(self._browse, field)), self.columns[field]), 1, place)
            grid.setColumnStretch(place, 5)
        grid.addWidget(label("Enter at", "muted"), 0, 2)
        grid.addWidget(self.at, 1, 2)
        grid.setColumnStretch(2, 1)
        grid.addLayout(row(self.run, self.cancel), 1, 3)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(3)
        return grid

    def _set_up_tables(self) -> None:
        header = self.table.horizontalHeader()
        self.table.mark_sorting(_COST)
        header.sortIndicatorChanged.connect(self._list)
        header.sectionResized.connect(lambda section, _, size: self.total.setColumnWidth(section, size))
        self.table.doubleClicked.connect(self._choose)
        self.table.entered_row.connect(self._choose)
        self.table.selectionModel().selectionChanged.connect(self._show_selection)
        self.total.horizontalHeader().hide()
        self.total.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.total.setSelectionMode(Table.SelectionMode.NoSelection)
        self.total.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.total.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def bring_up(self) -> None:
        """Show it in the window's present look."""
        self.look = self._owner.look
        apply_look(self, self.look)
        self.total.setFixedHeight(self.total.verticalHeader().defaultSectionSize() + 2)
        self.show()
        self.raise_()
        self.activateWindow()

    def question(self) -> tuple[Path, Path, Time]:
        """The order list, the market data and the time. Raises InputError if one is lacking."""
        paths = []
        for field, what in ((self.orders, "an order list"), (self.market, "a market-data file")):
            if not (path := typed_path(field)):
                field.setFocus()
                raise InputError(f"choose {what} first.")
            paths.append(path)
        return paths[0], paths[1], parse_time(self.at.text().strip())

    def set_running(self, running: bool, error: object = "") -> None:
        """The last table stays until a new one is ready."""
        self.error.setText(sentence(error))
        self.progress.setValue(0)
        self.table.when_empty = "Working out each name's cost…" if running else _HINT
        self.table.viewport().update()
        for widget, shown in ((self.progress, running), (self.cancel, running), (self.run, not running)):
            widget.setVisible(shown)
        self.export.setEnabled(self.basket is not None)
        self._show_selection()

    def advance(self, fraction: float) -> None:
        self.progress.setValue(round(1000 * fraction))

    def tell(self, news: str) -> None:
        say(self.detail, news)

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
        warnings = [without_options(each) for each in basket.warnings]
        shown, more = warnings[:_MOST_WARNINGS], warnings[_MOST_WARNINGS:]
        if more:
            shown.append(f"Point here for {counted(len(more), 'more warning')}.")
        say(self.notes, " ".join([*total_notes(basket), *shown, "A double click opens a name."]))
        self.notes.setToolTip(plain_tip("\n".join(more)))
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

    def _browse(self, field: QLineEdit) -> None:
        if path := ask.path_to_open(self, field.accessibleName(), "All files (*)"):
            field.setText(str(path))


def _note(each: Name | Missing) -> str:
    return sentence(each.reason) if isinstance(each, Missing) else " ".join(name_warnings(each))


def _line(each: Name | Missing, columns: tuple[Heading, ...]) -> Line:
    note = _note(each)
    if isinstance(each, Missing):
        cells = (each.symbol, "No figures", *["—"] * (len(columns) - 2), f"  {note}")
        return Line(cells, dict.fromkeys(range(len(cells)), "muted"), tip=note)
    colours = {1: "text" if each.side == "both" else each.side, _NOTE: "muted"}
    colours[_RISK] = "bad" if each.expected.fill_risk else "muted"
    return Line((*(heading.text(each) for heading in columns), f"  {note}"), colours, tip=note)
