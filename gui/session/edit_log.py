"""An append-only log of unsaved edits. Each record says how the scenario differs from the one before it."""

import os
import struct
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import is_not
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Event
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.rules.schedule import USUAL_ROUND_LOT
from crosslens.core.files.disk import reading
from crosslens.gui.session.typed import Typed

_FRAME = struct.Struct("<II")  # A record's length and checksum.
_VERSION = 3
_UNKNOWN = "unknown"  # Logs before version 3 have no digest. This matches no file, so saving asks first.


class _Edit(Struct):
    """`changed` has all the settings, and the events between the first `kept_before` and the last `kept_after`."""

    path: bytes | None
    kept_before: int
    kept_after: int
    changed: Scenario
    version: int = 1
    digest: str = _UNKNOWN
    typed: Typed | None = None


class Recovered(NamedTuple):
    """`digest` is that of the file as the edits found it. `typed` is what the editor held over the scenario."""

    scenario: Scenario
    path: Path | None
    digest: str
    typed: Typed | None


class EditLog:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._logged: tuple[Event, ...] = ()
        self._length = 0

    def append(self, scenario: Scenario, file: Path | None, digest: str = _UNKNOWN, typed: Typed | None = None) -> None:
        """`file` is where the scenario would be saved. Raises OSError if the log cannot be written."""
        old, new = self._logged, scenario.events
        before = _common(old, new)
        after = _common(old[before:][::-1], new[before:][::-1])
        changed = replace(scenario, events=new[before : len(new) - after])
        record = msgspec.msgpack.encode(
            _Edit(os.fsencode(file.absolute()) if file else None, before, after, changed, _VERSION, digest, typed)
        )
        with self.path.open("ab") as log:
            log.truncate(self._length)  # Drops what is left of a write that failed.
            log.write(_FRAME.pack(len(record), zlib.crc32(record)) + record)
        self._logged, self._length = new, self._length + _FRAME.size + len(record)

    def discard(self) -> None:
        self._logged, self._length = (), 0
        with suppress(OSError):
            self.path.unlink()


def recover(log: Path) -> Recovered:
    """The scenario as of the last whole record, and its file. A record cut short by the crash is passed over."""
    with reading(log):
        events: tuple[Event, ...] = ()
        last = None
        for last in _edits(log.read_bytes()):
            events = events[: last.kept_before] + last.changed.events + events[len(events) - last.kept_after :]
        if last is None:
            raise InputError("it holds no edit that can be read.")
        if last.version > _VERSION:
            raise InputError("a newer crosslens wrote it.")
    if last.version == 1 and last.changed.round_lot == USUAL_ROUND_LOT:
        # Version 1 stored this where none was given, and saving would have left it out.
        last.changed = replace(last.changed, round_lot=None)
    path = Path(os.fsdecode(last.path)) if last.path else None
    return Recovered(last.changed.with_events(events), path, last.digest, last.typed)


def _edits(data: bytes) -> Iterator[_Edit]:
    start = 0
    while start + _FRAME.size <= len(data):
        length, checksum = _FRAME.unpack_from(data, start)
        record = data[start + _FRAME.size : start + _FRAME.size + length]
        if zlib.crc32(record) != checksum:
            return
        try:
            yield msgspec.msgpack.decode(record, type=_Edit)
        except msgspec.MsgspecError:
            return
        start += _FRAME.size + length


def _common(old: Sequence[Event], new: Sequence[Event]) -> int:
    """How many events at the start are the very same objects."""
    differs = bytes(map(is_not, old, new))
    return differs.index(1) if 1 in differs else len(differs)
