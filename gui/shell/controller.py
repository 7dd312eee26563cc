"""The base class of the controllers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import MenuItem
from crosslens.gui.shell.commands import Commands
from crosslens.gui.shell.modes import ModeStack
from crosslens.gui.shell.panels import Panels


@dataclass(frozen=True)
class Shell:
    """What every feature is given."""

    session: Session
    panels: Panels
    modes: ModeStack
    commands: Commands


class Controller(QObject):
    """Runs one feature: declares its commands and its mode, and connects its widgets to the session.

    A controller that needs another takes it as an argument. None imports the main window."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.session)
        self._session, self._panels, self._modes = shell.session, shell.panels, shell.modes
        self._commands = shell.commands

    def commands(self) -> Sequence[MenuItem]:
        """Declare what the feature puts in the menus. Called once."""
        return ()

    def start(self) -> None:
        """Show the feature's first state, once the window is assembled."""

    def shut_down(self) -> None:
        """Stop whatever is running, as the window closes."""

    def _why_not_editable(self) -> str | None:
        return (
            "a real day has no orders to show. Choose Trade > Make Up a Book first."
            if self._session.journal.published
            else None
        )

    def _why_not_settled(self) -> str | None:
        """For a command that reads the journal, which lags the scenario while a slow one replays."""
        return self._why_not_editable() or ("wait for the replay to finish." if self._session.replaying else None)

    def _attempt(self, action: Callable[[], object]) -> bool:
        """Run an action, and return whether it worked. Bad input is shown as a notice."""
        try:
            action()
        except InputError as error:
            self._panels.notice.warn(error)
            return False
        return True
