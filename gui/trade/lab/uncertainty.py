"""How the cost, the move, the fill and the close are spread over the possible closes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGridLayout

from crosslens.core.exchange.model.prices import BASIS_POINTS as PER_WHOLE
from crosslens.core.exchange.model.prices import DOLLAR, tick_size
from crosslens.core.whatif.assessment import expect_at
from crosslens.core.whatif.expected import Estimate, Expected, reacts
from crosslens.core.whatif.must_fill import costs_with_remainder
from crosslens.core.whatif.reports.expected import hindsight_words
from crosslens.core.whatif.reports.whatif import COST, cost_name, expected_figures, remainder_words
from crosslens.gui.picture.labels import draw_dot, draw_legend
from crosslens.gui.picture.plot import DOLLARS, SHARES, UNLABELLED, Plot, Unit, padded
from crosslens.gui.trade.lab.axes import BASIS_POINTS, WHOLE_DOLLARS
from crosslens.gui.trade.lab.page import LabPage, Question, Work
from crosslens.gui.widgets.basics import column, holder, label, say
from crosslens.gui.widgets.look import tinted

_BINS = 20


class Spread(Plot):
    """A histogram of one figure over the draws, above its mean and range."""

    def __init__(self, name: str, unit: Unit) -> None:
        super().__init__(name, unit, UNLABELLED)
        self.values: Sequence[float] = ()
        self.words, self._step = ("", ""), 1.0
        self.add_layer(self._draw_spread)

    def show_values(self, values: Sequence[float], words: tuple[str, str], grain: float) -> None:
        """`grain` is the least gap between values. A bar is a whole number of those wide, or some would be empty."""
        self.values, self.words = values, words
        self._step = step = grain * max(float(np.ceil((max(values) - min(values)) / _BINS / grain)), 1)
        self.set_ranges(padded(min(values) - step, max(values) + step, 0.04, 8 * step), (0, 1))
        self.repaint_layers()

    def _draw_spread(self, painter: QPainter) -> None:
        if not self.values:
            return
        look, theme, area, step = self.look, self.look.theme, self.area, self._step
        title = [(self.accessibleName(), theme.text), (self.words[0], theme.accent), (self.words[1], theme.muted)]
        draw_legend(painter, look, area.left(), title)
        first, floor = min(self.values), area.bottom() - look.px(16)
        bars, counts = np.unique(np.floor((np.array(self.values) - first) / step + 0.5), return_counts=True)
        width = max(min(self.x_pixel(first + step) - self.x_pixel(first) - 2, look.px(30)), 2)
        for bar, count in zip(bars, counts, strict=True):
            height = max((area.height() - look.px(22)) * count / counts.max(), 1)
            left = self.x_pixel(first + bar * step) - width / 2
            painter.fillRect(QRectF(left, floor - height, width, height), tinted(theme.accent, 0.5))
        mean, low, high = map(self.x_pixel, Estimate.of(self.values))
        painter.setPen(look.pen(theme.accent, 3))
        painter.drawLine(QLineF(low, floor + look.px(8), high, floor + look.px(8)))
        draw_dot(painter, look, QPointF(mean, floor + look.px(8)), theme.accent, 6)


class UncertaintyPage(LabPage):
    needs_no_book = True

    def __init__(self) -> None:
        self.findings = label(role="notice", wrap=True)
        self.cost, self.moved = Spread(COST, WHOLE_DOLLARS), Spread("Move", BASIS_POINTS)
        self.filled, self.closed = Spread("Filled", SHARES), Spread("The close", DOLLARS)
        self._grid = QGridLayout()
        for number, spread in enumerate((self.cost, self.moved, self.filled, self.closed)):
            self._grid.addWidget(spread, *divmod(number, 2))
        key = label(
            "Bars count the closes. The line runs from the 5th to the 95th percentile, and the dot is the mean.",
            "small",
            wrap=True,
        )
        body = column(self.findings, self._grid, key)
        body.setStretch(1, 1)
        super().__init__("How far the close and the fill could vary", holder(body))

    def work(self, question: Question) -> Work | str:
        return expect_at, (question.at, question.orders)

    def show_result(self, question: Question, result: Any) -> None:
        found: Expected = result
        charge = self.remainder_charge
        draws, figures = found.draws, expected_figures(found, charge)
        self.heading.setText(f"{question}, over {len(draws.close)} possible closes")
        tick = tick_size(round(found.close_without.mean))
        self.closed.setAccessibleName("Close with" if found.orders else "The close")
        self.closed.show_values((draws.close / DOLLAR).tolist(), figures["Close with"], tick / DOLLAR)
        for spread in (self.cost, self.moved, self.filled):
            spread.setVisible(bool(found.orders))
        words = [] if reacts(question.scenario) else ["The scenario's own later orders are left out."]
        if found.is_real:
            words.append(hindsight_words(found))
        if found.orders:
            self.cost.setAccessibleName(cost_name(charge))
            self.cost.show_values(
                (costs_with_remainder(found, charge) / DOLLAR).tolist(), figures[cost_name(charge)], 1
            )
            self.moved.show_values(
                found.moves_bp.tolist(), figures["Move"], tick * PER_WHOLE / found.close_without.mean
            )
            self.filled.show_values(draws.fills.sum(axis=0).tolist(), figures["Filled"], max(found.shares // 40, 1))
            self.filled.set_ranges(padded(0, found.shares, 0.08, 0), (0, 1))
            left = f"Shares are left in {found.fill_risk:.0%} of the closes. {remainder_words([found], charge)}".strip()
            words += [left if found.fill_risk else "It fills in every one.", *found.warnings]
        else:
            words.append("Type an order in the ticket to see how its cost and fill could vary.")
        say(self.findings, " ".join(words))
