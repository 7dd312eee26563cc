"""The forecast of the close, drawn as a fan from the playhead to the cross."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.prices import DOLLAR, dollars, format_price
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import SECOND
from crosslens.core.exchange.views.view import View
from crosslens.core.market.forecast import Forecast, forecast_close
from crosslens.gui.picture.labels import draw_note, text_size
from crosslens.gui.picture.plot import Plot
from crosslens.gui.widgets.look import tinted

# The outer band holds 90% of closes and the inner one half.
_BANDS = ((0.05, 0.95), (0.25, 0.75))
# A range grows roughly with the square root of time, so the outline is a parabola on its side.
_OPENINGS = np.linspace(0, 1, 9).tolist()


class Fan:
    """Only the fan's end is forecast. Its sides just lead there from the reference price."""

    def __init__(self, plot: Plot) -> None:
        self.forecast: Forecast | None = None
        self._plot = plot
        self._made_from: tuple[object, int] | None = None
        self._now = self._close = self._start = 0.0
        self._bands: list[tuple[float, float]] = []
        plot.add_layer(self._draw_bands, under=True)

    @property
    def extent(self) -> tuple[float, ...]:
        """The prices, in dollars, that the axis must hold."""
        return self._bands[0] if self.forecast else ()

    def follow(self, view: View) -> None:
        """Forecast again only when an indicator has come or gone."""
        self._now, self._close = view.time / SECOND, view.day.close / SECOND
        indicators = view.indicator_history
        last = indicators[-1] if indicators and _is_ordinary_close_ahead(view) else None
        if last is None or last.cross is not Auction.CLOSE:
            self.forecast = self._made_from = None
        elif (made_from := (view.source, len(indicators))) != self._made_from:
            self._made_from = made_from
            self.forecast = forecast = forecast_close(indicators, view.time, view.day.close, is_etp=view.day.is_etp)
            if forecast:
                self._start = (last.reference or forecast.median) / DOLLAR
                self._bands = [(forecast.quantile(p) / DOLLAR, forecast.quantile(q) / DOLLAR) for p, q in _BANDS]
        if (explanation := self._explanation()) != self._plot.toolTip():
            self._plot.setToolTip(explanation)

    def _explanation(self) -> str:
        if self.forecast is None:
            return ""
        lines = (
            "The fan estimates the close from the indicators so far.",
            "About 9 in 10 real closes land in it, and half in its inner part.",
        )
        return "\n".join((*lines, *(f"⚠ {each}" for each in self.forecast.warnings), *self.forecast.assumed))

    def _draw_bands(self, painter: QPainter) -> None:
        if self.forecast is None:
            return
        plot, look = self._plot, self._plot.look
        left, right, start = plot.x_pixel(self._now), plot.x_pixel(self._close), plot.y_pixel(self._start)
        middle = plot.y_pixel(self.forecast.median / DOLLAR)

        def side(price: float) -> list[QPointF]:
            reach = plot.y_pixel(price) - middle
            return [
                QPointF(left + (right - left) * share**2, start + (middle - start) * share**2 + reach * share)
                for share in _OPENINGS
            ]

        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tinted(look.theme.text, 0.14))
        for low, high in self._bands:
            painter.drawPolygon(QPolygonF(side(low) + side(high)[::-1]))
        painter.setPen(look.pen(look.theme.text, 1, Qt.PenStyle.DashLine))
        painter.drawLine(QLineF(left, start, right, middle))
        painter.restore()

    def draw_label(self, painter: QPainter, free_from: float) -> None:
        """Write the range on the title line, right of `free_from`. In a narrow chart it goes just below."""
        if self.forecast is None:
            return
        look, area = self._plot.look, self._plot.area
        low, _, high = self.forecast.in_ticks()
        span = f"{dollars(low)}–{format_price(high, grouped=True)}"
        texts = [f"{words} {span}" for words in ("Estimated close, 90% range:", "Estimated close", "Est. close")]
        if warnings := self.forecast.warnings:  # The first one's cause if there is room. The tooltip has them in full.
            cause = warnings[0].partition(":")[0]
            texts = [*(f"{text} ⚠ {cause}" for text in texts), f"{texts[-1]} ⚠"]
        fitting = next((text for text in texts if text_size(look, text)[0] <= area.right() - free_from), None)
        inside = QRectF(0, 0 if fitting else area.top(), area.right(), area.height())
        draw_note(painter, look, inside.topRight(), fitting or texts[-1], look.theme.text, inside, right=True)


def _is_ordinary_close_ahead(view: View) -> bool:
    """The model knows only real closes that went to plan. An author's figures follow no market."""
    is_realistic = view.day.published or view.day.origin is not Origin.WRITTEN
    return is_realistic and view.time < view.day.close and not (view.closed or view.halted or view.contingency)
