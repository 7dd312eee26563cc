"""The curves as numbers, price by price. A click puts the price in the ticket."""

from collections.abc import Callable
from math import ceil

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractItemView

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.explain.book_view import BookView, Levels, Mark, entered_prices, levels_at
from crosslens.core.exchange.model.numbers import short_shares
from crosslens.core.exchange.model.orders import BUY, SELL, SIGN
from crosslens.core.exchange.model.outcomes import CrossKind
from crosslens.core.exchange.model.prices import CENT, Price, dollars, format_price, round_to_tick
from crosslens.core.exchange.rules.rule_sets import rule_set
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import column, label, say
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.table import Column, Line, Table

_TITLES = ("", "Price", "Demand", "Supply", "Would trade", "Unmatched")
_COLUMNS = tuple(Column(title, "Reference", figures=bool(title)) for title in _TITLES)
_WOULD_TRADE, _UNMATCHED = 4, 5
_QUOTE = ("Bid", "Ask")
_CELL_MARGIN = 7
_DIGITS_AS_ZEROS = str.maketrans("123456789", "0" * 9)


class Ladder(Panel):
    every_frame = True  # It quotes the picture's figures.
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
        prices = np.sort(np.concatenate([entered_prices(view.interest), np.array(marked, np.int64)]))[::-1]
        prices = prices[np.diff(prices, prepend=-1) != 0]  # Several times faster than np.unique.
        names = _names(view)
        # A price with several names has a row for each, and its figures in the first.
        rows = np.ones(len(prices), np.int64)
        for price, its_names in names.items():
            rows[prices == price] = len(its_names)
        prices = np.repeat(prices, rows)
        self.prices = prices.tolist() if view.in_figures else []
        levels = levels_at(view.interest, prices)
        figure = self._fit_columns(frame, prices, levels)

        def line(number: int) -> Line:
            price, unmatched = int(prices[number]), int(levels.imbalance[number])
            repeat = number - self.prices.index(price) if price in names else 0
            demand, supply = int(levels.demand[number]), int(levels.supply[number])
            figures = (
                format_price(price),
                *(figure(shares) if shares else "" for shares in (demand, supply, min(demand, supply))),
                f"{figure(abs(unmatched))} {'buy' if unmatched > 0 else 'sell'}" if unmatched else "",
            )
            name = names[price][repeat] if price in names else ""
            colours = {0: "muted" if name in _QUOTE else "accent", 2: "buy", 3: "sell", _UNMATCHED: "muted"}
            background = "selection" if price == view.centre else "raised" if price in (view.bid, view.ask) else ""
            cells = (name, *("" if repeat else each for each in figures))
            tip = f"{_working(frame, price, levels, number)} Click to use the price as a limit."
            return Line(cells, colours, background, tip)

        self.table.show_lines(len(self.prices), line)
        notes: tuple[str, ...] = ()
        if view.centre and self.prices:
            at_centre = levels_at(view.interest, np.array([view.centre]))
            notes = _working(frame, view.centre, at_centre, 0), _beside_indicator(frame)
        say(self.working, "\n".join(filter(None, notes)))
        if view.centre and self.prices:
            centre = int(np.abs(prices - view.centre).argmin())
            if (place := (centre, self.table.viewport().height())) != self._centred_on:
                self._centred_on = place
                self.table.doItemsLayout()
                self.table.scrollTo(self.table.lines.index(centre, 1), QAbstractItemView.ScrollHint.PositionAtCenter)

    def _fit_columns(self, frame: Frame, prices: Ints, levels: Levels) -> Callable[[int], str]:
        """Size the columns so that nothing is cut off, and return how to write shares.

        When room is short, Would trade goes first. Only then are shares rounded.
        """
        table = self.table
        room = table.maximumViewportSize().width() - table.verticalScrollBar().sizeHint().width()
        lettering, margin = self.look.lettering(table.text_size), self.look.px(_CELL_MARGIN)
        most = [int(np.abs(each).max(initial=0)) for each in (levels.demand, levels.supply, levels.paired)]
        unmatched = int(np.abs(levels.imbalance).max(initial=0))
        price = format_price(int(prices.max(initial=0))) + "00" * bool((prices % CENT).any())
        for figure, would_trade in ((_in_full, frame.book.whole), (_in_full, False), (_rounded, False)):
            texts = ("Reference", price, *map(figure, most), f"{figure(unmatched)} buy")
            shown = {_WOULD_TRADE: would_trade, _UNMATCHED: frame.shows_unmatched}
            widths = {
                number: margin + ceil(max(lettering.width(title), lettering.width(text.translate(_DIGITS_AS_ZEROS))))
                for number, (title, text) in enumerate(zip(_TITLES, texts, strict=True))
                if shown.get(number, True)
            }
            if sum(widths.values()) <= room:
                break
        spare = max(room - sum(widths.values()), 0) // len(widths)
        for number in range(len(_TITLES)):
            table.setColumnHidden(number, number not in widths)
            if number in widths:
                table.setColumnWidth(number, widths[number] + spare)
        return figure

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


def _working(frame: Frame, price: Price, levels: Levels, row: int) -> str:
    """Say how a row's figures follow from each other, above all why the unmatched shares are not demand less supply."""
    book = frame.book
    demand, supply, unmatched = int(levels.demand[row]), int(levels.supply[row]), abs(int(levels.imbalance[row]))
    if not book.whole:
        return f"At {dollars(price)}, displayed orders would buy {demand:,} shares and sell {supply:,}."
    paired, left, side = min(demand, supply), abs(demand - supply), BUY if demand > supply else SELL
    cross = frame.view.cross
    happened = cross is not None and (cross.price, cross.shares) == (price, paired)
    trade = f"At {dollars(price)}, {paired:,} {'traded' if happened else 'would trade'}"
    if not frame.shows_unmatched:
        return f"{trade}."
    are = "were" if happened else "are"
    if not left:
        return f"{trade} and none {are} left."
    start = f"{trade} and {left:,} to {side.word} {are} left"
    if unmatched == left:
        return f"{start} unmatched."
    curve = book.interest.curves[side]
    on_close = int(curve.on_close[curve.ranks.searchsorted(SIGN[side] * price, "right") - 1])
    kinds = "MOO and LOO" if frame.view.auction is CrossKind.OPEN else "MOC and LOC"
    return (
        f"{start}. Unmatched is {f'{unmatched:,}' if unmatched else 'none'}, as it sets only the {on_close:,} "
        f"{kinds} shares to {side.word} against all {paired:,} to {side.other.word}."
    )


def _beside_indicator(frame: Frame) -> str:
    """Say why the Reference row's unmatched shares are not the indicator's imbalance. Empty if they are."""
    view, reference = frame.view, frame.book.marks.get(Mark.REFERENCE)
    if not (view.indicator and reference and frame.shows_unmatched):
        return ""
    published = view.indicator.signed_imbalance
    own = int(levels_at(frame.book.interest, np.array([reference])).imbalance[0])
    if own == published:
        return ""
    start = f"The Reference row has {_sided(own)} and the indicator {_sided(published)}"
    counts_book = rule_set(view.day.rules).indicator_counts_book
    if view.halted or counts_book == frame.with_book:
        return f"{start}, as the book has changed since it was published."
    return f"{start}: only the {'indicator' if counts_book else 'row'} counts the continuous book."


def _sided(imbalance: int) -> str:
    return f"{abs(imbalance):,} {'buy' if imbalance > 0 else 'sell'}" if imbalance else "none"


def _in_full(shares: int) -> str:
    return f"{shares:,}"


def _rounded(shares: int) -> str:
    """Three significant figures, such as 107k. A figure that is as short in full stays so."""
    return _in_full(shares) if shares < 10_000 else short_shares(round(shares, 3 - len(str(shares))))
