"""The foot of the window: the bar that rewrites an order, what that did to the close, and the speaker's tools."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QSizePolicy

from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.times import format_time
from crosslens.gui.widgets.basics import STRETCH, button, column, holder, label, row, say, text_field
from crosslens.gui.widgets.themed import Themed


class RewriteBar(Themed):
    """The time, size and limit with which one order was sent."""

    applied = Signal()
    taken_out = Signal()
    dismissed = Signal()

    def __init__(self) -> None:
        super().__init__("Rewrite an order")
        self.title, self.problem = label(role="strong", wrap=True), label(role="bad", wrap=True)
        self.time, self.shares, self.limit = text_field("Sent at"), text_field("Shares"), text_field("Limit", "Any")
        self.apply = button("Replay", self.applied.emit, "primary", "Replay the day with the order sent this way.")
        self.take_out = button("Take Out", self.taken_out.emit, tip="Replay the day as if it had never been sent.")
        line = row(self.title)
        line.setStretch(0, 1)
        for field in (self.time, self.shares, self.limit):
            field.returnPressed.connect(self.applied)
            line.addWidget(label(field.accessibleName(), "muted"))
            line.addWidget(field)
        for each in (self.apply, self.take_out, button("Close", self.dismissed.emit, "quiet", "Esc")):
            line.addWidget(each)
        parts = column(line, self.problem, gap=2)
        parts.setContentsMargins(12, 4, 6, 4)
        self.setLayout(column(holder(parts, "banner")))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def restyle(self) -> None:
        for field in (self.time, self.shares, self.limit):
            field.setFixedWidth(self.look.px(84))

    def show_order(self, order: Order) -> None:
        self.title.setText(f"What if {order.id}, {order}, were different?")
        self.time.setText(format_time(order.at))
        self.time.setCursorPosition(0)
        self.shares.setText(f"{order.shares:,}")
        self.limit.setText(format_price(order.price) if order.price else "")
        self.limit.setEnabled(order.price is not None)
        say(self.problem, "")
        self.show()
        self.shares.setFocus()
        self.shares.selectAll()


class Foot(Themed):
    """One quiet line: the close before and after a change and, in presenter mode, a button for each tool."""

    def __init__(self) -> None:
        super().__init__("Tools")
        self.result = label(role="answer")
        self.result.setMinimumWidth(1)
        self.back = button("", role="chip")
        self.back.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons: dict[str, QPushButton] = {}
        self._tool_row = row(gap=0)
        self._tools = holder(self._tool_row)
        self.setLayout(row(self.result, self.back, STRETCH, self._tools, gap=10))
        self.setContentsMargins(12, 0, 0, 0)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.show_tools(False)
        self.show_result("", "")

    def restyle(self) -> None:
        self.setFixedHeight(self.look.px(22))

    def add_tool(self, name: str, text: str, tip: str) -> QPushButton:
        made = self.buttons[name] = button(text, role="quiet", tip=tip)
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tool_row.addWidget(made)
        return made

    def show_tools(self, shown: bool) -> None:
        self._tools.setVisible(shown)
        self.setVisible(shown or bool(self.result.text()))

    def show_result(self, text: str, way_back: str) -> None:
        say(self.result, text)
        self.back.setText(way_back)
        self.back.setVisible(bool(text))
        self.setVisible(bool(text) or not self._tools.isHidden())
