"""Drawing one line of text quickly. Laying text out costs far more than painting it, so layouts are kept."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QStaticText

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0


class Lettering:
    """One font, with the layouts of the lines lately written in it."""

    def __init__(self, font: QFont) -> None:
        self.font, self._metrics = font, QFontMetricsF(font)
        self.height = self._metrics.height()
        self._laid_out = lru_cache(maxsize=1024)(self._lay_out)
        self.wrapped = lru_cache(maxsize=512)(self._wrap)
        self._advance = lru_cache(maxsize=2048)(self._metrics.horizontalAdvance)
        self._elided = lru_cache(maxsize=256)(self._elide)

    def width(self, text: str) -> float:
        return self._laid_out(text)[1]

    def write(self, painter: QPainter, rect: QRectF, text: str, colour: str, align: float = LEFT) -> None:
        """Centred in the height of `rect`, and cut short with an ellipsis if it is too wide."""
        painter.setFont(self.font)
        painter.setPen(colour_of(colour))
        painter.drawStaticText(*self.placed(rect, text, align))

    def placed(self, rect: QRectF, text: str, align: float) -> tuple[QPointF, QStaticText]:
        """Where `write` starts the line, and its layout."""
        left, top, room, height = rect.left(), rect.top(), rect.width(), rect.height()
        if len(text) > room / 4 or self._laid_out(text)[1] > room + 1:
            text = self._elided(text, int(room))
        layout, width = self._laid_out(text)
        return QPointF(round(left + align * (room - width)), round(top + (height - self.height) / 2)), layout

    def _lay_out(self, text: str) -> tuple[QStaticText, float]:
        layout = QStaticText(text.replace("\n", " "))
        layout.setTextFormat(Qt.TextFormat.PlainText)
        layout.prepare(font=self.font)
        return layout, layout.size().width()

    def _wrap(self, text: str, room: int) -> tuple[str, ...]:
        """Break a text between words into lines no wider than `room`."""
        lines: list[str] = []
        used, space = 0.0, self._advance(" ")
        for word in text.split(" "):
            width = self._advance(word)
            if lines and used + space + width < room:
                lines[-1], used = f"{lines[-1]} {word}", used + space + width
            else:
                lines.append(word)
                used = width
        return tuple(lines)

    def _elide(self, text: str, room: int) -> str:
        return self._metrics.elidedText(text[:room].replace("\n", " "), Qt.TextElideMode.ElideRight, room + 1)


@lru_cache(maxsize=128)
def colour_of(name: str) -> QColor:
    return QColor(name)
