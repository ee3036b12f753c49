"""A map as lines and marks on a plane, which a window, a page or a web page can draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

INKS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7B5EA7", "#8C6D31")
"""After Okabe and Ito (2008). They show on light and on dark."""
SHAPES = {
    "triangle": ((0, -1.2), (1.1, 0.8), (-1.1, 0.8)),
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "house": ((0, -1), (0.8, -0.2), (0.8, 0.7), (-0.8, 0.7), (-0.8, -0.2)),
    "diamond": ((0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)),
    "circle": tuple(
        (1.1 * math.cos(k * math.pi / 10), 1.1 * math.sin(k * math.pi / 10)) for k in range(20)
    ),
}
MARK_SIZE = 5.5
MAX_LABELS = 60
"""Marks have no labels while there are more than these."""
MAX_MINOR = 400
"""Minor marks are left out while there are more than these in view."""
_FILLED_SHARE = 0.84
"""How much of a box a framed sketch takes. The rest is room for labels at its edge."""
_MIN_STEP = 1.5
"""Pixels. A line's points are thinned to one in each square of this side."""


@dataclass(frozen=True, eq=False)
class Line:
    """Polylines that are drawn alike. A row of NaN in `points` ends one and begins the next."""

    points: Points
    colour: str
    width: float = 1
    dashed: bool = False
    aside: float = 0
    """Pixels to the right of its course, so that the two directions of a road both show."""


class Mark(NamedTuple):
    """A named place, drawn as one of `SHAPES` at a size that does not change with the zoom."""

    x: float
    y: float
    shape: str
    colour: str
    label: str
    minor: bool = False
    """Small, and with no label."""


class Caption(NamedTuple):
    """Text on the plane, such as an edge's weight. It shows only where there is room for it."""

    x: float
    y: float
    text: str
    room: float
    """The length of what it stands on."""

    def fits(self, scale: float) -> bool:
        return self.room * scale > 30 + 7 * len(self.text)


@dataclass(frozen=True, eq=False)
class Dots:
    """Many round points of one colour. `size` is their width in pixels."""

    points: Points
    colour: str
    size: float


@dataclass(frozen=True)
class Sketch:
    """A picture of a plan on a plane whose y points up, with nothing of its size on a screen."""

    lines: Sequence[Line] = ()
    marks: Sequence[Mark] = ()
    ground: Sequence[Line] = ()
    """Drawn under the rest, and left out of the framing if there are marks."""
    metres_a_unit: float = 1
    """0 for a diagram that has no scale."""
    credit: str = ""
    dots: Sequence[Dots] = ()
    captions: Sequence[Caption] = ()
    least_span: float = 2000
    """However close its points are, a box shows this much of the plane."""

    @property
    def mark_scale(self) -> float:
        """Marks must stand out among dots."""
        return 1.3 if self.dots else 1

    def extent(self) -> Points:
        """The points that a frame around it must take in."""
        points = [points_of(self.marks)]
        points += [dots.points for dots in self.dots]
        if not self.dots:
            points += [line.points for line in (self.lines if self.marks else self.ground)]
        return np.concatenate(points)


def points_of(marks: Sequence[Mark]) -> Points:
    return np.array([(mark.x, mark.y) for mark in marks]).reshape(-1, 2)


def joined(lines: Sequence[Points]) -> Points:
    """Several polylines as the points of one `Line`."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([part for line in lines for part in (line, gap)] or [gap])


@dataclass(frozen=True)
class Frame:
    """What part of the plane a box shows. The plane's y points up, and the box's down.

    `x` and `y` are the point at its middle, and `scale` is in pixels for a unit of the plane.
    """

    x: float
    y: float
    scale: float
    width: float
    height: float

    @staticmethod
    def around(sketch: Sketch, width: float, height: float) -> "Frame":
        points = sketch.extent()
        points = points[np.isfinite(points).all(axis=1)]
        if len(points):
            low = points.min(axis=0)
            high = points.max(axis=0)
        else:
            low = np.zeros(2)
            high = np.full(2, 1e5 if sketch.metres_a_unit else sketch.least_span)
        spans = np.maximum(high - low, sketch.least_span)
        scale = _FILLED_SHARE * min(np.maximum([width, height], 1) / spans)
        x, y = (low + high) / 2
        return Frame(float(x), float(y), float(scale), width, height)

    def panned(self, right: float, down: float) -> "Frame":
        """The frame that lies so many pixels away."""
        return replace(self, x=self.x + right / self.scale, y=self.y - down / self.scale)

    def to_box(self, points: Points) -> Points:
        middle = (self.width / 2, self.height / 2)
        return (points - (self.x, self.y)) * (self.scale, -self.scale) + middle

    def to_plane(self, x: float, y: float) -> Points:
        return np.array(
            [
                self.x + (x - self.width / 2) / self.scale,
                self.y - (y - self.height / 2) / self.scale,
            ]
        )

    def visible(self, line: Line) -> tuple[Points, NDArray[np.bool_]]:
        """A line's points in the box, thinned to those that show, and where the pen goes down."""
        placed = self.to_box(line.points if len(line.points) else joined([]))
        tails = placed[:-1]
        heads = placed[1:]
        # A segment counts as inside if its bounding box meets this one. One with NaN never does.
        reaches_in = (np.maximum(tails, heads) >= 0).all(axis=1)
        starts_before_end = (np.minimum(tails, heads) <= (self.width, self.height)).all(axis=1)
        inside = reaches_in & starts_before_end
        arrives = np.append(False, inside)
        leaves = np.append(inside, False)
        changes_square = np.floor(tails / _MIN_STEP) != np.floor(heads / _MIN_STEP)
        moves = np.append(True, changes_square.any(axis=1))
        kept = (arrives | leaves) & (moves | (arrives != leaves))
        placed = placed[kept]
        begins = ~arrives[kept]
        if line.aside and len(placed):
            steps = np.diff(placed, axis=0, prepend=placed[:1]) * ~begins[:, None]
            tangents = steps + np.roll(steps, -1, axis=0)
            tangents /= np.maximum(np.linalg.norm(tangents, axis=1, keepdims=True), 1e-9)
            normals = tangents[:, ::-1] * (-1, 1)
            placed = placed + line.aside * normals
        return placed, begins

    def in_box(self, points: Points) -> Points:
        placed = self.to_box(points)
        return np.asarray(
            placed[((placed >= 0) & (placed <= (self.width, self.height))).all(axis=1)]
        )

    def visible_dots(self, dots: Dots) -> Points:
        """The dots in the box, but for those that others would hide."""
        placed = self.in_box(dots.points)
        cells = (placed * 2 / dots.size).astype(np.int64) @ (1, 1 << 20)
        return np.asarray(placed[np.unique(cells, return_index=True)[1]])

    def scale_bar(self, metres_a_unit: float) -> tuple[float, str]:
        """A round distance of up to a quarter of the width: its length here, and in words."""
        longest = self.width / 4 / self.scale * metres_a_unit
        power = 10 ** math.floor(math.log10(longest))
        metres = max(step * power for step in (1, 2, 5) if step * power <= longest * 1.000001)
        words = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        return metres / metres_a_unit * self.scale, words
