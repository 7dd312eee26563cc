"""What the order in the ticket would do: now, and at the close."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel

from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.views.preview import EstimateView, PreviewView
from crosslens.core.exchange.views.view import View
from crosslens.core.whatif.assessment import replay_warnings
from crosslens.core.whatif.expected import Expected
from crosslens.core.whatif.must_fill import Charge
from crosslens.core.whatif.replay import WhatIf
from crosslens.core.whatif.reports.whatif import FIGURE_NAMES, move_text, remainder_words, whatif_figures
from crosslens.core.whatif.reports.why import why_it_costs
from crosslens.gui.panels.assumptions import MustFillChoice, hindsight_switch
from crosslens.gui.panels.figures import (
    AWAITED,
    Exact,
    expected_in_a_line,
    expected_readings,
    happened_readings,
)
from crosslens.gui.panels.headline import Headline
from crosslens.gui.session.assumptions import Assumptions
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import STRETCH, button, check_box, column, holder, label, plain_tip, row, say

_INTRODUCTION = "Type an order above to see the close with and without it. Nothing is sent until you submit."
_REJECTED = "The exchange would reject this, so nothing would change."
_LONGEST_NOTES = 4_000
_CAVEAT = "A made-up book, in which nobody reacts to your order."
_METHOD = "The mean over many possible closes, in which other traders react. 9 in 10 fall in each range."
_OTHERS_REACT = "In this run others do react, so it will close at another price."
_MOVED_UNFILLED = "Nothing filled, but others reacted while it stood."
_STRONG = (Exact.CLOSE_WITH, Exact.MOVE, Exact.FILLED)


class WhatIfPanel(Panel):
    """Leads with the estimate where the market answers, and otherwise with the exact replay."""

    moves_with_time = False
    tries_orders = True
    pinned = Signal()

    def __init__(self) -> None:
        super().__init__("What-if")
        self._preview = PreviewView[WhatIf]()
        self._estimate = EstimateView[WhatIf, Expected]()
        self._settled = True
        self._assumptions: Assumptions | None = None
        self._has_hindsight = self._why_is_drawn = False
        self._hindsight_part, self._must_fill_part = holder(column()), holder(column())
        self.heading = label("WHAT IF", "heading")
        self.pin = button(
            "Pin", self.pinned.emit, "quiet", "Keep this result, to set beside others in the Compare tab."
        )
        self.message = label(role="muted", wrap=True)
        self._estimated_part, self._exact_part = self._lay_out_estimate(), self._lay_out_replay()
        self.caveat = label(_CAVEAT, "small", wrap=True)
        self.others_react = check_box(
            "Others react to my orders", "As you play on, other traders answer the orders that you submit."
        )
        self.notes = label(wrap=True)
        self._about = holder(column(label("ABOUT THIS SCENARIO", "heading"), self.notes, gap=3))
        self._about.setContentsMargins(0, 10, 0, 0)
        heading = row(self.heading, STRETCH, self.pin)
        figures = (self._estimated_part, self._exact_part)
        parts = column(
            heading,
            self._hindsight_part,
            self.message,
            *figures,
            self._about,
            STRETCH,
            self.caveat,
            self.others_react,
            gap=3,
        )
        parts.setContentsMargins(10, 6, 10, 8)
        self.setLayout(column(holder(parts, "card")))

    def _lay_out_estimate(self) -> QFrame:
        self.basis, self.headline = label(role="notice", wrap=True), Headline()
        self.remark, self.warnings = label(role="small", wrap=True), label(role="warning", wrap=True)
        self.why = label(wrap=True)
        tip = "Show the exact replay of this book, here and on the picture, with no other order added or changed."
        self.nobody_reacts = check_box("If nobody reacts", tip)
        self.nobody_reacts.toggled.connect(lambda _: self.redraw())
        parts = self.basis, self.headline, self.why, self._must_fill_part, self.remark, self.warnings
        return holder(column(*parts, row(self.nobody_reacts, STRETCH), gap=3))

    def _lay_out_replay(self) -> QFrame:
        self.now_heading, self.close_heading = label(role="small", wrap=True), label(role="small", wrap=True)
        self.why_left, self.why_no_estimate = label(role="notice", wrap=True), label(role="warning", wrap=True)
        self.now = label(role="strong", wrap=True)
        self.figures: dict[str, QLabel] = {}
        grid = QGridLayout()
        grid.setSpacing(1)
        for number, name in enumerate(FIGURE_NAMES):
            self.figures[name] = label(role="strong" if name in _STRONG else "")
            self.figures[name].setAccessibleName(name)
            self.figures[name].setAlignment(Qt.AlignmentFlag.AlignRight)
            grid.addWidget(label(name, "muted"), number, 0)
            grid.addWidget(self.figures[name], number, 1)
        self._now_part = holder(column(self.now_heading, self.now, gap=0))
        at_the_close = column(self.close_heading, grid, self.why_left, gap=2)
        return holder(column(self._now_part, at_the_close, self.why_no_estimate))

    def offer_choices(self, assumptions: Assumptions) -> None:
        self._assumptions = assumptions
        self.hindsight, self.must_fill = hindsight_switch(assumptions), MustFillChoice(assumptions)
        for part, control in ((self._hindsight_part, self.hindsight), (self._must_fill_part, self.must_fill)):
            part.layout().addWidget(control)  # type: ignore[union-attr]
        assumptions.charge_changed.connect(self.redraw)

    @property
    def shows_replay(self) -> bool:
        """Whether the user has asked what happens if nobody reacts, and may be told."""
        return self.nobody_reacts.isChecked() and not (self.frame and self.frame.view.why_hidden)

    @property
    def _charge(self) -> Charge | None:
        return self._assumptions.charge if self._assumptions else None

    @property
    def _draft_is_rejected(self) -> bool:
        expected, result = self._estimate.expected, self._preview.result
        if self._preview.submitted:
            return False
        if expected:
            return expected.is_rejected
        return result is not None and all(each.status is Status.REJECTED for each in result.outcomes)

    def show_preview(
        self,
        preview: PreviewView[WhatIf],
        estimate: EstimateView[WhatIf, Expected],
        *,
        settled: bool,
        has_hindsight: bool,
        why_is_drawn: bool,
    ) -> None:
        """A day `has_hindsight` if it is a real one whose close is known. `why_is_drawn` if the picture says why."""
        self._has_hindsight, self._why_is_drawn = has_hindsight, why_is_drawn
        self._preview, self._estimate, self._settled = preview, estimate, settled
        self.pin.setText("Pin")
        self.redraw()

    def draw(self, frame: Frame) -> None:
        view, preview, estimate = frame.view, self._preview, self._estimate
        message = "" if estimate.expected else view.why_hidden or ("" if preview.orders else _INTRODUCTION)
        message = message or _REJECTED * self._draft_is_rejected
        self._hindsight_part.setVisible(self._has_hindsight and not frame.concealed)
        say(self.message, message)
        self.caveat.setVisible(view.day.origin is Origin.WRITTEN and not view.day.published)
        # A real day's notes name its close.
        spoils = self._has_hindsight and self._assumptions is not None and not self._assumptions.hindsight
        notes = "" if preview.orders or estimate.expected or spoils else view.notes[:_LONGEST_NOTES]
        self.notes.setText(notes)
        self._about.setVisible(bool(notes))
        self.pin.setEnabled(preview.result is not None and self._settled)
        self.heading.setText("WHAT YOUR ORDERS DO" if preview.submitted and not message else "WHAT IF")
        happened = estimate.happened if estimate.happened and view.closed and not _waits_for_the_etc(view) else None
        has_headline = estimate.estimated or happened is not None
        self._estimated_part.setVisible(not message and has_headline)
        self.nobody_reacts.setVisible(not view.why_hidden)
        self._exact_part.setVisible(not message and (self.shows_replay or not has_headline))
        self._draw_replay(frame)
        if happened:
            self._draw_happened(happened)
        else:
            self._draw_estimate(frame)

    def _draw_estimate(self, frame: Frame) -> None:
        expected, submitted = self._estimate.expected, self._preview.submitted
        if frame.playing and not expected and not submitted:
            self.basis.setText("Pause for an estimate")
        else:
            self.basis.setText(f"Estimate{' at entry' if submitted else ''}, with 90% ranges")
        self.basis.setToolTip(plain_tip(_METHOD))
        self.headline.show_readings(expected_readings(expected, self._charge) if expected else AWAITED)
        self._must_fill_part.setVisible(bool(self._charge or (expected and expected.fill_risk)))
        say(self.why, why_it_costs(expected) if expected and not self._why_is_drawn else "")
        say(self.remark, remainder_words([expected], self._charge))
        if expected and expected.is_rejected:
            say(self.warnings, _why_left(self._preview.result) if self._preview.result else "")
        else:
            say(self.warnings, "\n".join(expected.warnings) if expected else "")

    def _replay_warnings(self) -> str:
        result, why_not = self._preview.result, self._estimate.why_no_estimate
        found = replay_warnings(result.runs_out, result.with_orders.at_threshold) if result else []
        differs = _OTHERS_REACT * (bool(why_not) and self._reaction_moves_the_close)
        return "\n".join(filter(None, [differs, why_not, *found]))

    @property
    def _reaction_moves_the_close(self) -> bool:
        result, happened = self._preview.result, self._estimate.happened
        return bool(result and happened and result.with_orders.price != happened.with_orders.price)

    def _draw_happened(self, happened: WhatIf) -> None:
        expected = self._estimate.expected
        self.basis.setText("What happened in this run")
        self.basis.setToolTip("")
        self._must_fill_part.hide()
        say(self.why, _MOVED_UNFILLED * (not happened.filled and self._reaction_moves_the_close))
        self.headline.show_readings(happened_readings(happened))
        say(self.remark, expected_in_a_line(expected) if expected else "")
        say(self.warnings, _why_left(happened))

    def _draw_replay(self, frame: Frame) -> None:
        preview = self._preview
        say(self.why_no_estimate, self._replay_warnings())
        figures = whatif_figures(preview.result) if preview.result else {}
        for name, figure in self.figures.items():
            figure.setText(figures.get(name, "…"))
        say(self.why_left, _why_left(preview.result) if preview.result else "")
        before, after = preview.near or (None, None)
        self.now_heading.setText(_now_words(preview))
        self._now_part.setVisible(preview.near is not None or not preview.submitted)
        if before and before == after:
            self.now.setText(f"Stays at {dollars(after)}")
        else:
            moved = f"  ({move_text(after - before, before).partition(', ')[0]})" if before and after else ""
            self.now.setText(f"{dollars(before)} → {dollars(after)}{moved}" if before or after else "—")
        waiting = frame.playing and not preview.result
        whose = f" for all {len(preview.orders)} orders" if preview.submitted and len(preview.orders) > 1 else ""
        unanswered = ", if nobody reacts" * bool(self._estimate.estimated or self._estimate.why_no_estimate)
        heading = f"At the close{whose}, with the orders to come{unanswered}"
        self.close_heading.setText("At the close: pause to work it out" if waiting else heading)


def _waits_for_the_etc(view: View) -> bool:
    return any(each.left and each.order.seeks_etc for each in view.own_orders)


def _now_words(preview: PreviewView[WhatIf]) -> str:
    """The near prices are those either side of the last Submit, so any earlier orders are in both."""
    if not preview.submitted:
        return "If the cross were now"
    if 0 < len(preview.sent) < len(preview.orders):
        return f"If the cross had been at entry, for {' and '.join(map(str, preview.sent))} alone"
    return "If the cross had been at entry"


def _why_left(result: WhatIf) -> str:
    return next((each.reason for each in result.outcomes if each.filled < each.size), "")
