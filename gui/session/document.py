"""The scenario being worked on, where it is saved, and its history of edits."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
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


@dataclass
class Work:
    """One scenario with its file and its history. The user's is set aside whole while a mode borrows the window."""

    version: _Version
    baseline: Scenario
    path: Path | None = None
    saved: Scenario | None = None
    seen: Seen = field(default_factory=Seen)
    held: Scenario | None = None  # What `seen.data` reads as, where that is known.
    saves: int = 0
    is_trial: bool = False  # Made from market data, so orders that are tried on it are nothing to save.
    history: QUndoStack = field(default_factory=QUndoStack)

    @classmethod
    def on(cls, scenario: Scenario) -> "Work":
        return cls(_Version(scenario, scenario), scenario, saved=scenario, held=scenario)


class Document(QObject):
    """The scenario on show. While it `is_lent`, that is a mode's own, and nothing here touches the user's."""

    edited = Signal()
    drafted = Signal()
    filed = Signal()  # Opened or saved.
    lending = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._work, self.is_lent = Work.on(Scenario()), False
        self.draft: Scenario | None = None
        self.typed: Typed | None = None

    @property
    def scenario(self) -> Scenario:
        return self._work.version.scenario

    @property
    def baseline(self) -> Scenario:
        """What Drop My Changes returns to: the scenario as it was last opened, saved or authored."""
        return self._work.baseline

    @property
    def path(self) -> Path | None:
        return self._work.path

    @property
    def seen(self) -> Seen:
        return self._work.seen

    @property
    def history(self) -> QUndoStack:
        return self._work.history

    @property
    def as_edited(self) -> Scenario:
        """The scenario that the last edit gave, before any `amend`."""
        return self._work.version.as_edited

    @property
    def reaction_due(self) -> bool | None:
        """Whether the last edit is still to get a fresh reaction (True) or to lose its old one (False)."""
        return self._work.version.reaction_due

    @property
    def written(self) -> Scenario:
        """What Save writes. Playing a lesson changes the scenario, but not this."""
        return as_written(self.scenario, self.baseline)

    @property
    def unsaved(self) -> bool:
        work = self._work
        return (self.baseline if work.is_trial and not work.path else self.written) != work.saved

    @property
    def changed_on_disk(self) -> bool:
        """Whether the file is no longer as this window read or wrote it, or is gone."""
        return self.path is not None and look_at(self.path).digest != self.seen.digest

    def mark_as_trial(self) -> None:
        """Until the scenario is saved, only an author's edits count as changes."""
        self._work.is_trial = True

    def keep_draft(self, draft: Scenario | None, typed: Typed | None = None) -> None:
        """Note what the open editor holds, so that a crash does not lose it. `typed` is to be laid over `draft`."""
        self.draft, self.typed = draft, typed
        self.drafted.emit()

    def set_aside(self) -> Work:
        self.lending.emit()
        work, self._work, self.is_lent = self._work, Work.on(self.scenario), True
        return work

    def take_back(self, work: Work) -> None:
        self.history.clear()
        self._work, self.is_lent = work, False

    def load(self, scenario: Scenario, path: Path | None, *, unsaved: bool = False, digest: str | None = None) -> None:
        """Start on a scenario. `digest` is that of its file as it was read, which may have changed since."""
        self.history.clear()
        work = self._work = Work.on(scenario)
        if unsaved:
            work.saved = work.held = None
        if path:
            now = look_at(path)
            work.path, work.seen = path, Seen(now.digest if digest is None else digest, now.data)
            work.held = work.saved if work.seen.digest == now.digest else None
            remove_abandoned_drafts(path.parent)
        self.filed.emit()

    def edit(
        self, text: str, scenario: Scenario, baseline: Scenario | None = None, reaction_due: bool | None = None
    ) -> None:
        """Make one undo step. An edit by the author, unlike an order tried out, also gives a new `baseline`."""
        work, saves = self._work, self._work.saves
        before, after = (work.version, work.baseline), _Version(scenario, scenario, reaction_due)

        def become(version: _Version, written: Scenario | None) -> None:
            work.version = version
            if baseline and written and work.saves == saves:  # A later save has set a newer baseline.
                work.baseline = written
            self.edited.emit()

        self.history.push(Undoable(text, lambda: become(after, baseline), lambda: become(*before)))

    def amend(self, answered: Scenario) -> None:
        """Put the reaction that was due into the same undo step as the edit that it answers."""
        self._work.version.scenario, self._work.version.reaction_due = answered, None
        self.edited.emit()

    def save(self, path: Path, may_lose_layout: Callable[[], bool] = lambda: False) -> bool:
        """Write the file with its comments and layout, or without them if that is allowed. Returns whether it was.

        Raises InputError, and changes nothing, if the file cannot be written."""
        written, old, is_same_file = self.written, self.seen.data, self.is_at(path)
        data: bytes | None = None
        with located(f"{path}: not saved"):
            ending = ending_of(path)
            if old and is_same_file and written == self._work.held:
                data = old
            elif old and self.path and ending == self.path.suffix.lower():
                data = reencode_scenario(written, path, old, self._work.held)
            if data is None:
                data = encode_scenario(written, ending)
                if old and is_same_file and not may_lose_layout():
                    return False
        if data != look_at(path).data:
            write_atomically(path, data)
        work = self._work
        work.path, work.seen, work.saves = path, Seen.of(data), work.saves + 1
        work.baseline = work.saved = work.held = written
        self.filed.emit()
        return True

    def is_at(self, path: Path) -> bool:
        return self.path is not None and os.path.realpath(path) == os.path.realpath(self.path)
