"""Following an indicator CSV or a DBN file while another program appends to it."""

import io
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading, size_of
from crosslens.core.files.feeds import dbn, optiver, reader, rows
from crosslens.core.files.feeds.every_symbol import EverySymbol, every
from crosslens.core.files.feeds.source import PIECE_BYTES, Progress, Source
from crosslens.core.files.tables.choices import NO_CHOICES, Choices
from crosslens.core.files.tables.delimited import LONGEST_LINE, SAMPLE_ROWS

# About a thousand rows, which keeps each look at the file brief.
BITE_BYTES = 1 << 16

_NOT_FOLLOWED = "only an uncompressed indicator CSV (in UTF-8), Databento CSV or DBN file can be followed."
_SNIFFED_BYTES = 8
_REMEMBERED_BYTES = 1024
_MOST_BAD_ROWS = 20


class _Lines:
    """Reads the whole lines of a CSV as they come."""

    def __init__(self, market: EverySymbol, choices: Choices) -> None:
        self._market, self._choices = market, choices
        # The file's first lines settle its columns, decimal mark and units, so new lines are read below them.
        self._top: list[bytes] = []
        self._entries_in_top = self._lines_read = self._bad_rows = 0

    def take(self, data: bytes, warnings: list[str]) -> tuple[list[rows.Entry], bytes]:
        """The entries in the whole lines, and the bytes that are left."""
        *lines, left = data.split(b"\n")
        if len(left) > LONGEST_LINE or b"\0" in data:
            raise InputError(_NOT_FOLLOWED)
        for_top = max(SAMPLE_ROWS - len(self._top), 0)
        parts = filter(None, (lines[:for_top], lines[for_top:]))
        return [entry for part in parts for entry in self._sound_entries(part, warnings)], left

    def _sound_entries(self, lines: list[bytes], warnings: list[str]) -> list[rows.Entry]:
        """One bad row must not end the day, so it is found by halving and left out."""
        try:
            entries = self._entries(lines, warnings)
        except InputError as error:
            if not self._top or self._bad_rows == _MOST_BAD_ROWS:
                raise
            if half := len(lines) // 2:
                return self._sound_entries(lines[:half], warnings) + self._sound_entries(lines[half:], warnings)
            warnings.append(f"Left out {error}")
            self._bad_rows += 1
            entries, lines = [], [b""]
        self._lines_read += len(lines)
        if len(self._top) < SAMPLE_ROWS:
            self._top += lines
            self._entries_in_top += len(entries)
        return entries

    def _entries(self, lines: list[bytes], warnings: list[str]) -> list[rows.Entry]:
        source = Source(io.BytesIO(b"\n".join([*self._top, *lines, b""])))
        table = reader.market_table(source, self._choices)
        if table is None or optiver.is_header(table.header, self._choices):
            raise InputError(_NOT_FOLLOWED)
        top, between = len(self._top), self._lines_read - len(self._top)
        numbered = ((number + between * (number > top), cells) for number, cells in table.rows)
        entries = list(self._market.entries_in(replace(table, rows=numbered), source))
        warnings += source.warnings
        return entries[self._entries_in_top :]


class _Records:
    """Reads the whole records of a DBN file as they come."""

    def __init__(self) -> None:
        self._decoder: dbn.Decoder | None = None

    def take(self, data: bytes, warnings: list[str]) -> tuple[list[rows.Entry], bytes]:
        """The entries in the whole records, and the bytes that are left."""
        if self._decoder is None:
            if len(data) < (size := dbn.header_size(data)):
                return [], data
            self._decoder, data = dbn.Decoder(data[:size]), data[size:]
        source = Source(io.BytesIO())
        entries, left = self._decoder.take(data, source, every)
        if dbn.is_damaged(left):
            raise InputError("one of its records is damaged, so those after it cannot be found.")
        warnings += source.warnings
        return entries, left


class Follower:
    """Adds to `market` whatever a file has gained. A row or record that is only half written waits for its end."""

    def __init__(self, path: Path, choices: Choices = NO_CHOICES) -> None:
        self.path, self.choices, self.market = path, choices, EverySymbol()
        self.is_behind = False  # Whether the file had more than the last look took.
        self._format: _Lines | _Records | None = None
        self._identity: tuple[int, int] | None = None
        self._position = 0
        self._first_bytes = self._last_bytes = self._waiting = b""

    def catch_up(self, progress: Progress | None = None) -> None:
        """Read all that is there. Raises InputError, which names the file."""
        self.market.add(self._all_entries(progress))
        self.market.store.index()

    def look(self) -> int:
        """Read a little more, and return how many indicators that added.

        Raises InputError if the file is gone, has shrunk, was replaced or cannot be read. What was read stays.
        """
        if entries := self._new_entries(BITE_BYTES):
            with reading(self.path):
                self.market.add(entries)
        return len(entries)

    def _all_entries(self, progress: Progress | None) -> Iterator[rows.Entry]:
        with reading(self.path):
            size = size_of(self.path)
        while self._position < size:
            yield from self._new_entries(PIECE_BYTES // 8)
            if progress:
                progress(min(self._position / size, 1.0))

    def _new_entries(self, most_bytes: int) -> list[rows.Entry]:
        warnings: list[str] = []
        with reading(self.path):
            if not (new := self._new_bytes(most_bytes)):
                return []
            self._waiting += new
            if self._format is None:
                if len(self._waiting) < _SNIFFED_BYTES:
                    return []
                self._format = _Records() if dbn.looks_like_dbn(self._waiting) else _Lines(self.market, self.choices)
            entries, self._waiting = self._format.take(self._waiting, warnings)
        self.market.warnings = tuple(dict.fromkeys((*self.market.warnings, *warnings)))
        return entries

    def _new_bytes(self, most: int) -> bytes:
        """The file is opened afresh each time, as Windows would not let its writer replace an open one."""
        if self._identity and not self.path.exists():
            raise InputError("it has been moved or deleted.")
        size_of(self.path)
        with self.path.open("rb") as file:
            status = os.fstat(file.fileno())
            identity = status.st_dev, status.st_ino
            if identity == self._identity and status.st_size < self._position:
                raise InputError("it has shrunk.")
            first = file.read(len(self._first_bytes))
            file.seek(self._position - len(self._last_bytes))
            seen = identity, first, file.read(len(self._last_bytes))
            if self._identity and seen != (self._identity, self._first_bytes, self._last_bytes):
                raise InputError("it has been replaced.")
            new = file.read(most)
        self._identity, self._position = identity, self._position + len(new)
        self._first_bytes += new[: _REMEMBERED_BYTES - len(self._first_bytes)]
        self._last_bytes = (self._last_bytes + new)[-_REMEMBERED_BYTES:]
        self.is_behind = self._position < status.st_size
        return new


def start_following(path: Path, choices: Choices = NO_CHOICES, progress: Progress | None = None) -> Follower:
    """Read all that the file has so far, which may be nothing."""
    follower = Follower(path, choices)
    follower.catch_up(progress)
    return follower
