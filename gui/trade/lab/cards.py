"""What-if results side by side: the order types compared, and the pinned results."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.whatif.assessment import Assessment
from crosslens.core.whatif.compare import compare_types, type_insight
from crosslens.core.whatif.reports.whatif import (
    COST,
    COST_OF_ALL,
    FIGURE_NAMES,
    FILL_RISK,
    remainder_words,
)
from crosslens.gui.panels.figures import Exact
from crosslens.gui.trade.lab.page import NEEDS_AN_ORDER, LabPage, Question, Work
from crosslens.gui.trade.lab.pins import Figures, Pin
from crosslens.gui.widgets.basics import STRETCH, button, column, holder, label, row, say, scrolling
from crosslens.gui.widgets.themed import Themed

_EMPHASISED = (COST, COST_OF_ALL, FILL_RISK, Exact.CLOSE_WITH, Exact.FILLED)
_RIGHT = Qt.AlignmentFlag.AlignRight


def side_by_side(area: QScrollArea, columns: Sequence[tuple[str, str, Figures, Sequence[QWidget]]]) -> None:
    """Each column is a title, a line under it, the figures with their ranges, and whatever goes at its foot."""
    grid = QGridLayout()
    grid.setHorizontalSpacing(14)
    grid.setVerticalSpacing(2)
    results = [result for _, _, result, _ in columns]
    expected = [each.expected for each in results]
    exact = [{name: (text, "") for name, text in each.exact.items()} for each in results]
    rows = [(name, expected) for name in dict.fromkeys(name for figures in expected for name in figures)]
    if rows:
        grid.addWidget(label("Expected, 90% range", "strong"), 1, 0, Qt.AlignmentFlag.AlignBottom)
        rows += [("If nobody reacts", [])] * any(exact)
    rows += [(name, exact) for name in (*FIGURE_NAMES, COST_OF_ALL) if any(name in figures for figures in exact)]
    for number, (name, section) in enumerate(rows, 2):
        heading = label(name, "muted" if section else "strong")
        heading.setContentsMargins(0, 0 if section else 6, 0, 0)
        grid.addWidget(heading, number, 0)
        for across, figures in enumerate(section):
            text, spread = figures.get(name, ("—", ""))
            leads = section is expected or not expected[across]
            role = ("strong" if name in _EMPHASISED else "") if leads else "muted"
            cell = row(STRETCH, *[label(spread, "small")] * bool(spread), label(text, role), gap=8)
            grid.addLayout(cell, number, across + 1)
    for across, (title, subtitle, _, foot) in enumerate(columns, 1):
        for number, words in enumerate((label(title, "title", wrap=True), label(subtitle, "small", wrap=True))):
            words.setAlignment(_RIGHT)
            grid.addWidget(words, number, across)
        grid.addLayout(column(*foot, STRETCH), len(rows) + 2, across)
        grid.setColumnStretch(across, 1)
        grid.setColumnMinimumWidth(across, 150)
    if len(columns) < 3:
        grid.setColumnStretch(len(columns) + 1, 3 - len(columns))
    grid.setRowStretch(len(rows) + 2, 1)
    contents = holder(grid)
    contents.setObjectName("contents")
    area.setWidget(contents)


class CompareTypesPage(LabPage):
    needs_no_book = True

    def __init__(self) -> None:
        self.area = scrolling(QWidget())
        self.notes = label(role="notice", wrap=True)
        super().__init__("The same order as MOC, LOC and IO", holder(column(self.notes, self.area)))

    def work(self, question: Question) -> Work | str:
        if not question.orders:
            return NEEDS_AN_ORDER
        *others, order = question.orders
        return compare_types, (order, others)

    def show_result(self, question: Question, result: Any) -> None:
        found: list[Assessment] = [replace(each, charge=self.remainder_charge) for each in result]
        which = "totals with the last" if len(question.orders) > 1 else "tried"
        self.heading.setText(f"{question}, {which} as each type")
        limit = dollars(found[1].exact.outcomes[0].order.price)
        notes = [
            "" if question.orders[-1].price else f"The ticket has no limit, so LOC and IO use the price now, {limit}.",
            remainder_words((each.leading for each in found), self.remainder_charge),
            *dict.fromkeys(sentence for each in found for sentence in _warnings(each, question)),
        ]
        say(self.notes, " ".join(filter(None, notes)))
        columns = []
        for each in found:
            outcome = each.exact.outcomes[0]
            role = "bad" if outcome.status is Status.REJECTED else ""
            # How the replay ends would contradict the expected fill.
            replayed = "" if each.expected else f" {outcome.reason}" * (outcome.reason != outcome.on_entry)
            rule = f" {outcome.rule}" if role or not each.expected else ""
            foot = [
                label(type_insight(each), "notice", wrap=True),
                label(outcome.on_entry + replayed + rule, role or "small", wrap=True),
            ]
            for words in foot:
                words.setAlignment(_RIGHT)
            figures = Figures(Figures.of(each).expected, {}) if question.is_public else Figures.of(each)
            columns.append((outcome.order.type.value, str(outcome.order), figures, foot))
        side_by_side(self.area, columns)


def _warnings(found: Assessment, question: Question) -> Sequence[str]:
    """The replay's own are about the book."""
    return found.expected.warnings if question.is_public and found.expected else found.warnings


class PinnedPage(Themed):
    export_wanted = Signal()
    unpinned = Signal(str)

    def __init__(self) -> None:
        super().__init__("Pinned results")
        self.area = scrolling(QWidget())
        self.area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.heading = label(role="strong", wrap=True)
        self.export = button("Export CSV…", self.export_wanted.emit)
        top = row(self.heading, self.export)
        top.setStretch(0, 1)
        self.setLayout(column(top, self.area, margin=10))

    def show_pins(self, pins: Mapping[str, Pin]) -> None:
        self.heading.setText("Pinned results" if pins else "Press Pin under the ticket to keep a result here.")
        self.export.setEnabled(bool(pins))
        columns = []
        for name, pin in pins.items():
            notes = label(pin.notes, "small", wrap=True)
            notes.setAlignment(_RIGHT)
            unpin = button("Unpin", role="quiet")
            # Queued, as the button itself is deleted by what it does.
            unpin.clicked.connect(
                lambda _=False, name=name: self.unpinned.emit(name), Qt.ConnectionType.QueuedConnection
            )
            columns.append((pin.title, pin.subtitle, pin.figures, [notes, holder(row(STRETCH, unpin))]))
        side_by_side(self.area, columns)
        self.area.widget().setVisible(bool(columns))  # type: ignore[union-attr]
