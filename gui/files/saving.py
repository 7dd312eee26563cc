"""Saving the scenario. Nothing unsaved is dropped without asking."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer, Signal

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.session.on_disk import stamp_of
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.widgets import ask, shortcuts

_TOML_EVENTS = 20_000
_WATCH_MILLISECONDS = 1000
_SCENARIOS = "TOML scenario (*.toml);;JSON scenario (*.json)"


class Saving(Controller):
    """Saves the document, and shows in the window's title whether it has changed since. Watches its file."""

    reload_wanted = Signal()  # The user has already agreed to drop any changes.

    def __init__(self, shell: Shell, preferences: Preferences) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._preferences, self._notice = preferences, panels.notice
        for signal in (session.document.edited, session.document.filed, session.replayed, session.switched):
            signal.connect(self._retitle)
        # Polled, as the system's notifications miss network drives and files that an editor swaps.
        self._watch = QTimer(self, interval=_WATCH_MILLISECONDS)
        self._watch.timeout.connect(self._look_at_file)
        self._looked_at: object = None
        self._warning = ""

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("save", "&Save", self.save, shortcuts.SAVE),
            Command("save_as", "Save &As…", self.save_as, ("Ctrl+Shift+S",)),
        )

    def start(self) -> None:
        self._retitle()
        self._watch.start()

    def shut_down(self) -> None:
        self._watch.stop()

    def may_discard(self) -> bool:
        """Make way for another scenario. False if a mode refuses, if the user would rather stay, or if saving fails."""
        return self._modes.make_way(Kind.OPENING) and self.may_drop_changes()

    def may_drop_changes(self) -> bool:
        """Ask about any unsaved changes to the scenario on show."""
        if self._session.document.draft is not None and not ask.may_drop_edits(self._panels):
            return False
        if not (self._session.document.unsaved or self._is_the_only_copy()):
            return True
        self._session.playback.pause()
        choice = ask.about_unsaved(self._panels, self._name)
        return choice is ask.Choice.DISCARD or (choice is ask.Choice.SAVE and self.save())

    @property
    def _name(self) -> str:
        document = self._session.document
        return document.path.name if document.path else self._session.shown_journal.scenario.title

    def _is_the_only_copy(self) -> bool:
        document = self._session.document
        return bool(document.path and document.seen.digest and not stamp_of(document.path))

    def save(self) -> bool:
        path = self._session.document.path
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        document, scenario = self._session.document, self._session.scenario
        if self._session.journal.published:
            self._notice.warn("A real day is not a scenario. Make up a book first, or export its indicators.")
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
                f"“{path.name}” has changed on disk."
                if stamp
                else f"“{path.name}” has been moved or deleted. Save to keep the scenario."
            )
            self._notice.warn(self._warning)
            if stamp:
                self._notice.offer("Reload", lambda: self._commands.run("reload"))
        elif self._warning and self._notice.text.text() == self._warning:
            self._notice.hide()

    def _retitle(self) -> None:
        document, window = self._session.document, self._panels.window()
        self._panels.header.clock.show_busy(self._session.replaying)
        if document.is_lent:  # The title stays that of the user's own work.
            return
        window.setWindowTitle(f"{self._name.replace('[*]', '')}[*] – crosslens")
        window.setWindowModified(document.unsaved)
