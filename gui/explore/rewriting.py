"""Moving, resizing or taking out any order, from wherever it is shown."""

from collections.abc import Sequence

from PySide6.QtCore import Signal

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import parse_shares
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.market.simulation.reacted import reacts_to_the_user
from crosslens.core.whatif.rewriting import rewritten
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import say, sentence


class Rewriting(Controller):
    """Replays the day with a picked order sent differently, and goes back to the original."""

    original_changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._bar = panels.rewrite
        self._picked = ""
        self._rewrite: Scenario | None = None  # The last that the bar made.
        panels.order_picked.connect(self.pick)
        self._bar.applied.connect(self._apply)
        self._bar.taken_out.connect(self._take_out)
        self._bar.dismissed.connect(self.dismiss)
        panels.foot.back.clicked.connect(lambda: shell.commands.run("drop_changes"))
        session.switched.connect(self.dismiss)
        session.document.filed.connect(self._forget)
        for signal in (session.replayed, shell.modes.changed):
            signal.connect(self._drop_a_lost_order)

    def commands(self) -> Sequence[MenuItem]:
        return (Command("drop_changes", "&Drop My Changes", self.go_back, shortcuts.DROP_CHANGES),)

    def pick(self, order_id: str) -> None:
        session = self._session
        if session.driver or session.live or session.journal.published:
            return
        self._picked = order_id
        if (order := self._order()) and reacts_to_the_user(order):
            self._panels.notice.warn("A reaction is worked out afresh after each edit, so it cannot be changed.")
        elif order:
            session.playback.pause()
            self._bar.show_order(order)

    def go_back(self) -> None:
        """Go back in the way of the highest mode that has one, or else drop the changes."""
        next((mode.go_back for mode in self._modes.from_the_top() if mode.go_back), self.drop_changes)()

    def drop_changes(self) -> None:
        """Return to the scenario as it was opened or saved, at the same step or time. It can be undone."""
        self.dismiss()
        if not self.is_changed():
            return
        notice = self._panels.notice
        if refusal := self._session.edit("Drop my changes", self.original()):
            notice.warn(refusal)
        elif not self._panels.presenting:
            notice.inform(f"Your changes are dropped. {shortcuts.key_name(shortcuts.UNDO)} brings them back.", 6)

    @property
    def has_rewritten(self) -> bool:
        return self._rewrite is not None

    def original(self) -> Scenario:
        declared = next((mode.original for mode in self._modes.from_the_top() if mode.original), None)
        return declared() if declared else self._session.document.baseline

    def is_changed(self) -> bool:
        document = self._session.document
        return document.as_edited is self._rewrite or document.written != document.baseline

    def _order(self) -> Order | None:
        events = self._session.scenario.events
        return next((event for event in events if type(event) is Order and event.id == self._picked), None)

    def _apply(self) -> None:
        if order := self._order():
            try:
                at, shares = parse_time(self._bar.time.text()), parse_shares(self._bar.shares.text())
                price = parse_price(self._bar.limit.text()) if order.price else None
                self._edit(f"Rewrite {order.id}", rewritten(self._session.scenario, order, at, shares, price))
            except InputError as error:
                say(self._bar.problem, sentence(error))

    def _take_out(self) -> None:
        self._edit(f"Take out {self._picked}", self._session.scenario.without_order(self._picked))

    def _edit(self, text: str, scenario: Scenario) -> None:
        self._rewrite = scenario
        if refusal := self._session.edit(text, scenario):
            say(self._bar.problem, refusal)
        else:
            self.dismiss()

    def dismiss(self) -> None:
        if not self._bar.isHidden():
            self._panels.rest_focus()
            self._bar.hide()

    def _forget(self) -> None:
        """What has just been opened or saved is the original from now on."""
        if not self._session.document.is_lent:
            self._rewrite = None
        self.compare()

    def compare(self) -> None:
        """Have the day set beside its original afresh."""
        self.original_changed.emit()

    def _drop_a_lost_order(self) -> None:
        if not self._bar.isHidden() and self._order() is None:
            self.dismiss()
