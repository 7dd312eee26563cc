"""What a scenario file may hold, checked on its punctuation alone, before a parser can spend time or memory on it."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import MAX_EVENTS

SIZE_LIMITS = {".toml": 20_000_000, ".json": 200_000_000}
MAX_NESTING = 8
MAX_STEPS = 1_000  # And as many bookmarks.
LONGEST_WORD = 1_000

# Room for the steps, bookmarks and settings that are counted along with the events.
_SPARE = 20 * MAX_STEPS
# More than any file within the other limits can use. Stopping there keeps the check itself quick.
_MOST_MARKS = 25 * MAX_EVENTS
_MOST_TOML_STRINGS = 2_500_000
_STRINGS_AT_ONCE = 250_000
_CHUNK = 1 << 18

_DEPTH_CHANGE = bytes(1 if code in b"[{" else 255 if code in b"]}" else 0 for code in range(256))
_WORD_LETTERS = bytes(ord("x") if chr(code).isalnum() or code in b"_-" else ord(" ") for code in range(256))
_TOML_STRING_OR_COMMENT = re.compile(
    rb'"(?:""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"?)'
    rb"|'(?:''(?:[^']++|'(?!''))*+'{0,5}|[^'\n]*+'?)|#[^\n]*+",
    re.DOTALL,
)
_UNUSUAL_TOML_HEADER = re.compile(rb"\n[ \t]*+\[(?!\[[ \t]*+(?:events|steps|bookmarks)\b)", re.IGNORECASE)
_TOO_DEEP = f"it is nested more than {MAX_NESTING} levels deep, and a scenario needs only 3."
_TOO_MANY = f"it has too many events or other entries: the limit is {MAX_EVENTS:,} events."


def check_size(size: int, ending: str) -> None:
    if size > SIZE_LIMITS[ending]:
        advice = " Larger books go in a .json file." if ending == ".toml" else ""
        raise InputError(
            f"it is too large: the limit is {SIZE_LIMITS[ending] // 10**6} MB of {ending[1:].upper()}.{advice}"
        )


def check_json(data: bytes) -> None:
    """`data` is UTF-8."""
    if data.count(b"\\") > _MOST_MARKS:
        raise InputError(f"it has over {_MOST_MARKS:,} backslashes, which no scenario needs.")
    _check_brackets(_json_punctuation(data), list_depth=2)


def check_toml(data: bytes) -> None:
    """`data` is UTF-8. Besides depth, tomllib pays dearly for a long number and for each table that has a name."""
    bare = _without_strings(data)
    marks = bare.translate(None, _all_but(b"[]{},.=\n"))
    if b"." * MAX_NESTING in marks:
        raise InputError(_TOO_DEEP)
    _check_brackets((marks[start : start + _CHUNK] for start in range(0, len(marks), _CHUNK)), list_depth=1)
    if b"x" * LONGEST_WORD in bare.translate(_WORD_LETTERS):
        raise InputError(f"it has a number or a key of over {LONGEST_WORD:,} characters.")
    named = sum(map(marks.count, (b".=", b"=[", b"={"))) + _UNUSUAL_TOML_HEADER.subn(b"", bare, _SPARE + 1)[1]
    if named > _SPARE:
        raise InputError("it has thousands of named tables or lists, and a scenario has only a few.")
    if max(marks.count(b",") - marks.count(b"="), marks.count(b"[[")) > MAX_EVENTS + _SPARE:
        raise InputError(_TOO_MANY)


def _all_but(kept: bytes) -> bytes:
    return bytes(code for code in range(256) if code not in kept)


def _without_strings(data: bytes) -> bytes:
    """A piece at a time, as `sub` holds every fragment in a list."""
    pieces: list[bytes] = []
    start = 0
    while start < len(data):
        if len(pieces) * _STRINGS_AT_ONCE > _MOST_TOML_STRINGS:
            raise InputError(_TOO_MANY)
        parts = _TOML_STRING_OR_COMMENT.split(data[start:], _STRINGS_AT_ONCE)
        rest = parts.pop() if len(parts) > _STRINGS_AT_ONCE else b""
        pieces.append(b"".join(parts))
        start = len(data) - len(rest)
    return b"".join(pieces)


def _json_punctuation(data: bytes) -> Iterator[bytes]:
    """The brackets and commas that are outside strings."""
    others, in_string, carried = _all_but(b'"[]{},'), False, b""
    for start in range(0, len(data), _CHUNK):
        chunk = carried + data[start : start + _CHUNK]
        if b"\\" in chunk:
            chunk = chunk.replace(b"\\\\", b"").replace(b'\\"', b"")
        carried = b"\\" if chunk.endswith(b"\\") else b""
        marks = np.frombuffer(chunk.translate(None, others), np.uint8)
        if len(marks):
            quotes = marks == ord('"')
            quoted = np.logical_xor.accumulate(quotes) ^ in_string
            in_string = bool(quoted[-1])
            yield marks[~(quoted | quotes)].tobytes()


def _check_brackets(pieces: Iterable[bytes], list_depth: int) -> None:
    """`list_depth` is that of the commas between events."""
    depth = entries = marks = 0
    for piece in filter(None, pieces):
        depths = np.frombuffer(piece.translate(_DEPTH_CHANGE), np.int8).cumsum(dtype=np.int32) + depth
        if depths.max() > MAX_NESTING:
            raise InputError(_TOO_DEEP)
        depth = int(depths[-1])
        entries += int(np.count_nonzero((np.frombuffer(piece, np.uint8) == ord(",")) & (depths <= list_depth)))
        marks += len(piece)
        if entries > MAX_EVENTS + _SPARE or marks > _MOST_MARKS:
            raise InputError(_TOO_MANY)
