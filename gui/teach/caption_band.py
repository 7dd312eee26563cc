"""The band at the foot of the window that carries the demo's captions."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from crosslens.gui.widgets.basics import column, holder, label, row
from crosslens.gui.widgets.themed import Themed

_TYPE, _HEADING_WIDTH = 17, 235


class CaptionBand(Themed):
    """A heading, with the scene's number under it, and two lines of text beside them."""

    def __init__(self) -> None:
        super().__init__("Caption")
        self.heading, self.progress, self.text = label(), label(role="small"), label(role="lesson", wrap=True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self._parts = row(column(self.heading, self.progress, gap=0), self.text, gap=14)
        self._parts.setStretch(1, 1)
        self._parts.setContentsMargins(14, 7, 10, 7)
        self.setLayout(column(holder(self._parts, "card")))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def restyle(self) -> None:
        look = self.look
        self.heading.setStyleSheet(f"font-size: {look.px(_TYPE)}px; font-weight: 600; color: {look.theme.accent}")
        self.heading.setMinimumWidth(look.px(_HEADING_WIDTH))
        self.text.setStyleSheet(f"font-size: {look.px(_TYPE)}px")
        self.text.setMinimumHeight(round(2.2 * look.lettering(_TYPE).height))  # So that no caption moves the picture.

    def show_caption(self, heading: str, progress: str, text: str) -> None:
        self.heading.setText(heading)
        self.progress.setText(progress)
        self.text.setText(text)
