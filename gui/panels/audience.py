"""The line above a panel that says who can see its figures."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath
from PySide6.QtWidgets import QSizePolicy

from crosslens.core.picture.subject import MARKET, NASDAQ
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import plain_tip
from crosslens.gui.widgets.glossary import TERMS
from crosslens.gui.widgets.look import SMALL
from crosslens.gui.widgets.themed import Painted


class Audience(Panel, Painted):
    """An eye for what is published, and a padlock for what needs the whole book.

    `public` describes the panel as the market has it, and `private` as Nasdaq has it, if that differs. `crossed`
    takes the place of `private` while a cross's result is on show."""

    moves_with_time = False

    def __init__(self, public: str, private: str = "", crossed: str = "") -> None:
        super().__init__("Who sees this")
        self._public, self._private, self._crossed = public, private, crossed or private
        self.who, self._what = "", ""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def restyle(self) -> None:
        self.setFixedHeight(self.look.px(17))

    def draw(self, frame: Frame) -> None:
        shown = MARKET, self._public
        if self._private and frame.book.whole:
            shown = NASDAQ, self._private if frame.book.crossed_at is None else self._crossed
        if shown != (self.who, self._what):
            self.who, self._what = shown
            self.setAccessibleDescription(" ".join(shown))
            self.setToolTip(plain_tip(TERMS[self.who]))
            self.update()

    def paint(self, painter: QPainter) -> None:
        look, theme = self.look, self.look.theme
        if not self._what:
            return
        colour = theme.accent if self.who == NASDAQ else theme.text
        heading, left = look.lettering(SMALL + 1, bold=True), look.px(26)
        width = heading.width(self.who) + look.px(5)
        heading.write(painter, QRectF(left, 0, width, self.height()), self.who, colour)
        rest = QRectF(left + width, 0, max(self.width() - left - width, 0), self.height())
        look.lettering(SMALL + 1).write(painter, rest, self._what, theme.muted)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(look.px(13), self.height() / 2)
        painter.scale(look.scale, look.scale)
        outline, solid = QPainterPath(), QPainterPath()
        if self.who == NASDAQ:
            outline.addRoundedRect(QRectF(-3, -6, 6, 9), 3, 3)
            solid.addRoundedRect(QRectF(-5, -1.5, 10, 7.5), 1.5, 1.5)
        else:
            outline.moveTo(-7, 0)
            outline.quadTo(0, -8, 7, 0)
            outline.quadTo(0, 8, -7, 0)
            solid.addEllipse(QPointF(), 2.2, 2.2)
        painter.strokePath(outline, look.pen(colour, 1.4, Qt.PenStyle.SolidLine))
        painter.fillPath(solid, QColor(colour))
