"""Turning captures, MoldUDP64, unframed messages and NOIView into ITCH 5.0 with a length before each message."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import DAY
from crosslens.core.files.feeds.capture import Capture, capture_kind
from crosslens.core.files.feeds.itch_dialects import (
    DIALECTS,
    LOCATE_BYTES,
    NOIVIEW,
    SNIFFED_MESSAGES,
    dialect_of,
    prefixed_messages,
)
from crosslens.core.files.feeds.itch_layout import PREFIX
from crosslens.core.files.feeds.mold import Session, bare_packets, looks_like_mold
from crosslens.core.files.feeds.source import PIECE_BYTES, Source, gathered

# Each message of a piece becomes an object, so these are smaller than the pieces of plain ITCH.
_PIECE_BYTES = PIECE_BYTES // 4
_NO_LOCATE = bytes(LOCATE_BYTES)
# The reader takes a length of 0 to mean that of the type.
_NO_LENGTH = bytes(PREFIX)
_TIME_AT, _TIME_BYTES = 5, 6


def is_wrapped(start: bytes) -> bool:
    return bool(capture_kind(start) or dialect_of(start) == NOIVIEW or looks_like_mold(start) or _bare_dialect(start))


def unwrapped(source: Source, start: bytes) -> Iterator[bytes]:
    """The content of a file that `is_wrapped`, in pieces. It also names the source's kind."""
    if capture_kind(start):
        return _from_mold(source, Capture(source), f"a {capture_kind(start)} capture")
    if dialect_of(start) == NOIVIEW:
        source.kind = NOIVIEW
        return _with_locates(source.pieces(_PIECE_BYTES), source)
    if dialect := _bare_dialect(start):
        source.kind = f"{dialect} (unframed)"
        return _framed(source, dialect)
    return _from_mold(source, None, "MoldUDP64")


def _from_mold(source: Source, capture: Capture | None, wrapping: str) -> Iterator[bytes]:
    session = Session(source)
    runs = session.messages(capture.datagrams() if capture else bare_packets(source))
    if (first := next(runs, None)) is None:
        raise session.unread or (capture.why_no_feed() if capture else InputError("it has no whole MoldUDP64 packet."))
    source.kind = f"{session.dialect} (in {wrapping})"
    pieces = gathered(chain([first], runs), _PIECE_BYTES)
    yield from _with_locates(pieces, source) if session.dialect == NOIVIEW else pieces


def _with_locates(pieces: Iterable[bytes], source: Source) -> Iterator[bytes]:
    left, sizes = b"", DIALECTS[NOIVIEW]
    for piece in pieces:
        messages = list(prefixed_messages(data := left + piece))
        left = data[sum(map(len, messages)) + PREFIX * len(messages) :]
        known = [message for message in messages if message and len(message) == sizes.get(message[0])]
        source.skip("message", "of a type or length that NOIView does not have", len(messages) - len(known))
        yield _as_itch(known)
    if left:
        source.cut_short("in its last message")


def _as_itch(noiview: list[bytes]) -> bytes:
    return b"".join([_NO_LENGTH + message[:1] + _NO_LOCATE + message[1:] for message in noiview])


def _framed(source: Source, dialect: str) -> Iterator[bytes]:
    left, position = b"", 0
    for piece in source.pieces(_PIECE_BYTES):
        messages, left = _bare_messages(data := left + piece, dialect)
        position += len(data) - len(left)
        yield _as_itch(messages) if dialect == NOIVIEW else _NO_LENGTH.join([b"", *messages])
        if left and left[0] not in DIALECTS[dialect]:
            source.cut_short(f"at byte {position:,}, where a message has neither a length nor a known type")
            return
    if left:
        source.cut_short(f"in the message at byte {position:,}")


def _bare_dialect(start: bytes) -> str | None:
    """The dialect of messages that have no lengths. Types are letters, so text must not pass."""
    if not any(start[1::2]):  # UTF-16 or UTF-32
        return None
    for dialect, sizes in DIALECTS.items():
        messages, left = _bare_messages(start, dialect)
        at = _TIME_AT - LOCATE_BYTES * (dialect == NOIVIEW)
        first = messages[:SNIFFED_MESSAGES]
        if (
            (len(first) == SNIFFED_MESSAGES or not left or left[0] in sizes)
            and any(b"\0\0" in message for message in first)
            and all(int.from_bytes(message[at : at + _TIME_BYTES]) < DAY for message in first)
        ):
            return dialect
    return None


def _bare_messages(data: bytes, dialect: str) -> tuple[list[bytes], bytes]:
    """The whole messages of known types at the start of `data`, and the rest."""
    messages = _message_or_rest(dialect).findall(data)
    is_whole = not messages or len(messages[-1]) == DIALECTS[dialect].get(messages[-1][0])
    return messages, b"" if is_whole else messages.pop()


@cache
def _message_or_rest(dialect: str) -> re.Pattern[bytes]:
    """A pattern walks the messages several times as quickly as a loop does."""
    messages = (b"%c.{%d}" % (letter, size - 1) for letter, size in DIALECTS[dialect].items())
    return re.compile(b"|".join([*messages, b".+"]), re.DOTALL)
