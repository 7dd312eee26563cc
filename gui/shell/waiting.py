"""The progress bar, with Cancel, behind which the user waits for a job."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QProgressBar

from crosslens.gui.session.worker import Job, Worker
from crosslens.gui.widgets.basics import label
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.themed import Themed


class WaitingDialog(Dialog):
    def __init__(self, parent: Themed, title: str, *, measured: bool) -> None:
        super().__init__(parent, "crosslens")
        self.bar = QProgressBar(textVisible=False, maximum=1000 if measured else 0)
        self.bar.setAccessibleName(title)
        self.lay_out(label(f"{title}…", wrap=True), self.bar, buttons=[], size=(420, 100))

    def advance(self, fraction: float) -> None:
        self.bar.setValue(round(1000 * fraction))


def wait_behind_a_bar(parent: Themed, worker: Worker, channel: str, job: Job) -> None:
    """Open the bar for a job that is about to start. Unless the job is measured, Cancel has to end its process."""
    for earlier in parent.window().findChildren(WaitingDialog):
        if earlier.isVisible():  # One bar at a time.
            earlier.reject()
    dialog = WaitingDialog(parent, job.title, measured=job.measured)

    def closing(then: Callable[[Any], None]) -> Callable[[Any], None]:
        def finish(value: Any) -> None:
            dialog.accept()
            then(value)

        return finish

    dialog.rejected.connect(lambda: worker.cancel(channel, at_once=not job.measured))
    job.done, job.refused = closing(job.done), closing(job.refused)
    job.progress = dialog.advance if job.measured else None
    dialog.open()
