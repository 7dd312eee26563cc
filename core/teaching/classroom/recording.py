"""A round on disk while it is played, and its recovery if the server never saw the close."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from filelock import FileLock
from msgspec.structs import replace

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.disk import reading, write_atomically
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario, load_scenario, save_scenario

UNFINISHED = ".unfinished.json"
_LOCK = ".hosting"
_EVENTS_BEGIN = re.compile(rb'"events":\[\n|\nevents = \[\n')


class Recording:
    """A scenario file that grows with a round. Each write ends the list of events again, so that it always opens.

    It grows at `draft`, and is at `path` once finished. They may be the same.
    """

    def __init__(self, journal: Journal, path: Path, draft: Path) -> None:
        self.path, self._draft, self._journal = path, draft, journal
        self._ending, self._written = draft.suffix.lower(), 0
        save_scenario(journal.settings, draft)
        head, self._tail = self._split(journal.settings)
        self._end, self._no_events = len(head), self._split(Scenario())
        self.keep_up()

    def keep_up(self) -> None:
        """Add the new events. After an InputError the file is as it was, and the next call tries them again."""
        if not (events := tuple(self._journal.events[self._written :])):
            return
        head, tail = self._no_events
        lines = encode_scenario(replace(Scenario(), events=events), self._ending)[len(head) : -len(tail)]
        if self._written and self._ending == ".json":
            lines = b",\n" + lines
        try:
            with self._draft.open("r+b") as file:
                file.seek(self._end)
                file.write(lines + self._tail)
        except OSError as error:
            with suppress(OSError), self._draft.open("r+b") as file:  # The old ending needs no new room.
                file.truncate(self._end + len(self._tail))
                file.seek(self._end)
                file.write(self._tail)
            raise InputError(f"{self._draft}: the round is not being saved: {error.strerror or error}.") from None
        self._end, self._written = self._end + len(lines), self._written + len(events)

    @property
    def is_behind(self) -> bool:
        return self._written < len(self._journal.events)

    def finish(self) -> None:
        save_scenario(self._journal.scenario, self.path)
        self._written = len(self._journal.events)
        if self._draft != self.path:
            with suppress(OSError):
                self._draft.unlink()

    def _split(self, settings: Scenario) -> tuple[bytes, bytes]:
        """What a file has before its events, and after them."""
        data = encode_scenario(settings, self._ending)
        place = list(_EVENTS_BEGIN.finditer(data))[-1].end()
        return data[:place], data[place:]


class ClassFolder:
    """A new folder for one class's files. Its lock tells `recover_rounds` that a server is still at work there."""

    def __init__(self, parent: Path) -> None:
        name = f"class-{datetime.now():%Y-%m-%d-%H%M}"
        try:
            parent.mkdir(parents=True, exist_ok=True)
            for number in count(1):
                self.path = parent / (name if number == 1 else f"{name}-{number}")
                with suppress(FileExistsError):
                    self.path.mkdir()
                    break
            self._lock = FileLock(self.path / _LOCK)
            self._lock.acquire()
        except OSError as error:
            raise InputError(f"{parent}: the class cannot be saved there: {error.strerror or error}.") from None

    def round_paths(self, number: int) -> tuple[Path, Path]:
        """Where to save a round, and where it grows until then. Neither is in use."""
        name = f"round-{number}" if number else "practice"
        stems = (name if again == 1 else f"{name}-{again}" for again in count(1))
        pairs = ((self.path / f"{stem}.json", self.path / f"{stem}{UNFINISHED}") for stem in stems)
        return next(pair for pair in pairs if not any(path.exists() for path in pair))

    def close(self) -> None:
        """Give up the lock, and remove the folder if nothing was saved in it."""
        self._lock.release()
        with suppress(OSError):
            (self.path / _LOCK).unlink(missing_ok=True)
            self.path.rmdir()


def recover_rounds(folder: Path, warn: Callable[[str], None] = lambda _: None) -> list[Path]:
    """Turn each round that was cut short, in the classes under `folder`, into an ordinary scenario file.

    Returns those files, oldest class first. A file that cannot be recovered is left alone, and `warn` is told why.
    """
    recovered = []
    for draft in sorted(folder.glob(f"*/*{UNFINISHED}")):
        try:
            with reading(draft), suppress(TimeoutError), FileLock(draft.parent / _LOCK, timeout=0):
                recovered.append(_recover(draft))
        except InputError as error:
            warn(str(error))
    return recovered


def _recover(draft: Path) -> Path:
    path = draft.with_name(draft.name.removesuffix(UNFINISHED) + ".json")
    if path.exists():  # The server ended between saving the round and removing its draft.
        load_scenario(path)
    else:
        write_atomically(path, _mended(draft.read_bytes()))
    draft.unlink()
    return path


def _mended(data: bytes) -> bytes:
    """The file as it is if it opens, and otherwise without what a write that was cut short left at its end."""
    try:
        decode_scenario(data, ".json")
        return data
    except InputError as error:
        fault = error
    head, *lines = data.splitlines() or [b""]
    events = [line.removesuffix(b",") for line in lines]
    while events and not (events[-1].startswith(b"{") and events[-1].endswith(b"}")):
        events.pop()
    mended = b"\n".join([head, b",\n".join(events), b"]}\n"])
    with suppress(InputError):
        decode_scenario(mended, ".json")
        return mended
    raise fault
