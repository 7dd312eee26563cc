"""The review's window: what each name's fills cost, and what other orders would have done."""

from PySide6.QtWidgets import QSizePolicy, QStackedWidget

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.files.feeds.summary import some_of
from crosslens.core.whatif.reports import review as words
from crosslens.core.whatif.review import Review
from crosslens.gui.trade.two_files import TwoFileDialog
from crosslens.gui.widgets.basics import column, holder, label, say, sentence, text_field
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.themed import Themed

_HINT = "Choose your list of fills and that day's market data, then press Run."
_ROWS_BELOW = 6
_COST, _RANGE, _PRICES = "−$00,000,000", "−$000,000 to $0,000,000", "$0,000.00 ($0,000.00 to $0,000.00)"
_NAME_SAMPLES = "WWWWWW  ", "", "Share of cross", "$00,000.00", _PRICES, _COST, _RANGE, "−000.0", _COST
_ALTERNATIVE_SAMPLES = "", "Expected fill  ", _PRICES, _COST, _RANGE, _COST


def _columns(headings: tuple[str, ...], samples: tuple[str, ...], figures_from: int) -> list[Column]:
    return [Column(*each, at >= figures_from) for at, each in enumerate(zip(headings, samples, strict=True))]


class ReviewDialog(TwoFileDialog):
    """Under the names are the selected one's alternatives or, for the last row, the fills that are set apart."""

    def __init__(self, parent: Themed) -> None:
        fills = text_field("List of fills", "CSV, TSV or XLSX, such as your broker's")
        super().__init__(parent, "Review", fills, _columns(words.NAME_HEADINGS, _NAME_SAMPLES, 2), _HINT)
        self.fills = fills
        self.review: Review | None = None
        self.alternatives = Table("Other orders", _columns(words.ALTERNATIVE_HEADINGS, _ALTERNATIVE_SAMPLES, 1))
        self.alternatives.when_empty = "Your own buys and sells met each other, so there is nothing to compare."
        samples = "00,000  ", "WWWWWW  ", "sell 00,000,000 at $0,000.00  ", ""
        self.set_apart = Table("Fills set apart", _columns(words.SET_APART_HEADINGS, samples, len(samples)))
        self._pages, self._page_title = QStackedWidget(), label(role="muted", wrap=True)
        self._pages.addWidget(self.alternatives)
        self._pages.addWidget(self.set_apart)
        self._card = holder(column(self._page_title, self._pages, margin=6), "card")
        self._card.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.table.selectionModel().selectionChanged.connect(self._show_selection)
        parts = self.file_fields(), self.progress, self.headline, self.left_out, self.tables, self._card, self.detail
        self.lay_out(*parts, self.notes, buttons=[self.export], size=(1260, 700), close="Close")
        self.export.setDefault(False)
        self._card.hide()
        self.start_empty()

    def show_review(self, review: Review) -> None:
        self.table.clearSelection()
        self.review = review
        say(self.headline, words.headline(review))
        left_out = some_of([each.symbol for each in review.missing])
        say(self.left_out, f"Not in the total, for lack of figures: {left_out}" if review.missing else "")
        lines = [
            Line(words.name_cells(name), {1: "text" if name.side == "both" else name.side}) for name in review.names
        ]
        lines += [_without_figures(each.symbol, "No figures", sentence(each.reason)) for each in review.missing]
        if review.set_apart:
            lines.append(_without_figures("Set apart", counted(len(review.set_apart), "fill"), "Not in the cross."))
        self.table.show_all(lines)
        self.total.show_all([Line(words.total_cells(review), background="raised")] if review.names else [])
        self.set_apart.show_all([Line(words.set_apart_cells(each), tip=each.reason) for each in review.set_apart])
        self.show_notes(words.total_notes(review), review.warnings)
        self.set_running(False)
        self.table.selectRow(0 if review.names else len(lines) - 1)
        self.table.setFocus()

    def _show_selection(self) -> None:
        place, review = self.table.selected_row(), self.review
        if place is None or review is None:
            return
        if place < len(review.names):
            name = review.names[place]
            self.alternatives.show_all([Line(words.alternative_cells(each)) for each in name.alternatives])
            self._show_page(self.alternatives, f"Other orders in {name.symbol}. {words.ON_ALTERNATIVES}")
            say(self.detail, f"{name.symbol}: {' '.join(name.warnings)}" if name.warnings else "")
            return
        self._show_page(self.set_apart, "Fills that were not in the cross")
        self._card.setVisible(bool(review.set_apart))
        reasons = words.missing_words(review)[place - len(review.names) :]
        say(self.detail, reasons[0] if reasons else "")

    def _show_page(self, table: Table, title: str) -> None:
        self._pages.setCurrentWidget(table)
        self._pages.setFixedHeight(_ROWS_BELOW * table.verticalHeader().defaultSectionSize() + self.look.px(34))
        self._page_title.setText(title)
        self._card.show()


def _without_figures(first: str, second: str, tip: str) -> Line:
    cells = first, second, *[""] * (len(words.NAME_HEADINGS) - 2)
    return Line(cells, dict.fromkeys(range(2), "muted"), tip=tip)
