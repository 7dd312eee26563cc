"""The board as it is seen: its filters, totals and rows."""

import time
from collections.abc import Mapping
from enum import Enum

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, QTimer, Signal
from PySide6.QtGui import QPainter

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.published import DAY_MARK
from crosslens.core.exchange.model.times import MINUTE, format_time, short_time
from crosslens.core.whatif.basket import Basket, Name
from crosslens.core.whatif.board import Board, Figure, Total
from crosslens.core.whatif.reports import basket as basket_report
from crosslens.core.whatif.reports.board import HEADINGS, row_cells, whole_dollars
from crosslens.gui.trade.board.table import BoardTable, Field
from crosslens.gui.widgets.basics import Choice, button, column, holder, label, row, text_field
from crosslens.gui.widgets.look import SMALL
from crosslens.gui.widgets.table import Line
from crosslens.gui.widgets.text import LEFT, RIGHT, colour_of
from crosslens.gui.widgets.themed import Painted, Themed

_FORECAST_SECONDS = 0.008  # The longest that forecasts hold up the window at a time.
_LEAD = 10 * MINUTE


class Scope(Enum):
    ALL = "All names"
    WATCHLIST = "Watchlist"
    BUYS = "Buys"
    SELLS = "Sells"
    FLIPPED = "Flipped"
    BASKET = "Basket"


_WHEN_EMPTY = {
    Scope.WATCHLIST: "Click ☆ beside a name to watch it.",
    Scope.FLIPPED: "No name has changed sides by now.",
    Scope.BASKET: "Price a basket on this file to see its names here.",
}


class Totals(Painted):
    """The buy and the sell imbalances in dollars, over a bar that shows their shares of the whole."""

    def __init__(self) -> None:
        super().__init__("Total imbalances")
        self.buys = self.sells = Total(0, 0)

    def show_totals(self, buys: Total, sells: Total) -> None:
        self.buys, self.sells = buys, sells
        self.setAccessibleDescription(" and ".join(self.words()))
        self.update()

    def words(self) -> tuple[str, str]:
        """The counts of names are left off where they would not fit."""
        buy, sell = f"Buy {whole_dollars(self.buys.value)}", f"Sell {whole_dollars(self.sells.value)}"
        full = f"{buy} in {counted(self.buys.names, 'name')}", f"{sell} in {counted(self.sells.names, 'name')}"
        return full if self.look.lettering(SMALL, bold=True).width("   ".join(full)) <= self.width() else (buy, sell)

    def restyle(self) -> None:
        self.setFixedHeight(self.look.px(24))

    def paint(self, painter: QPainter) -> None:
        theme, bar, whole = self.look.theme, self.look.px(4), self.buys.value + self.sells.value
        text, top = QRectF(0, 0, self.width(), self.height() - bar - 2), self.height() - bar
        for words, colour, align in zip(self.words(), (theme.buy, theme.sell), (LEFT, RIGHT), strict=True):
            self.look.lettering(SMALL, bold=True).write(painter, text, words, colour, align)
        painter.fillRect(QRectF(0, top, self.width(), bar), colour_of(theme.sell if whole else theme.line))
        painter.fillRect(QRectF(0, top, self.width() * self.buys.value / max(whole, 1), bar), colour_of(theme.buy))


class BoardPanel(Themed):
    """Draws a `Board` as it stands. Forecasts are slow, so they follow the other figures by a moment."""

    chosen = Signal(str)
    starred = Signal(str)

    def __init__(self, board: Board) -> None:
        super().__init__("Board")
        self.board, self.symbol = board, ""
        self.numbers: Ints = np.zeros(0, np.int64)
        self._watched: set[str] = set()
        self._basket: Mapping[str, Name] = {}
        self._basket_time = ""
        self._of_basket: dict[str, basket_report.Heading] = {}
        self._sorted, self._descending = Field.VALUE, True
        self._flags: tuple[int, NDArray[np.bool_]] | None = None  # For this many names, those that are wanted.
        self._awaited: dict[int, None] = {}
        self._forecasting = QTimer(self, singleShot=True, interval=1)
        self._forecasting.timeout.connect(self._forecast_some)
        self.search = text_field("Find symbols", "Find symbols")
        self.scope = Choice("Names on the board", {each.value: each for each in Scope}, "chip")
        self.follow = button("Follow", role="chip", tip="Keep reading the file as another program adds to it.")
        self.elsewhere = button("", role="chip", tip="Show stocks whose official close is not Nasdaq's cross.")
        self.latest = button("Go to Latest", role="chip", tip="Keep the playhead with the file's last row.")
        for each in (self.follow, self.elsewhere):
            each.setCheckable(True)
        self.totals, self.table, self.status = Totals(), BoardTable(self._history), label(role="small", wrap=True)
        foot = row(self.status, self.elsewhere, self.latest)
        foot.setStretch(0, 1)
        self.stopped = label(role="bad", wrap=True)
        self.stopped.hide()
        filters = row(self.search, self.scope, self.follow)
        parts = column(filters, self.totals, self.table, self.stopped, foot, gap=4, margin=6)
        self.setLayout(column(holder(parts, "card")))
        for signal in (self.search.textChanged, self.scope.chosen, self.elsewhere.toggled):
            signal.connect(self._refilter)
        self.search.returnPressed.connect(self._choose_first)
        self.table.horizontalHeader().sectionClicked.connect(lambda place: self.sort_by(Field(place)))
        self.table.chosen.connect(lambda place: self.chosen.emit(self._name_at(place)))
        self.table.starred.connect(lambda place: self.starred.emit(self._name_at(place)))
        self.table.star_pressed.connect(lambda: self.starred.emit(self.symbol))
        self.table.stepped.connect(self._step)
        self.table.mark_sorted(self._sorted, self._descending)

    @property
    def names(self) -> list[str]:
        """Those that pass the filters, in order."""
        return [self.board.names[number] for number in self.numbers.tolist()]

    @property
    def is_forecasting(self) -> bool:
        return self._forecasting.isActive()

    def show_board(self, board: Board) -> None:
        self.board, self._flags, self._awaited = board, None, {}
        self.refresh()

    def show_watchlist(self, symbols: set[str]) -> None:
        self._watched, self._flags = symbols, None
        self.refresh()

    def show_basket(self, basket: Basket | None) -> None:
        self._basket, self._flags = {name.symbol: name for name in basket.names} if basket else {}, None
        self._basket_time = short_time(basket.at) if basket else ""
        self._of_basket = {each.title: each for each in basket_report.headings(basket.charge if basket else None)}
        self.table.offer_basket(map(self._of_basket["Order"].text, self._basket.values()))
        if basket is None and self.scope.value() is Scope.BASKET:
            self.scope.set_value(Scope.ALL)
        self.refresh()

    def narrow_to_basket(self) -> None:
        self.scope.set_value(Scope.BASKET)
        self._refilter()

    def sort_by(self, field: Field) -> None:
        """A second call for one column turns the order round."""
        if field.name in Figure.__members__ or field is Field.COST:
            self._descending = not self._descending if field is self._sorted else field is not Field.SYMBOL
            self._sorted = field
            self.table.mark_sorted(field, self._descending)
            self.refresh()
            self.table.scrollToTop()

    def refresh(self) -> None:
        board, scope = self.board, self.scope.value()
        by_side = {Scope.BUYS: board.buying, Scope.SELLS: board.selling, Scope.FLIPPED: board.flipped}
        wanted = self._wanted() & by_side.get(scope, True)
        by = self._costs() if self._sorted is Field.COST else Figure[self._sorted.name]
        self.numbers = board.ranked(wanted, by, descending=self._descending)
        self.totals.show_totals(*board.totals(wanted))
        self.elsewhere.setText(f"{int(board.elsewhere.sum()):,} listed elsewhere")
        self.elsewhere.setVisible(bool(board.elsewhere.any()))
        lack = "No name matches." if self.search.text() else _WHEN_EMPTY.get(scope, "No name to show by now.")
        self.table.when_empty = lack if board.names else "Waiting for the first row."
        self.table.favour_basket(scope is Scope.BASKET)
        self._awaited.clear()
        self.table.show_lines(len(self.numbers), self._line)

    def _refilter(self) -> None:
        self._flags = None
        self.refresh()
        self.table.scrollToTop()

    def _wanted(self) -> NDArray[np.bool_]:
        """The filters that do not change with the clock. A name that was picked out shows wherever it is listed."""
        board = self.board
        if self._flags is None or self._flags[0] != len(board.names):
            picked = {Scope.WATCHLIST: self._watched, Scope.BASKET: self._basket}.get(self.scope.value())
            listed = ~board.elsewhere | self.elsewhere.isChecked() if picked is None else board.among(picked)
            self._flags = len(board.names), listed & board.matching(self.search.text())
        return self._flags[1]

    def _costs(self) -> NDArray[np.float64]:
        names = map(self._basket.get, self.board.names)
        return np.array([self._of_basket["Expected cost"].key(each) if each else np.nan for each in names])

    def _name_at(self, place: int) -> str:
        return self.board.names[int(self.numbers[place])]

    def _choose_first(self) -> None:
        if names := self.names:
            typed = self.search.text().strip().upper()
            self.chosen.emit(typed if typed in names else names[0])
            self.table.setFocus()

    def _step(self, direction: int) -> None:
        if names := self.names:
            place = min(max(names.index(self.symbol) + direction, 0), len(names) - 1) if self.symbol in names else 0
            self.table.scrollTo(self.table.lines.index(place, Field.SYMBOL))
            self.chosen.emit(names[place])

    def _history(self, place: int) -> tuple[NDArray[np.float64], Ints]:
        times, shares = self.board.history(int(self.numbers[place]))
        start = times[0] if len(times) else 0
        return (times - start) / max(self.board.at - start, _LEAD), shares

    def _line(self, place: int) -> Line:
        number = int(self.numbers[place])
        found, forecast = self.board.row(number), self.board.last_forecast(number)
        if not self.board.has_forecast(number):
            self._awaited[number] = None
            self._forecasting.start()
        each, is_watched = found.indicator, found.symbol.partition(DAY_MARK)[0] in self._watched
        name = self._basket.get(found.symbol)
        of_basket = [self._of_basket[title].text(name) if name else "" for title in ("Order", "Expected cost")]
        cells = ["★" if is_watched else "☆", *row_cells(found, forecast), "", *of_basket]
        if number in self._awaited and not forecast:
            cells[Field.FORECAST] = "…"
        side = each.side.value if each and each.side in ("buy", "sell") else "muted"
        colours = {Field.STAR: "accent" if is_watched else "faint", Field.SIDE: side, Field.FORECAST: "muted"}
        colours |= {Field.VALUE: side} | ({Field.SYMBOL: "bad"} if found.warnings else {})
        tip = (
            [f"{found.symbol} at {format_time(each.at)}, with {counted(each.paired, 'share')} paired."] if each else []
        )
        tip += [f"{HEADINGS[field - 1]}: {cells[field]}" for field in self.table.squeezed_out if each]
        tip += [f"It began as a {found.flipped_from} imbalance."] if found.flipped_from else []
        if name:
            cost = self._of_basket["Range"].text(name)
            tip.append(f"In the basket, priced at {self._basket_time}: {of_basket[0]}, for {cost} in 9 closes of 10.")
        tip += [*found.warnings, *(forecast.warnings if forecast else ())]
        background = "selection" if found.symbol == self.symbol else ""
        return Line(cells, {int(field): colour for field, colour in colours.items()}, background, "\n".join(tip))

    def _forecast_some(self) -> None:
        until = time.perf_counter() + _FORECAST_SECONDS
        while self._awaited and time.perf_counter() < until:
            self.board.forecast(self._awaited.popitem()[0])
        if self._awaited:
            self._forecasting.start()
        else:
            self.table.show_lines(len(self.numbers), self._line)
