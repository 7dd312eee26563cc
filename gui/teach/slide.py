"""What stands in for the charts at a step that shows only its words, or only the orders."""

from crosslens.core.exchange.model.lesson import Show
from crosslens.core.teaching.lessons.pages import Page
from crosslens.gui.panels.open_orders import OpenOrders
from crosslens.gui.widgets.basics import STRETCH, column, holder, label, row
from crosslens.gui.widgets.themed import Themed

_TITLE_SIZE, _TEXT_SIZE = 32, 23


class Slide(Themed):
    def __init__(self) -> None:
        super().__init__("This step")
        self.title, self.text, self.book = label(wrap=True), label(wrap=True), OpenOrders()
        self._words = holder(column(STRETCH, self.title, self.text, STRETCH, gap=24))
        centred = row(STRETCH, self.book, STRETCH)
        centred.setStretchFactor(self.book, 16)
        self.setLayout(column(self._words, centred))

    def restyle(self) -> None:
        px = self.look.px
        self.title.setStyleSheet(f"font-size: {px(_TITLE_SIZE)}px; font-weight: 600")
        self.text.setStyleSheet(f"font-size: {px(_TEXT_SIZE)}px")
        self._words.setContentsMargins(px(32), 0, px(32), 0)

    def show_page(self, page: Page) -> None:
        words = page.show is Show.TEXT
        self.title.setText(page.title if words else "")
        self.text.setText(page.text if words else "")
        self._words.setVisible(words)
        self.book.setVisible(not words)
