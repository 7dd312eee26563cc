"""The switch for whether the market answers the user's submitted orders."""

from collections.abc import Sequence

from crosslens.gui.session.document import Undoable
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.session.reaction import can_react
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell


class Reacting(Controller):
    """Keeps the command, the panel's toggle, the session and the preference in step."""

    def __init__(self, shell: Shell, preferences: Preferences) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._preferences, self._toggle = preferences, panels.what_if.others_react
        self._toggle.clicked.connect(self.switch)
        session.replayed.connect(self._offer)

    def commands(self) -> Sequence[MenuItem]:
        text, session = "Others React to &My Orders", self._session
        return (Command("react", text, self.switch, (), self._why_not, lambda: session.reacting),)

    def start(self) -> None:
        self._set(self._preferences.others_react)
        self._offer()

    def switch(self) -> None:
        """Flip the switch, and add or take out the reaction, as one undo step."""
        session, history = self._session, self._session.document.history
        on = not session.reacting
        text = "Let others react" if on else "Stop others reacting"
        history.beginMacro(text)
        history.push(Undoable(text, lambda: self._set(on), lambda: self._set(not on)))
        refusal = session.edit(text, session.scenario)
        history.endMacro()
        if refusal:
            self._panels.notice.warn(refusal)

    def _set(self, on: bool) -> None:
        self._session.reacting = self._preferences.others_react = on
        self._toggle.setChecked(on)

    def _offer(self) -> None:
        self._toggle.setVisible(self._why_not() is None)

    def _why_not(self) -> str | None:
        if self._session.live:
            return "not while the day is live."
        return self._why_not_editable() or (
            None if can_react(self._session.scenario) else "not in a written scenario or a lesson."
        )
