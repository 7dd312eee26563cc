"""Running a job in the worker behind a progress bar with Cancel."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QProgressBar

from crosslens.gui.session.worker import Job, Worker
from crosslens.gui.widgets.basics import label
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.themed import Themed

_CHANNEL = "waiting"


class WaitingDialog(Dialog):
    def __init__(self, parent: Themed, title: str, *, measured: bool) -> None:
        super().__init__(parent, "crosslens")
        self.bar = QProgressBar(textVisible=False, maximum=1000 if measured else 0)
        self.bar.setAccessibleName(title)
        self.lay_out(label(f"{title}…", wrap=True), self.bar, buttons=[], size=(420, 100))

    def advance(self, fraction: float) -> None:
        self.bar.setValue(round(1000 * fraction))


def run_with_progress(
    parent: Themed,
    worker: Worker,
    title: str,
    function: Callable[..., Any],
    arguments: tuple[Any, ...],
    done: Callable[[Any], None],
    refused: Callable[[str], None],
    *,
    measured: bool = False,
    repeatable: bool = True,
) -> None:
    """With `measured`, the function takes `progress=`. Without it, Cancel has to end the worker's process."""
    for earlier in parent.window().findChildren(WaitingDialog):
        if earlier.isVisible():  # Its job is about to be replaced, so nothing else would ever close it.
            earlier.reject()
    dialog = WaitingDialog(parent, title, measured=measured)

    def closing(then: Callable[[Any], None]) -> Callable[[Any], None]:
        def finish(value: Any) -> None:
            dialog.accept()
            then(value)

        return finish

    dialog.rejected.connect(lambda: worker.cancel(_CHANNEL, at_once=not measured))
    progress = dialog.advance if measured else None
    worker.submit(_CHANNEL, Job(function, arguments, closing(done), closing(refused), None, progress, repeatable))
    dialog.open()
