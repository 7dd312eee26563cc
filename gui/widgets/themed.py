"""Widgets that paint with the look's own colours."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import Look
from crosslens.gui.widgets.table import Table


class Themed(QWidget):
    """A widget that paints with the look's own colours, beyond what the style sheet reaches."""

    def __init__(self, name: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.look = Look()

    def set_look(self, look: Look) -> None:
        self.look = look
        self.restyle()
        self.update()

    def restyle(self) -> None:
        """Apply `self.look`."""


class Painted(Themed):
    """A widget that draws itself."""

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError


def apply_look(root: QWidget, look: Look) -> None:
    """Hand the look to everything under `root` that paints for itself."""
    for widget in (root, *root.findChildren(QWidget)):
        if isinstance(widget, Themed | Table):
            widget.set_look(look)
