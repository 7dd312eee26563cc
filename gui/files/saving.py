"""Saving the scenario. Nothing unsaved is dropped without asking."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer, Signal

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.session.on_disk import stamp_of
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.teach.game.player import Player
from crosslens.gui.widgets import ask, shortcuts

_TOML_EVENTS = 20_000
_WATCH_MILLISECONDS = 1000
_SCENARIOS = "TOML scenario (*.toml);;JSON scenario (*.json)"


class Saving(Controller):
    """Saves the document, and shows in the window's title whether it has changed since. Watches its file."""

    reload_wanted = Signal()  # The user has already agreed to drop any changes.

    def __init__(self, session: Session, panels: Panels, preferences: Preferences) -> None:
        super().__init__(session, panels)
        self._preferences, self._notice = preferences, panels.notice
        for signal in (session.document.edited, session.document.filed, session.replayed):
            signal.connect(self._retitle)
        # Polled, as the system's notifications miss network drives and files that an editor swaps.
        self._watch = QTimer(self, interval=_WATCH_MILLISECONDS)
        self._watch.timeout.connect(self._look_at_file)
        self._looked_at: object = None
        self._warning = ""

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("save", "&Save", Group.FILE_SAVE, self.save, shortcuts.SAVE),
            Command("save_as", "Save &As…", Group.FILE_SAVE, self.save_as, ("Ctrl+Shift+S",)),
        )

    def start(self) -> None:
        self._retitle()
        self._watch.start()

    def shut_down(self) -> None:
        self._watch.stop()

    def may_discard(self) -> bool:
        """Ask about unsaved changes. False if the user would rather stay, or if saving failed."""
        if self._session.driver and not isinstance(self._session.driver, Player):  # Nobody else is in a solo round.
            self._notice.warn("A round is in play. End it first.")
            return False
        if not self.may_leave_solo_round():
            return False
        if self._session.document.draft is not None and not ask.may_drop_edits(self._panels):
            return False
        if not (self._session.document.unsaved or self._is_the_only_copy()):
            return True
        self._session.playback.pause()
        answer = ask.about_unsaved(self._panels, self._session.scenario.title)
        return answer is ask.Choice.DISCARD or (answer is ask.Choice.SAVE and self.save())

    def may_leave_solo_round(self) -> bool:
        """Ask before dropping a solo round that has begun. Its clock stops meanwhile."""
        if not isinstance(player := self._session.driver, Player):
            return True
        live = player.game.round
        if live.now == live.start and not live.journal.events_of(player.name):
            return True
        player.set_pace(replace(player.pace, running=False))
        return ask.may_drop_round(self._panels)

    def _is_the_only_copy(self) -> bool:
        document = self._session.document
        return bool(document.path and document.seen.digest and not stamp_of(document.path))

    def save(self) -> bool:
        path = self._session.document.path
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        document, scenario = self._session.document, self._session.scenario
        if self._session.journal.published:
            self._notice.warn("A published day is not a scenario. Open a fitted book first, or export its indicators.")
            return False
        ending = ".json" if len(scenario.events) > _TOML_EVENTS else ".toml"
        path = ask.path_to_save(
            self._panels, "Save As", str(document.path or ask.file_name(scenario.title, ending)), _SCENARIOS
        )
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        document, panels = self._session.document, self._panels
        if document.is_at(path) and document.changed_on_disk:
            if not stamp_of(path):
                if not ask.may_write_again(panels, path.name):
                    return False
            elif (choice := ask.about_changed_file(panels, path.name)) is not ask.Conflict.OVERWRITE:
                if choice is ask.Conflict.RELOAD:
                    self.reload_wanted.emit()
                return choice is ask.Conflict.SAVE_AS and self.save_as()
        try:
            saved = document.save(path, lambda: ask.may_lose_layout(panels, path.name))
        except InputError as error:
            self._notice.warn(error)
            return False
        if saved:
            self._notice.hide()
            self._preferences.remember_file(path, self._session.scenario.title)
        return saved

    def _look_at_file(self) -> None:
        """Say once that the file has changed. It is not a question, which would interrupt a talk."""
        document = self._session.document
        if not (path := document.path):
            return
        stamp = stamp_of(path)
        if (state := (path, stamp, document.seen.digest)) == self._looked_at:
            return
        self._looked_at = state
        if document.changed_on_disk:
            self._warning = (
                f"“{path.name}” has changed on disk. File > Reload shows the new version."
                if stamp
                else f"“{path.name}” has been moved or deleted. Save to keep the scenario."
            )
            self._notice.warn(self._warning)
        elif self._warning and self._notice.text.text() == self._warning:
            self._notice.hide()

    def _retitle(self) -> None:
        document, window = self._session.document, self._panels.window()
        name = document.path.name if document.path else document.scenario.title
        window.setWindowTitle(f"{name.replace('[*]', '')}[*] – crosslens")
        window.setWindowModified(document.unsaved)
        self._panels.header.clock.show_busy(self._session.replaying)
