"""The close and the fill, plotted against an order's size, limit or entry time."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter

from crosslens.core.exchange.model.prices import DOLLAR, dollars
from crosslens.core.exchange.model.times import short_time
from crosslens.core.market.simulation.reacted import has_no_end
from crosslens.core.whatif.expected_sweeps import assess_sweep
from crosslens.core.whatif.must_fill import Charge
from crosslens.core.whatif.reports.whatif import cost_name, expected_figures, remainder_words
from crosslens.core.whatif.sweeps import Sweep, Variable
from crosslens.gui.picture.labels import draw_dot, draw_legend, draw_note, text_size
from crosslens.gui.picture.plot import DOLLARS, SHARES, Plot, line_pen, padded
from crosslens.gui.trade.lab.axes import AXES
from crosslens.gui.trade.lab.expected_sweep import ExpectedSweepCharts
from crosslens.gui.trade.lab.page import NEEDS_AN_ORDER, LabPage, Question, Work
from crosslens.gui.widgets.basics import Segments, column, holder, label

_SMALL_RISK = 0.1


class SweepsPage(LabPage):
    needs_no_book = True

    def __init__(self) -> None:
        self.variable = Segments(
            "Vary", {"Size": Variable.SIZE, "Limit price": Variable.LIMIT, "Entry time": Variable.TIME}
        )
        self.findings = label(role="notice", wrap=True)
        self.plots = Plot("The close", SHARES, DOLLARS), Plot("Shares filled", SHARES, SHARES)
        self.curves = [plot.add_curve(antialias=True) for plot in self.plots]
        for number, plot in enumerate(self.plots):
            plot.add_layer(partial(self._annotate, number))
        self.expected = ExpectedSweepCharts()
        body = column(self.findings, *self.plots, self.expected, gap=2)
        body.setStretch(3, 5)
        body.setStretch(1, 3)
        body.setStretch(2, 2)
        super().__init__("The close and the fill as the order varies", holder(body), self.variable)
        self.variable.chosen.connect(self.asked)

    def restyle(self) -> None:
        self.curves[0].setPen(line_pen(self.look, self.look.theme.accent))
        self.curves[1].setPen(line_pen(self.look, self.look.theme.text))

    def work(self, question: Question) -> Work | str:
        if question.is_public and self.variable.value() is Variable.TIME:
            return "A later entry would be judged on indicators that the market has not yet seen."
        return (
            (assess_sweep, (question.orders[-1], self.variable.value(), question.orders[:-1]))
            if question.orders
            else NEEDS_AN_ORDER
        )

    def show_result(self, question: Question, result: Any) -> None:
        swept: Sweep = result
        unit, per, name = AXES[swept.variable]
        retyped = "" if swept.order.type is question.orders[-1].type else f", as a {swept.order.type}"
        whose = "the last order's {} and showing its fill" if len(question.orders) > 1 else "its {}"
        self.heading.setText(f"{question}{retyped}, varying {whose.format(name)}")
        self.findings.setText(" ".join(filter(None, _findings(swept, self.remainder_charge, question))))
        self.expected.setVisible(swept.has_expected)
        for plot in self.plots:
            plot.setVisible(not swept.has_expected)
        if swept.has_expected:
            self.expected.show_sweep(swept, with_replay=not question.is_public)
            return
        x = np.array([point.value for point in swept.points]) / per
        closes = np.array([point.close for point in swept.points], float) / DOLLAR
        filled = np.array([point.filled for point in swept.points], float)
        known = [
            price / DOLLAR for price in (swept.without.price, *(point.close for point in swept.points)) if price
        ] or [1]
        ranges = (
            padded(min(known), max(known), 0.2, max(known) * 0.002),
            padded(0, max(filled.max(), swept.order.shares), 0.12, 0),
        )
        for plot, curve, values, y in zip(self.plots, self.curves, (closes, filled), ranges, strict=True):
            plot.set_x_unit(unit)
            curve.setData(x, values)
            plot.set_ranges(padded(x.min(), x.max(), 0.03, 1 / per), y)
            plot.repaint_layers()

    def _annotate(self, number: int, painter: QPainter) -> None:
        if self.result is None:
            return
        swept: Sweep = self.result
        plot, look, theme, area = self.plots[number], self.look, self.look.theme, self.plots[number].area
        unit, per, name = AXES[swept.variable]
        colour = theme.text if number else theme.accent
        draw_legend(
            painter, look, area.left(), [(plot.accessibleName(), colour), (f"by {name}, if nobody reacts", theme.muted)]
        )
        height = text_size(look, "")[1]
        if number == 0 and swept.without.price:
            y = plot.y_pixel(swept.without.price / DOLLAR)
            painter.setPen(look.pen(theme.faint, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            draw_note(
                painter,
                look,
                QPointF(area.right(), y + 2),
                f"without it {dollars(swept.without.price)}",
                theme.muted,
                area,
                right=True,
            )
        for x, y in zip(*self.curves[number].getData(), strict=True):
            if not np.isnan(y):
                draw_dot(painter, look, QPointF(plot.x_pixel(x), plot.y_pixel(y)), colour, 3)
        marks = [(each.value, each.label, theme.good) for each in swept.landmarks] + [
            (swept.own_value, "your order", look.side(swept.order.side))
        ]
        for line, (value, text, ink) in enumerate(mark for mark in marks if mark[0]):
            x = plot.x_pixel((value or 0) / per)
            if area.left() <= x <= area.right():
                painter.setPen(look.pen(ink, 1, Qt.PenStyle.DashLine))
                painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
            if number == 0:
                figure = f"{value:,}" if unit is SHARES else unit.text((value or 0) / per)
                words = f"{text} {figure}" + (" →" if x > area.right() else "")
                draw_note(painter, look, QPointF(x + 2, area.top() + line * height), words, ink, area, bold=True)


def _findings(swept: Sweep, charge: Charge | None, question: Question) -> list[str]:
    """The exact landmarks, or else the expected figures where they tell most."""
    if swept.refusal:
        return [swept.refusal]
    found = {point.value: point.expected for point in swept.points if point.expected}
    if not found:
        return [*swept.findings, *swept.warnings]
    words = []
    if own := found.get(swept.own_value or 0):
        figures = expected_figures(own, charge)
        move, cost = (
            f"{mean} ({spread})" if spread else mean for mean, spread in (figures["Move"], figures[cost_name(charge)])
        )
        words += [f"Your order: a move of {move}, costing {cost}.", remainder_words([own], charge), *own.warnings]
    if swept.variable is Variable.LIMIT:
        safe = [limit for limit, each in found.items() if each.fill_risk <= _SMALL_RISK]
        least = safe and dollars(max(safe) if swept.order.side else min(safe))
        words.append(
            f"A limit of {least} fills in 9 closes in 10 or more." if safe else "No limit here fills in 9 closes in 10."
        )
    if swept.variable is Variable.TIME:
        refused = [time for time, each in found.items() if each.rejected[0]]
        words += [f"It is rejected from {short_time(time)}." for time in refused[:1]]
        words.append(f"{_what_each_time_knows(question)} No evidence says that time itself matters.")
    return words


def _what_each_time_knows(question: Question) -> str:
    scenario = question.scenario
    if scenario.real_close:
        return "With hindsight, every point knows how the day ended."
    if scenario.history and has_no_end(scenario):
        return f"Every point knows only what had been published by {short_time(question.at)}."
    return "Each point knows what had been published by its time."
