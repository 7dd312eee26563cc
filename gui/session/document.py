"""The scenario being worked on, where it is saved, and its history of edits."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from crosslens.core.exchange.model.errors import located
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.disk import remove_abandoned_drafts, write_atomically
from crosslens.core.files.scenarios.file import encode_scenario, ending_of, reencode_scenario
from crosslens.core.teaching.lessons.rehearsal import as_written
from crosslens.gui.session.on_disk import Seen, look_at
from crosslens.gui.session.typed import Typed

UNDO_LIMIT = 100


class Undoable(QUndoCommand):
    def __init__(self, text: str, do: Callable[[], None], undo: Callable[[], None]) -> None:
        super().__init__(text)
        self._do, self._undo = do, undo

    def redo(self) -> None:
        self._do()

    def undo(self) -> None:
        self._undo()


@dataclass
class _Version:
    """The scenario after one undo step: as the edit left it, and as it is once the market has answered."""

    as_edited: Scenario
    scenario: Scenario
    reaction_due: bool | None = None


class Document(QObject):
    """`baseline` is what Reset returns to: the scenario as last opened, saved or authored. A built-in has no path."""

    edited = Signal()
    drafted = Signal()
    filed = Signal()  # Opened or saved.

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.history.setUndoLimit(UNDO_LIMIT)
        self.baseline = Scenario()
        self._version = _Version(self.baseline, self.baseline)
        self.path: Path | None = None
        self.draft: Scenario | None = None
        self.typed: Typed | None = None
        self._saved: Scenario | None = self.scenario
        self.seen = Seen()
        self._held: Scenario | None = None  # What `seen.data` reads as, where that is known.
        self._digests: dict[Path, str] = {}  # For a scenario that is put aside and comes back, as around a game.

    @property
    def scenario(self) -> Scenario:
        return self._version.scenario

    @property
    def as_edited(self) -> Scenario:
        """The scenario that the last edit gave, before any `amend`."""
        return self._version.as_edited

    @property
    def reaction_due(self) -> bool | None:
        """Whether the last edit is still to get a fresh reaction (True) or to lose its old one (False)."""
        return self._version.reaction_due

    @property
    def written(self) -> Scenario:
        """What Save writes. Playing a lesson changes the scenario, but not this."""
        return as_written(self.scenario, self.baseline)

    @property
    def unsaved(self) -> bool:
        return self.written != self._saved

    @property
    def changed_on_disk(self) -> bool:
        """Whether the file is no longer as this window read or wrote it, or is gone."""
        return self.path is not None and look_at(self.path).digest != self.seen.digest

    def keep_draft(self, draft: Scenario | None, typed: Typed | None = None) -> None:
        """Note what the open editor holds, so that a crash does not lose it. `typed` is to be laid over `draft`."""
        self.draft, self.typed = draft, typed
        self.drafted.emit()

    def load(self, scenario: Scenario, path: Path | None, *, unsaved: bool = False, digest: str | None = None) -> None:
        """`digest` is that of the file from which the scenario came, which may have changed since."""
        self.history.clear()
        self._version, self.baseline = _Version(scenario, scenario), scenario
        self.path, self._saved, self.seen = path, None if unsaved else scenario, Seen()
        self._held = self._saved
        if path:
            now = look_at(path)
            self._digests[path] = self._digests.get(path, now.digest) if digest is None else digest
            self.seen = Seen(self._digests[path], now.data)
            self._held = self._saved if self.seen.digest == now.digest else None
            remove_abandoned_drafts(path.parent)
        self.filed.emit()

    def edit(
        self, text: str, scenario: Scenario, baseline: Scenario | None = None, reaction_due: bool | None = None
    ) -> None:
        """An edit by the author, unlike an order tried out, also gives a new `baseline`."""
        before, after = (self._version, self.baseline), _Version(scenario, scenario, reaction_due)

        def become(version: _Version, written: Scenario | None) -> None:
            self._version = version
            if baseline and written:
                self.baseline = written
            self.edited.emit()

        self.history.push(Undoable(text, lambda: become(after, baseline), lambda: become(*before)))

    def amend(self, answered: Scenario) -> None:
        """Put the reaction that was due into the same undo step as the edit that it answers."""
        self._version.scenario, self._version.reaction_due = answered, None
        self.edited.emit()

    def save(self, path: Path, may_lose_layout: Callable[[], bool] = lambda: False) -> bool:
        """Write the file with its comments and layout, or without them if that is allowed. Returns whether it was.

        Raises InputError, and changes nothing, if the file cannot be written."""
        written, old, is_same_file = self.written, self.seen.data, self.is_at(path)
        data: bytes | None = None
        with located(f"{path}: not saved"):
            ending = ending_of(path)
            if old and is_same_file and written == self._held:
                data = old
            elif old and self.path and ending == self.path.suffix.lower():
                data = reencode_scenario(written, path, old, self._held)
            if data is None:
                data = encode_scenario(written, ending)
                if old and is_same_file and not may_lose_layout():
                    return False
        if data != look_at(path).data:
            write_atomically(path, data)
        self.path, self.seen = path, Seen.of(data)
        self._digests[path] = self.seen.digest
        self.baseline = self._saved = self._held = written
        self.filed.emit()
        return True

    def is_at(self, path: Path) -> bool:
        return self.path is not None and os.path.realpath(path) == os.path.realpath(self.path)
