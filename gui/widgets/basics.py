"""Small building blocks. Text from a scenario goes through these, which never interpret it as markup."""

import html
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from crosslens.gui.widgets.glossary import TERMS

_T = TypeVar("_T")
_Box = TypeVar("_Box", bound=QBoxLayout)

GAP = 6
STRETCH = None


def plain_tip(text: str) -> str:
    """Tooltips have no plain-text mode, so the text is escaped. Being rich text also makes a long one wrap."""
    return f"<qt>{html.escape(text)}</qt>".replace("\n", "<br>") if text else ""


def plain_caption(text: str) -> str:
    """For buttons, tabs and menus, where an ampersand would mark a key."""
    return " ".join(text.split()).replace("&", "&&")


def sentence(message: object) -> str:
    """An error's message, which is written to follow a file name, as it should stand alone."""
    text = str(message)
    return text[:1].upper() + text[1:]


def set_role(widget: QWidget, value: object, name: str = "role") -> None:
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    made.setToolTip(plain_tip(TERMS.get(text, "")))
    if wrap:
        made.setMinimumWidth(1)  # One long word must not widen the window.
    return made


def say(target: QLabel, text: str, role: str | None = None) -> None:
    """Show a message, or give its room back if there is none."""
    target.setText(text)
    target.setVisible(bool(text))
    if role is not None:
        set_role(target, role)


def button(text: str, action: Callable[[], object] | None = None, role: str = "", tip: str = "") -> QPushButton:
    """A click leaves the focus where it was, so that Space still plays and pauses."""
    made = QPushButton(text)
    made.setProperty("role", role)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setAutoDefault(False)
    made.setToolTip(plain_tip(tip))
    if action:
        made.clicked.connect(lambda: action())
    return made


def check_box(text: str, tip: str = "") -> QCheckBox:
    made = QCheckBox(text)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setToolTip(plain_tip(tip))
    return made


def text_field(name: str, placeholder: str = "") -> QLineEdit:
    made = QLineEdit()
    made.setAccessibleName(name)
    made.setPlaceholderText(placeholder)
    return made


def _filled(box: _Box, items: Iterable[QWidget | QLayout | None], gap: int, margin: int) -> _Box:
    box.setSpacing(gap)
    box.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is STRETCH:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)
    return box


def row(*items: QWidget | QLayout | None, gap: int = GAP, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, gap, margin)


def column(*items: QWidget | QLayout | None, gap: int = GAP, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, gap, margin)


def holder(layout: QLayout, role: str = "") -> QFrame:
    """A widget around a layout. With the role `card`, it is a panel with rounded corners."""
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def scrolling(contents: QWidget) -> QScrollArea:
    area = QScrollArea()
    contents.setObjectName("contents")
    area.setWidget(contents)
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.viewport().setAutoFillBackground(False)
    return area


class Choice(QComboBox, Generic[_T]):
    """A drop-down of Python values. `chosen` fires only for the user's own choice."""

    chosen = Signal()

    def __init__(self, name: str, options: Mapping[str, _T], role: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setProperty("role", role)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.offer(options)
        self.activated.connect(self.chosen)

    def offer(self, options: Mapping[str, _T]) -> None:
        """Replace the options, and choose the first."""
        self._values = list(options.values())
        self.clear()
        self.addItems(list(options))

    def value(self) -> _T:
        return self._values[self.currentIndex()]

    def set_value(self, value: _T) -> None:
        self.setCurrentIndex(self._values.index(value))


class Segments(QWidget, Generic[_T]):
    """A row of buttons of which one is down."""

    chosen = Signal()

    def __init__(self, name: str, options: Mapping[str, _T], role: str = "segment") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._group = QButtonGroup(self)
        self.buttons = {value: button(text, role=role, tip=TERMS.get(text, "")) for text, value in options.items()}
        for each in self.buttons.values():
            each.setCheckable(True)
            each.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            self._group.addButton(each)
        self.setLayout(row(*self.buttons.values(), gap=3))
        self._unlit = next(iter(self.buttons))
        self.set_value(self._unlit)
        self._group.buttonClicked.connect(self.chosen)

    def value(self) -> _T:
        return next((value for value, each in self.buttons.items() if each.isChecked()), self._unlit)

    def set_value(self, value: _T) -> None:
        self.buttons[value].setChecked(True)

    def light(self, lit: bool) -> None:
        """Raise the button while something else overrules it, or put it down again. The value stays."""
        self._unlit = self.value()
        self._group.setExclusive(lit)
        self.buttons[self._unlit].setChecked(lit)
        self._group.setExclusive(True)


def in_turn(*widgets: QWidget) -> None:
    """Have Tab visit these in this order. They must already be in one window."""
    for first, second in pairwise(widgets):
        QWidget.setTabOrder(first, second)
