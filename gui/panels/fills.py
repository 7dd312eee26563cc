"""The cross in slow motion: buyers meet sellers, tier by tier."""

from PySide6.QtCore import QVariantAnimation, Signal

from crosslens.core.exchange.explain.fills import Stage
from crosslens.gui.panels.named_fills import NamedFills
from crosslens.gui.panels.queues import Queues
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.panel import Panel
from crosslens.gui.widgets.basics import Segments, button, column, label, plain_tip, row

_DRAIN_MILLISECONDS = 700


class FillsPanel(Panel):
    """Steps through the cross by tier. Where orders have names on them, it can list those instead."""

    cross_wanted = Signal()
    order_picked = Signal(str)

    def __init__(self) -> None:
        super().__init__("Who fills")
        self.queues, self.named = Queues(), NamedFills()
        self.queues.order_picked.connect(self.order_picked)
        self.named.order_picked.connect(self.order_picked)
        self.by_name = Segments("Show the queues", {"By tier": False, "By name": True}, "chip")
        self.by_name.chosen.connect(self.redraw)
        self.caption = label(wrap=True)
        self.back, self.next = button("Back", lambda: self.go(-1)), button("Next Tier", lambda: self.go(1), "primary")
        self.jump = button("Go to the Cross", self.cross_wanted.emit, "primary")
        self.stages: list[Stage] = []
        self.stage = 0
        self._shown: object = None
        self._drain = QVariantAnimation(self, duration=_DRAIN_MILLISECONDS)
        self._drain.valueChanged.connect(self.queues.drain_to)
        self._drain.valueChanged.connect(self.named.drain_to)
        top = row(self.caption, self.by_name, self.back, self.next, self.jump)
        top.setStretch(0, 1)
        self.setLayout(column(top, self.queues, self.named, margin=10))

    def draw(self, frame: Frame) -> None:
        view = frame.view
        # A cross that has happened stays as it is, however the journal grows.
        if (view.source, view.cross) != self._shown:
            self._shown, self.stage, queues = (view.source, view.cross), 0, view.queues
            self._drain.stop()
            self.stages, self.queues.lots = (queues.stages, queues.lots) if queues else ([], [[], []])
            self.named.lots, self.named.missed = (queues.named, queues.missed) if queues else ([[], []], [[], []])
            self.queues.drain_to(0)
            self.named.drain_to(0)
        has_names = any(self.named.lots) or any(self.named.missed)
        self.by_name.setVisible(has_names)
        self.named.setVisible(has_names and self.by_name.value())
        self.queues.setVisible(self.named.isHidden())
        waiting = "Nothing crossed, so nobody fills." if view.cross else "The queues form at the cross."
        self.caption.setText(self.stages[self.stage].text if self.stages else frame.why_hidden or waiting)
        rules = self.stages[self.stage].rules if self.stages else ""
        self.caption.setToolTip(plain_tip(rules and f"Rule {rules}"))
        self.jump.setVisible(not view.cross and not view.why_hidden)
        for each, possible in ((self.back, self.stage > 0), (self.next, self.can_advance)):
            each.setVisible(bool(self.stages))
            each.setEnabled(possible)

    def show_names(self) -> None:
        self.by_name.set_value(True)
        self.redraw()

    @property
    def can_advance(self) -> bool:
        return self.stage < len(self.stages) - 1

    def go(self, direction: int) -> None:
        if 0 <= self.stage + direction < len(self.stages):
            self.stage += direction
            self._drain.stop()
            self._drain.setKeyValues([(0.0, float(self.queues.matched)), (1.0, float(self.stages[self.stage].matched))])
            self._drain.start()
            self.redraw()
