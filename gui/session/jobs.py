"""The worker process, and the jobs written for it. Nothing here may import Qt."""

import signal
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from multiprocessing.connection import Connection
from typing import Any

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import IndexedRecord
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.gui.session.memory import return_large_blocks_to_the_system
from crosslens.gui.session.pipe import send

_PROGRESS_EVERY_SECONDS = 0.05


class Reply(Enum):
    PROGRESS = auto()
    RESULT = auto()
    REFUSED = auto()
    CRASHED = auto()
    CANCELLED = auto()


@dataclass(frozen=True)
class Request:
    """With `on_scenario`, the worker's scenario is the first argument. It is sent only when it has changed."""

    number: int
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    reports_progress: bool
    on_scenario: bool
    scenario: Scenario | None


class _Cancelled(BaseException):
    """Not an Exception, so that no job mistakes it for a fault of its own."""


def replay(scenario: Scenario) -> tuple[IndexedRecord, float]:
    """Play a scenario, and say how many seconds of processor time that took."""
    began = time.thread_time()
    journal = play(scenario)
    seconds = time.thread_time() - began
    return journal.indexed(), seconds


def serve(jobs: Connection, cancels: Connection) -> None:
    """Answer requests until the window's end of the pipe closes, however the window ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return_large_blocks_to_the_system()
    scenario = None
    try:
        while True:
            request: Request = jobs.recv()
            scenario = request.scenario or scenario
            send(jobs, _answer(request, scenario, jobs, cancels))
    except (EOFError, OSError):
        return


def _answer(request: Request, scenario: Scenario | None, jobs: Connection, cancels: Connection) -> tuple[Reply, Any]:
    last_report = 0.0

    def progress(fraction: float) -> None:
        nonlocal last_report
        if time.monotonic() - last_report < _PROGRESS_EVERY_SECONDS:
            return
        last_report = time.monotonic()
        while cancels.poll():
            if cancels.recv() == request.number:
                raise _Cancelled
        send(jobs, (Reply.PROGRESS, fraction))

    arguments = (scenario, *request.arguments) if request.on_scenario else request.arguments
    try:
        return Reply.RESULT, request.function(
            *arguments, **({"progress": progress} if request.reports_progress else {})
        )
    except _Cancelled:
        return Reply.CANCELLED, None
    except InputError as error:
        return Reply.REFUSED, str(error)
    except Exception:
        return Reply.CRASHED, traceback.format_exc()
