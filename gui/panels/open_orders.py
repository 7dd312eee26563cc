"""The book as two sides by price: what a learner needs to work a cross out by hand."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import zip_longest

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QAbstractItemView

from crosslens.core.exchange.model.orders import BUY, SELL, SIDES, Side
from crosslens.core.exchange.model.prices import MAX_PRICE, Price, dollars
from crosslens.core.exchange.model.times import format_time
from crosslens.core.exchange.views.lists import OrderState
from crosslens.gui.panels.orders import kind_of
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import column, label, say
from crosslens.gui.widgets.look import BODY, LARGE, MEDIUM, SMALL, tinted
from crosslens.gui.widgets.table import Column, Line, Table
from crosslens.gui.widgets.text import CENTRE, LEFT, RIGHT, colour_of

_COLUMNS = (Column("Buyers  ", figures=True), Column("  Price", "$000.00"), Column("Sellers"))
_SIDE_COLUMNS = {BUY: 0, SELL: 2}
_PRICE_COLUMN = 1
_MOST_LOOKED_AT = 400
_LARGEST_TYPE = 24
_ANY_PRICE = MAX_PRICE + 1
_LETTERS_IN_ONE_LINE = 14  # How wide a side must be, in text heights, to hold all of an order on one line.


@dataclass(frozen=True, slots=True)
class BookRow:
    """A buy and a sell that work at one price. `price` is written only on the first row of that price."""

    price: str
    orders: tuple[OrderState | None, OrderState | None]


def book_rows(states: list[OrderState]) -> list[BookRow]:
    """Market orders, then each price from the highest down. At one price, the earliest order comes first."""
    levels: dict[Price, tuple[list[OrderState], list[OrderState]]] = defaultdict(lambda: ([], []))
    for state in states:
        levels[state.price or _ANY_PRICE][state.order.side].append(state)
    return [
        BookRow("" if place else "Any" if price == _ANY_PRICE else dollars(price), pair)
        for price in sorted(levels, reverse=True)
        for place, pair in enumerate(zip_longest(*levels[price]))
    ]


class BookTable(Table):
    """Buyers left and sellers right of the prices. Each order is a bar as long as its shares."""

    def __init__(self) -> None:
        super().__init__("Open orders", _COLUMNS, size=BODY)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.rows: list[BookRow] = []
        self._largest, self._two_lines = 1, False

    def show_orders(self, states: list[OrderState]) -> None:
        rows = self.rows = book_rows(states)
        self._largest = max((state.left for state in states), default=1)
        self.show_lines(len(rows), lambda place: _line(rows[place]))

    def order_at(self, row: int, section: int) -> OrderState | None:
        """The order in a cell. The price stands for its row's only order."""
        buy, sell = self.rows[row].orders
        if section == _PRICE_COLUMN:
            return None if buy and sell else buy or sell
        return buy if section == _SIDE_COLUMNS[BUY] else sell

    def fit_rows(self) -> None:
        """Use the largest type in which the whole book fits, on two lines an order if the sides are narrow."""
        look, room = self.look, self.viewport().height() / max(self.lines.rowCount(), 1)
        side = (self.viewport().width() - look.px(64)) / 2

        def holds(size: float) -> bool:
            height = look.lettering(size).height
            return room >= height + look.px(3) and side >= _LETTERS_IN_ONE_LINE * height

        roomy = next(filter(holds, (_LARGEST_TYPE, LARGE, MEDIUM, BODY)), None)
        size = roomy or (BODY if room >= look.px(19) else SMALL)
        if size != self.text_size:
            self.set_text_size(size)
        line = look.lettering(size).height
        self._two_lines = not roomy and room >= line + look.lettering(SMALL).height + look.px(2)
        height = max(line + look.px(1), min(room, line * (2.4 if self._two_lines else 1.7)))
        self.verticalHeader().setDefaultSectionSize(int(height))

    def paint_row(self, painter: QPainter, row: int, rect: QRectF) -> None:
        look, book_row = self.look, self.rows[row]
        spine = QRectF(self.columnViewportPosition(1), rect.top(), self.columnWidth(1), rect.height())
        painter.fillRect(spine, colour_of(look.theme.raised))
        if book_row.price:
            painter.fillRect(QRectF(0, rect.top(), rect.width(), 1), colour_of(look.theme.line))
            look.lettering(self.text_size, bold=True).write(painter, spine, book_row.price, look.theme.text, CENTRE)
        for side in SIDES:
            if state := book_row.orders[side]:
                left, width = self.columnViewportPosition(_SIDE_COLUMNS[side]), self.columnWidth(_SIDE_COLUMNS[side])
                self._paint_order(painter, QRectF(left, rect.top() + 2, width, rect.height() - 3), side, state)

    def _paint_order(self, painter: QPainter, rect: QRectF, side: Side, state: OrderState) -> None:
        look, order = self.look, state.order
        length = max(rect.width() * state.left / self._largest, 2)
        bar = QRectF(rect.left() if side else rect.right() - length, rect.top(), length, rect.height())
        painter.fillRect(bar, tinted(look.side(side), 0.3))
        inward, outward = (LEFT, RIGHT) if side else (RIGHT, LEFT)
        rect = rect.adjusted(look.px(4), 0, -look.px(4), 0)
        strong, plain = look.lettering(self.text_size, bold=True), look.lettering(max(self.text_size - 3, SMALL))
        terms, rest = _terms(state), QRectF(rect)
        if self._two_lines:
            rect.setHeight(rect.height() * 0.54)
            rest.setTop(rect.bottom() - 1)
        else:
            taken = strong.width(terms) + look.px(9)
            rest.adjust(taken * side, 0, -taken * (1 - side), 0)
        strong.write(painter, rect, terms, look.theme.text, inward)
        timed, repriced = f"{order.id} · {format_time(order.at)[:5]}", state.price != state.limit
        limit = f"limit {dollars(state.limit)}" if state.limit else "no limit"
        details = [f"{each} · {limit}" for each in (timed, order.id) if repriced]
        detail = next((each for each in (*details, timed) if plain.width(each) <= rest.width()), order.id)
        if rest.width() > look.px(14):
            colour = look.theme.accent if repriced else look.theme.text
            plain.write(painter, rest, detail, colour, inward if self._two_lines else outward)


class OpenOrders(Panel):
    """The book's panel. `order_picked` gives the id of an order that was clicked, or chosen with Enter."""

    order_picked = Signal(str)

    def __init__(self) -> None:
        super().__init__("Open orders")
        self.table, self.note = BookTable(), label(role="muted", wrap=True)
        self.table.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.table.picked.connect(self._pick)
        self.setLayout(column(self.table, self.note, margin=4))

    def draw(self, frame: Frame) -> None:
        view, orders = frame.view, frame.view.orders
        states, notes = orders.open(_MOST_LOOKED_AT), []
        # A cross empties the book just when people ask about its orders.
        if view.cross and (view.time == view.cross.at or not states):
            orders = view.orders_before_cross
            states, notes = orders.open(_MOST_LOOKED_AT), ["Just before the cross."]
        if len(orders) > _MOST_LOOKED_AT:
            notes.append(f"Open among the latest {_MOST_LOOKED_AT} of {len(orders):,} orders.")
        self.table.when_empty = view.why_unlisted or "No order is open."
        self.table.show_orders(states)
        say(self.note, " ".join(notes))

    def _pick(self, row: int) -> None:
        if state := self.table.order_at(row, self.table.currentIndex().column()):
            self.order_picked.emit(state.order.id)


def _terms(state: OrderState) -> str:
    order = state.order
    marking = f" {order.side_label}" if order.short else ""
    return f"{state.left:,} {kind_of(order)}{marking}"


def _line(row: BookRow) -> Line:
    buy, sell = (f"{each.order.id}: {_terms(each)}" if each else "" for each in row.orders)
    tips = (f"{each.order.id}: {each.order}, at {format_time(each.order.at)}" for each in row.orders if each)
    return Line((buy, row.price, sell), tip="\n".join(tips))
