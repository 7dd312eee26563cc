"""One scenario under two rule sets, with the orders whose outcome differs."""

from typing import Any

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import format_time
from crosslens.core.exchange.rules.rule_sets import rule_sets
from crosslens.core.whatif.compare import RuleComparison, compare_rules
from crosslens.core.whatif.expected import reacts
from crosslens.gui.panels.rule_set_choice import RuleSetChoice
from crosslens.gui.trade.lab.page import LabPage, Question, Work
from crosslens.gui.widgets.basics import column, holder, label, row
from crosslens.gui.widgets.table import Column, Line, Table

_COLUMNS = (
    Column("Time", "00:00:00"),
    Column("Order", "m0000: sell 000,000 LOC @ $00.00"),
    Column("These rules", "000,000 filled"),
    Column("The other", "000,000 filled"),
    Column("Why, under the other rules", wraps=True),
)


class CompareRulesPage(LabPage):
    def __init__(self) -> None:
        self.other = RuleSetChoice("The other rule set", "against")
        self.closes = label(role="title"), label(role="title")
        self.summaries = label(role="small", wrap=True), label(role="small", wrap=True)
        self.table = Table("Orders whose outcome differs", _COLUMNS)
        self.count = label(role="muted")
        sides = row(*(column(*pair, gap=0) for pair in zip(self.closes, self.summaries, strict=True)), gap=20)
        sides.setStretch(0, 1)
        sides.setStretch(1, 1)
        super().__init__(
            "The same scenario under two rule sets", holder(column(sides, self.count, self.table)), self.other
        )
        self.other.chosen.connect(self.asked)

    def work(self, question: Question) -> Work | str:
        if self.other.value() == question.scenario.rules:
            self.other.setCurrentIndex(0 if self.other.currentIndex() else self.other.count() - 1)
        return compare_rules, (self.other.value(), question.orders)

    def show_result(self, question: Question, result: Any) -> None:
        comparison: RuleComparison = result
        with_orders = f", with the ticket's {str(question)[0].lower()}{str(question)[1:]}" if question.orders else ""
        exact = ", replayed exactly with nobody reacting" if reacts(question.scenario) else ""
        self.heading.setText(f"The same scenario under two rule sets{with_orders}{exact}")
        for name, close, figure, summary in zip(
            comparison.rules, comparison.closes, self.closes, self.summaries, strict=True
        ):
            figure.setText(f"{name}: {dollars(close.price)} on {counted(close.shares, 'share')}")
            summary.setText(rule_sets()[name].description)
        shown = (
            "" if comparison.count == len(comparison.differences) else f"; the first {len(comparison.differences):,}"
        )
        self.count.setText(f"{counted(comparison.count, 'order')} with a different outcome{shown}")

        def line(number: int) -> Line:
            one, other = states = comparison.differences[number]
            outcomes = [f"{state.filled:,} filled" if state.filled else state.status.word for state in states]
            cells = (format_time(one.order.at)[:8], f"{one.order.id}: {one.order}", *outcomes, other.text)
            tip = f"{comparison.rules[0]}: {one.text} {comparison.rules[1]}: {other.text}"
            return Line(cells, {0: "muted", 1: one.order.side.word, 4: "muted"}, tip=tip)

        self.table.show_lines(len(comparison.differences), line)
