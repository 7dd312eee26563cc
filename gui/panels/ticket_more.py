"""The rarer order types and attributes, behind the ticket's More button."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QGridLayout, QWidget

from crosslens.core.exchange.model.numbers import parse_shares
from crosslens.core.exchange.model.orders import (
    PLAIN,
    Attributes,
    CrossFlag,
    Late,
    Order,
    OrderType,
    Peg,
    Short,
    TimeInForce,
    Via,
)
from crosslens.core.exchange.model.prices import parse_price
from crosslens.gui.widgets.basics import GAP, Choice, button, check_box, column, label, text_field

# Each key is a field of an order or of its attributes, with its label, what to call the default, and the other values.
_CHOICES: dict[str, tuple[str, str, Sequence[StrEnum]]] = {
    "type": ("Other type", "as above", (OrderType.MARKET, OrderType.ETC, OrderType.MOO, OrderType.LOO, OrderType.OIO)),
    "tif": ("Time in force", "day", [tif for tif in TimeInForce if tif is not TimeInForce.DAY]),
    "late": ("If late", "reprice", (Late.REJECT,)),
    "short": ("If short", "price test applies", (Short.EXEMPT,)),
    "cross": ("Cross flag", "none", tuple(CrossFlag)),
    "peg": ("Peg", "none", tuple(Peg)),
    "via": ("Protocol", "any that allows it", tuple(Via)),
}
_TEXTS = {"display": ("Display", "all; 0 hides"), "discretion": ("Discretion", "price")}
_FLAGS = {
    "etc": ("Then ETC", "What the cross leaves of a LOC goes on to the Extended Trading Close."),
    "post_only": ("Post-Only", "Never takes a displayed order; posts a tick away instead."),
    "iso": ("ISO", "Intermarket sweep: ignores the other venues' quote."),
    "price_to_display": ("To Display", "Price to Display: ranked where it is shown, a tick from an away quote."),
    "supplemental": ("Supplemental", "Hidden, trades only with routable orders, and joins no cross."),
    "routable": ("Routable", "Matters for late opening orders and Supplemental orders. Nothing is routed."),
    "attributed": ("Attributed", "Shown with the firm's name."),
    "trade_now": ("Trade Now", "Only checked against the table of attributes."),
}


class MoreAttributes(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        form, flags = QFormLayout(), QGridLayout()
        form.setSpacing(GAP // 2)
        self.choices: dict[str, Choice[Any]] = {}
        for key, (name, default, words) in _CHOICES.items():
            options = {default: None, **{word.replace("_", " "): word for word in words}}
            self.choices[key] = Choice(name, options, "chip")
            self.choices[key].setMinimumWidth(60)
            self.choices[key].currentIndexChanged.connect(self.changed)
            form.addRow(label(name, "small"), self.choices[key])
        self.texts = {key: text_field(*words) for key, words in _TEXTS.items()}
        for field in self.texts.values():
            field.textChanged.connect(self.changed)
            form.addRow(label(field.accessibleName(), "small"), field)
        self.flags = {key: check_box(*words) for key, words in _FLAGS.items()}
        for number, flag in enumerate(self.flags.values()):
            flag.toggled.connect(self.changed)
            flags.addWidget(flag, number // 2, number % 2)
        flags.addWidget(button("Clear these", self.clear, "quiet"), (len(self.flags) + 1) // 2, 1)
        self.setLayout(column(form, flags))

    @property
    def count(self) -> int:
        """How many of the fields have been set."""
        chosen = [choice.value() for choice in self.choices.values()]
        typed = [field.text().strip() for field in self.texts.values()]
        return sum(map(bool, (*chosen, *typed, *(flag.isChecked() for flag in self.flags.values()))))

    def added_to(self, order: Order) -> Order:
        """The order with the attributes set here. Raises InputError if one cannot be read."""
        choices = {key: choice.value() for key, choice in self.choices.items()}
        display, discretion = (self.texts[key].text().strip() for key in ("display", "discretion"))
        flags: dict[str, Any] = {key: flag.isChecked() for key, flag in self.flags.items()}
        special = Attributes(
            cross=choices["cross"],
            peg=choices["peg"],
            via=choices["via"],
            discretion=parse_price(discretion) if discretion else None,
            **flags,
        )
        return replace(
            order,
            display=parse_shares(display, least=0) if display else None,
            tif=choices["tif"] or order.tif,
            late=choices["late"] or order.late,
            short=order.short and (choices["short"] or order.short),
            special=None if special == PLAIN else special,
        )

    def clear(self) -> None:
        for choice in self.choices.values():
            choice.setCurrentIndex(0)
        for field in self.texts.values():
            field.clear()
        for flag in self.flags.values():
            flag.setChecked(False)
