"""The speaker's own window, for a screen that the room does not see."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from crosslens.core.teaching.lessons.pages import Page
from crosslens.gui.widgets.basics import STRETCH, column, holder, label, say, scrolling

_SIZE = (560, 340)


class SpeakerNotes(QWidget):
    """Shows a step's notes and answer. It never takes the focus, so the clicker goes on working."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Tool | Qt.WindowType.WindowDoesNotAcceptFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setWindowTitle("Speaker notes")
        self.heading, self.notes = label(role="heading", wrap=True), label(role="lesson", wrap=True)
        self.answer = label(role="answer", wrap=True)
        self.setLayout(column(scrolling(holder(column(self.heading, self.notes, self.answer, STRETCH, margin=14)))))
        self.resize(*_SIZE)

    def show_page(self, page: Page | None, number: int) -> None:
        self.heading.setText(f"STEP {number}  ·  {page.title}".rstrip(" ·") if page else "")
        self.notes.setText((page.notes or "This step has no notes.") if page else "No lesson is running.")
        say(self.answer, page.answer if page else "")

    def open_away_from(self, window: QWidget) -> None:
        """Open on another screen than the window's, if there is one."""
        if others := [screen for screen in QGuiApplication.screens() if screen is not window.screen()]:
            self.move(others[0].availableGeometry().center() - self.rect().center())
        self.show()
