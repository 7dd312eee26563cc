"""Text on charts, measured and kept apart."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from crosslens.gui.widgets.look import SMALL, Look, tinted
from crosslens.gui.widgets.text import CENTRE, colour_of

_CENTRED = Qt.AlignmentFlag.AlignCenter


def spread(centres: Sequence[float], sizes: Sequence[float], low: float, high: float, gap: float) -> list[float]:
    """Where each label starts, as near its centre as it can be without touching another. `centres` must be sorted."""
    groups: list[tuple[float, float, int]] = []  # Total wanted start, length, count.
    for centre, size in zip(centres, sizes, strict=True):
        wanted, length, count = centre - size / 2, size, 1
        while groups and _start(*groups[-1], low, high) + groups[-1][1] + gap > _start(
            wanted, length, count, low, high
        ):
            before_wanted, before_length, before_count = groups.pop()
            wanted = before_wanted + wanted - count * (before_length + gap)
            length, count = before_length + gap + length, before_count + count
        groups.append((wanted, length, count))
    starts: list[float] = []
    for group in groups:
        start = _start(*group, low, high)
        for size in sizes[len(starts) : len(starts) + group[2]]:
            starts.append(start)
            start += size + gap
    return starts


def _start(wanted: float, length: float, count: int, low: float, high: float) -> float:
    return max(low, min(wanted / count, high - length))


def text_size(look: Look, text: str, size: float = SMALL, *, bold: bool = False) -> tuple[float, float]:
    """With the padding that `draw_tag` gives it."""
    lettering = look.lettering(size, bold=bold)
    return lettering.width(text) + look.px(10), lettering.height + look.px(3)


def draw_tag(
    painter: QPainter,
    look: Look,
    rect: QRectF,
    text: str,
    colour: str,
    fill: str | QColor | None = None,
    size: float = SMALL,
    *,
    bold: bool = True,
) -> None:
    if isinstance(fill, QColor):
        painter.fillRect(rect, fill)
    elif fill:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour_of(fill))
        painter.drawRoundedRect(rect, look.px(4), look.px(4))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    look.lettering(size, bold=bold).write(painter, rect, text, colour, CENTRE)


def draw_note(
    painter: QPainter,
    look: Look,
    at: QPointF,
    text: str,
    colour: str,
    inside: QRectF,
    *,
    right: bool = False,
    bold: bool = False,
) -> QRectF:
    """Text on a patch of the background, from its top left or top right corner, moved to stay `inside`."""
    width, height = text_size(look, text, bold=bold)
    left = max(inside.left(), min(at.x() - (width if right else 0), inside.right() - width))
    rect = QRectF(left, max(inside.top(), min(at.y(), inside.bottom() - height)), width, height)
    draw_tag(painter, look, rect, text, colour, tinted(look.theme.panel, 0.85), bold=bold)
    return rect


def draw_legend(painter: QPainter, look: Look, left: float, parts: Sequence[tuple[str, str]]) -> None:
    """A title line whose words have the colours of what they name."""
    for text, colour in parts:
        width, height = text_size(look, text, bold=True)
        draw_tag(painter, look, QRectF(left, 0, width, height), text, colour)
        left += width - look.px(3)


def draw_dot(painter: QPainter, look: Look, at: QPointF, colour: str, radius: float = 5) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(look.pen(look.theme.panel, 2))
    painter.setBrush(QColor(colour))
    painter.drawEllipse(at, look.px(radius), look.px(radius))
    painter.restore()
