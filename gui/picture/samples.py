"""The samples behind a T-WAM or a VWAP, with those left out marked."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter

from crosslens.core.exchange.model.outcomes import Fallback, Source
from crosslens.core.exchange.model.prices import DOLLAR, dollars
from crosslens.core.exchange.model.times import MINUTE, SECOND
from crosslens.core.picture.framing import padded
from crosslens.gui.picture.labels import draw_dot, draw_legend, draw_note, text_size
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import column
from crosslens.gui.widgets.themed import apply_look

if TYPE_CHECKING:
    from crosslens.gui.picture.plot import Plot

_MOST_DOTS = 600


class SamplesChart(Panel):
    def __init__(self) -> None:
        super().__init__("Samples of the average")
        self.fallback: Fallback | None = None
        self._column = column(margin=4)
        self.setLayout(self._column)

    @cached_property
    def plot(self) -> "Plot":
        from crosslens.gui.picture.plot import CLOCK, DOLLARS, Plot  # Late, as pyqtgraph is slow to load.

        plot = Plot("Samples of the average", CLOCK, DOLLARS, top=26)
        plot.add_layer(self._draw_samples)
        apply_look(plot, self.look)
        self._column.addWidget(plot)
        plot.show()
        return plot

    def draw(self, frame: Frame) -> None:
        self.fallback = frame.view.average
        if self.fallback:
            priced = [sample for sample in self.fallback.samples if sample.price]
            # A wild quote that was left out must not flatten those that count. It is drawn at the edge, with its price.
            prices = [
                (sample.price or 0) / DOLLAR for sample in [each for each in priced if not each.excluded] or priced
            ]
            close = frame.view.day.close
            start = close - (6 if self.fallback.source is Source.VWAP else 2) * MINUTE
            y = padded(min(prices), max(prices), 0.2, max(prices) * 0.002)
            self.plot.set_ranges(padded(start / SECOND, close / SECOND, 0.03, 0), y)
        self.plot.repaint_layers()

    def _draw_samples(self, painter: QPainter) -> None:
        if self.fallback is None:
            return
        plot, look, theme, area, samples = self.plot, self.look, self.look.theme, self.plot.area, self.fallback.samples
        counted = "● midpoint each second" if self.fallback.source is Source.TWAM else "● trade, by size"
        reasons = ", ".join(dict.fromkeys(sample.excluded for sample in samples if sample.excluded))
        draw_legend(
            painter,
            look,
            area.left(),
            [(counted, theme.text), (f"× left out: {reasons}" if reasons else "", theme.bad)],
        )
        heaviest, arm = max(sample.weight for sample in samples), look.px(3)
        named_to = area.left()
        for sample in samples[:: len(samples) // _MOST_DOTS + 1]:
            x = plot.x_pixel(sample.at / SECOND)
            y = area.bottom() - 2 * arm if sample.price is None else plot.y_pixel(sample.price / DOLLAR)
            true_y, y = y, max(area.top() + arm, min(y, area.bottom() - 2 * arm))
            if sample.price and y != true_y and named_to <= x <= area.right():
                text = f"{'↓' if true_y > y else '↑'} {dollars(sample.price)}, off the scale"
                top = y - 2 * arm - text_size(look, text)[1] if true_y > y else y + 2 * arm
                named_to = draw_note(painter, look, QPointF(x - 2 * arm, top), text, theme.bad, area).right() + 4 * arm
            if sample.excluded:
                painter.setPen(look.pen(theme.bad, 1.5))
                painter.drawLines(
                    [QLineF(x - arm, y - arm, x + arm, y + arm), QLineF(x - arm, y + arm, x + arm, y - arm)]
                )
            else:
                size = 3 if self.fallback.source is Source.TWAM else 3 + 7 * (sample.weight / heaviest) ** 0.5
                draw_dot(painter, look, QPointF(x, y), theme.text, size)
        if self.fallback.price:
            y = plot.y_pixel(self.fallback.price / DOLLAR)
            painter.setPen(look.pen(theme.accent, 2, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            text = f"{'T-WAM' if self.fallback.source is Source.TWAM else 'VWAP'} {dollars(self.fallback.price)}"
            draw_note(
                painter,
                look,
                QPointF(area.left() + 4, y - text_size(look, text)[1] - 3),
                text,
                theme.accent,
                area,
                bold=True,
            )
