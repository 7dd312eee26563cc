"""Text in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import io
from collections import deque
from typing import IO, Any

from crosslens.core.exchange.model.errors import InputError

SAMPLE_BYTES = 4096

# UTF-32 first, as its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PIECE = 1 << 16
_ELSE_WINDOWS = "crosslens-cp1252"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_ELSE_WINDOWS, _as_windows_text)


def detect_encoding(start: bytes) -> str:
    """The codec for a file that begins with these bytes. `utf-8-sig` stands for every one-byte encoding."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Mostly Latin text in UTF-16 has a zero in every other byte.
    sample = start[:SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) // 4 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def decode_text(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252. Line ends are kept."""
    encoding = detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise InputError(f"its {encoding[:6].upper()} text is damaged at byte {error.start:,}.") from None
    return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def as_utf8(data: bytes) -> bytes:
    """The same text in plain UTF-8. What is that already is not copied, as it may be very large."""
    if detect_encoding(data) == "utf-8-sig" and (data.isascii() or _is_utf8(data)):
        return data.removeprefix(codecs.BOM_UTF8)
    return decode_text(data).encode()


def _is_utf8(data: bytes) -> bool:
    pieces = (data[start : start + _PIECE] for start in range(0, len(data), _PIECE))
    try:
        deque(codecs.iterdecode(pieces, "utf-8"), maxlen=0)
    except UnicodeDecodeError:
        return False
    return True


def text_stream(file: IO[bytes]) -> IO[str]:
    """`decode_text` for a file of any size, with every line end as `\\n`. The file need not be seekable."""
    start = file.read(SAMPLE_BYTES)
    encoding = detect_encoding(start)
    errors = _ELSE_WINDOWS if encoding == "utf-8-sig" else "replace"
    return io.TextIOWrapper(rejoined(start, file), encoding, errors)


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
