"""The band at the foot of the window that carries the demo's captions."""

from PySide6.QtWidgets import QSizePolicy

from crosslens.gui.widgets.basics import STRETCH, column, holder, label
from crosslens.gui.widgets.themed import Themed

_HEIGHT, _TYPE = 74, 17


class CaptionBand(Themed):
    def __init__(self) -> None:
        super().__init__("Caption")
        self.heading, self.text = label(role="heading", wrap=True), label(role="lesson", wrap=True)
        parts = column(self.heading, self.text, STRETCH, gap=2)
        parts.setContentsMargins(14, 7, 10, 7)
        self._card = holder(parts, "card")
        self.setLayout(column(self._card))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def restyle(self) -> None:
        self._card.setMinimumHeight(self.look.px(_HEIGHT))  # So that a longer caption seldom moves the picture.
        self.text.setStyleSheet(f"font-size: {self.look.px(_TYPE)}px")

    def show_caption(self, heading: str, text: str) -> None:
        self.heading.setText(heading)
        self.text.setText(text)
