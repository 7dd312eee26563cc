"""A file's bytes in pieces of bounded size, whether it is plain, gzip or zstd."""

import io
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import IO, Any, TypeAlias

from crosslens.core.exchange.model.numbers import counted

Progress: TypeAlias = Callable[[float], object]
_Pieces: TypeAlias = Generator[tuple[bytes, float], None, None]

PIECE_BYTES = 1 << 22

_TEXT_PIECE_BYTES = 1 << 16
_GZIP = b"\x1f\x8b"
_GZIP_WINDOW = 31
_ZSTD = b"\x28\xb5\x2f\xfd"
_ZSTD_SKIPPABLE = b"\x2a\x4d\x18"
# zstd takes no limit on its output, and four bytes can stand for 128 kB. Small bites keep each below 17 MB.
_ZSTD_BITE = 512
_MOST_PARTS = 10_000
_MOST_KINDS_OF_SKIP = 8


class Source:
    """A file's content, which can be read more than once, and the warnings of whoever reads it."""

    def __init__(self, file: IO[bytes], progress: Progress | None = None) -> None:
        self._file, self.progress = file, progress
        self._size = max(file.seek(0, io.SEEK_END), 1)
        # What the file turned out to be, where that takes more than its first bytes to tell.
        self.kind = ""
        self.is_cut_short = False
        self.ends_a_line = False
        self._damaged_packing = ""
        self._sentences: list[str] = []
        self._skips: Counter[tuple[str, str]] = Counter()

    def warn(self, sentence: str) -> None:
        if sentence not in self._sentences:
            self._sentences.append(sentence)

    def skip(self, noun: str, why: str, count: int = 1) -> None:
        """Count something left out, as in `skip("message", "of unknown type 'z'")`."""
        if count:
            has_room = (noun, why) in self._skips or len(self._skips) < _MOST_KINDS_OF_SKIP
            self._skips[noun, why if has_room else "with other faults"] += count

    def cut_short(self, where: str) -> None:
        """Only the first sign of it is worth a warning."""
        if not self.is_cut_short:
            self.warn(f"The file is cut short or damaged {where}. What comes before that was read.")
        self.is_cut_short = True

    @property
    def warnings(self) -> tuple[str, ...]:
        skips = (f"Skipped {counted(count, noun)} {why}." for (noun, why), count in self._skips.items())
        return (*self._sentences, *skips)

    def start(self, size: int) -> bytes:
        """The first bytes of the content."""
        start = b""
        for piece, _ in self._unpacked(size):
            if len(start := start + piece) >= size:
                break
        return start

    def stream(self) -> IO[bytes]:
        """The content from its start, as a file."""
        return io.BufferedReader(_Joined(self.pieces(_TEXT_PIECE_BYTES)))

    def pieces(self, size: int = PIECE_BYTES, *, ahead: bool = False) -> Iterator[bytes]:
        """The content from its start, in pieces of about `size` bytes. `ahead` unpacks the next one meanwhile."""
        self.is_cut_short, self._sentences, self._skips = False, [], Counter()
        unpacked = self._unpacked(size)
        with closing(_one_ahead(unpacked) if ahead else unpacked) as pieces:
            for piece, fraction in pieces:
                if self.progress:
                    self.progress(fraction)
                if piece:
                    self.ends_a_line = piece[-4:].rstrip(b"\0").endswith((b"\n", b"\r"))
                    yield piece
        if self._damaged_packing:
            self.cut_short(f"in its {self._damaged_packing} data")

    def _unpacked(self, size: int) -> _Pieces:
        """Each piece, with the fraction of the file that it took to get there."""
        self._file.seek(0)
        magic = self._file.read(4)
        self._file.seek(0)
        if magic.startswith(_GZIP):
            pieces = gathered(self._inflated(size), size)
        elif magic == _ZSTD or magic[1:] == _ZSTD_SKIPPABLE:
            pieces = gathered(self._unzstd(), size)
        else:
            pieces = iter(lambda: self._file.read(size), b"")
        return ((piece, min(self._file.tell() / self._size, 1.0)) for piece in pieces)

    def _inflated(self, size: int) -> Iterator[bytes]:
        from isal import isal_zlib

        inflater, data = None, b""
        try:
            while (data := data or self._file.read(size // 4)) or inflater:
                # Tape tools pad the last member with zeros.
                if inflater is None and not (data := data.lstrip(b"\0")):
                    yield b""
                    continue
                inflater = inflater or isal_zlib.decompressobj(_GZIP_WINDOW)
                piece = inflater.decompress(data, size)
                if not (piece or data or inflater.eof):
                    raise EOFError
                data, inflater = (inflater.unused_data, None) if inflater.eof else (inflater.unconsumed_tail, inflater)
                yield piece
        except (isal_zlib.error, EOFError):  # type: ignore[misc]  # Its stub declares an instance.
            self._damaged_packing = "gzip"

    def _unzstd(self) -> Iterator[bytes]:
        import zstandard

        decompressor, frame, data = zstandard.ZstdDecompressor(), None, b""
        try:
            while data := data or self._file.read(_ZSTD_BITE):
                frame = frame or decompressor.decompressobj()
                yield frame.decompress(data)
                data, frame = (frame.unused_data, None) if frame.eof else (b"", frame)
            if frame:
                raise EOFError
        except (zstandard.ZstdError, EOFError):
            self._damaged_packing = "zstd"


def gathered(parts: Iterator[bytes], size: int) -> Iterator[bytes]:
    """Pieces of near `size` bytes, from parts of any size. Each piece has a fixed cost to its reader."""
    held: list[bytes] = []
    total = 0
    for part in parts:
        for start in range(0, max(len(part), 1), size):
            held.append(part[start : start + size])
            total += len(held[-1])
            if total >= size * 3 // 4 or len(held) >= _MOST_PARTS:
                yield b"".join(held)
                held, total = [], 0
    yield b"".join(held)


def _one_ahead(pieces: _Pieces) -> _Pieces:
    """Inflating releases the interpreter's lock, so a thread can do it while the last piece is being read."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, pieces, None)
        while (piece := coming.result()) is not None:
            coming = thread.submit(next, pieces, None)
            yield piece


class _Joined(io.RawIOBase):
    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces, self._piece = pieces, io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not (count := self._piece.readinto(buffer)):
            self._piece = io.BytesIO(next(self._pieces, b""))
            count = self._piece.readinto(buffer)
        return count
