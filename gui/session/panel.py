"""The base of everything that draws a frame."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from crosslens.gui.session.frame import Frame
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import Look
from crosslens.gui.widgets.themed import Themed


class Panel(Themed):
    """Draws only while it can be seen. `every_frame` is off for text, which nobody can read at 60 frames a second."""

    every_frame = False
    moves_with_time = True  # Off for a panel that seldom changes as the clock runs, and so needs no turn of its own.
    tries_orders = False  # On a real day it gets the made-up book, while the rest draw what was published.

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.frame: Frame | None = None
        self.controls: QWidget | None = None  # Shown beside the tabs while this is the current page.

    def present(self, frame: Frame) -> None:
        self.frame = frame = frame.trial if self.tries_orders and frame.trial else frame
        if self.isVisible():
            self.draw(frame)

    def draw(self, frame: Frame) -> None:
        raise NotImplementedError

    @guarded
    def redraw(self) -> None:
        if self.frame:
            self.present(self.frame)

    def set_look(self, look: Look) -> None:
        super().set_look(look)
        self.redraw()

    @guarded
    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()
