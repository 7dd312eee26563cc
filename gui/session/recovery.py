"""Keeps unsaved edits in a log, and finds the logs that a crash left behind."""

import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from crosslens.gui.session.document import Document
from crosslens.gui.session.edit_log import EditLog
from crosslens.gui.session.session import AFTER_THE_PAINT_MILLISECONDS

_ENDING = ".edits"


def _lock_for(log: Path) -> QLockFile:
    lock = QLockFile(str(log.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # A lock is stale only once its process has gone, however old it is.
    return lock


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self._log = EditLog(folder / f"{uuid.uuid4().hex}{_ENDING}")
        self._lock = _lock_for(self._log.path)
        self._warned = False
        self._soon = QTimer(self, singleShot=True, interval=2 * AFTER_THE_PAINT_MILLISECONDS)
        self._soon.timeout.connect(self.write)
        document.edited.connect(self._soon.start)
        document.drafted.connect(self._soon.start)
        document.lending.connect(self.write)
        document.filed.connect(self._start_over)

    def left_behind(self) -> Iterator[Path]:
        """The logs of windows that are no longer running, newest first."""
        with suppress(OSError):
            for log in sorted(self._folder.glob(f"*{_ENDING}"), key=lambda log: -log.stat().st_mtime):
                if log != self._log.path and (lock := _lock_for(log)).tryLock(0):
                    try:
                        yield log
                    finally:
                        lock.unlock()

    def write(self) -> None:
        self._soon.stop()
        document = self._document
        if document.is_lent:  # The log keeps the work that was set aside.
            return
        if not document.unsaved and document.draft is None:
            self._log.discard()
            return
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            self._log.append(document.draft or document.written, document.path, document.seen.digest, document.typed)
        except OSError as error:
            if not self._warned:
                self._warned = True
                self.failed.emit(f"Edits cannot be kept for recovery in {self._folder} ({error.strerror}). Save often.")

    def close(self) -> None:
        self._soon.stop()
        self._log.discard()
        self._lock.unlock()

    def _start_over(self) -> None:
        if not self._document.is_lent:
            self._log.discard()
            self.write()
