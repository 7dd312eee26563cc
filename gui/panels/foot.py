"""The foot of the window: the bar that rewrites an order, what that did to the close, and the speaker's tools."""

import re

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QPushButton, QSizePolicy

from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.participants import called
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.times import format_time
from crosslens.gui.widgets.basics import STRETCH, button, column, holder, label, plain_tip, row, say, text_field
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import BODY, MEDIUM
from crosslens.gui.widgets.themed import Painted, Themed

_CLAUSE_END = re.compile(r"(?<!day), |\. | (?:on|and) (?=\d)| with no cross")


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
        self.title.setText(f"What if {called(order)} were different?")
        self.time.setText(format_time(order.at))
        self.time.setCursorPosition(0)
        self.shares.setText(f"{order.shares:,}")
        self.limit.setText(format_price(order.price) if order.price else "")
        self.limit.setEnabled(order.price is not None)
        say(self.problem, "")
        self.show()
        self.shares.setFocus()
        self.shares.selectAll()


class _Shrinking(Painted):
    """A line of text that drops its last clauses where there is no room for them, so that no figure is cut."""

    def __init__(self, size: float, colour: str, policy: QSizePolicy.Policy) -> None:
        super().__init__()
        self._size, self._colour = size, colour
        self.setSizePolicy(policy, QSizePolicy.Policy.Preferred)

    def text(self) -> str:
        return self.accessibleName()

    def text_on_show(self) -> str:
        text = self.text()
        shorter = (f"{text[: end.start()]} …" for end in reversed([*_CLAUSE_END.finditer(text)]))
        return next((each for each in (text, *shorter) if self._width_of(each) <= self.width()), "")

    def show_text(self, text: str) -> None:
        self.setAccessibleName(text)
        self.setToolTip(plain_tip(text))
        self.setVisible(bool(text))
        self.restyle()
        self.update()

    def restyle(self) -> None:
        self.setMaximumWidth(self._width_of(self.text()))
        self.updateGeometry()

    @guarded
    def sizeHint(self) -> QSize:
        return QSize(self._width_of(self.text()), 1)

    def paint(self, painter: QPainter) -> None:
        colour = getattr(self.look.theme, self._colour)
        self.look.lettering(self._size).write(painter, QRectF(self.rect()), self.text_on_show(), colour)

    def _width_of(self, text: str) -> int:
        return round(self.look.lettering(self._size).width(text)) + 2


class Foot(Themed):
    """One quiet line: what a change did to the close and the fills and, in presenter mode, a button for each tool."""

    def __init__(self) -> None:
        super().__init__("Tools")
        self.result = _Shrinking(MEDIUM, "accent", QSizePolicy.Policy.Maximum)
        self.fills = _Shrinking(BODY, "text", QSizePolicy.Policy.Ignored)  # It has the room that the result leaves.
        self.all_fills = button("List Fills", role="chip", tip="Every order whose fill changed.")
        self.back = button("", role="chip")
        for each in (self.all_fills, self.back):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._shown: tuple[object, ...] = ()
        self.buttons: dict[str, QPushButton] = {}
        self._tool_row = row(gap=0)
        self._tools = holder(self._tool_row)
        line = row(self.result, self.fills, self.all_fills, self.back, STRETCH, self._tools, gap=10)
        line.setStretchFactor(self.fills, 1000)
        self.setLayout(line)
        self.setContentsMargins(12, 0, 0, 0)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.show_tools(False)
        self.show_result("", "", "", can_list=False)

    def restyle(self) -> None:
        self.setFixedHeight(self.look.px(22))

    def add_tool(self, name: str, text: str, tip: str) -> QPushButton:
        made = self.buttons[name] = button(text, role="quiet", tip=tip)
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tool_row.addWidget(made)
        return made

    def show_tools(self, shown: bool, *, only_back: bool = False) -> None:
        for name, each in self.buttons.items():
            each.setVisible(name == "back" or not only_back)
        self._tools.setVisible(shown)
        self.setVisible(shown or bool(self.result.text()))

    def show_result(self, text: str, fills: str, way_back: str, *, can_list: bool) -> None:
        if (shown := (text, fills, way_back, can_list)) == self._shown:
            return
        self._shown = shown
        self.result.show_text(text)
        self.fills.show_text(fills)
        self.all_fills.setVisible(bool(fills) and can_list)
        self.back.setText(way_back)
        self.back.setVisible(bool(text and way_back))
        self.setVisible(bool(text) or not self._tools.isHidden())
