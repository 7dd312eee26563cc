"""Choosing a symbol from a market-data file."""

from collections.abc import Callable
from operator import attrgetter

from PySide6.QtCore import Qt

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.files.feeds.summary import FeedSummary, SymbolRow
from crosslens.core.files.tables.advice import without_options
from crosslens.gui.widgets.basics import button, column, holder, label, sentence, text_field
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.themed import Themed

_COLUMNS = {
    "symbol": Column("Symbol"),
    "peak.imbalance": Column("Largest imbalance", "Largest imbalance  ▼", True),
    "peak.dollars": Column("In dollars", "$0,000,000,000", True),
    "peak.side": Column("  Side", "  insufficient"),
    "peak.paired": Column("Paired", "000,000,000", True),
    "peak.over_paired": Column("Over paired", "Over paired  ▼", True),
    "peak.cross": Column("  Cross", "  extended"),
    "indicators": Column("Indicators", "Indicators  ▼", True),
}


class SymbolChooser(Dialog):
    def __init__(self, parent: Themed, file_name: str, summary: FeedSummary, choose: Callable[[str], None]) -> None:
        super().__init__(parent, "Choose a symbol")
        self._summary, self._choose = summary, choose
        self.shown: list[SymbolRow] = []
        self.search = text_field("Search for a symbol", "Search for a symbol")
        self.table = Table("Symbols", tuple(_COLUMNS.values()))
        self.table.mark_sorting(2)
        for signal in (self.table.horizontalHeader().sortIndicatorChanged, self.search.textChanged):
            signal.connect(self._list)
        self.table.doubleClicked.connect(self._open)
        self.table.entered_row.connect(self._open)
        self.ok = button("Replay", self._open, "primary")
        holds = f"{sentence(summary.kind)}, {counted(len(summary.symbols), 'symbol')}."
        if any(row.closing for row in summary.symbols):
            holds += " A row is the moment of the symbol's largest closing imbalance."
        about = label(" ".join((holds, *map(without_options, summary.warnings))), "muted", wrap=True)
        table = holder(column(self.table, margin=6), "card")
        self.lay_out(
            label(file_name, "title", wrap=True), about, self.search, table, buttons=[self.ok], size=(900, 560)
        )
        self._list()

    def _list(self) -> None:
        header, wanted = self.table.horizontalHeader(), self.search.text().strip().upper()
        field = list(_COLUMNS)[header.sortIndicatorSection()]
        value = attrgetter(field)
        rows = [each for each in self._summary.symbols if wanted in each.symbol.upper()]
        descending = header.sortIndicatorOrder() is Qt.SortOrder.DescendingOrder
        rows.sort(key=lambda each: (value(each) is not None, value(each) or 0), reverse=descending)
        if field.startswith("peak.") and field != "peak.cross":
            # The figures of another cross do not compete with those of the close.
            rows.sort(key=lambda each: each.closing is None)
        rows.sort(key=lambda each: each.symbol.upper() != wanted)
        self.shown = rows
        self.table.show_lines(len(rows), lambda number: _line(rows[number]))
        self.table.selectRow(0)
        self.ok.setEnabled(bool(rows))

    def _open(self) -> None:
        if (number := self.table.selected_row()) is not None:
            self.accept()
            self._choose(self.shown[number].symbol)


def _line(row: SymbolRow) -> Line:
    peak = row.peak
    worth = "—" if peak.dollars is None else f"${peak.dollars:,}"
    cells = (
        row.symbol,
        f"{peak.imbalance:,}",
        worth,
        f"  {peak.side}",
        f"{peak.paired:,}",
        peak.over_paired_text,
        f"  {peak.cross or '—'}",
        f"{row.indicators:,}",
    )
    return Line(cells, {3: peak.side if peak.side in ("buy", "sell") else "muted", 6: "muted", 7: "muted"})
