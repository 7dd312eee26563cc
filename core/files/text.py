"""Text in whichever encoding an editor or a spreadsheet saved it."""

import io
from codecs import BOM_UTF8
from typing import IO, Any

from charset_normalizer import from_bytes

from crosslens.core.exchange.model.errors import InputError

SAMPLE_BYTES = 4096

# Where several fit, the lowest number is taken. The library's own ranking would read a short "£10" as "Â£10".
_ENCODINGS = {"utf_32": 0, "utf_16": 0, "utf_8": 1, "cp1252": 2, "utf_16_le": 3, "utf_16_be": 3}
# The library's limit is for prose. A FIX log scores up to 2 for its separators, and UTF-16 read byte by byte scores 4.
_MOST_CHAOS = 2.5
_STREAM_SAMPLE = 1 << 20
_PIECE = 1 << 16


def _encoding(data: bytes) -> str:
    fitting = from_bytes(data, cp_isolation=list(_ENCODINGS), threshold=_MOST_CHAOS, preemptive_behaviour=False)
    if not fitting:
        raise InputError("it is damaged, or is not text in UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8.")
    return min((name for each in fitting for name in each.could_be_from_charset), key=_ENCODINGS.__getitem__)


def decode_text(data: bytes) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252. A byte-order mark is dropped, and line ends are kept."""
    data = data.removeprefix(BOM_UTF8)
    return data.decode(_encoding(data), "replace")


def as_utf8(data: bytes) -> bytes:
    """The same text in plain UTF-8."""
    return decode_text(data).encode()


def text_stream(file: IO[bytes]) -> IO[str]:
    """Read a file of any size in the encoding of its first megabyte, with every line end as `\\n`.

    The file need not be seekable. A later byte that does not fit the encoding becomes U+FFFD.
    """
    start = file.read(_STREAM_SAMPLE).removeprefix(BOM_UTF8)
    sample = start if len(start) < _STREAM_SAMPLE - len(BOM_UTF8) else _whole_characters(start)
    return io.TextIOWrapper(rejoined(start, file), _encoding(sample), "replace")


def _whole_characters(start: bytes) -> bytes:
    """Shorten the start of a file so that, in any of the encodings, it does not end inside a character."""
    ends = range(len(start) - len(start) % 4, 0, -4)
    return start[: next((end for end in ends if start[end - 2 : end].isascii()), None)]


def rejoined(start: bytes, rest: IO[bytes]) -> IO[bytes]:
    """A file from its beginning, once `start` has been read from it."""
    return io.BufferedReader(_Rejoined(start, rest), _PIECE)


class _Rejoined(io.RawIOBase):
    """The bytes already taken from a file, then the rest. Closing it leaves the file open for its owner."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start, self._rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
