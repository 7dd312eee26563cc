"""The shapes that a drawing is made of. Lengths are in pixels at the normal size of type, and colours are names."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Point: TypeAlias = tuple[float, float]
Range: TypeAlias = tuple[float, float]

SOLID: tuple[float, ...] = ()
DOTTED, DASHED = (2.0, 3.0), (6.0, 4.0)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def encloses(self, other: "Box") -> bool:
        return self.holds(other.left, other.top) and self.holds(other.right, other.bottom)

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def nearest(self, x: float, y: float) -> Point:
        return max(self.left, min(x, self.right)), max(self.top, min(y, self.bottom))


def around(x: float, y: float, reach: float) -> Box:
    return Box(x - reach, y - reach, x + reach, y + reach)


class Patch(NamedTuple):
    """A box: filled, or just its outline if it has a `stroke`."""

    box: Box
    colour: str
    opacity: float = 1.0
    radius: float = 0.0
    stroke: float = 0.0


class Rule(NamedTuple):
    """A straight line."""

    start: Point
    end: Point
    colour: str
    width: float = 1.0
    dashes: tuple[float, ...] = SOLID
    opacity: float = 1.0


class Line(NamedTuple):
    """A line through many points. It is a staircase unless it is `smooth`."""

    x: Floats
    y: Floats
    colour: str
    width: float = 2.0
    dashes: tuple[float, ...] = SOLID
    opacity: float = 1.0
    smooth: bool = False


class Area(NamedTuple):
    x: Floats
    y: Floats
    colour: str
    opacity: float = 1.0
    smooth: bool = False


class Dot(NamedTuple):
    """A disc, or a ring if it has a `stroke`."""

    at: Point
    radius: float
    colour: str
    opacity: float = 1.0
    stroke: float = 0.0


class Text(NamedTuple):
    """One line of words, in a box that just holds it. In a narrower font it keeps to the side that `anchor` gives."""

    box: Box
    text: str
    colour: str
    size: float
    bold: bool = False
    anchor: float = 0.5  # From 0 for the left to 1 for the right.


@dataclass(frozen=True)
class Layer:
    """Shapes that a screen can keep its painting of. While `key` stays the same they only grow, with each sample.

    `added` gives those that came after so many `samples`."""

    key: Hashable
    samples: int
    shapes: Callable[[], list["Shape"]]
    added: Callable[[int], list["Shape"]]


@dataclass(frozen=True)
class Backdrop(Layer):
    """A layer whose shapes are those of the `ground`, which changes less often, and then those `above` it.

    `words` gives just the text."""

    ground: Layer
    above: Callable[[], list["Shape"]]
    words: Callable[[], list["Shape"]]


Shape: TypeAlias = Patch | Rule | Line | Area | Dot | Text
