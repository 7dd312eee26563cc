"""Starts the window's worker and the class's server from a process that has already imported them.

Each is still a new process with nothing of the test's in it, but is ready in a tenth of the time. The tests that run
crosslens as a command, such as `doctor`, start both as a user's copy does.
"""

import multiprocessing
from types import SimpleNamespace

from crosslens.core.teaching.classroom import control
from crosslens.gui.session import worker

_PRELOADED = [
    "crosslens.core.files.feeds.every_symbol",
    "crosslens.core.teaching.classroom.hosting",
    "crosslens.core.whatif.basket",
    "crosslens.gui.session.jobs",
    "crosslens.gui.session.preview_jobs",
    "pytest",  # A new process imports the main module.
]


def use_fork_server(monkeypatch):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    for module in (control, worker):
        monkeypatch.setattr(module, "multiprocessing", SimpleNamespace(get_context=lambda _: context))
