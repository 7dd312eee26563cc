"""Finding where each ITCH message starts, without a Python step for each.

Only a walk from the first message proves where a later one starts, as any payload can look like a header. So a piece
is cut into lanes at likely headers, and numpy walks all lanes at once. A lane counts only if the walk before it ends
exactly on its start. Where it does not, a plain loop takes over until it meets a lane again.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosslens.core.book.depth import Ints
from crosslens.core.formats.feeds.itch_layout import PREFIX, SIZES
from crosslens.core.formats.feeds.source import Source

LANE_BYTES = 2048

_HEADER = PREFIX + 1
_HEAD = PREFIX + 3  # The length, the type and the stock locate.
_LONGEST = PREFIX + max(SIZES.values())
_SNIFFED_MESSAGES = 20


def _tables() -> tuple[NDArray[np.uint8], Ints]:
    """By the low byte of the length plus 256 times the type: the type if the two agree, and the step to the next."""
    types = np.zeros((256, 256), np.uint8)
    steps = np.tile(np.arange(256) + PREFIX, (256, 1))
    steps[:, 0] = 4 * LANE_BYTES  # No way to the next message: this runs past the lane's end, and so fails it.
    for letter, size in SIZES.items():
        types[letter, [0, size]] = letter
        steps[letter, 0] = PREFIX + size
    return types.ravel(), steps.ravel()


_TYPES, _STEPS = _tables()


def _at_every_byte(data: bytes, dtype: Any, skip: int) -> NDArray[Any]:
    """Item i is read from byte `i + skip`."""
    count = len(data) - skip - np.dtype(dtype).itemsize + 1
    return np.ndarray(count, dtype, data, skip, (1,)) if count > 0 else np.empty(0, dtype)


class Batch:
    """The whole messages in `data`, in no particular order. `types` is 0 for one that cannot be read."""

    def __init__(self, data: bytes, starts: Ints, heads: NDArray[np.uint32]) -> None:
        self.data, self.starts = data, starts
        halves = heads.view("<u2")
        self.types, self.locates = _TYPES.take(halves[::2]), halves[1::2]

    def of_type(self, letter: str) -> Ints:
        """Indexes into `starts`."""
        return np.flatnonzero(self.types == ord(letter))

    def read(self, starts: Ints, dtype: Any, offset: int = 0) -> NDArray[Any]:
        """A layout, or the field at `offset`, of the messages with these starts."""
        return _at_every_byte(self.data, dtype, PREFIX + offset)[starts]


def looks_like_itch(start: bytes) -> bool:
    position, known, seen = 0, 0, 0
    while seen < _SNIFFED_MESSAGES and position + _HEADER <= len(start) and (step := _step(start, position)):
        known += step == PREFIX + SIZES.get(start[position + PREFIX], 0)
        position, seen = position + step, seen + 1
    return known > 0 and known * 3 >= seen


def batches(source: Source) -> Iterator[Batch]:
    left, position = b"", 0
    for piece in source.pieces():
        data = left + piece
        starts, heads, end = frame(data)
        batch = Batch(data, starts, heads)
        _count_unreadable(batch, source)
        yield batch
        left, position = data[end:], position + end
        if len(left) >= _HEADER and not _step(left, 0):
            source.cut_short(f"at byte {position:,}, where a message has neither a length nor a known type")
            return
    if left:
        source.cut_short(f"in the message at byte {position:,}")


def frame(data: bytes) -> tuple[Ints, NDArray[np.uint32], int]:
    """Each whole message's start and its bytes 1 to 4, and where the last one ends. `data` begins with a message."""
    edges = _likely_starts(data)
    grid, heads, inside, is_sound = _walk_lanes(data, edges)
    lanes = {edge: lane for lane, edge in enumerate(edges[:-1].tolist())} if not is_sound.all() else {}
    walked: list[int] = []
    resumed, end = 0, int(edges[-1])
    for lane in np.flatnonzero(~is_sound).tolist():
        if lane >= resumed:
            stop = _walk(data, int(edges[lane]), lanes, walked)
            resumed = lanes[stop] if lanes.get(stop, lane) > lane else len(is_sound)
            inside[:, lane:resumed] = False
            end = stop if resumed == len(is_sound) else end
    end = _walk(data, end, {}, walked)
    # A message that is too short or too long to be of a known type gets a head that names none.
    walked_heads = b"".join(data[at + 1 : at + _HEAD].ljust(4) if data[at] == 0 else bytes(4) for at in walked)
    starts = np.concatenate([grid[inside], np.array(walked, np.int64)])
    return starts, np.concatenate([heads[inside], np.frombuffer(walked_heads, "<u4")]), end


def _likely_starts(data: bytes) -> Ints:
    """Byte 0, then the first thing like a header in each lane's worth of bytes."""
    count = len(data) // LANE_BYTES - 2
    if count <= 0:
        return np.zeros(1, np.int64)
    keys = np.ndarray((count, _LONGEST), "<u2", data, LANE_BYTES + 1, (LANE_BYTES, 1))
    is_header = _TYPES.take(keys) != 0
    # A file gives every length or none, and zeros are common in a payload.
    is_header &= (keys & 0xFF == 0) == (data[1] == 0)
    is_header &= np.ndarray((count, _LONGEST), np.uint8, data, LANE_BYTES, (LANE_BYTES, 1)) == 0
    return np.concatenate([[0], np.arange(1, count + 1) * LANE_BYTES + is_header.argmax(axis=1)])


def _walk_lanes(data: bytes, edges: Ints) -> tuple[Ints, NDArray[np.uint32], NDArray[np.bool_], NDArray[np.bool_]]:
    """By step and lane: starts, heads and whether they lie in the lane. By lane: whether it ended on its edge."""
    words, stops = _at_every_byte(data, "<u4", 1), edges[1:]
    positions, ends = edges[:-1], edges[:-1]
    grid: list[Ints] = []
    heads = []
    while not grid or (positions < stops).any():
        head = words[positions]
        grid.append(positions)
        heads.append(head)
        ends = np.where(positions < stops, positions + _STEPS.take(head.view("<u2")[::2]), ends)
        positions = np.minimum(ends, stops)
    starts = np.array(grid)
    inside = starts < stops
    has_long_message = np.frombuffer(data, np.uint8).take(starts).any(axis=0)
    return starts, np.array(heads), inside, (ends == stops) & ~has_long_message


def _step(data: bytes, position: int) -> int:
    """The bytes from this message to the next, or 0 if nothing tells."""
    size = data[position] << 8 | data[position + 1] or SIZES.get(data[position + PREFIX])
    return PREFIX + size if size else 0


def _walk(data: bytes, position: int, until: dict[int, int], starts: list[int]) -> int:
    """Add to `starts` one message at a time, up to a later position in `until` or the last whole message."""
    while position + _HEADER <= len(data) and (step := _step(data, position)) and position + step <= len(data):
        starts.append(position)
        position += step
        if position in until:
            break
    return position


def _count_unreadable(batch: Batch, source: Source) -> None:
    if not batch.types.all():
        counts = np.bincount(batch.read(batch.starts[batch.types == 0], np.uint8))
        for letter in np.flatnonzero(counts).tolist():
            why = (
                f"of type {chr(letter)!a} with the wrong length"
                if letter in SIZES
                else f"of unknown type {chr(letter)!a}"
            )
            source.skip("message", why, int(counts[letter]))
