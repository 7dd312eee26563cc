"""The last published indicator in large figures, or the result once there is one."""

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter
from PySide6.QtWidgets import QToolTip

from crosslens.core.picture.figures import Tile, tiles_for
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import plain_tip
from crosslens.gui.widgets.glossary import TERMS
from crosslens.gui.widgets.guard import guarded
from crosslens.gui.widgets.look import SMALL
from crosslens.gui.widgets.themed import Painted

_FIGURE_SIZE = 23


class IndicatorStrip(Panel, Painted):
    every_frame = True

    def __init__(self) -> None:
        super().__init__("Indicator")
        self.tiles: list[Tile] = []

    def restyle(self) -> None:
        self.setFixedHeight(self.look.px(64))

    def draw(self, frame: Frame) -> None:
        tiles = tiles_for(frame)
        if tiles != self.tiles:
            self.tiles = tiles
            self.setAccessibleDescription("; ".join(f"{tile.caption} {tile.figure} {tile.note}" for tile in tiles))
            self.update()

    @guarded
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            names = [tile.caption for tile, rect in self._places() if rect.contains(event.pos())]
            QToolTip.showText(event.globalPos(), plain_tip(TERMS.get(names[0], "") if names else ""), self)
            return True
        return super().event(event)

    def _places(self) -> list[tuple[Tile, QRectF]]:
        margin = self.look.px(12)
        unit, left, places = (self.width() - margin) / (sum(tile.width for tile in self.tiles) or 1), float(margin), []
        for tile in self.tiles:
            places.append((tile, QRectF(left, 0, tile.width * unit - margin / 2, self.height())))
            left += tile.width * unit
        return places

    def paint(self, painter: QPainter) -> None:
        look, theme, places = self.look, self.look.theme, self._places()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.panel))
        painter.drawRoundedRect(self.rect(), look.px(8), look.px(8))
        figures = look.lettering(_FIGURE_SIZE, bold=True)
        fit = min((rect.width() / (figures.width(tile.figure) + 4) for tile, rect in places), default=1)
        for tile, rect in places:
            for text, size, colour, top, bottom in (
                (tile.caption, SMALL, theme.muted, 0.05, 0.31),
                (tile.figure, int(_FIGURE_SIZE * min(fit, 1)), getattr(theme, tile.colour), 0.28, 0.72),
                (tile.note, SMALL - 0.5, theme.muted, 0.69, 0.95),
            ):
                line = QRectF(rect.left(), top * rect.height(), rect.width(), (bottom - top) * rect.height())
                look.lettering(size, bold=text is tile.figure).write(painter, line, text, colour)
