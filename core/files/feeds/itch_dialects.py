"""Telling the relatives of ITCH 5.0 apart by the types and lengths of their messages."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from crosslens.core.files.feeds.itch_layout import PREFIX, SIZES
from crosslens.core.files.feeds.signatures import UnreadFeed

ITCH, NOIVIEW = "Nasdaq ITCH 5.0", "Nasdaq NOIView 3.0"
LOCATE_BYTES = 2
SNIFFED_MESSAGES = 20

# NOIView has the messages of ITCH that are not about orders, less their stock locate.
DIALECTS = {ITCH: SIZES, NOIVIEW: {letter: SIZES[letter] - LOCATE_BYTES for letter in b"SRHYVWKJhQINO"}}

_ITCH_4_1 = dict(
    zip(b"TSRHYLAFECXDUPQBI", (5, 6, 20, 19, 14, 20, 30, 34, 25, 30, 17, 13, 29, 38, 34, 13, 44), strict=True)
)
# Its symbols have six letters, not eight.
_ITCH_4_0 = {letter: size - 2 * (letter in b"RHLAFPQI") for letter, size in _ITCH_4_1.items()}
_SOUP_DATA, _SOUP_SIZES = b"S", {ord("A"): 31, ord("H"): 1, ord("Z"): 1}


def prefixed_messages(data: bytes) -> Iterator[bytes]:
    """Each whole message at the start of `data`, without the length that comes before it."""
    at = 0
    while (stop := at + PREFIX + int.from_bytes(data[at : at + PREFIX])) <= len(data):
        yield data[at + PREFIX : stop]
        at = stop


def dialect_of(data: bytes) -> str | None:
    """ITCH or NOIVIEW, for data that starts with their messages, each after its length."""
    messages = _first_messages(data)
    return next((name for name, sizes in DIALECTS.items() if _is_most(_fitting(messages, sizes), messages)), None)


def unread_relative(data: bytes) -> UnreadFeed | None:
    """The error for data that starts with the messages of another version, or of SoupBinTCP."""
    messages = _first_messages(data)
    old, older = _fitting(messages, _ITCH_4_1), _fitting(messages, _ITCH_4_0)
    if _is_most(max(old, older), messages):
        version = "4.1" if old > older else "4.0" if older > old else "4.1 or 4.0"
        return UnreadFeed(f"it is ITCH {version}, which crosslens does not read. Use a day in ITCH 5.0.")
    carried = [message[1:] for message in messages if message.startswith(_SOUP_DATA)]
    in_soup = max(_fitting(carried, sizes) for sizes in DIALECTS.values())
    if in_soup and _is_most(in_soup + _fitting(messages, _SOUP_SIZES), messages):
        return UnreadFeed(
            "it is a SoupBinTCP stream, which crosslens does not read. "
            "Save the ITCH message in each sequenced packet, after its two-byte length."
        )
    if _is_most(_fitting([message[1:] for message in messages], SIZES), messages):
        return UnreadFeed(
            "it looks like ITCH 5.2, with a session byte before each message's type, which crosslens does not read. "
            "Ask for the day in ITCH 5.0."
        )
    return None


def _first_messages(data: bytes) -> list[bytes]:
    return list(islice(prefixed_messages(data), SNIFFED_MESSAGES))


def _fitting(messages: Sequence[bytes], sizes: Mapping[int, int]) -> int:
    return sum(len(message) == sizes.get(message[0]) for message in messages if message)


def _is_most(count: int, messages: Sequence[bytes]) -> bool:
    return count * 2 > len(messages)
