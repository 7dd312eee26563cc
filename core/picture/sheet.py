"""A sheet that collects shapes, and finds each label a place where it touches no other."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from crosslens.core.picture.shapes import SOLID, Area, Box, Floats, Line, Patch, Point, Shape, Text
from crosslens.core.picture.subject import Spot

Measure: TypeAlias = Callable[[str, float, bool], float]
# Where a label may go: a point, and how far across and down the label that point lies, each from 0 to 1.
Place: TypeAlias = tuple[float, float, float, float]
Seats: TypeAlias = dict[str, int]

LANE_TEXT, TINY, SMALL, BODY = 9.5, 10.5, 11.5, 13.0

_ROW = 32
_NO_FIGURES = str.maketrans("", "", "0123456789,.")
_NARROW, _WIDE = frozenset(" .,:;'!|iljtfrI·"), frozenset("mwMW%@—→")


def rough_width(text: str, size: float, bold: bool) -> float:
    """A width that the usual sans-serif faces stay within, for a reader whose font is not known."""
    ems = sum(0.33 if each in _NARROW else 0.95 if each in _WIDE else 0.7 if each.isupper() else 0.6 for each in text)
    return ems * size * (1.05 if bold else 1)


@lru_cache(maxsize=256)
def _without_figures(text: str) -> str:
    return text.translate(_NO_FIGURES)


def beside(x: float, y: float, gap: float = 8, *, left_first: bool = False) -> list[Place]:
    """The places around a point: level with it, then above and below, then further off."""
    sides = [(x + gap, 0.0), (x - gap, 1.0)][:: -1 if left_first else 1]
    return [(edge, y + down, across, 0.5) for down in (0, -15, 15, -32, 32, -50, 50) for edge, across in sides]


def along(box: Box, y: float, *, from_right: bool = False, below_first: bool = False) -> list[Place]:
    """The places just above and below a level line, starting at one end of it."""
    ends = [(box.left + 3, 0.0), (box.right - 3, 1.0)][:: -1 if from_right else 1]
    edges = [(y - 2, 1.0), (y + 2, 0.0)][:: -1 if below_first else 1]
    return [(x, edge, across, down) for x, across in (*ends, (box.middle[0], 0.5)) for edge, down in edges]


class Sheet:
    """Labels are kept apart from the other shapes, as they go on top. Whichever asks first gets its place.

    `seats` holds which of its places each label took in the last frame. It stays there while it can."""

    def __init__(self, measure: Measure, seats: Seats | None = None, *, wordless: bool = False) -> None:
        self.measure, self._wordless, self._seats = measure, wordless, {} if seats is None else seats
        self.shapes: list[Shape] = []
        self.labels: list[Shape] = []
        self.spots: dict[Spot, Box] = {}
        self._taken: defaultdict[int, list[Box]] = defaultdict(list)  # By each row that a box reaches into.
        # The box around each stretch of a line that labels would rather avoid: left, top, minus right, minus bottom.
        self._lines: Floats = np.empty((4, 0))

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes

    def keep_clear(self, box: Box) -> None:
        for row in range(int(box.top // _ROW), int(box.bottom // _ROW) + 1):
            self._taken[row].append(box)

    def _is_free(self, left: float, top: float, right: float, bottom: float) -> bool:
        for row in range(int(top // _ROW), int(bottom // _ROW) + 1):
            for other in self._taken[row]:
                if left < other[2] and other[0] < right and top < other[3] and other[1] < bottom:
                    return False
        return True

    def label(
        self,
        text: str,
        colour: str,
        places: Iterable[Place],
        within: Box,
        size: float = SMALL,
        *,
        bold: bool = False,
        ground: str = "",
        optional: bool = False,
    ) -> Box | None:
        """Write in the first free place, if there is one. A `ground` of "panel" only dims what lies beneath.

        A label with a ground keeps off the lines if it can. If it cannot and is `optional`, it is left out."""
        if self._wordless or not text:
            return None
        padding = 0 if not ground else 3 if ground == "panel" else 6
        width, height = self.measure(text, size, bold) + 2 * padding, size * 1.2 + padding
        chosen, tries, name = None, list(enumerate(places)), _without_figures(text) if ground else ""
        if ground and 0 < (seat := self._seats.get(name, 0)) < len(tries):
            tries.insert(0, tries.pop(seat))
        least_x, least_y, most_x, most_y = within
        for number, (x, y, across, down) in tries:
            # Sums with numpy's own floats are several times slower.
            left, top = float(x) - across * width, float(y) - down * height
            right, bottom = left + width, top + height
            is_within = least_x <= left and right <= most_x and least_y <= top and bottom <= most_y
            if is_within and self._is_free(left, top, right, bottom):
                is_clear = not (ground and self._covers_a_line(left, top, right, bottom))
                if is_clear or not (chosen or optional):
                    chosen, anchor, self._seats[name] = Box(left, top, right, bottom), 0.5 if ground else across, number
                if is_clear:
                    break
        if chosen:
            self.keep_clear(chosen)
            if ground:
                self.labels.append(Patch(chosen, "well", 0.72, 3) if ground == "panel" else Patch(chosen, ground, 1, 4))
            self.labels.append(Text(chosen, text, colour, size, bold, anchor))
        return chosen

    def avoid(self, x: Floats, y: Floats) -> None:
        """Keep labels off this staircase where they have the choice."""
        corners = np.array((x, y))
        starts, ends = corners[:, :-1], corners[:, 1:]
        stretches = np.concatenate([np.minimum(starts, ends), -np.maximum(starts, ends)])
        self._lines = np.concatenate([self._lines, stretches], axis=1)

    def _covers_a_line(self, left: float, top: float, right: float, bottom: float) -> bool:
        reaches = self._lines < np.array((right, bottom, -left, -top))[:, None]
        return bool(np.count_nonzero(np.logical_and.reduce(reaches)))

    def first_that_fits(
        self,
        texts: Iterable[str],
        colour: str,
        places: list[Place],
        within: Box,
        *,
        ground: str = "",
        bold: bool = False,
    ) -> Box | None:
        boxes = (self.label(text, colour, places, within, ground=ground, bold=bold) for text in texts)
        return next(filter(None, boxes), None)

    def stairs(
        self,
        x: Floats,
        y: Floats,
        box: Box,
        colour: str,
        width: float = 2,
        dashes: tuple[float, ...] = SOLID,
        opacity: float = 1,
    ) -> None:
        """Draw a staircase through its corners, broken where it has no value or leaves the box."""
        if len(x) < 2:
            return
        hidden = np.isnan(x + y)
        hidden = hidden[1:] | hidden[:-1]
        for beyond in (x < box.left, x > box.right, y < box.top, y > box.bottom):
            hidden |= beyond[1:] & beyond[:-1]
        x, y = x.clip(box.left, box.right), y.clip(box.top, box.bottom)
        breaks = [-1, *hidden.nonzero()[0].tolist(), len(hidden)]
        for last, end in pairwise(breaks):
            if end > last + 1:
                self.shapes.append(Line(x[last + 1 : end + 1], y[last + 1 : end + 1], colour, width, dashes, opacity))

    def fill(self, x: Floats, y: Floats, box: Box, colour: str, opacity: float) -> None:
        if len(x) > 2:
            self.shapes.append(Area(x.clip(box.left, box.right), y.clip(box.top, box.bottom), colour, opacity))

    def band(self, box: Box, one: float, other: float, colour: str, opacity: float, least: float = 0) -> Box | None:
        """Shade the box between two heights, at least `least` apart."""
        grow = max(least - abs(one - other), 0) / 2
        top, bottom = max(min(one, other) - grow, box.top), min(max(one, other) + grow, box.bottom)
        if top >= bottom:
            return None
        self.shapes.append(Patch(shaded := Box(box.left, top, box.right, bottom), colour, opacity))
        return shaded


def held(edges: Floats, values: Floats, end: float) -> tuple[Floats, Floats]:
    """The corners of a staircase that holds each value from its edge to the next. Repeats are left out."""
    if not len(edges):
        return edges, values
    changes, is_known = np.empty(len(values), bool), ~np.isnan(values)
    changes[0], changes[1:] = True, (values[1:] != values[:-1]) & (is_known[1:] | is_known[:-1])
    corners = edges[changes].astype(float).repeat(2)
    corners[:-1], corners[-1] = corners[1:], end
    return corners, values[changes].repeat(2)


def down_to(x: Floats, y: Floats, floor: float) -> tuple[Floats, Floats]:
    """The outline of all that lies between a line and a level."""
    return np.concatenate([x, (x[-1], x[0])]), np.concatenate([y, (floor, floor)])


def polygon(*corners: Point) -> tuple[Floats, Floats]:
    x, y = np.array(corners, float).T
    return x, y
