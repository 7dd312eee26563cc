"""Splits of the ticket's order between MOC and LOC: what each costs, against the risk of not filling."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QLineF, QPointF, Signal
from PySide6.QtGui import QPainter

from crosslens.core.exchange.model.orders import OPENING_TYPES
from crosslens.core.exchange.model.prices import DOLLAR, dollars
from crosslens.core.exchange.model.times import short_time
from crosslens.core.whatif.expected import Estimate, first_time
from crosslens.core.whatif.must_fill import charge_words, cost_with_remainder
from crosslens.core.whatif.reports.expected import real_close_name, rough_cost
from crosslens.core.whatif.reports.whatif import cost_range
from crosslens.core.whatif.split import Frontier, Split, Suggestion, Why, frontier, suggest
from crosslens.gui.panels.assumptions import MustFillChoice
from crosslens.gui.picture.labels import draw_dot, draw_legend, draw_note
from crosslens.gui.picture.plot import SHARES, Plot, Unit, padded
from crosslens.gui.session.assumptions import Assumptions
from crosslens.gui.trade.lab.axes import WHOLE_DOLLARS
from crosslens.gui.trade.lab.page import NEEDS_AN_ORDER, LabPage, Question, Work
from crosslens.gui.widgets.basics import STRETCH, button, column, holder, label, row, say, sentence
from crosslens.gui.widgets.table import Column, Line, Table

_NO_SUGGESTION = "Each cost is for the shares that fill. Tick Must fill to charge for the rest and be advised."
_PERCENT = Unit(lambda value: f"{value:.0f}%", SHARES.step, "0000%")
_COLUMNS = (
    Column("MOC", figures=True),
    Column("LOC limit", figures=True),
    Column("Fill risk", figures=True),
    Column("Unfilled", figures=True),
    Column("Cost", figures=True),
    Column("90% range", "−$00,000 to $000,000", figures=True),
)
_ROW_TIP = (
    "Fill risk is the share of closes that leave any shares. Unfilled is the mean share of the order that is left."
)


class SplitPage(LabPage):
    """`chosen` carries the orders of a split that the user wants in the ticket."""

    needs_no_book = True
    chosen = Signal(object)

    def __init__(self, assumptions: Assumptions) -> None:
        self.suggestion: Suggestion | None = None
        self._costs: list[tuple[Split, Estimate]] = []
        self.findings, self.assumptions = label(role="notice", wrap=True), label(role="small", wrap=True)
        self.must_fill = MustFillChoice(assumptions)
        self.take = button(
            "Put in the Ticket", self._take, "primary", "The selected split replaces the ticket's orders."
        )
        self.plot, self.table = (
            Plot("Cost against risk", _PERCENT, WHOLE_DOLLARS),
            Table("Splits", _COLUMNS, compact=True),
        )
        self.plot.add_layer(self._draw)
        middle = row(self.plot, self.table)
        middle.setStretch(0, 1)
        middle.setStretch(1, 1)
        controls = row(self.must_fill, STRETCH, self.take)
        body = column(self.findings, middle, controls, self.assumptions)
        body.setStretch(1, 1)
        super().__init__("Split an order between MOC and LOC", holder(body))
        self.table.selectionModel().selectionChanged.connect(self.plot.repaint_layers)

    def work(self, question: Question) -> Work | str:
        if not question.orders:
            return NEEDS_AN_ORDER
        if len({order.side for order in question.orders}) > 1:
            return "The ticket holds both a buy and a sell. A split is for one side."
        if len({order.short for order in question.orders}) > 1:
            return "The ticket's sales are marked differently. A split is for one kind: long, short or short exempt."
        if any(order.type in OPENING_TYPES for order in question.orders):
            return "A split is for the close, and the ticket holds an order for the open."
        first, shares = question.orders[0], sum(order.shares for order in question.orders)
        return frontier, (first_time(question.orders), first.side, shares, first.short)

    def show_result(self, question: Question, result: Any) -> None:
        first = result.splits[0].expected
        side, time = first.orders[0].side_words, short_time(first.orders[0].at)
        self.heading.setText(f"{sentence(side)} {first.shares:,} at {time}, split between MOC and LOC")
        self._weigh(result)

    def _weigh(self, found: Frontier) -> None:
        charge, first = self.remainder_charge, found.splits[0].expected
        self.suggestion = suggest(found, charge) if charge else None
        self._costs = [(split, cost_with_remainder(split.expected, charge)) for split in found.splits]
        best = found.splits.index(self.suggestion.split) if self.suggestion else None
        self.findings.setText(
            _findings(self.suggestion, self._costs[best or 0][1]) if self.suggestion else _NO_SUGGESTION
        )
        anchor = real_close_name(first) if first.is_real else "the expected close"
        notes = (
            charge_words(first, charge) if charge else "",
            f"Limits start at {anchor}, {dollars(found.anchor)}.",
            "With hindsight a limit looks safer than it was. Choose Known then to plan one." * first.is_real,
            "" if found.splits[0].moc_part else "It is too late for a MOC, and a late LOC may be re-priced.",
            *first.warnings,
        )
        say(self.assumptions, " ".join(filter(None, notes)))
        self.table.show_all([_line(*each, suggested=number == best) for number, each in enumerate(self._costs)])
        self.table.selectRow(best or 0)
        risk = max(100 * split.unfilled for split in found.splits)
        low, high = min(cost.low for _, cost in self._costs), max(cost.high for _, cost in self._costs)
        self.plot.set_ranges(padded(0, max(risk, 5), 0.06, 0), padded(min(low, 0) / DOLLAR, high / DOLLAR, 0.08, 10))
        self.plot.repaint_layers()

    def _take(self) -> None:
        if self.question and not self.running and (selected := self.table.selected_row()) is not None:
            # The same shares have the same frontier, so the new ticket must not count as a new question.
            self.question = replace(self.question, orders=self._costs[selected][0].orders)
            self.chosen.emit(self.question.orders)

    def _draw(self, painter: QPainter) -> None:
        plot, look, theme = self.plot, self.look, self.look.theme
        key = [("Cost", theme.text), ("and its 90% range, against the share left unfilled", theme.muted)]
        draw_legend(painter, look, plot.area.left(), key)

        def point(split: Split, cost: float) -> QPointF:
            return QPointF(plot.x_pixel(100 * split.unfilled), plot.y_pixel(cost / DOLLAR))

        for split, cost in self._costs:
            painter.setPen(look.pen(theme.line, 2))
            painter.drawLine(QLineF(point(split, cost.low), point(split, cost.high)))
        for split, cost in self._costs:
            draw_dot(painter, look, point(split, cost.mean), theme.muted)
        selected = self.table.selected_row()
        marked = [(*each, theme.text) for number, each in enumerate(self._costs) if number == selected]
        marked += [
            (*each, theme.accent) for each in self._costs if self.suggestion and each[0] is self.suggestion.split
        ]
        for split, cost, colour in marked:
            painter.setPen(look.pen(colour, 3))
            painter.drawLine(QLineF(point(split, cost.low), point(split, cost.high)))
            draw_dot(painter, look, point(split, cost.mean), colour, 7)
        if self.suggestion is None:
            return
        split, cost, colour = marked[-1]
        draw_note(
            painter,
            look,
            point(split, cost.high) + QPointF(-8, -look.px(24)),
            "Suggested",
            colour,
            plot.area,
            bold=True,
        )


def _percent(part: float) -> str:
    return "<1%" if 0 < part < 0.01 else f"{part:.0%}"


def _line(split: Split, cost: Estimate, *, suggested: bool) -> Line:
    risks = map(_percent, (split.expected.fill_risk, split.unfilled))
    cells = (
        f"{split.moc_part:.0%}",
        dollars(split.limit) if split.limit else "none",
        *risks,
        rough_cost(cost.mean),
        cost_range(cost),
    )
    return Line(cells, dict.fromkeys(range(len(cells)), "accent") if suggested else None, tip=_ROW_TIP)


def _findings(suggestion: Suggestion, cost: Estimate) -> str:
    split, saving = suggestion.split, suggestion.saving
    reason = {
        Why.SAFEST_IS_CHEAPEST: "No split fills more or costs less.",
        Why.SAVING_IS_SMALL: f"It fills the most. The cheapest saves {rough_cost(saving.mean)}, "
        "which is too little to count on.",
        Why.SAVES: f"At this charge it saves {rough_cost(saving.mean)} ({cost_range(saving)}) on the split that fills "
        f"the most, and leaves {_percent(split.unfilled)} unfilled on average.",
    }[suggestion.why]
    if suggestion.why is not Why.SAVES and split.unfilled > 0.5:
        reason += f" Even so, it leaves {_percent(split.unfilled)} unfilled on average."
    orders = " and ".join(map(str, split.orders))
    return f"Suggested: {orders}, costing {rough_cost(cost.mean)} ({cost_range(cost)}). {reason}"
