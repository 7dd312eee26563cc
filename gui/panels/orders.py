"""The order table, and the blotter of the user's own orders. Cancels and changes start here."""

from collections.abc import Collection

from PySide6.QtCore import Signal

from crosslens.core.exchange.explain.caveats import with_caveats, with_mark
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.numbers import parse_shares
from crosslens.core.exchange.model.orders import (
    CLOSING_TYPES,
    CONTINUOUS_TYPES,
    OPENING_TYPES,
    Order,
    OrderType,
    Status,
)
from crosslens.core.exchange.model.participants import sender_of
from crosslens.core.exchange.model.prices import Price, dollars, format_price, parse_price
from crosslens.core.exchange.model.reason_caveats import caveats_of
from crosslens.core.exchange.model.times import format_time
from crosslens.core.exchange.views.lists import Orders, OrderState
from crosslens.core.market.simulation.reacted import is_reaction, reacts_to_the_user
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import (
    STRETCH,
    Choice,
    button,
    check_box,
    column,
    holder,
    label,
    plain_tip,
    row,
    say,
    sentence,
    text_field,
)
from crosslens.gui.widgets.table import Column, Line, Table

_COLUMNS = (
    Column("Time", "00:00:00"),
    Column("Name or id", "A longer name"),
    Column("Order", "sell LOC+ETC"),
    Column("Shares", "0000,000", True),
    Column("Limit", "$000.00", True),
    Column("Working", "$000.00", True),
    Column("Filled", "0000,000", True),
    Column("At", "$00.0000", True),
    Column("  Status", "  part filled"),
    Column("Reason", wraps=True),
    Column("Rule", "4754(b)(3)(A)"),
)
_ROOM_FOR_RULE = 1_100
_FILTERS: dict[str, Collection[OrderType] | None] = {
    "All orders": tuple(OrderType),
    "On-close": CLOSING_TYPES,
    "Continuous": CONTINUOUS_TYPES,
    "On-open": OPENING_TYPES,
    "ETC": (OrderType.ETC,),
    "With a name": None,
}
_STATUS_COLOURS = {Status.FILLED: "good", Status.REJECTED: "bad", Status.CANCELLED: "muted", Status.OPEN: "text"}


def kind_of(order: Order) -> str:
    """The type in a word, or what is special about a limit order."""
    if order.type is not OrderType.LIMIT:
        return order.type.value + ("+ETC" if order.attributes.etc else "")
    special = order.attributes
    words = (
        ("flagged", special.cross),
        ("peg", special.peg),
        ("post", special.post_only),
        ("hidden", order.display == 0),
    )
    return next((word for word, applies in (*words, ("reserve", order.display)) if applies), "limit")


def marked(text: str, order: Order | None) -> str:
    """What is said of an order, marked if the order is part of the market's reaction."""
    return f"Reaction · {text}" if order and is_reaction(order) else text


class OrdersPanel(Panel):
    """A table of orders, newest first. `requested` gives a Cancel or a Modify that the exchange will allow."""

    requested = Signal(object)
    removed = Signal(str)
    touched = Signal()
    order_picked = Signal(str)

    def __init__(self, *, mine: bool) -> None:
        super().__init__("My orders" if mine else "Orders")
        self._mine = mine
        self.table = Table(self.accessibleName(), _COLUMNS)
        self._listed: Orders | None = None
        self._selected: str | None = None  # The order's id, by which it is followed through edits.
        self._place: int | None = None
        self.filter = Choice("Which orders", _FILTERS, "chip")
        self.filter.chosen.connect(self.redraw)
        self.error = check_box(
            "Correct an error", "Ask Nasdaq to correct a legitimate error, which is allowed for longer."
        )
        self.cancel = button("Cancel Order", self._cancel, "chip", "Send a cancel at the playhead.")
        self.modify = button("Modify…", self._begin_change, "chip", "Change its size or limit at the playhead.")
        self.remove = button(
            "Remove", self._remove, "chip", "Take it out of the scenario, as if it had never been sent."
        )
        self.rewrite = button("What If…", self._pick, "chip", "Replay the day with it moved, resized or taken out.")
        self.controls = holder(
            row(self.remove if mine else self.filter, self.rewrite, self.modify, self.cancel, self.error)
        )
        self.message = label(role="bad", wrap=True)
        self.message.setContentsMargins(6, 2, 6, 0)
        self.message.hide()
        self.new_shares, self.new_price = text_field("New open shares"), text_field("New limit")
        self.apply = button("Apply", self._change, "primary")
        fields = (label("Open shares", "muted"), self.new_shares, label("New limit", "muted"), self.new_price)
        self._editor = holder(row(*fields, self.apply, button("Close", self.end_change, "quiet"), STRETCH, margin=4))
        self._editor.hide()
        for field in (self.new_shares, self.new_price):
            field.returnPressed.connect(self._change)
        self.table.selectionModel().selectionChanged.connect(self._select)
        self.table.doubleClicked.connect(self._begin_change)
        self.setLayout(column(self.message, self._editor, self.table, gap=0, margin=2))

    def present(self, frame: Frame) -> None:
        """A selection has to follow its order through every edit, even while the table is out of sight."""
        self.frame = frame
        if self.isVisible() or self._selected is not None:
            self.draw(frame)

    def draw(self, frame: Frame) -> None:
        view = frame.view
        for each in (self.rewrite, self.modify, self.error, *[self.remove] * self._mine):
            each.setVisible(not frame.in_round)
        orders, types = view.own_orders if self._mine else view.orders, self.filter.value()
        orders = self._listed = view.named_orders if types is None else orders.of_types(types)

        def line(number: int) -> Line:
            return _line(orders[-1 - number], orders.average_price(-1 - number), view.day.rules)

        self.table.when_empty = "None so far." if self._mine else f"{view.why_unlisted} None so far.".strip()
        self.table.setColumnHidden(len(_COLUMNS) - 1, self.width() < self.look.px(_ROOM_FOR_RULE))
        self.table.selectionModel().blockSignals(True)
        self.table.show_lines(len(orders), line)
        self._place = self._find_selected(orders)
        if self._place is None:
            self._selected = None
            self.table.clearSelection()
            self.end_change()
        elif (number := len(orders) - 1 - self._place) != self.table.selected_row():
            self.table.setAutoScroll(False)
            self.table.selectRow(number)
            self.table.setAutoScroll(True)
        self.table.selectionModel().blockSignals(False)
        self._enable()

    def show_named(self, only: bool = True) -> None:
        """List only the orders of named participants, or all of them again."""
        self.filter.set_value(None if only else tuple(OrderType))
        self.redraw()

    def reset(self) -> None:
        self.error.setChecked(False)
        self.table.clearSelection()
        self.end_change()

    @property
    def changing(self) -> bool:
        return self._editor.isVisible()

    def _find_selected(self, orders: Orders) -> int | None:
        """The selected order's place in the list. It is searched for only if it has moved."""
        if self._selected is None:
            return None
        if self._place is not None and self._place < len(orders) and orders.as_sent[self._place].id == self._selected:
            return self._place
        return orders.place_of(self._selected)

    def _select(self) -> None:
        number, orders = self.table.selected_row(), self._listed
        self._place = self._selected = None
        if number is not None and orders:
            self._place = len(orders) - 1 - number
            self._selected = orders.as_sent[self._place].id
        self.end_change()
        self._enable()
        if self._selected is not None:
            self.touched.emit()

    def _enable(self) -> None:
        for each in (self.cancel, self.modify, self.remove, self.rewrite):
            each.setEnabled(self._selected is not None)

    def _state(self) -> OrderState | None:
        return self._listed[self._place] if self._listed and self._place is not None else None

    def _pick(self) -> None:
        if self._selected is not None:
            self.order_picked.emit(self._selected)

    def _remove(self) -> None:
        if self._selected is not None:
            self.removed.emit(self._selected)

    def _cancel(self) -> None:
        self.touched.emit()
        if self.frame and (state := self._state()):
            self._request(Cancel(self.frame.view.time, state.order.id, self.error.isChecked()))

    def _begin_change(self) -> None:
        if (state := self._state()) and self.frame and not self.frame.in_round:
            self.new_shares.setText(f"{state.left or state.order.shares:,}")
            self.new_price.setText(format_price(state.limit) if state.limit else "")
            self.new_price.setEnabled(state.limit is not None)
            self._editor.show()
            self.new_shares.setFocus()
            self.new_shares.selectAll()

    def end_change(self) -> None:
        self._editor.hide()
        say(self.message, "")
        self.message.setToolTip("")

    def _change(self) -> None:
        self.touched.emit()
        if not self.frame or not (state := self._state()):
            return
        try:
            shares = parse_shares(self.new_shares.text())
            price = parse_price(self.new_price.text()) if state.limit else None
        except InputError as error:
            say(self.message, sentence(error))
            return
        price = None if price == state.limit else price
        self._request(Modify(self.frame.view.time, state.order.id, shares, price, self.error.isChecked()))

    def _request(self, request: Cancel | Modify) -> None:
        assert self.frame is not None
        if (state := self._state()) and reacts_to_the_user(state.order):
            say(self.message, "A reaction is worked out afresh after each edit, so it cannot be changed.")
        elif refused := self.frame.view.objection(request):
            say(self.message, with_mark(f"{refused.text} {refused.rule}", refused.caveats))
            self.message.setToolTip(plain_tip(with_caveats("", refused.caveats)))
        else:
            self.end_change()
            self.requested.emit(request)


def _line(state: OrderState, average: Price | None, rules: str) -> Line:
    order, caveats = state.order, caveats_of(state.reason, rules)
    cells = (
        format_time(order.at)[:8],
        sender_of(order) or order.id,
        f"{order.side_label} {kind_of(order)}",
        f"{state.size:,}",
        dollars(state.limit) if state.limit else "",
        dollars(state.price) if state.price else "",
        f"{state.filled:,}" if state.filled else "",
        dollars(average) if average else "",
        "  part filled" if state.filled and state.status is Status.CANCELLED else f"  {state.status.word}",
        with_mark(marked(state.text, order), caveats),
        state.rule,
    )
    colours = {0: "muted", 2: order.side.word, 8: _STATUS_COLOURS[state.status], 9: "muted", 10: "muted"}
    colours[1] = "accent" if is_reaction(order) else "text"
    colours[5] = "muted" if state.price == state.limit else "accent"
    who = f"{sender_of(order)}, {order.id}" if sender_of(order) else order.id
    tip = with_caveats(f"{who}: {state.text} {state.rule}", caveats) if state.text else ""
    return Line(cells, colours, "raised" if order.mine or sender_of(order) else "", tip)
