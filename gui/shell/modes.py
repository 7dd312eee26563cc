"""The mode stack. What the window shows, and what its keys do, follows from the modes on it."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from crosslens.core.exchange.model.scenario import Scenario
from crosslens.gui.session.session import Session
from crosslens.gui.shell.layout import NOTHING, Layout
from crosslens.gui.shell.mode_table import BORROWERS, OF_THE_DOCUMENT, Kind, Meeting, meeting, refusal
from crosslens.gui.shell.panels import Panels

_HEIGHT = {kind: height for height, kind in enumerate(Kind)}


@dataclass(eq=False, frozen=True)
class Mode:
    """What one mode declares. Where it declares nothing, the mode beneath it decides.

    `layout` is given the layout beneath. Only the commands in `allows` run, and none in `bars`. Any other is refused,
    unless the mode `gives_way`: then it leaves, and the command runs.
    """

    kind: Kind
    layout: Callable[[Layout], Layout] = lambda beneath: beneath
    allows: Collection[str] | None = None
    bars: Collection[str] = ()
    gives_way: bool = False
    leaves_on_escape: bool = False
    step: Callable[[int], None] | None = None  # Page Down is 1, and Page Up is -1.
    go_back: Callable[[], None] | None = None  # Backspace.
    original: Callable[[], Scenario] | None = None  # What the user's changes are compared with.
    may_leave: Callable[[], bool] = lambda: True  # May ask the user.
    left: Callable[[], None] = lambda: None

    def permits(self, command: str) -> bool:
        return command not in self.bars and (self.allows is None or command in self.allows)


class _Loan:
    """The user's day, ticket and tabs, kept while a mode borrows the window."""

    def __init__(self, session: Session, panels: Panels) -> None:
        self._session, self._panels = session, panels
        self._pose, self._ticket = panels.pose(), panels.ticket.contents()
        self._day = session.set_aside()

    def give_back(self) -> None:
        self._session.take_back(self._day)
        self._panels.ticket.restore(self._ticket)
        self._panels.strike(self._pose)


class ModeStack(QObject):
    """Enters and leaves modes as the table allows, and lays the panels out after each change."""

    changed = Signal()

    def __init__(self, session: Session, panels: Panels) -> None:
        super().__init__(session)
        self._session, self._panels = session, panels
        self._modes: list[Mode] = []
        self._loan: _Loan | None = None
        self._is_lent, self._refusal = False, ""
        session.wanted_back.connect(self._take_the_window_back)

    @property
    def kinds(self) -> list[Kind]:
        return [mode.kind for mode in self._modes]

    @property
    def workspace(self) -> Kind:
        return self._modes[0].kind

    def holds(self, mode: Mode) -> bool:
        return mode in self._modes

    def in_force(self, mode: Mode) -> bool:
        """Whether a mode is on the stack, and has not been set aside with the user's document."""
        return mode in self._modes and not (self._is_lent and mode.kind in OF_THE_DOCUMENT)

    def from_the_top(self) -> Iterator[Mode]:
        return (mode for mode in self._modes[::-1] if self.in_force(mode))

    def why_not(self, kind: Kind) -> str | None:
        """The reason why a mode of this kind cannot enter now, if there is one."""
        refusing = (each for each in reversed(self.kinds) if meeting(kind, each) is Meeting.REFUSED)
        return next(map(refusal, refusing), None)

    def why_barred(self, command: str) -> str | None:
        barring = (mode.kind for mode in self.from_the_top() if not (mode.gives_way or mode.permits(command)))
        return next(map(refusal, barring), None)

    def refuse(self, message: str) -> None:
        """Say why something cannot be done now. The message goes when the modes change."""
        self._panels.notice.warn(message)
        self._refusal = self._panels.notice.text.text()

    def give_way_to(self, command: str) -> None:
        for mode in list(self.from_the_top()):
            if mode.gives_way and not mode.permits(command):
                self.drop(mode)

    def make_way(self, kind: Kind) -> bool:
        """Leave the modes that `kind` replaces. False if it is refused, or if the user would rather stay."""
        if not self._remove_those_replaced_by(kind):
            return False
        self._settle()
        return True

    def enter(self, mode: Mode, begin: Callable[[], object] = lambda: None) -> bool:
        """Enter a mode, and return whether that was allowed. A borrower shows its own day in `begin`."""
        if not self._remove_those_replaced_by(mode.kind):
            return False
        self._modes = sorted([*self._modes, mode], key=lambda each: _HEIGHT[each.kind])
        if mode.kind in BORROWERS and not self._loan:
            self._is_lent = True
            self._loan = _Loan(self._session, self._panels)
        elif mode.kind not in BORROWERS:
            self._settle_the_loan()
        begin()
        self._settle()
        return True

    def leave(self, mode: Mode) -> bool:
        """Leave a mode, unless the user would rather stay. Returns whether it is gone."""
        if self.holds(mode) and not mode.may_leave():
            return False
        self.drop(mode)
        return True

    def drop(self, mode: Mode) -> None:
        """Leave a mode without asking."""
        if self.holds(mode):
            self._remove(mode)
            self._settle()

    def lay_out(self) -> None:
        """Work out the layout again. A mode calls this when its own has changed."""
        layout = NOTHING
        for mode in reversed(list(self.from_the_top())):
            layout = mode.layout(layout)
        self._panels.declare(layout)

    def _remove_those_replaced_by(self, kind: Kind) -> bool:
        if reason := self.why_not(kind):
            self.refuse(reason)
            return False
        replaced = [mode for mode in self._modes[::-1] if meeting(kind, mode.kind) is Meeting.REPLACES]
        if not all(mode.may_leave() for mode in replaced):
            return False
        # A question takes time, in which a round may have ended or begun.
        for mode in self._modes[::-1]:
            if self.holds(mode) and meeting(kind, mode.kind) is Meeting.REPLACES:
                self._remove(mode)
        return self.why_not(kind) is None

    def _remove(self, mode: Mode) -> None:
        self._modes.remove(mode)
        mode.left()

    def _settle_the_loan(self) -> None:
        if (loan := self._loan) and BORROWERS.isdisjoint(self.kinds):
            self._loan = None
            loan.give_back()
            self._is_lent = False

    def _settle(self) -> None:
        if self._refusal and self._refusal == self._panels.notice.text.text():
            self._panels.notice.hide()
        self._settle_the_loan()
        self.lay_out()
        self.changed.emit()

    def _take_the_window_back(self) -> None:
        for mode in self._modes[::-1]:
            if mode.kind in BORROWERS:
                self.drop(mode)
