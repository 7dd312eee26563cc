"""Everything that `crosslens doctor` tries. Qt is loaded only inside a check, as it may be what is broken."""

from functools import partial
from importlib import import_module
from pathlib import Path

from crosslens.core.doctor.examination import Check
from crosslens.core.doctor.processes import BLOCKED, PROCESS_CHECKS
from crosslens.core.doctor.readers import FILE_CHECKS
from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.app.preflight import require_display, require_offscreen


def _with_qt(trial: str, folder: Path, *, needs_display: bool = False) -> str:
    try:
        require_display()
    except InputError:
        if needs_display:
            raise
        require_offscreen()
    # By name, because the window that it opens holds the Help menu, which shows this list.
    return str(getattr(import_module("crosslens.gui.app.trials"), trial)(folder))


CHECKS = (
    Check(
        "window",
        "Window",
        partial(_with_qt, "window", needs_display=True),
        "If the reason above names no cure, update the graphics driver, then install crosslens again.",
    ),
    Check("fonts", "Fonts", partial(_with_qt, "fonts"), "Install a font such as Liberation Sans or DejaVu Sans."),
    Check("pictures", "PDF and SVG", partial(_with_qt, "pictures")),
    Check("worker", "Background work", partial(_with_qt, "worker"), BLOCKED),
    Check(
        "data_folder",
        "Data folder",
        partial(_with_qt, "data_folder"),
        "Make that folder writable, or free some space. Until then, a crash loses edits and no class can be hosted.",
    ),
    *PROCESS_CHECKS,
    *FILE_CHECKS,
)
