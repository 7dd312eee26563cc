"""The shares that would trade at each price, and those left unmatched."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter, QTransform

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.exchange.model.numbers import short_shares
from crosslens.core.exchange.model.prices import DOLLAR, Price
from crosslens.gui.picture.framing import Steps
from crosslens.gui.picture.labels import draw_legend
from crosslens.gui.picture.plot import DOLLARS, SHARES, UNLABELLED, Floats, Plot, Range, line_pen, padded
from crosslens.gui.widgets.look import tinted


class ByPrice(Plot):
    """A close can pair millions and turn on thousands, so the imbalance has a scale of its own, rising from zero."""

    def __init__(self) -> None:
        # The legend gives each scale's peak. The blank axis is as wide as the one above, so that the prices line up.
        blank = replace(UNLABELLED, widest=SHARES.widest)
        super().__init__("Shares by price", DOLLARS, blank, top=18, x_labels=False)
        self.buy_imbalance, self.sell_imbalance = self.add_curve(fillLevel=0), self.add_curve(fillLevel=0)
        self.paired = self.add_curve()
        self.wanted = True
        self._centre: Price | None = None
        self._peaks = (0, 0, 0)
        self._imbalance_top = 0.0
        self.add_layer(self._annotate)
        self.setMinimumHeight(56)

    def setVisible(self, visible: bool) -> None:
        """Show only if there is both something to draw and a wish to see it."""
        super().setVisible(visible and self.wanted)

    def restyle(self) -> None:
        super().restyle()
        look, theme = self.look, self.look.theme
        self.paired.setPen(line_pen(look, theme.text))
        for curve, colour in ((self.buy_imbalance, theme.buy), (self.sell_imbalance, theme.sell)):
            curve.setPen(line_pen(look, colour, 1))
            curve.setBrush(tinted(colour, 0.35))

    def show_steps(self, steps: Steps, x: Range, centre: Price | None, *, steady: bool, unmatched: bool) -> None:
        """With `steady`, a scale changes only when it has to. Without `unmatched`, only what would trade is drawn."""
        self._centre = centre
        edges, paired = _with_spikes(steps, steps.levels.paired, steps.at.paired)
        _, imbalance = _with_spikes(steps, steps.levels.imbalance, steps.at.imbalance)
        imbalance = imbalance if unmatched else np.zeros_like(imbalance)
        self._peaks = (int(paired.max()), int(imbalance.max(initial=0)), -int(imbalance.min(initial=0)))
        low, high = self.ranges[1]
        if not (steady and low <= paired.min() and paired.max() < high < 2 * paired.max() - low):
            low, high = padded(paired.min(), max(paired.max(), 100), 0.15, 0.002 * paired.max())
        tallest = max(*self._peaks[1:], 1)
        if not (steady and 0.4 * self._imbalance_top < tallest <= self._imbalance_top):
            self._imbalance_top = 1.3 * tallest
        low = max(low, 0)
        self.set_ranges(x, (low, high))
        self.paired.setData(edges, paired)
        for curve, values in ((self.buy_imbalance, imbalance), (self.sell_imbalance, -imbalance)):
            shown = np.flatnonzero(values > 0)
            part = slice(max(shown[0] - 1, 0), shown[-1] + 2) if len(shown) else slice(0)
            curve.setData(edges[part], np.maximum(values[part], 0))
            if (scale := QTransform(1, 0, 0, (high - low) / self._imbalance_top, 0, low)) != curve.transform():
                curve.setTransform(scale)
                curve.fit(self.box.viewRect())
        self.repaint_layers()

    def _annotate(self, painter: QPainter) -> None:
        look, theme, area = self.look, self.look.theme, self.area
        paired, *imbalances = self._peaks
        parts = [(f"Would trade, up to {paired:,}", theme.text)]
        for name, peak, colour in zip(("buys", "sells"), imbalances, (theme.buy, theme.sell), strict=True):
            parts += [(f"Unmatched {name}, up to {short_shares(float(f'{peak:.3g}'))}", colour)] if peak else []
        draw_legend(painter, look, area.left() - look.px(5), parts)
        if self._centre and area.left() <= (x := self.x_pixel(self._centre / DOLLAR)) <= area.right():
            painter.setPen(look.pen(theme.faint, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))


def _with_spikes(steps: Steps, between: Ints, at: Ints) -> tuple[Floats, Floats]:
    """At an entered price both sides' orders count, so the value there can differ from that on either side."""
    x, y = np.empty(3 * len(between) - 1), np.empty(3 * len(between) - 1)
    x[0::3], x[1::3], x[2::3] = steps.edges[:-1], steps.edges[1:], steps.edges[1:-1]
    y[0::3], y[1::3], y[2::3] = between, between, at
    return x, y
