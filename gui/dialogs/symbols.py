"""Choosing a symbol from a market-data file."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from crosslens.core.formats.feeds.summary import FeedSummary, SymbolRow
from crosslens.core.model.numbers import counted
from crosslens.gui.dialogs.base import Dialog
from crosslens.gui.panel import Themed
from crosslens.gui.table import Column, Line, Table
from crosslens.gui.widgets import button, column, holder, label, sentence, text_field

_COLUMNS = {
    "symbol": Column("Symbol"),
    "largest_imbalance": Column("Largest imbalance", "Largest imbalance  ▼", True),
    "imbalance_dollars": Column("In dollars", "$0,000,000,000", True),
    "side": Column("  Side", "  insufficient"),
    "paired": Column("Paired", "000,000,000", True),
    "cross": Column("  Cross", "  extended"),
    "indicators": Column("Indicators", "Indicators  ▼", True),
}


class SymbolChooser(Dialog):
    def __init__(self, parent: Themed, file_name: str, summary: FeedSummary, choose: Callable[[str], None]) -> None:
        super().__init__(parent, "Choose a symbol")
        self._summary, self._choose = summary, choose
        self.shown: list[SymbolRow] = []
        self.search = text_field("Search for a symbol", "Search for a symbol")
        self.table = Table("Symbols", tuple(_COLUMNS.values()))
        header = self.table.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicator(2, Qt.SortOrder.DescendingOrder)
        for signal in (header.sortIndicatorChanged, self.search.textChanged):
            signal.connect(self._list)
        self.table.doubleClicked.connect(self._open)
        self.table.entered_row.connect(self._open)
        self.ok = button("Replay", self._open, "primary")
        about = label(
            " ".join((f"{sentence(summary.kind)}, {counted(len(summary.symbols), 'symbol')}.", *summary.warnings)),
            "muted",
            wrap=True,
        )
        table = holder(column(self.table, margin=6), "card")
        self.lay_out(
            label(file_name, "title", wrap=True), about, self.search, table, buttons=[self.ok], size=(780, 560)
        )
        self._list()

    def _list(self) -> None:
        header, wanted = self.table.horizontalHeader(), self.search.text().strip().upper()
        field = list(_COLUMNS)[header.sortIndicatorSection()]
        rows = [each for each in self._summary.symbols if wanted in each.symbol.upper()]
        descending = header.sortIndicatorOrder() is Qt.SortOrder.DescendingOrder
        rows.sort(key=lambda each: (getattr(each, field) is not None, getattr(each, field) or 0), reverse=descending)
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
    worth = "—" if row.imbalance_dollars is None else f"${row.imbalance_dollars:,}"
    cells = (
        row.symbol,
        f"{row.largest_imbalance:,}",
        worth,
        f"  {row.side}",
        f"{row.paired:,}",
        f"  {row.cross or '—'}",
        f"{row.indicators:,}",
    )
    return Line(cells, {3: row.side if row.side in ("buy", "sell") else "muted", 5: "muted", 6: "muted"})
