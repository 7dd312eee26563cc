"""The card of the role that the user is playing."""

from itertools import zip_longest

from PySide6.QtWidgets import QWidget

from crosslens.core.teaching.classroom.cards import Card
from crosslens.gui.widgets.basics import STRETCH, button, column, holder, label, row, say, scrolling

_MOST_LINES = 4


class RoleCard(QWidget):
    """The task, how far along it is, and the round's own buttons."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Your card")
        self.title, self.lines = label(role="title"), [label(wrap=True) for _ in range(_MOST_LINES)]
        self.progress, self.status = label(role="strong", wrap=True), label(role="notice", wrap=True)
        self.news = label(role="answer", wrap=True)
        self.play = button("Start", role="primary", tip="Run or pause the clock (Space).")
        self.skip = button("To the Close", tip="Send nothing more, and see your result.")
        self.leave = button("Leave", role="quiet", tip="Drop this round, and go back to what was open.")
        task = scrolling(holder(column(self.title, *self.lines, STRETCH, gap=5)))
        buttons = row(self.play, self.skip, STRETCH, self.leave)
        self.setLayout(column(task, self.news, self.progress, self.status, buttons, gap=4, margin=8))

    def deal(self, card: Card) -> None:
        self.title.setText(card.title)
        for each, line in zip_longest(self.lines, card.lines):
            say(each, line or "")

    def show_progress(self, progress: str, news: str, status: str, action: str) -> None:
        say(self.news, news)
        self.progress.setText(progress)
        say(self.status, status)
        self.play.setText(action)
