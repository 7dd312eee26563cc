"""The three workspaces, and the keys that mean something different in each mode."""

from collections.abc import Sequence
from functools import partial

from crosslens.core.exchange.explain.stepping import Stride
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.focus import takes_input
from crosslens.gui.shell.layout import EXPLANATION, MARKET, ORDER_ENTRY, Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.panels import Pose
from crosslens.gui.widgets import shortcuts

_COMMON = MARKET | Layout.CONTROLS | Layout.AUDIENCE | Layout.FILLS | EXPLANATION
_LAYOUTS = {
    Kind.EXPLORE: Layout.STORY | _COMMON | ORDER_ENTRY | Layout.SIDE,
    Kind.TEACH: Layout.STORY | _COMMON | Layout.SIDE | Layout.TEACH_BAND,
    Kind.TRADE: _COMMON | ORDER_ENTRY | Layout.LAB | Layout.BOARD | Layout.TRADE_BAND,
}


class Workspaces(Controller):
    """Keeps a workspace at the bottom of the stack. Each remembers its own tabs until another scenario opens."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._poses: dict[Kind, Pose] = {}
        switch = shell.panels.header.workspace
        switch.chosen.connect(lambda: self._choose(switch.value()))
        shell.modes.changed.connect(self._light_the_switch)
        shell.session.opened.connect(self._poses.clear)

    def commands(self) -> Sequence[MenuItem]:
        def go_to(number: int, kind: Kind) -> Command:
            why_not = partial(self._modes.why_not, kind)
            return Command(
                kind.name.lower(), kind.name.title(), partial(self.go_to, kind), (f"Ctrl+{number}",), why_not
            )

        return (
            *(go_to(number, kind) for number, kind in enumerate(_LAYOUTS, 1)),
            Command("next_step", "&Next Step", partial(self.step, 1), shortcuts.NEXT_STEP),
            Command("previous_step", "Pre&vious Step", partial(self.step, -1), shortcuts.PREVIOUS_STEP),
            Command("back", "&Back", self.back, ("Esc",)),
        )

    def start(self) -> None:
        self._modes.enter(self._mode(Kind.EXPLORE))

    def go_to(self, kind: Kind) -> bool:
        """Switch workspace, and return whether the window is now in it. The scenario and the ticket stay."""
        modes, panels, before = self._modes, self._panels, self._modes.workspace
        if kind is before:
            return True

        def begin() -> None:
            self._poses[before] = panels.pose()
            panels.strike(self._poses.get(kind, Pose()))

        return modes.enter(self._mode(kind), begin)

    def step(self, direction: int) -> None:
        """Hand a press of the clicker to the highest mode that takes it."""
        next(mode.step for mode in self._modes.from_the_top() if mode.step)(direction)

    def back(self) -> None:
        """Leave one thing, the innermost: a field or its bar, a message, a mode, or else what was called up."""
        panels = self._panels
        mode = next((each for each in self._modes.from_the_top() if each.leaves_on_escape), None)
        if mode and mode.kind in (Kind.WELCOME, Kind.TOUR):  # Their buttons hold the focus.
            self._modes.leave(mode)
        elif panels.rewrite.isVisible():
            panels.rewrite.dismissed.emit()
        elif editing := [table for table in (panels.orders, panels.my_orders) if table.changing]:
            editing[0].end_change()
        elif takes_input(panels.window().focusWidget()):
            pass
        elif panels.notice.isVisible():
            panels.notice.hide()
        elif mode:
            self._modes.leave(mode)
        else:
            panels.put_away()
        panels.rest_focus()

    def _mode(self, kind: Kind) -> Mode:
        return Mode(kind, lambda _: _LAYOUTS[kind], step=self._step_through_the_day)

    def _step_through_the_day(self, direction: int) -> None:
        if not self._panels.step_through_fills(direction):
            self._session.step(Stride.PHASE, direction)

    def _choose(self, name: str) -> None:
        self._commands.run(name)
        self._light_the_switch()

    def _light_the_switch(self) -> None:
        self._panels.header.workspace.set_value(self._modes.workspace.name.lower())
