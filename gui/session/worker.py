"""Long work runs in one other process, as a busy Python thread would starve the window."""

import multiprocessing
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from PySide6.QtCore import QObject, Signal

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.gui.session.cost import if_quick
from crosslens.gui.session.jobs import Reply, Request, serve
from crosslens.gui.session.memory import return_large_blocks_to_the_system
from crosslens.gui.session.pipe import receive

_TRIES = 3
_STOPPED = "The background process stopped {when}, perhaps for lack of memory."
_KEEPS_STOPPING = _STOPPED.format(when=f"{_TRIES} times over this work")
_CUT_SHORT = _STOPPED.format(when="part of the way through") + " Some files may have been written; try again."
_numbers = count(1)


@dataclass(eq=False)
class Job:
    """Calls `function(*arguments)`, with `scenario` first if there is one and `progress=` if that is listened to.

    If the process dies, the job starts again in a new one, unless it writes files and so is not `repeatable`. When
    that is given up, `lost` is told, or else `refused`.

    A `quick` job is tried in the window first. One with a `title` waits behind a bar with Cancel, which fills if the
    function is `measured`, and so takes `progress=`.
    """

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    done: Callable[[Any], None]
    refused: Callable[[str], None]
    scenario: Scenario | None = None
    progress: Callable[[float], None] | None = None
    repeatable: bool = True
    lost: Callable[[str], None] | None = None
    quick: bool = False
    title: str = ""
    measured: bool = False
    deaths: int = 0
    number: int = field(default_factory=lambda: next(_numbers))


class Worker(QObject):
    """Each channel holds one job. A newer one replaces it, and the older one's result is dropped."""

    waiting = Signal(str, object)  # A job with a title is about to go to the process, on this channel.
    _replied = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wanted: dict[str, Job] = {}
        self._running: Job | None = None
        self._process: BaseProcess | None = None
        self._exchange: threading.Thread | None = None
        self._scenario_there: Scenario | None = None
        self._replied.connect(self._receive)

    @property
    def idle(self) -> bool:
        return not self._wanted and self._running is None

    def start(self) -> None:
        if self._process is None:
            return_large_blocks_to_the_system()
            context = multiprocessing.get_context("spawn")
            self._jobs, their_jobs = context.Pipe()
            their_cancels, self._cancels = context.Pipe(duplex=False)
            self._process = context.Process(target=serve, args=(their_jobs, their_cancels), daemon=True)
            self._process.start()
            their_jobs.close()
            their_cancels.close()

    def submit(self, channel: str, job: Job) -> None:
        """Start a job. This is the one way to do so, however long it takes."""
        self.cancel(channel)
        if job.quick and _done_at_once(job):
            return
        if job.title:
            self.waiting.emit(channel, job)
        self._wanted[channel] = job
        self._run_next()

    def cancel(self, channel: str, *, at_once: bool = False) -> None:
        """A running job stops at its next report of progress. `at_once` ends the process instead."""
        job = self._wanted.pop(channel, None)
        if job and job is self._running and at_once:
            self._end_process()
            self._run_next()
        elif job and job is self._running and job.progress:
            with suppress(OSError):
                self._cancels.send(job.number)

    def stop(self) -> None:
        self._wanted.clear()
        self._end_process()

    def _end_process(self) -> None:
        if self._process:
            self._process.kill()
            self._process.join()
            if self._exchange:
                self._exchange.join()
            self._jobs.close()
            self._cancels.close()
        self._process = self._running = self._scenario_there = self._exchange = None

    def _run_next(self) -> None:
        if self._running or not self._wanted:
            return
        if self._process and not self._process.is_alive():
            self._end_process()
        self.start()
        job = self._running = next(iter(self._wanted.values()))
        unsent = None if job.scenario is self._scenario_there else job.scenario
        self._scenario_there = job.scenario or self._scenario_there
        request = Request(job.number, job.function, job.arguments, bool(job.progress), bool(job.scenario), unsent)
        self._exchange = threading.Thread(target=self._converse, args=(self._jobs, job, request), daemon=True)
        self._exchange.start()

    def _converse(self, pipe: Connection, job: Job, request: Request) -> None:
        """On a thread of its own, which spends its time waiting on the pipe."""
        try:
            pipe.send(request)
            reply = Reply.PROGRESS
            while reply is Reply.PROGRESS:
                reply, value = receive(pipe)
                self._replied.emit(job, reply, [value])
        except (EOFError, OSError):
            self._replied.emit(job, None, [None])

    def _receive(self, job: Job, reply: Reply | None, boxed: list[Any]) -> None:
        if job is not self._running:
            return
        channel = next((name for name, wanted in self._wanted.items() if wanted is job), None)
        if reply is Reply.PROGRESS:
            if channel and job.progress:
                job.progress(boxed[0])
            return
        if reply is None:
            self._end_process()
            job.deaths += 1
            if job.repeatable and job.deaths < _TRIES:
                self._run_next()
                return
        self._running = None
        self._wanted.pop(channel or "", None)
        self._run_next()
        if channel and reply is Reply.RESULT:
            job.done(boxed[0])
        elif channel and reply is Reply.CRASHED:
            job.refused("Something went wrong in the background, and the work was not finished.")
            raise RuntimeError(f"in the worker process:\n{boxed[0]}")
        elif channel and reply is None and job.lost:
            job.lost(_KEEPS_STOPPING)
        elif channel and reply is None:
            job.refused(f"{_KEEPS_STOPPING} Close other programs and try again." if job.repeatable else _CUT_SHORT)
        elif channel:
            job.refused(boxed[0])


def _done_at_once(job: Job) -> bool:
    """Do a job in the window. One on a scenario is given up if it runs out of time."""
    scenario = job.scenario
    try:
        if scenario:
            boxed = if_quick(scenario, lambda: [job.function(scenario, *job.arguments)])
        else:
            boxed = [job.function(*job.arguments)]
    except InputError as error:
        job.refused(str(error))
        return True
    if boxed:
        job.done(boxed[0])
    return bool(boxed)
