"""Finding where each ITCH message starts, without a Python step for each.

Only a walk from the first message proves where a later one starts, as any payload can look like a header. So a piece
is cut into lanes at likely headers, and numpy walks all lanes at once. A lane counts only if the walk before it ends
exactly on its start. Where it does not, a plain loop takes over until it meets a lane again.
"""

from collections.abc import Container, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslens.core.exchange.book.depth import Ints
from crosslens.core.files.feeds.capture import capture_kind
from crosslens.core.files.feeds.itch_dialects import SNIFFED_MESSAGES
from crosslens.core.files.feeds.itch_layout import PREFIX, SIZES, SYMBOL_AT
from crosslens.core.files.feeds.itch_wrappings import is_wrapped, unwrapped
from crosslens.core.files.feeds.signatures import SNIFFED_BYTES
from crosslens.core.files.feeds.source import Source

Bytes: TypeAlias = NDArray[np.uint8]
Flags: TypeAlias = NDArray[np.bool_]

# Not a power of two, which would have all lanes compete for the same few lines of the processor's cache.
LANE_BYTES = 3100

_HEADER = PREFIX + 1
_LONGEST = PREFIX + max(SIZES.values())
_STEPS_BETWEEN_CHECKS = 4
_SIZE_BY_TYPE = bytes(SIZES.get(letter, 0) for letter in range(256))


def _sizes_of(types: Bytes) -> Bytes:
    """0 for an unknown type. `translate` is several times as quick as indexing a table."""
    return np.frombuffer(types.tobytes().translate(_SIZE_BY_TYPE), np.uint8).reshape(types.shape)


class Batch:
    """The whole messages at the start of `data`, in no particular order. `types` is 0 for one that cannot be read."""

    def __init__(self, data: bytes) -> None:
        self._data, self._bytes = data, np.frombuffer(data, np.uint8)
        self.starts, lengths, self.end = frame(data)
        types = self._bytes[PREFIX:].take(self.starts)
        self.types: Bytes = types * ((lengths == _sizes_of(types)) & (lengths != 0))

    def of_type(self, letter: str) -> Ints:
        """Indexes into `starts`."""
        return np.flatnonzero(self.types == ord(letter))

    def of_locate(self, locate: int) -> Ints:
        """Indexes into `starts`. The low byte rules out nearly all, so only the rest are read whole."""
        low_bytes = self._bytes[min(PREFIX + 2, len(self._bytes) - 1) :].take(self.starts, mode="clip")
        likely = np.flatnonzero(low_bytes == locate % 256)
        likely = likely[self.types[likely] != 0]
        own: Ints = likely[self.locates(likely) == locate]
        return own

    def locates(self, messages: Ints) -> NDArray[np.uint16]:
        return self.read(self.starts[messages], ">u2", 1)

    def records(self, letter: str, dtype: np.dtype[Any], code: int | None) -> tuple[Ints, NDArray[Any]]:
        """The starts and fields of one type of message, in file order, for one symbol or for all."""
        starts = self.starts[self.of_type(letter)]
        if code is not None:
            starts = starts[self.read(starts, ">u8", SYMBOL_AT[ord(letter)]) == code]
        starts.sort()
        return starts, self.read(starts, dtype)

    def read(self, starts: Ints, dtype: Any, offset: int = 0) -> NDArray[Any]:
        """A layout, or the field at `offset`, of the messages with these starts."""
        if not len(starts):
            return np.empty(0, dtype)
        count = len(self._data) - PREFIX - offset - np.dtype(dtype).itemsize + 1
        return np.ndarray(count, dtype, self._data, PREFIX + offset, (1,))[starts]


def looks_like_itch(start: bytes) -> bool:
    """Whether `batches` can read the file: ITCH 5.0 or NOIView, in any wrapping."""
    return _is_plain_itch(start) or is_wrapped(start)


def _is_plain_itch(start: bytes) -> bool:
    # The first bytes of pcapng read as a length, which may chance to lead to a message inside a packet.
    if capture_kind(start):
        return False
    position, known, seen = 0, 0, 0
    while seen < SNIFFED_MESSAGES and position + _HEADER <= len(start) and (step := _step(start, position)):
        known += step == PREFIX + SIZES.get(start[position + PREFIX], 0)
        position, seen = position + step, seen + 1
    return known > 0 and known * 3 >= seen


def batches(source: Source) -> Iterator[Batch]:
    left, position, start = b"", 0, source.start(SNIFFED_BYTES)
    for piece in source.pieces(ahead=True) if _is_plain_itch(start) else unwrapped(source, start):
        data = left + piece
        batch = Batch(data)
        _count_unreadable(batch, source)
        yield batch
        left, position = data[batch.end :], position + batch.end
        if len(left) >= _HEADER and not _step(left, 0):
            source.cut_short(f"at byte {position:,}, where a message has neither a length nor a known type")
            return
    if left:
        source.cut_short(f"in the message at byte {position:,}")


def frame(data: bytes) -> tuple[Ints, Bytes, int]:
    """Each whole message's start and length (0 if over 255), and where the last ends. `data` begins with a message."""
    walked: list[int] = []
    starts, lengths, end = np.empty(0, np.int64), np.empty(0, np.uint8), 0
    if len(data) >= 3 * LANE_BYTES:
        # A file gives every length or none. One that mixes them is still read right, by the plain loop.
        content, has_lengths = np.frombuffer(data, np.uint8), data[1] != 0
        edges = _likely_starts(content, has_lengths)
        grid, steps, inside, is_sound = _walk_lanes(content, edges, has_lengths)
        end = _mend_lanes(data, edges, inside, is_sound, walked)
        starts, lengths = grid[inside], steps[inside]
    end = _walk(data, end, (), walked)
    more_starts, more_steps = np.array(walked, np.int64).reshape(-1, 2).T
    more_lengths = np.where(more_steps - PREFIX < 256, more_steps - PREFIX, 0).astype(np.uint8)
    return np.concatenate([starts, more_starts]), np.concatenate([lengths, more_lengths]), end


def _mend_lanes(data: bytes, edges: Ints, inside: Flags, is_sound: Flags, walked: list[int]) -> int:
    """Walk plainly from each lane that failed, striking out the lanes passed over. Returns where the lanes end."""
    failed = np.flatnonzero(~is_sound).tolist()
    lanes = dict(zip(edges[:-1].tolist(), range(len(is_sound)), strict=True)) if failed else {}
    resumed, end = 0, int(edges[-1])
    for lane in failed:
        if lane >= resumed:
            stop = _walk(data, int(edges[lane]), lanes, walked)
            resumed, end = (lanes[stop], end) if lanes.get(stop, lane) > lane else (len(is_sound), stop)
            inside[:, lane:resumed] = False
    return end


def _likely_starts(content: Bytes, has_lengths: bool) -> Ints:
    """Byte 0, then the first thing like a header in each lane's worth of bytes."""
    count = len(content) // LANE_BYTES - 2
    windows = content[LANE_BYTES : (count + 1) * LANE_BYTES].reshape(count, LANE_BYTES)
    high, low, sizes = windows[:, :_LONGEST], windows[:, 1 : _LONGEST + 1], _sizes_of(windows[:, 2 : _LONGEST + 2])
    is_header = (high == 0) & (sizes != 0) & (low == (sizes if has_lengths else 0))
    return np.concatenate([[0], np.arange(1, count + 1) * LANE_BYTES + is_header.argmax(axis=1)])


def _walk_lanes(content: Bytes, edges: Ints, has_lengths: bool) -> tuple[Ints, Bytes, Flags, Flags]:
    """By step and lane: the start, the length and whether it is in the lane. By lane: whether it ended on its edge."""
    lows, types, stops = content[1:], content[PREFIX:], edges[1:]
    most_steps = LANE_BYTES // min(SIZES.values())
    grid = np.empty((most_steps + 1, len(stops)), np.int64)
    lengths, stray_bytes = np.empty((2, most_steps, len(stops)), np.uint8)
    grid[0], count = edges[:-1], 0
    while count < most_steps and (count % _STEPS_BETWEEN_CHECKS or (grid[count] < stops).any()):
        at, following = grid[count], grid[count + 1]
        content.take(at, out=stray_bytes[count], mode="clip")
        lows.take(at, out=lengths[count], mode="clip")
        if not has_lengths:
            stray_bytes[count] |= lengths[count]
            lengths[count] = _sizes_of(types.take(at, mode="clip"))
        following[:] = lengths[count]
        following += at
        following += PREFIX
        count += 1
    inside = grid[:count] < stops
    is_odd = ((lengths[:count] == 0) | (stray_bytes[:count] != 0)) & inside
    ends = grid[inside.sum(axis=0, dtype=np.uint16), np.arange(len(stops))]
    return grid[:count], lengths[:count], inside, (ends == stops) & ~is_odd.any(axis=0)


def _step(data: bytes, position: int) -> int:
    """The bytes from this message to the next, or 0 if nothing tells."""
    size = data[position] << 8 | data[position + 1] or _SIZE_BY_TYPE[data[position + PREFIX]]
    return PREFIX + size if size else 0


def _walk(data: bytes, position: int, until: Container[int], walked: list[int]) -> int:
    """Add each start and step to `walked`, up to a later position in `until` or the last whole message."""
    while position + _HEADER <= len(data) and (step := _step(data, position)) and position + step <= len(data):
        walked += (position, step)
        position += step
        if position in until:
            break
    return position


def _count_unreadable(batch: Batch, source: Source) -> None:
    if not batch.types.all():
        counts = np.bincount(batch.read(batch.starts[batch.types == 0], np.uint8))
        for letter in np.flatnonzero(counts).tolist():
            why = "of type {!a} with the wrong length" if letter in SIZES else "of unknown type {!a}"
            source.skip("message", why.format(chr(letter)), int(counts[letter]))
