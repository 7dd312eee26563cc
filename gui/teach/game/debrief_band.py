"""The band that leads a room through a finished round."""

from enum import Enum

from PySide6.QtWidgets import QFrame, QSizePolicy

from crosslens.gui.widgets.basics import STRETCH, Segments, button, column, label, row


class Topic(Enum):
    BOOK = "The Book"
    FILLS = "Who Filled"
    ORDERS = "Orders"
    SCORES = "Scores"


class DebriefBand(QFrame):
    """The topics of a debrief, a sentence on the one in hand, and the ways out."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Debrief")
        self.setProperty("role", "banner")
        self.topic = Segments("Topic", {f"{n}  {each.value}": each for n, each in enumerate(Topic, 1)}, "")
        self.text = label(role="lesson", wrap=True)
        self.export = button("Export Scores…", tip="Save every round's scores as CSV.")
        self.done = button("Close", tip="End the debrief, and go back to what was open. Save As keeps the round.")
        self.next = button("Play Again", role="primary")
        self.setLayout(column(self.text, row(self.topic, STRETCH, self.export, self.done, self.next), margin=8))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
