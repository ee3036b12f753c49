"""A map as lines and marks on a plane, which a window, a page or a web page can draw."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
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
}
MARK_SIZE = 5.5
MOST_LABELS = 60


@dataclass(frozen=True, eq=False)
class Line:
    """A row of NaN in `points` lifts the pen."""

    points: Points
    colour: str
    width: float = 1
    dashed: bool = False
    aside: float = 0
    """Pixels to the right of its course, so that the two directions of a road both show."""


class Mark(NamedTuple):
    x: float
    y: float
    shape: str
    colour: str
    label: str


@dataclass(frozen=True)
class Sketch:
    lines: Sequence[Line] = ()
    marks: Sequence[Mark] = ()
    ground: Sequence[Line] = ()
    """Drawn under the rest, and left out of the framing if there are marks."""
    metres_a_unit: float = 1
    credit: str = ""

    def extent(self) -> Points:
        points = [np.array([(mark.x, mark.y) for mark in self.marks]).reshape(-1, 2)]
        points += [line.points for line in (self.lines if self.marks else self.ground)]
        return np.concatenate(points)


def joined(lines: Sequence[Points]) -> Points:
    gap = np.full((1, 2), np.nan)
    return np.concatenate([part for line in lines for part in (line, gap)] or [gap])


@dataclass(frozen=True)
class Frame:
    """What part of the plane a box shows. The plane's y points up, and the box's down."""

    x: float
    y: float
    scale: float
    width: float
    height: float

    @staticmethod
    def around(points: Points, width: float, height: float) -> "Frame":
        points = points[np.isfinite(points).all(axis=1)]
        low, high = (
            (points.min(axis=0), points.max(axis=0))
            if len(points)
            else (np.zeros(2), np.full(2, 1e5))
        )
        scale = 0.84 * min(np.maximum([width, height], 1) / np.maximum(high - low, 2000))
        x, y = (low + high) / 2
        return Frame(float(x), float(y), float(scale), width, height)

    def to_box(self, points: Points) -> Points:
        return (points - (self.x, self.y)) * (self.scale, -self.scale) + (
            self.width / 2,
            self.height / 2,
        )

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
        one, other = placed[:-1], placed[1:]
        inside = (np.maximum(one, other) >= 0).all(axis=1) & (
            np.minimum(one, other) <= (self.width, self.height)
        ).all(axis=1)
        arrives, leaves = np.append(False, inside), np.append(inside, False)
        moves = np.append(True, (np.floor(one / 1.5) != np.floor(other / 1.5)).any(axis=1))
        kept = (arrives | leaves) & (moves | (arrives != leaves))
        placed, begins = placed[kept], ~arrives[kept]
        if line.aside and len(placed):
            steps = np.diff(placed, axis=0, prepend=placed[:1]) * ~begins[:, None]
            course = steps + np.roll(steps, -1, axis=0)
            course /= np.maximum(np.linalg.norm(course, axis=1, keepdims=True), 1e-9)
            placed = placed + line.aside * course[:, ::-1] * (-1, 1)
        return placed, begins

    def scale_bar(self, metres_a_unit: float) -> tuple[float, str]:
        """A round distance of up to a quarter of the width: its length here, and in words."""
        most = self.width / 4 / self.scale * metres_a_unit
        power = 10 ** math.floor(math.log10(most))
        metres = max(step * power for step in (1, 2, 5) if step * power <= most * 1.000001)
        return (
            metres / metres_a_unit * self.scale,
            f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m",
        )


def as_svg(sketch: Sketch, width: int, height: int) -> Iterator[str]:
    frame = Frame.around(sketch.extent(), width, height)
    yield f'<svg width="{width}" height="{height}" font-size="11" role="img" aria-label="Map">'
    for line in (*sketch.ground, *sketch.lines):
        steps = "".join(
            f"{'LM'[int(new)]}{x:.0f} {y:.0f}"
            for (x, y), new in zip(*frame.visible(line), strict=True)
        )
        dashes = ' stroke-dasharray="5 4"' * line.dashed
        yield (
            f'<path d="{steps}" fill="none" stroke="{line.colour}" '
            f'stroke-width="{line.width}"{dashes}/>'
        )
    for mark in sketch.marks:
        x, y = frame.to_box(np.array([mark.x, mark.y]))
        corners = " ".join(
            f"{x + MARK_SIZE * dx:.1f},{y + MARK_SIZE * dy:.1f}" for dx, dy in SHAPES[mark.shape]
        )
        yield f'<polygon points="{corners}" fill="{mark.colour}" stroke="#fff"/>'
        if len(sketch.marks) <= MOST_LABELS:
            yield (
                f'<text x="{x:.0f}" y="{y - 9:.0f}" '
                f'text-anchor="middle">{escape(mark.label)}</text>'
            )
    length, words = frame.scale_bar(sketch.metres_a_unit)
    yield f'<path d="M10 {height - 8}h{length:.0f}" stroke="#000" stroke-width="2"/>'
    yield f'<text x="10" y="{height - 13}">{words}</text>'
    yield (
        f'<text x="{width - 4}" y="{height - 5}" '
        f'text-anchor="end">{escape(sketch.credit)}</text></svg>'
    )
