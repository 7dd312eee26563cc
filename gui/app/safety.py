"""Keeps work from being lost: recovers it after a crash, and carries on after an unexpected exception."""

import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.app.main_window import MainWindow
from crosslens.gui.session.edit_log import recover
from crosslens.gui.session.recovery import Recovery
from crosslens.gui.widgets import ask

_LARGEST_ERROR_LOG = 1_000_000


class Safety:
    def __init__(self, window: MainWindow, folder: Path) -> None:
        self._window = window
        self.error_log = folder / "errors.log"
        self.recovery = Recovery(window.session.document, folder / "recovery")
        self.recovery.failed.connect(window.panels.notice.warn)
        window.lab.pins_folder = folder / "pins"

    def offer_recovery(self) -> bool:
        """Offer to restore the edits that a crash left, and return whether they were.

        A log is deleted only once it is restored or the user discards it."""
        window = self._window
        for log in self.recovery.left_behind():
            try:
                scenario, path, digest, typed = recover(log)
            except InputError as error:
                window.panels.notice.warn(f"Unsaved edits could not be restored. {error}")
                with suppress(OSError):
                    log.rename(log.with_suffix(".unreadable"))
                continue
            answer = ask.about_recovery(window, scenario.title)
            if answer is ask.Choice.SAVE:
                window.session.open(scenario, path, unsaved=True, digest=digest)
                if typed:
                    window.authoring.edit().restore(typed)
                    self.recovery.write()
            if answer is not ask.Choice.CANCEL:
                log.unlink(missing_ok=True)
            if answer is ask.Choice.SAVE:
                return True
        return False

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """Log an exception and tell the user, in place of sys.excepthook.

        The message is not modal, and the scenario can still be saved."""
        details = "".join(traceback.format_exception(kind, error, trace))
        where = f"The details are in {self.error_log}."
        try:
            self.error_log.parent.mkdir(parents=True, exist_ok=True)
            full = self.error_log.exists() and self.error_log.stat().st_size > _LARGEST_ERROR_LOG
            with self.error_log.open("w" if full else "a", encoding="utf-8", errors="replace") as log:
                log.write(f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S}\n{details}\n")
        except OSError:
            traceback.print_exception(kind, error, trace)
            where = "The details are on standard error."
        message = f"Something went wrong ({kind.__name__}). Your scenario is intact and can be saved. {where}"
        self._window.session.playback.timer.stop()
        # Not at once, as this may be the middle of a paint.
        QTimer.singleShot(0, self._window, lambda: self._window.panels.notice.warn(message))

    def close(self) -> None:
        self.recovery.close()
