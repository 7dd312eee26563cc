"""Every answer that a homework has received, and which of a student's answers is the latest."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import product
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading, size_of
from crosslens.core.files.text import decode_text
from crosslens.core.teaching.takehome.answer_lines import AnswerLine, lines_in

RECEIVED_FORMAT = 2
_HEADING = f"# Answers received, format {RECEIVED_FORMAT}. Delete a line to withdraw it.\n"
_WIDEST_ZONE = timedelta(hours=14)


class Origin(Struct, frozen=True, omit_defaults=True):
    """Where a line came from. Format 1 kept none of this.

    `times` are when it may have been sent. `quotes` are the student's other answers that its message quoted, and
    `final` is the trainer's word that it replaces all received before it.
    """

    source: str = ""
    times: tuple[datetime, ...] = ()
    quoted: bool = False
    quotes: tuple[str, ...] = ()
    final: bool = False


class Received(NamedTuple):
    line: AnswerLine
    origin: Origin

    @property
    def text(self) -> str:
        """The answers, as `Origin.quotes` has them."""
        return "/".join(self.line.answers)


def read_received(path: Path) -> list[Received]:
    with reading(path):
        text = decode_text(path.read_bytes()) if path.exists() and size_of(path) else ""
        if (version := re.match(r"#.*?format (\d{1,9})", text)) and int(version[1]) > RECEIVED_FORMAT:
            raise InputError(f"it is in format {version[1]}, which needs a newer crosslens.")
        found = []
        for number, row in enumerate(text.split("\n"), 1):
            lines, brace, rest = row.partition("{")
            try:
                origin = msgspec.json.decode(brace + rest, type=Origin) if brace and version else Origin()
            except (msgspec.DecodeError, RecursionError):
                raise InputError(f"line {number} is damaged. Delete it, and mark that answer again.") from None
            found += [Received(line, origin) for line in lines_in(lines) if line.whole and not line.is_blank]
        return found


def encode_received(received: Iterable[Received]) -> bytes:
    rows = (f"{line} {msgspec.json.encode(origin).decode()}\n" for line, origin in received)
    return "".join([_HEADING, *rows]).encode()


def joined(earlier: Iterable[Received], new: Iterable[Received]) -> list[Received]:
    """What is read again keeps its first place, unless the trainer now makes it final."""
    kept: dict[object, Received] = {}
    for each in (*earlier, *new):
        key = each.line, msgspec.structs.replace(each.origin, source="")
        if each.origin.final:
            kept.pop(key, None)
        kept.setdefault(key, each)
    return list(kept.values())


def latest(received: Sequence[Received]) -> list[Received]:
    """Return those of one student's different answers that may be the latest. The first is the one that counts."""
    start = max((at for at, each in enumerate(received) if each.origin.final), default=0)
    fresh = {each.line for each in received if each.origin.source and not each.origin.quoted}
    # A quoted line, or one from format 1, says nothing more once the message that it came in has been read.
    rivals = [
        each for each in received[start:] if each.line not in fresh or (each.origin.source and not each.origin.quoted)
    ]
    last = [each for each in rivals if not any(_follows(other, each) for other in rivals)] or rivals
    # Where the order is not known, a final line counts first, then a fresh one, and then the last to arrive.
    arrivals = list(dict.fromkeys(each.line for each in received[start:]))
    different: dict[AnswerLine, Received] = {}
    for each in sorted(last, key=lambda each: (not each.origin.final, each.origin.quoted, -arrivals.index(each.line))):
        different.setdefault(each.line, each)
    return list(different.values())


def _follows(one: Received, other: Received) -> bool:
    """Whether `one` is known to have been sent after `other`."""
    mine, theirs = one.origin, other.origin
    if _is_after(theirs.times, mine.times) and not theirs.quoted:
        return False
    if other.text in mine.quotes:
        return True
    # A quoted line was sent some time before the message that quotes it.
    is_beside = theirs.quoted and bool(mine.times) and mine.times == theirs.times
    return not mine.quoted and (is_beside or _is_after(mine.times, theirs.times))


def _is_after(mine: tuple[datetime, ...], theirs: tuple[datetime, ...]) -> bool:
    """Whether that holds however the times are read. Rows of one form are read in the same way."""
    pairs = zip(mine, theirs, strict=True) if len(mine) == len(theirs) else product(mine, theirs)
    leads = [_least_lead(*pair) for pair in pairs]
    return bool(leads) and min(leads) >= timedelta() and max(leads) > timedelta()


def _least_lead(one: datetime, other: datetime) -> timedelta:
    """Beside a time with a zone, one with none could be in any zone."""
    if bool(one.tzinfo) == bool(other.tzinfo):
        return one - other
    by_the_clock = one.replace(tzinfo=None) - other.replace(tzinfo=None)
    return by_the_clock - (one.utcoffset() or timedelta()) + (other.utcoffset() or timedelta()) - _WIDEST_ZONE
