"""The published indicators over time. Nothing that happens beyond the playhead is drawn or shapes an axis."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter

from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.exchange.model.indicator import Indicator
from crosslens.core.exchange.model.lesson import ALL_TERMS, Term
from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.exchange.model.times import MINUTE, SECOND, short_time
from crosslens.gui.picture.curve import Curve
from crosslens.gui.picture.fan import Fan
from crosslens.gui.picture.labels import draw_dot, draw_legend, draw_message, text_size
from crosslens.gui.picture.marks import MARK_STYLES, QuoteBand, draw_key, draw_line_ends
from crosslens.gui.picture.plot import CLOCK, DOLLARS, SHARES, Floats, Plot, Range, corners, line_pen, padded
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import column
from crosslens.gui.widgets.glossary import MARKET
from crosslens.gui.widgets.look import tinted

_AT, _PAIRED, _IMBALANCE, _REFERENCE, _NEAR, _FAR, _BID, _ASK = range(8)
_MARK_COLUMNS = {Mark.NEAR: _NEAR, Mark.FAR: _FAR, Mark.REFERENCE: _REFERENCE}
_KEY_ORDER = (Mark.REFERENCE, Mark.NEAR, Mark.FAR)
_NEW_RUN_AFTER = 6 * MINUTE


class HistoryCharts(Panel):
    def __init__(self) -> None:
        super().__init__("Indicators over time")
        self.plots = (
            Plot("Paired shares over time", CLOCK, SHARES),
            Plot("Imbalance over time", CLOCK, SHARES),
            Plot("Prices over time", CLOCK, DOLLARS),
        )
        shares, imbalance, prices = self.plots
        self.paired = shares.add_curve(fillLevel=0)
        self.buying, self.selling = imbalance.add_curve(fillLevel=0), imbalance.add_curve(fillLevel=0)
        self.quote = QuoteBand(prices)
        self.prices = {mark: prices.add_curve() for mark in _MARK_COLUMNS}
        self.fan = Fan(prices)
        self._terms = ALL_TERMS
        self._source: object = None
        self._table: Floats = np.empty((0, 8))
        self._run_starts: list[int] = []
        self._message, self._now = "", 0.0
        self._result: tuple[float, float] | None = None
        for number, plot in enumerate(self.plots):
            plot.add_layer(partial(self._annotate, number))
        layout = column(prices, shares, imbalance, gap=2)
        for number, stretch in enumerate((2, 1, 1)):
            layout.setStretch(number, stretch)
        self.setLayout(layout)

    def _choose_plots(self) -> None:
        for plot, term in zip(self.plots, (Term.PAIRED, Term.IMBALANCE), strict=False):
            plot.setVisible(term in self._terms)

    def restyle(self) -> None:
        look, theme = self.look, self.look.theme
        for curve, colour in ((self.paired, theme.muted), (self.buying, theme.buy), (self.selling, theme.sell)):
            curve.setPen(line_pen(look, theme.text if curve is self.paired else colour, 1.6))
            curve.setBrush(tinted(colour, 0.25))
        for mark, curve in self.prices.items():
            curve.setPen(MARK_STYLES[mark].pen(look))

    def draw(self, frame: Frame) -> None:
        if frame.terms != self._terms:
            self._terms = frame.terms
            self._choose_plots()
        view, indicators = frame.view, frame.view.indicator_history
        self._tabulate(indicators, view.source)
        count, self._now, windows = len(indicators), view.time / SECOND, view.windows
        x: Range = (windows.indicators_from / SECOND, windows.cross_at / SECOND)
        rows = self._table[self._run_starts[bisect_left(self._run_starts, count) - 1] if count else 0 : count]
        waiting = (
            f"Indicators start at {short_time(windows.indicators_from)}." if self._now < x[0] else "No indicators."
        )
        if view.halted:
            waiting = "Indicators start with the quoting period." if view.awaits_quoting else "No indicators yet."
        self._message = view.why_concealed or ("" if count else waiting)
        until = self._now
        if count:
            # A figure holds until the next one is overdue.
            until = min(self._now, rows[-1, _AT] + max(10, windows.early_every / SECOND, windows.full_every / SECOND))
            planned = x[1] if x[0] - 1_200 <= rows[0, _AT] < x[1] else rows[0, _AT] + 300
            x = (rows[0, _AT], max(planned, 60 * np.ceil(until / 60) if until > planned + 10 else 0))
        self.fan.follow(view)
        result = view.cross
        self._result = (result.at / SECOND, result.price / DOLLAR) if count and result and result.price else None
        self._plot_rows(rows, padded(*x, self._label_room(), 60), min(until, x[1]), frame)

    def _label_room(self) -> float:
        """As a share of the axis, so that the first and last time labels are not cut off."""
        half_label = self.look.px(21)
        narrowest = self.plots[2 if self.plots[0].isHidden() else 0]
        return half_label / max(narrowest.area.width() - 2 * half_label, 4 * half_label)

    def _plot_rows(self, rows: Floats, x: Range, until: float, frame: Frame) -> None:
        def show(curve: Curve, values: Floats) -> None:
            # Only the changes: a long halt repeats one indicator thousands of times.
            changes = np.flatnonzero(np.diff(np.nan_to_num(values, nan=-1), prepend=-2))
            curve.setData(*corners(rows[changes, _AT], values[changes], until))

        imbalance = rows[:, _IMBALANCE]
        show(self.paired, rows[:, _PAIRED])
        show(self.buying, np.maximum(imbalance, 0) if (imbalance > 0).any() else imbalance * np.nan)
        show(self.selling, np.minimum(imbalance, 0) if (imbalance < 0).any() else imbalance * np.nan)
        for mark, curve in self.prices.items():
            curve.setVisible(frame.knows(mark))
        self.quote.show(rows[:, _AT], rows[:, _BID], rows[:, _ASK], until)
        for mark, index in _MARK_COLUMNS.items():
            show(self.prices[mark], rows[:, index])
        shares, imbalances, prices = self.plots
        _grow_to(shares, x, 0, max(rows[:, _PAIRED].max(initial=0), 100), from_zero=True)
        _grow_to(imbalances, x, imbalance.min(initial=0), max(imbalance.max(initial=0), 0 if imbalance.any() else 100))
        # The far price can be wild, so it does not set the range.
        known = rows[:, [_REFERENCE, _NEAR, _BID, _ASK]].ravel()
        known = np.append(known[~np.isnan(known)], self._result[1:] if self._result else self.fan.extent)
        known = np.append(known, np.array(frame.named_prices if len(known) else (), float) / DOLLAR)
        low, high = padded(known.min(), known.max(), 0, known.max() * 0.002) if len(known) else (0, 1)
        _grow_to(prices, x, low, high)
        for plot in self.plots:
            plot.show_axes(len(rows) > 0 and (plot is not prices or len(known) > 0))
            plot.repaint_layers()

    def _tabulate(self, indicators: Sequence[Indicator], source: object) -> None:
        """Add those that are not in the table yet, and note where each run starts. One source only ever adds more."""
        if source is not self._source:
            self._source, self._table, self._run_starts = source, self._table[:0], []
        known = len(self._table)
        before, new = indicators[known - 1] if 0 < known < len(indicators) else None, indicators[known:]
        for place, each in enumerate(new, known):
            if before is None or each.cross is not before.cross or each.at - before.at > _NEW_RUN_AFTER:
                self._run_starts.append(place)
            before = each
        if rows := [(i.at, i.paired, i.signed_imbalance, i.reference, i.near, i.far, i.bid, i.ask) for i in new]:
            self._table = np.concatenate([self._table, np.array(rows, float) / [SECOND, 1, 1, *[DOLLAR] * 5]])

    def _annotate(self, number: int, painter: QPainter) -> None:
        look, theme, plot = self.look, self.look.theme, self.plots[number]
        legends = (
            [("Paired shares", theme.text)],
            [("Imbalance", theme.text), ("buy ↑", theme.buy), ("sell ↓", theme.sell)],
        )
        shown = {mark: self.prices[mark] for mark in _KEY_ORDER if self.prices[mark].isVisible()}
        area = plot.area
        left = max(area.left() - look.px(30), 0)
        if number == 2:
            if self.plots[0].isHidden():
                draw_legend(painter, look, left, [(MARKET, theme.text)])
                left += text_size(look, MARKET, bold=True)[0] + look.px(8)
            self.fan.draw_label(painter, draw_key(painter, look, left, list(shown)))
            draw_line_ends(painter, plot, shown)
        else:
            draw_legend(painter, look, left, legends[number])
        if self._message:
            draw_message(painter, look, area, self._message)
        elif area.left() <= (x := plot.x_pixel(self._now)) <= area.right():
            painter.setPen(look.pen(theme.faint, 1, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        if self._result and number == 2:
            draw_dot(painter, look, QPointF(plot.x_pixel(self._result[0]), plot.y_pixel(self._result[1])), theme.accent)


def _grow_to(plot: Plot, x: Range, low: float, high: float, *, from_zero: bool = False) -> None:
    """Keeps the axis as it is while the data fits it fairly well."""
    bottom, top = plot.ranges[1]
    if not (bottom <= low and high < top and high - low > 0.55 * (top - bottom)):
        bottom, top = padded(low, high, 0.18, 0)
    plot.set_ranges(x, (0 if from_zero else bottom, top))
