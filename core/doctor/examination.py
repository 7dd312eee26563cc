"""Runs checks in another process, since a broken library may abort or hang instead of raising an error."""

import multiprocessing
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from importlib.util import find_spec
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Event

from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import counted

REINSTALL = "Install crosslens again, and check that an antivirus program has not removed any of its files."
MOST_SECONDS = 90.0  # For one check. A virus scanner can make the first start very slow.

_POLL_SECONDS = 0.1


class Status(StrEnum):
    OK = "ok"
    ABSENT = "absent"
    FAILED = "failed"


class CheckError(Exception):
    """A check ran, and what it saw was wrong."""


@dataclass(frozen=True)
class Extra:
    """An optional library, and what to do without it."""

    module: str
    advice: str


@dataclass(frozen=True)
class Check:
    """`attempt` is given an empty folder, and says what it did or else raises. `advice` is for when it raises."""

    name: str
    title: str
    attempt: Callable[[Path], str]
    advice: str = REINSTALL
    extra: Extra | None = None


class Finding(Struct, frozen=True):
    """What came of one check."""

    name: str
    title: str
    status: Status
    detail: str
    advice: str | None = None


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise CheckError(f"{what} came out as {found}, and should be {wanted}.")


def is_bundled() -> bool:
    return bool(getattr(sys, "frozen", False))


def failures(findings: Sequence[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.status is Status.FAILED]


def verdict(findings: Sequence[Finding]) -> str:
    if failed := failures(findings):
        return f"{counted(len(failed), 'check')} failed: {', '.join(finding.title for finding in failed)}."
    return "No check failed."


def examine(
    checks: Sequence[Check], stop: Event | None = None, most_seconds: float = MOST_SECONDS
) -> Generator[Finding, None, None]:
    """A finding for each check in turn, until `stop` is set. One that ends its process costs the others nothing."""
    waiting, stop = list(checks), stop or Event()
    try:
        scratch = tempfile.TemporaryDirectory(prefix="crosslens-", ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(f"the checks need a temporary folder, and none can be made: {error}.") from None
    with scratch as folder:
        while waiting and not stop.is_set():
            context = multiprocessing.get_context("spawn")
            pipe, far_end = context.Pipe(duplex=False)
            # Not a daemon, which could not start the processes that some checks try.
            process = context.Process(target=_attempt_all, args=(waiting, Path(folder), far_end))
            process.start()
            far_end.close()
            try:
                while waiting and (finding := _next_finding(pipe, stop, most_seconds)):
                    waiting.pop(0)
                    yield finding
            except TimeoutError:
                process.kill()
                yield _failed(waiting.pop(0), f"It did not finish in {most_seconds:g} seconds.")
            except (EOFError, OSError):
                yield _failed(waiting.pop(0), "It crashed the process that was trying it.")
            finally:
                process.join(0 if waiting else 5)
                process.kill()
                process.join()
                pipe.close()


def _next_finding(pipe: Connection, stop: Event, most_seconds: float) -> Finding | None:
    deadline = time.monotonic() + most_seconds
    while not stop.is_set():
        if pipe.poll(_POLL_SECONDS):
            finding: Finding = pipe.recv()
            return finding
        if time.monotonic() > deadline:
            raise TimeoutError
    return None


def _attempt_all(checks: Sequence[Check], folder: Path, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(BrokenPipeError):
        for check in checks:
            pipe.send(attempt(check, folder))


def attempt(check: Check, folder: Path) -> Finding:
    """Run one check in this process."""
    try:
        if check.extra and not find_spec(check.extra.module):
            lack = f"It needs {check.extra.module}, which is optional and is not here."
            return Finding(check.name, check.title, Status.ABSENT, lack, check.extra.advice)
        return Finding(check.name, check.title, Status.OK, check.attempt(Path(tempfile.mkdtemp(dir=folder))))
    except (CheckError, InputError) as error:
        return _failed(check, str(error)[:1].upper() + str(error)[1:])
    except Exception as error:
        return _failed(check, f"{type(error).__name__}: {error}")


def _failed(check: Check, detail: str) -> Finding:
    return Finding(check.name, check.title, Status.FAILED, detail, check.advice)
