"""A step as the learner will see it, for the editor."""

from crosslens.core.exchange.model.lesson import Show
from crosslens.core.teaching.lessons.moment import QUESTIONS
from crosslens.core.teaching.lessons.pages import Page
from crosslens.gui.teach.lesson_band import LessonBand
from crosslens.gui.widgets.basics import column, label, say
from crosslens.gui.widgets.themed import Themed


class StepPreview(Themed):
    """The window's own lesson band, with the answer beneath it. Its buttons lead nowhere."""

    def __init__(self) -> None:
        super().__init__("Preview of the step")
        self.slide, self.band = label(role="title", wrap=True), LessonBand()
        self.answer = label(role="muted", wrap=True)
        self.setLayout(column(label("As the learner will see it", "small"), self.slide, self.band, self.answer, gap=2))
        self.hide()

    def show_step(self, page: Page | None, number: int, count: int) -> None:
        self.setVisible(page is not None)
        if page:
            say(self.slide, f"{page.title}\n{page.text}".strip() if page.show is Show.TEXT else "")
            self.band.show_page(page, number, count, asking=page.ask in QUESTIONS)
            say(self.answer, f"On the reveal: {page.answer}" if page.answer and page.ask in QUESTIONS else "")
