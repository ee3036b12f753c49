"""A road network, and how it is kept in a project."""

import base64
import io
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.files.cells import Cell, Known, expect
from planner.files.disk import MOST_BYTES
from planner.geo.coordinates import Points, metres_between, to_mercator

TRUCK_SPEEDS = {
    "motorway": 80,
    "trunk": 70,
    "primary": 60,
    "secondary": 55,
    "tertiary": 45,
    "unclassified": 35,
    "residential": 25,
    "service": 15,
    "track": 15,
}
"""In km/h, by class of road. Saved networks refer to a class by its position here."""
ROAD_CLASSES = tuple(TRUCK_SPEEDS)
CREDIT = "© OpenStreetMap contributors"
DEGREE = 10_000_000


@dataclass(frozen=True, eq=False)
class Roads:
    """A *way* is a line through nodes. Ways meet where they share a node."""

    nodes: NDArray[np.int32]
    """Longitude and latitude, in ten-millionths of a degree."""
    first: NDArray[np.int32]
    """Where each way begins in `path`, and at the end its length."""
    path: NDArray[np.int32]
    ids: NDArray[np.int64]
    names: NDArray[np.str_]
    classes: NDArray[np.int8]
    one_way: NDArray[np.int8]
    """1 for only along the way, -1 for only against it."""
    barred: NDArray[np.bool_]
    """The map says that trucks may not use it."""
    most_tonnes: NDArray[np.float32]
    most_speed: NDArray[np.float32]

    @cached_property
    def points(self) -> Points:
        return self.nodes / DEGREE

    @cached_property
    def drawn(self) -> Points:
        return to_mercator(self.points)

    @cached_property
    def way_at(self) -> NDArray[np.intp]:
        """The way that each entry of `path` belongs to."""
        return np.repeat(np.arange(len(self.ids)), np.diff(self.first))

    @cached_property
    def along(self) -> NDArray[np.float64]:
        """Metres along `path`. Only differences within one way mean anything."""
        line = self.points[self.path]
        return np.concatenate([[0], metres_between(line[:-1], line[1:], True).cumsum()])

    def line(self, way: int) -> Points:
        return self.drawn[self.path[self.first[way] : self.first[way + 1]]]

    def nearest_way(self, point: Points) -> tuple[int, float]:
        """The way nearest to a point of the drawing, and how far off it is there."""
        line = self.drawn[self.path] - point
        start, step = line[:-1], np.diff(line, axis=0)
        share = np.clip(-(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-9), 0, 1)
        distance = np.linalg.norm(start + share[:, None] * step, axis=1)
        distance[self.first[1:-1] - 1] = np.inf
        return int(self.way_at[distance.argmin()]), float(distance.min())

    @cached_property
    def packed(self) -> str:
        content = io.BytesIO()
        np.savez_compressed(content, **{f.name: getattr(self, f.name) for f in fields(self)})
        return base64.b64encode(content.getvalue()).decode()

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Roads)
            and all(
                np.array_equal(getattr(self, f.name), getattr(other, f.name)) for f in fields(self)
            )
        )

    def __hash__(self) -> int:
        return hash((len(self.nodes), len(self.path)))


class RoadsCell(Cell[Roads | None]):
    def parse(self, text: str, known: Known) -> Roads:
        raise ValueError("Roads cannot be typed. Load them from an OpenStreetMap file.")

    def show(self, value: Roads | None, known: Known) -> str:
        return f"{len(value.ids):,} roads" if value else ""

    def dump(self, value: Roads | None) -> Any:
        return value and value.packed

    def load(self, saved: Any) -> Roads:
        try:
            with np.load(io.BytesIO(base64.b64decode(expect(saved, str)))) as arrays:
                if sum(part.file_size for part in arrays.zip.infolist()) > MOST_BYTES:
                    raise ValueError
                roads = Roads(**arrays)
            ways = (
                roads.names,
                roads.classes,
                roads.one_way,
                roads.barred,
                roads.most_tonnes,
                roads.most_speed,
            )
            whole = (
                {len(each) for each in ways} == {len(roads.ids)} == {len(roads.first) - 1}
                and len(roads.way_at) == len(roads.along)
                and 0 <= roads.classes.min() <= roads.classes.max() < len(ROAD_CLASSES)
            )
        except Exception:  # Damaged archives raise errors of a dozen classes.
            whole = False
        if not whole:
            raise ValueError("The road network is damaged.")
        return roads
