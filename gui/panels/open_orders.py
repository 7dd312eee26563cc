"""The open orders, best price first: what a learner needs to work a cross out by hand."""

from crosslens.core.model.orders import SIGN
from crosslens.core.model.prices import dollars
from crosslens.gui.panel import Panel
from crosslens.gui.panels.orders import kind_of
from crosslens.gui.state.frame import Frame
from crosslens.gui.table import Column, Line, Table
from crosslens.gui.widgets import column

_COLUMNS = (
    Column("Id"),
    Column("Order", "sell hidden"),
    Column("Shares", "00,000", True),
    Column("Limit", "$00.000", True),
)
_MOST_LOOKED_AT = 400


class OpenOrders(Panel):
    def __init__(self) -> None:
        super().__init__("Open orders")
        self.table = Table("Open orders", _COLUMNS)
        self.setLayout(column(self.table, margin=4))

    def draw(self, frame: Frame) -> None:
        snapshot = frame.snapshot
        events = snapshot.own_orders() if frame.public else snapshot.entered_orders()[-_MOST_LOOKED_AT:].tolist()
        states = [state for state in map(snapshot.order_state, events) if state.left]
        states.sort(key=lambda state: (state.order.side, SIGN[state.order.side] * (state.limit or state.order.limit)))
        self.table.show_all(
            [
                Line(
                    (
                        each.order.id,
                        f"{each.order.side.word} {kind_of(each.order)}",
                        f"{each.left:,}",
                        dollars(each.limit) if each.limit else "any",
                    ),
                    {0: "muted", 1: each.order.side.word},
                )
                for each in states
            ]
        )
