"""MoldUDP64, the packets in which Nasdaq multicasts a feed.

A packet is a session's name, the sequence number of its first message, a count, and that many messages, each after its
length. A capture often has every packet twice, from two lines, one of which may fill what the other lost.
"""

import heapq
import struct
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import TypeAlias

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.files.feeds.itch_dialects import dialect_of, unread_relative
from crosslens.core.files.feeds.itch_layout import PREFIX
from crosslens.core.files.feeds.signatures import UnreadFeed
from crosslens.core.files.feeds.source import Source

# The port, or 0 if none is known; the packet; and whether all of it is there.
Datagram: TypeAlias = tuple[int, bytes, bool]

# How many packets may wait for an earlier one, and how many bytes.
MOST_WAITING, _MOST_WAITING_BYTES = 20_000, 1 << 24

_HEADER = struct.Struct(">10sQH")
_NO_MESSAGES = (0, 0xFFFF)
_MOST_GAPS = 1_000_000
_GAPS_SHOWN = 3
_LONGEST_PACKET = 1 << 16
_REMEMBERED = 10_000
_SPLIT = "Different days or feeds cannot be read as one. Split the file: by port with tcpdump, or by time with editcap."
_BOOK_IN_DOUBT = "the displayed book and its quote may be wrong"


def looks_like_mold(start: bytes) -> bool:
    """Whether a file is packets end to end, with no capture around them."""
    while len(start) > _HEADER.size:
        session, sequence, count = _HEADER.unpack_from(start)
        if not (session.isascii() and session.decode().isprintable() and sequence < 1 << 40):
            break
        start = start[_HEADER.size :]
        if count not in _NO_MESSAGES:
            messages = start[: _measured(start, count)[1]]
            return bool(dialect_of(messages) or unread_relative(messages))
    return False


def bare_packets(source: Source) -> Iterator[Datagram]:
    """The packets of a file that has them end to end."""
    stream, packets = source.stream(), 0
    while packet := stream.read(_HEADER.size):
        count = int.from_bytes(packet[-2:])
        size = len(packet)
        for _ in range(0 if count in _NO_MESSAGES else count):
            prefix = stream.read(PREFIX)
            packet += prefix + stream.read(length := int.from_bytes(prefix))
            size += PREFIX + length
            if not len(packet) == size <= _LONGEST_PACKET:
                break
        yield 0, packet, _HEADER.size <= len(packet) == size
        if not _HEADER.size <= len(packet) == size <= _LONGEST_PACKET:
            source.cut_short(f"after {counted(packets, 'packet')}")
            return
        packets += 1


class Session:
    """Puts one session's messages in order, once each. `dialect` is None until a packet of ITCH or NOIView is seen."""

    def __init__(self, source: Source) -> None:
        self.dialect: str | None = None
        self.unread: UnreadFeed | None = None
        self._source, self._name, self._port = source, b"", 0
        self._next = self._announced = 1
        self._waiting: list[tuple[int, int, bytes]] = []
        self._waiting_bytes = self._repeats = self._late = 0
        self._earliest: dict[int, bytes] = {}
        # Each is its first sequence number and the one after its last.
        self._gaps: list[tuple[int, int]] = []

    def messages(self, datagrams: Iterable[Datagram]) -> Iterator[bytes]:
        """Runs of messages, each after its length."""
        for port, packet, is_whole in datagrams:
            sequence, count, run = self._opened(port, packet, is_whole)
            if not count:
                continue
            if sequence and (sequence in self._earliest or len(self._earliest) < _REMEMBERED):
                self._check_same_day(sequence, run)
            if sequence == self._next and not self._waiting:
                self._next += count
                yield run
            elif sequence == 0:
                # Numbers start at 1. Published samples have them blanked.
                self._source.warn("Its packets have no sequence numbers, so repeats and gaps cannot be found.")
                yield run
            else:
                heapq.heappush(self._waiting, (sequence, count, run))
                self._waiting_bytes += len(run)
                yield from self._released(MOST_WAITING)
        yield from self._released(0)
        self._report()

    def _opened(self, port: int, packet: bytes, is_whole: bool) -> tuple[int, int, bytes]:
        """The sequence number, count and bytes of a packet's whole messages. The count is 0 if it is not to be read."""
        name, sequence, count = _HEADER.unpack_from(packet) if len(packet) >= _HEADER.size else (b"", 0, 1)
        count, run = 0 if count in _NO_MESSAGES else count, packet[_HEADER.size :]
        found, end = _measured(run, count)
        if not is_whole:
            self._source.warn("Packets are cut off, as by a capture's snap length. Their whole messages were read.")
        elif found != count or end != len(run):
            self._source.skip("packet", "other than MoldUDP64")
            return 0, 0, b""
        run = run[:end]
        if name != self._name or not self.dialect:
            if not found:
                return 0, 0, b""
            if not self._adopt(name, port, run):
                self._source.skip("packet", "of another feed")
                return 0, 0, b""
        if sequence and sequence + count > self._announced:
            self._announced = sequence + count
        return sequence, found, run

    def _adopt(self, name: bytes, port: int, run: bytes) -> bool:
        if (dialect := dialect_of(run)) is None:
            self.unread = self.unread or unread_relative(run)
            return False
        if self.dialect:
            first, second = _described(self._name, self._port), _described(name, port)
            raise InputError(f"it has more than one MoldUDP64 session, {first} and {second}. {_SPLIT}")
        self.dialect, self._name, self._port = dialect, name, port
        return True

    def _check_same_day(self, sequence: int, run: bytes) -> None:
        """A second day under the same session name would otherwise be dropped as repeats."""
        first = run[: _measured(run, 1)[1]]
        if self._earliest.setdefault(sequence, first) != first:
            raise InputError(f"it has two different messages numbered {sequence:,}. {_SPLIT}")

    def _released(self, most_waiting: int) -> Iterator[bytes]:
        """The packets whose turn has come, and those that have waited too long for an earlier one."""
        waiting = self._waiting
        while waiting and (
            waiting[0][0] <= self._next or len(waiting) > most_waiting or self._waiting_bytes > _MOST_WAITING_BYTES
        ):
            sequence, count, run = heapq.heappop(waiting)
            self._waiting_bytes -= len(run)
            self._miss_until(sequence)
            past, fresh = sequence + count, self._next
            wanted = self._filled(sequence, past)
            if past > fresh:
                wanted.append((fresh, past))
                self._next = past
            self._repeats += count - sum(stop - start for start, stop in wanted)
            for start, stop in wanted:
                yield run[_measured(run, start - sequence)[1] : _measured(run, stop - sequence)[1]]

    def _miss_until(self, sequence: int) -> None:
        if sequence > self._next:
            if len(self._gaps) >= _MOST_GAPS:
                raise InputError(f"it has over {_MOST_GAPS:,} gaps in its sequence numbers. Use a fuller capture.")
            self._gaps.append((self._next, sequence))
            self._next = sequence

    def _filled(self, first: int, past: int) -> list[tuple[int, int]]:
        """The parts of these numbers that had been given up as missing, and now are not."""
        filled, at = [], bisect_right(self._gaps, first, key=itemgetter(1))
        while at < len(self._gaps) and self._gaps[at][0] < past:
            start, stop = self._gaps[at]
            filled.append((max(start, first), min(stop, past)))
            self._late += filled[-1][1] - filled[-1][0]
            rest = [(low, high) for low, high in ((start, first), (past, stop)) if low < high]
            self._gaps[at : at + 1] = rest
            at += len(rest)
        return filled

    def _report(self) -> None:
        self._miss_until(self._announced)
        gaps, warn = self._gaps, self._source.warn
        if gaps and gaps[0][0] == 1:
            warn(f"It starts at message {gaps.pop(0)[1]:,} of the day, so {_BOOK_IN_DOUBT}.")
        if gaps:
            shown = [f"{low:,}" + (f" to {past - 1:,}" if past - low > 1 else "") for low, past in gaps[:_GAPS_SHOWN]]
            numbers = "; ".join(shown) + ("; and more" if len(gaps) > _GAPS_SHOWN else "")
            missing = counted(sum(past - low for low, past in gaps), "message")
            warn(
                f"It lacks {missing}, in {counted(len(gaps), 'gap')} in the sequence ({numbers}). "
                f"Indicators may be missing, and {_BOOK_IN_DOUBT}."
            )
        if self._late:
            warn(f"{counted(self._late, 'message')} came too late to be put in order, so {_BOOK_IN_DOUBT}.")
        self._source.skip("repeated message", "by sequence number", self._repeats)


def _measured(run: bytes, count: int) -> tuple[int, int]:
    """How many of `count` messages are whole, and where the last of those ends. ITCH has no empty message."""
    at, size = 0, len(run)
    for found in range(count):
        if at + PREFIX > size or not at + PREFIX < (stop := at + PREFIX + (run[at] << 8 | run[at + 1])) <= size:
            return found, at
        at = stop
    return count, at


def _described(name: bytes, port: int) -> str:
    return quoted(name.decode("latin-1").strip()) + (f" (port {port})" if port else "")
