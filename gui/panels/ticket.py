"""The order ticket: says what the exchange will do with an order before it is sent."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout

from crosslens.core.exchange.explain.caveats import with_caveats, with_mark
from crosslens.core.exchange.explain.verdict import Advice, Tone
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import BUY, SELL, UNPRICED_TYPES, Order, OrderType, Short, Side
from crosslens.core.exchange.model.prices import Price, format_price, parse_price
from crosslens.core.exchange.model.sizes import SizeUnit, parse_size
from crosslens.core.exchange.model.times import Time, parse_time, short_time
from crosslens.core.exchange.views.preview import PreviewView
from crosslens.core.exchange.views.view import View
from crosslens.core.whatif.replay import WhatIf
from crosslens.core.whatif.sizing import Sized, sized
from crosslens.gui.panels.ticket_more import MoreAttributes
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import (
    STRETCH,
    Segments,
    button,
    column,
    holder,
    label,
    plain_tip,
    row,
    say,
    sentence,
    set_role,
    text_field,
)
from crosslens.gui.widgets.guard import guarded

TONE_ROLES = {Tone.ACCEPTED: "good", Tone.CHANGED: "notice", Tone.REFUSED: "bad"}
_SIDES: dict[str, Side | Short] = {"Buy": BUY, "Sell": SELL, "Short": Short.TESTED}
_SHORT_TIP = "Sell borrowed shares. After a fall of 10%, the price test keeps such a sale above the bid."
_TYPES = {"MOC": OrderType.MOC, "LOC": OrderType.LOC, "IO": OrderType.IO, "Limit": OrderType.LIMIT}
_SEAT_HINT = "Type a size, such as 5k. The order goes in when you send it."
_HINT = "Type a size, such as 200k, $5m or 10%. The order goes in at the playhead."


def _side_of(choice: Side | Short) -> Side:
    return SELL if isinstance(choice, Short) else choice


@dataclass(frozen=True)
class Contents:
    """All that has been chosen or typed in the ticket, whether or not it makes an order."""

    side: Side | Short
    type: OrderType
    legs: tuple[Order, ...]
    texts: tuple[str, ...]
    choices: tuple[int, ...]
    flags: tuple[bool, ...]


class Ticket(Panel):
    """The fields of an order. `orders` is the earlier legs, then this order if whole, with no ids yet.

    An order's `at` is 0 for the playhead, unless it has a later time of its own. In a round the ticket takes one plain
    order at a time, and asks before it sends one that cannot be cancelled.
    """

    moves_with_time = False
    tries_orders = True
    edited = Signal()
    submitted = Signal()
    left = Signal()

    def __init__(self) -> None:
        super().__init__("Order ticket")
        self.side = Segments("Side", _SIDES)
        for choice, each in self.side.buttons.items():
            each.setProperty("side", _side_of(choice).word)
        self.side.buttons[Short.TESTED].setToolTip(_SHORT_TIP)
        self.type = Segments("Order type", _TYPES)
        self.shares, self.price = text_field("Size", "Shares, $ or %"), text_field("Limit price", "Limit")
        self.basis = label(role="small", wrap=True)
        self.time = text_field("Send at", "the playhead")
        self._time_row = holder(row(label("Send at", "small"), self.time))
        self.more = MoreAttributes()
        self.more.hide()
        self._text_fields = (self.shares, self.price, self.time, *self.more.texts.values())
        self.more_button = button("More", role="quiet", tip="A later time, and other order types and attributes.")
        self.more_button.setCheckable(True)
        self.more_button.toggled.connect(self.more.setVisible)
        self.more_button.toggled.connect(self._offer_time)
        self.verdict = label(_HINT, "muted", wrap=True)
        self.verdict.setAccessibleName("What will happen")
        self.submit = button("Submit", self._submit, "primary")
        self.add_leg = button("+ Order", self._add_leg, tip="Keep this order and add another, to try them together.")
        self.legs_text = label(role="strong", wrap=True)
        self.drop_leg = button("Remove", self._drop_leg, "quiet")
        legs = row(self.legs_text, self.drop_leg)
        legs.setStretch(0, 1)
        self._legs_row = holder(legs)
        self._legs_row.hide()
        self.confirm = button("Send It", self._submit, "primary")
        warning = label("This order cannot be cancelled once it is sent.", "strong", wrap=True)
        choices = row(self.confirm, button("Back", self._read_fields))
        self._confirmation = holder(column(warning, choices, margin=6), "banner")
        self._confirmation.hide()
        self._seat_advice: Callable[[Order], tuple[Advice, bool]] | None = None
        self._answer = (_SEAT_HINT, "muted")
        self.on_real_day = False  # The answer needs no Submit, which there asks for a made-up book.
        self.view_for_sizing: Callable[[Time], View] | None = None
        self.legs: list[Order] = []
        self.order: Order | None = None
        self._problem = ""
        self._preview = PreviewView[WhatIf]()
        self._lay_out()
        self.type.chosen.connect(self._drop_other_type)
        for signal in (
            self.side.chosen,
            self.type.chosen,
            self.shares.textChanged,
            self.price.textChanged,
            self.time.textChanged,
            self.more.changed,
        ):
            signal.connect(self._read_fields)
        self._read_fields()

    def _lay_out(self) -> None:
        fields = QGridLayout()
        fields.addWidget(self.shares, 0, 0)
        fields.addWidget(self.price, 0, 1)
        actions = row(self.submit, self.add_leg)
        actions.setStretch(0, 1)
        heading = row(label("ORDER TICKET", "heading"), STRETCH, self.more_button)
        order = self.side, self.type, fields, self.basis, self._time_row
        parts = column(
            heading, self._legs_row, *order, actions, self._confirmation, self.verdict, self.more, STRETCH, gap=5
        )
        parts.setContentsMargins(10, 6, 10, 10)
        self.setLayout(column(holder(parts, "card")))

    @property
    def orders(self) -> tuple[Order, ...]:
        return (*self.legs, self.order) if self.order else () if self._problem else tuple(self.legs)

    def start_typing(self, begun: str = "") -> None:
        """What is typed next replaces the size. `begun` is any of it that was typed elsewhere."""
        self.shares.setFocus()
        self.shares.selectAll()
        if begun:
            self.shares.insert(begun)

    def fill(self, order: Order) -> None:
        """Show an order's side, type, size and limit, as one edit."""
        self.blockSignals(True)
        self.side.set_value(Short.TESTED if order.short else order.side)
        self.more.choices["short"].set_value(Short.EXEMPT if order.short is Short.EXEMPT else None)
        if order.type in self.type.buttons:
            self.type.set_value(order.type)
        self.more.choices["type"].set_value(None if order.type in self.type.buttons else order.type)
        self.shares.setText(f"{order.shares:,}")
        if order.price:
            self.price.setText(format_price(order.price))
        self.blockSignals(False)
        self._read_fields()

    def fill_legs(self, orders: Sequence[Order]) -> None:
        """Hold just these orders, all for the playhead."""
        self.blockSignals(True)
        self.more.clear()
        self.time.clear()
        self.legs = [replace(order, at=0) for order in orders[:-1]]
        self.fill(orders[-1])

    def contents(self) -> Contents:
        return Contents(
            self.side.value(),
            self.type.value(),
            tuple(self.legs),
            tuple(field.text() for field in self._text_fields),
            tuple(choice.currentIndex() for choice in self.more.choices.values()),
            tuple(flag.isChecked() for flag in self.more.flags.values()),
        )

    def restore(self, contents: Contents) -> None:
        """Put back what `contents` gave, as one edit."""
        self.blockSignals(True)
        self.side.set_value(contents.side)
        self.type.set_value(contents.type)
        self.legs = list(contents.legs)
        for field, text in zip(self._text_fields, contents.texts, strict=True):
            field.setText(text)
        for choice, index in zip(self.more.choices.values(), contents.choices, strict=True):
            choice.setCurrentIndex(index)
        for flag, ticked in zip(self.more.flags.values(), contents.flags, strict=True):
            flag.setChecked(ticked)
        self.blockSignals(False)
        self._read_fields()

    def start_on(self, side: Side) -> None:
        self.side.set_value(side)
        self._read_fields()

    def take_price(self, price: Price) -> None:
        if self.type.value() is OrderType.MOC:
            self.type.set_value(OrderType.LOC)
        self.price.setText(format_price(price))
        self._read_fields()

    def clear(self) -> None:
        self.legs = []
        self.shares.clear()
        self.time.clear()
        self._read_fields()

    def reset(self) -> None:
        """Nothing carries over to another scenario, least of all a price."""
        self.side.set_value(BUY)
        self.type.set_value(OrderType.MOC)
        self.price.clear()
        self.more.clear()
        self.clear()

    def use_seat(self, advice: Callable[[Order], tuple[Advice, bool]] | None) -> None:
        """Serve a seat in a round, or with None a scenario again. `advice` also says if an order would be final."""
        self._seat_advice, self._answer = advice, (_SEAT_HINT, "muted")
        if advice:
            self.more_button.setChecked(False)
        for each in (self.more_button, self.add_leg):
            each.setVisible(advice is None)
        self.redraw()

    def show_answer(self, text: str, *, refused: bool) -> None:
        """Say what became of a seat's order. One that was refused stays in the fields."""
        self._answer = (text, "bad" if refused else "good")
        (self._read_fields if refused else self.clear)()

    def show_preview(self, preview: PreviewView[WhatIf]) -> None:
        self._preview = preview
        self.redraw()

    def draw(self, frame: Frame) -> None:
        # A size in dollars or percent, and a leg's time, depend on the playhead. An edit would pause it.
        if not frame.playing and self._read_order():
            self.edited.emit()
        if self._seat_advice:
            self._draw_for_seat(self._seat_advice(self.order)[0] if self.order else None)
            return
        said = None
        preview, published = self._preview, frame.view.day.published
        text, role, refused = self._problem or _HINT, "bad" if self._problem else "muted", False
        if published and self.orders:
            text, role = "Pause at an indicator before the close to try this order.", "muted"
        elif self.orders:
            replayed = preview.result.outcomes if preview.result and not preview.submitted else ()
            text, role = "What will happen is hidden until the answer is revealed.", "muted"
            if said := frame.view.advice(self.orders, replayed):
                text = f"If sent – {said.text} {said.rule}"
                role, refused = TONE_ROLES[said.tone], said.tone is Tone.REFUSED
        elif preview.sent and not self._problem:
            undo = shortcuts.key_name(shortcuts.UNDO)
            sent = preview.sent[0] if len(preview.sent) == 1 else f"{len(preview.sent)} orders"
            text, role = f"Sent {sent}. {undo} takes it back.", "muted"
        self._say(text, role, said)
        count = len(self.orders)
        self.submit.setText("Submit anyway" if refused else f"Submit {count} orders" if count > 1 else "Submit")
        set_role(self.submit, "" if self.on_real_day else "primary")
        if self.on_real_day:
            self.submit.setText("Play on a Made-Up Book")
        self.submit.setEnabled(count > 0 and not published)
        self.add_leg.setEnabled(self.order is not None)

    def _say(self, text: str, role: str, said: Advice | None) -> None:
        caveats = said.caveats if said else ()
        say(self.verdict, with_mark(text, caveats), role)
        self.verdict.setToolTip(plain_tip(with_caveats("", caveats)))

    def _draw_for_seat(self, said: Advice | None) -> None:
        text, role = (self._problem, "bad") if self._problem else self._answer
        if said:
            text, role = f"If sent – {said.text} {said.rule}", TONE_ROLES[said.tone]
        self._say(text, role, said)
        self.submit.setText("Submit")
        self.submit.setEnabled(said is not None and said.tone is not Tone.REFUSED and self._confirmation.isHidden())

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            (self.left.emit if self.on_real_day else self._submit)()
        elif event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)

    @property
    def _kind(self) -> OrderType:
        kind: OrderType = self.more.choices["type"].value() or self.type.value()
        return kind

    def _drop_other_type(self) -> None:
        self.more.choices["type"].set_value(None)

    def _offer_time(self) -> None:
        self._time_row.setVisible(
            bool(self.more_button.isChecked() or self.legs or self.time.hasFocus() or self.time.text())
        )

    def _read_fields(self) -> None:
        self._confirmation.hide()
        priced, extra = self._kind not in UNPRICED_TYPES, self.more.count
        self.type.light(self._kind in self.type.buttons)
        self.price.setEnabled(priced)
        self.price.setPlaceholderText("Limit" if priced else "Any price")
        self.more_button.setText(f"More ({extra} set)" if extra else "More")
        set_role(self.submit, _side_of(self.side.value()).word, "side")
        self._read_order()
        self._offer_time()
        legs = (f"{leg} at {short_time(leg.at)}" if leg.at else str(leg) for leg in self.legs)
        self.legs_text.setText("\n".join(f"{leg}, and" for leg in legs))
        self._legs_row.setVisible(bool(self.legs))
        self.edited.emit()
        self.redraw()

    def _read_order(self) -> bool:
        """Read the fields as of the playhead, and say whether `orders` changed."""
        before, basis = self.orders, ""
        self.order, self._problem = None, ""
        try:
            for leg in self.legs:
                if leg.at:
                    self._not_past(leg.at)
            if self.frame and self.shares.text().strip():
                self.order, basis = self._build(self.frame)
        except InputError as error:
            self._problem = sentence(error)
        say(self.basis, basis)
        return self.orders != before

    def _not_past(self, at: Time) -> Time:
        if self.frame and at < self.frame.view.time:
            raise InputError(f"{short_time(at)} is before the playhead. Give a later time, or move the playhead back.")
        return at

    def _build(self, frame: Frame) -> Sized:
        size, priced, time = parse_size(self.shares.text()), self._kind not in UNPRICED_TYPES, self.time.text().strip()
        at, limit = self._not_past(parse_time(time)) if time else 0, self.price.text().strip() if priced else ""
        choice, price = self.side.value(), parse_price(limit) if limit else None
        short = choice if isinstance(choice, Short) else None
        order = self.more.added_to(Order(at, "", _side_of(choice), self._kind, 0, price, mine=True, short=short))
        if priced and not limit and not order.attributes.peg:
            raise InputError("give it a limit: type a price, or click one on the ladder.")
        looks_ahead = at and size.unit is not SizeUnit.SHARES
        return sized(order, size, self.view_for_sizing(at) if looks_ahead and self.view_for_sizing else frame.view)

    def _submit(self) -> None:
        if self._read_order():
            self.edited.emit()
        if self._seat_advice and self.order:
            said, is_final = self._seat_advice(self.order)
            if said.tone is Tone.REFUSED or (is_final and self._confirmation.isHidden()):
                self._confirmation.setVisible(is_final)
                self.redraw()
                return
        if self.orders:
            self.submitted.emit()

    def _add_leg(self) -> None:
        if self.order:
            self.legs.append(self.order)
            self.shares.clear()
            self.time.clear()
            self.shares.setFocus()

    def _drop_leg(self) -> None:
        self.legs.pop()
        self._read_fields()
