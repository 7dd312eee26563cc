"""A sweep's expected move and fill, each with its band. The exact replay is drawn second, and sets no axis."""

from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from crosslens.core.exchange.model.prices import BASIS_POINTS as PER_WHOLE
from crosslens.core.whatif.expected import Estimate
from crosslens.core.whatif.expected_sweeps import evidence_ends_at, published_law
from crosslens.core.whatif.sweeps import Sweep, Variable
from crosslens.gui.picture.labels import draw_dot, draw_legend, draw_note
from crosslens.gui.picture.plot import SHARES, Plot, line_pen, padded
from crosslens.gui.trade.lab.axes import AXES, BASIS_POINTS
from crosslens.gui.widgets.basics import column
from crosslens.gui.widgets.look import tinted
from crosslens.gui.widgets.themed import Themed


class ExpectedSweepCharts(Themed):
    def __init__(self) -> None:
        super().__init__("The expected move and fill")
        self._swept: Sweep | None = None
        self._with_replay = True
        self._x = np.empty(0)
        self._bands: list[list[Estimate]] = [[], []]
        self.plots = Plot("Expected move", SHARES, BASIS_POINTS), Plot("Expected fill", SHARES, SHARES)
        self.law = self.plots[0].add_curve(antialias=True)
        self.exact = [plot.add_curve(antialias=True) for plot in self.plots]
        self.means = [plot.add_curve(antialias=True) for plot in self.plots]
        for number, plot in enumerate(self.plots):
            plot.add_layer(partial(self._draw_band, number), under=True)
            plot.add_layer(partial(self._annotate, number))
        layout = column(*self.plots, gap=2)
        layout.setStretch(0, 5)
        layout.setStretch(1, 3)
        self.setLayout(layout)

    def restyle(self) -> None:
        look = self.look
        self.law.setPen(line_pen(look, look.theme.good, 1.5, Qt.PenStyle.DotLine))
        for exact, mean in zip(self.exact, self.means, strict=True):
            exact.setPen(line_pen(look, look.theme.muted, 1, Qt.PenStyle.DashLine))
            mean.setPen(line_pen(look, look.theme.accent, 2.5))

    def show_sweep(self, swept: Sweep, *, with_replay: bool) -> None:
        self._swept, self._with_replay = swept, with_replay
        unit, per, _ = AXES[swept.variable]
        self._x = x = np.array([point.value for point in swept.points]) / per
        found = [point.expected for point in swept.points if point.expected]
        self._bands = [
            [each.impact_bp for each in found],
            [Estimate.of(each.draws.fills[0]) for each in found],
        ]
        closes = np.array([point.close for point in swept.points], float)
        exact = (
            (closes / (swept.without.price or np.nan) - 1) * PER_WHOLE,
            np.array([point.filled for point in swept.points], float),
        )
        law = published_law(swept)
        self.law.setData(x[: len(law)], np.array(law))
        in_view = law, [swept.order.shares]
        for number, plot in enumerate(self.plots):
            values = [0, *in_view[number], *(value for estimate in self._bands[number] for value in estimate)]
            plot.set_x_unit(unit)
            self.exact[number].setData(*((x, exact[number]) if with_replay else ([], [])))
            self.means[number].setData(x, np.array([estimate.mean for estimate in self._bands[number]]))
            plot.set_ranges(padded(x.min(), x.max(), 0.03, 1 / per), padded(min(values), max(values), 0.12, 4))
            plot.repaint_layers()

    def _draw_band(self, number: int, painter: QPainter) -> None:
        if self._swept is None:
            return
        plot, theme, area = self.plots[number], self.look.theme, self.plots[number].area
        if (start := self._past_evidence(plot)) is not None:
            painter.fillRect(QRectF(QPointF(start, area.top()), area.bottomRight()), tinted(theme.muted, 0.12))
        columns = list(zip(map(plot.x_pixel, self._x), self._bands[number], strict=True))
        outline = [QPointF(x, plot.y_pixel(estimate.low)) for x, estimate in columns]
        outline += [QPointF(x, plot.y_pixel(estimate.high)) for x, estimate in reversed(columns)]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tinted(theme.accent, 0.2))
        painter.drawPolygon(QPolygonF(outline))

    def _past_evidence(self, plot: Plot) -> float | None:
        """The pixel from which sizes are past the evidence, if any point is."""
        covered = evidence_ends_at(self._swept) if self._swept else None
        return None if covered is None or covered >= self._x[-1] else max(plot.x_pixel(covered), plot.area.left())

    def _annotate(self, number: int, painter: QPainter) -> None:
        if (swept := self._swept) is None:
            return
        plot, look, theme, area = self.plots[number], self.look, self.look.theme, self.plots[number].area
        legend = [(f"{plot.accessibleName()}, with 9 in 10 inside the band", theme.accent)]
        if number == 0 and swept.variable is Variable.SIZE:
            legend.append(("··· Published square-root law", theme.good))
        draw_legend(painter, look, area.left(), legend + [("- - If nobody reacts", theme.muted)] * self._with_replay)
        for x, estimate in zip(self._x, self._bands[number], strict=True):
            draw_dot(painter, look, QPointF(plot.x_pixel(x), plot.y_pixel(estimate.mean)), theme.accent, 3)
        if swept.own_value:
            own, ink = plot.x_pixel(swept.own_value / AXES[swept.variable][1]), look.side(swept.order.side)
            painter.setPen(look.pen(ink, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(own, area.top(), own, area.bottom()))
            if number == 0:
                draw_note(painter, look, QPointF(own + 2, area.top()), "your order", ink, area, bold=True)
        if number == 0 and self._past_evidence(plot) is not None:
            corner = area.topRight() if swept.order.side else area.bottomRight()
            draw_note(painter, look, corner, "past the evidence", theme.muted, area, right=True, bold=True)
