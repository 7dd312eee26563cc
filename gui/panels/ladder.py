"""The curves as numbers, price by price. A click puts the price in the ticket."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractItemView

from crosslens.core.exchange.explain.book_view import BookView, Mark, entered_prices, levels_at
from crosslens.core.exchange.model.numbers import short_shares
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import Price, dollars, format_price, round_to_tick
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import column, label, say
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.table import Column, Line, Table

_COLUMNS = (
    Column("", "Reference"),
    Column("Price", "00.0000", figures=True),
    *(Column(title, figures=True) for title in ("Demand", "Supply", "Would trade", "Unmatched")),
)
_WOULD_TRADE, _UNMATCHED = 4, 5
_QUOTE = ("Bid", "Ask")
_IN_FULL_BELOW = 10_000_000
_ROOM_FOR_MORE_DIGITS = 420


class Ladder(Panel):
    price_picked = Signal(object)

    def __init__(self) -> None:
        super().__init__("Ladder")
        self.table = Table("Ladder", _COLUMNS, compact=True)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.picked.connect(self._pick)
        self.message = label(role="muted", wrap=True)
        self.message.setContentsMargins(8, 8, 8, 8)
        self.working = label(role="small", wrap=True)
        self.working.setContentsMargins(6, 2, 6, 2)
        self.prices: list[Price] = []
        self._centred_on: object = None
        self.setLayout(column(self.message, self.table, self.working, gap=2, margin=2))

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    def draw(self, frame: Frame) -> None:
        view = frame.book
        say(self.message, frame.view.why_concealed)
        marked = [*view.marks.values(), *(price for price in (view.bid, view.ask) if price)]
        prices = np.union1d(entered_prices(view.interest), np.array(marked, np.int64))[::-1]
        names = _names(view)
        # A price with several names has a row for each, and its figures in the first.
        rows = np.ones(len(prices), np.int64)
        for price, its_names in names.items():
            rows[prices == price] = len(its_names)
        prices = np.repeat(prices, rows)
        kinds = "MOO and LOO" if frame.view.auction is CrossKind.OPEN else "MOC and LOC"
        self.prices = prices.tolist() if view.in_figures else []
        levels = levels_at(view.interest, prices)

        largest = max(int(curve.total[-1]) for curve in view.interest.curves)
        roomy = self.width() >= self.look.px(_ROOM_FOR_MORE_DIGITS)
        in_full = _IN_FULL_BELOW * (100 if roomy else 1)

        def working(number: int) -> str:
            price, demand, supply = (int(each[number]) for each in (prices, levels.demand, levels.supply))
            unmatched = int(levels.imbalance[number]) if frame.shows_unmatched else None
            return _working(price, demand, supply, unmatched, kinds=kinds, whole=view.whole)

        def line(number: int) -> Line:
            price, unmatched = int(prices[number]), int(levels.imbalance[number])
            repeat = number - self.prices.index(price) if price in names else 0
            demand, supply = int(levels.demand[number]), int(levels.supply[number])
            figures = (
                format_price(price),
                *(_figure(shares, in_full) for shares in (demand, supply, min(demand, supply))),
                f"{_figure(abs(unmatched), in_full // 100)} {'buy' if unmatched > 0 else 'sell'}" if unmatched else "",
            )
            name = names[price][repeat] if price in names else ""
            colours = {0: "muted" if name in _QUOTE else "accent", 2: "buy", 3: "sell", _UNMATCHED: "muted"}
            background = "selection" if price == view.centre else "raised" if price in (view.bid, view.ask) else ""
            cells = (name, *("" if repeat else each for each in figures))
            return Line(cells, colours, background, f"{working(number)} Click to use the price as a limit.")

        self.table.show_lines(len(self.prices), line)
        self.table.setColumnHidden(_WOULD_TRADE, not view.whole or not roomy or largest >= _IN_FULL_BELOW)
        self.table.setColumnHidden(_UNMATCHED, not frame.shows_unmatched)
        say(self.working, working(self.prices.index(view.centre)) if view.centre in self.prices else "")
        if view.centre and self.prices:
            centre = int(np.abs(prices - view.centre).argmin())
            if (place := (centre, self.table.viewport().height())) != self._centred_on:
                self._centred_on = place
                self.table.doItemsLayout()
                self.table.scrollTo(self.table.lines.index(centre, 1), QAbstractItemView.ScrollHint.PositionAtCenter)

    def _pick(self, number: int) -> None:
        self.price_picked.emit(round_to_tick(self.prices[number]))


def _names(view: BookView) -> dict[Price, list[str]]:
    """The names of each marked or quoted price."""
    marks = [("Close" if mark is Mark.CLOSE else mark.value, price) for mark, price in view.marks.items()]
    names: dict[Price, list[str]] = {}
    for name, price in (*marks, *zip(_QUOTE, (view.bid, view.ask), strict=True)):
        if price:
            names.setdefault(price, []).append(name)
    return names


def _working(price: Price, demand: int, supply: int, unmatched: int | None, *, kinds: str, whole: bool) -> str:
    """Say how a row's figures follow from each other, above all why the unmatched shares are not demand less supply."""
    if not whole:
        return f"At {dollars(price)}, displayed orders would buy {demand:,} shares and sell {supply:,}."
    trade = f"At {dollars(price)}, {min(demand, supply):,} would trade"
    if unmatched is None:
        return f"{trade}."
    left, counted = abs(demand - supply), abs(unmatched)
    if not left:
        return f"{trade} and none are left."
    start = f"{trade} and {left:,} to {'buy' if demand > supply else 'sell'} are left"
    if counted == left:
        return f"{start} unmatched."
    return f"{start}. Unmatched counts only {kinds} shares, so {f'{counted:,}' if counted else 'none'} of them."


def _figure(shares: int, in_full_below: int) -> str:
    return "" if not shares else f"{shares:,}" if shares < in_full_below else short_shares(shares)
