"""A road network, and how it is kept in a project."""

import base64
import io
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.files.cells import Cell, Known, expect
from planner.files.disk import MAX_BYTES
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

TagSet = tuple[tuple[str, str], ...]
"""OpenStreetMap's keys and values."""
_JSON_FIELDS = ("tag_sets", "incomplete_ways", "has_all_tags")
"""The fields of `Roads` that are not arrays."""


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
    way_tags: NDArray[np.int32]
    """Each way's index in `tag_sets`."""
    node_tags: NDArray[np.int32]
    """Each node's index in `tag_sets`."""
    tag_sets: tuple[TagSet, ...]
    """The tags that limit vehicles, as the map has them. The first set is empty."""
    incomplete_ways: int = 0
    """How many roads had nodes that the extract lacked."""
    has_all_tags: bool = True
    """False if it was saved by a version that kept no barriers, heights or conditions."""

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

    @cached_property
    def segments(self) -> NDArray[np.intp]:
        """The entries of `path` from which a straight piece of road runs to the next entry."""
        return np.flatnonzero(self.way_at[:-1] == self.way_at[1:])

    @property
    def is_from_osm(self) -> bool:
        """Ways that were drawn by hand have negative ids."""
        return bool(self.ids.max() > 0)

    def nodes_of(self, way: int) -> NDArray[np.int32]:
        return self.path[self.first[way] : self.first[way + 1]]

    def title(self, way: int) -> str:
        """With the id by which Road limits knows it."""
        name = self.names[way]
        return f"road {self.ids[way]}" + (f" ({name})" if name else "")

    def line(self, way: int) -> Points:
        return self.drawn[self.nodes_of(way)]

    def nearest_way(self, point: Points) -> tuple[int, float]:
        """The way nearest to a point of the drawing, and how far off it is there."""
        line = self.drawn[self.path] - point
        start = line[:-1]
        step = np.diff(line, axis=0)
        share = np.clip(-(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-9), 0, 1)
        distance = np.linalg.norm(start + share[:, None] * step, axis=1)
        distance[self.first[1:-1] - 1] = np.inf
        return int(self.way_at[distance.argmin()]), float(distance.min())

    @cached_property
    def packed(self) -> str:
        content = io.BytesIO()
        header = json.dumps({name: getattr(self, name) for name in _JSON_FIELDS})
        np.savez_compressed(content, header=np.array(header.encode()), **self._arrays)
        return base64.b64encode(content.getvalue()).decode()

    @property
    def _arrays(self) -> dict[str, Any]:
        names = (field.name for field in fields(self) if field.name not in _JSON_FIELDS)
        return {name: getattr(self, name) for name in names}

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Roads)
            and all(getattr(self, name) == getattr(other, name) for name in _JSON_FIELDS)
            and all(map(np.array_equal, self._arrays.values(), other._arrays.values()))
        )

    def __hash__(self) -> int:
        return hash((len(self.nodes), len(self.path)))


def numbered(tag_sets: Iterable[TagSet]) -> tuple[tuple[TagSet, ...], NDArray[np.int32]]:
    """The distinct sets, of which the first is empty, and each given set's index among them."""
    index: dict[TagSet, int] = {(): 0}
    numbers = [index.setdefault(tags, len(index)) for tags in tag_sets]
    return tuple(index), np.array(numbers, np.int32)


class RoadsCell(Cell[Roads | None]):
    """A whole network in one cell, saved as a NumPy archive in Base64."""

    def parse(self, text: str, known: Known) -> Roads:
        raise ValueError("Roads cannot be typed. Load them from an OpenStreetMap file.")

    def show(self, value: Roads | None, known: Known) -> str:
        return f"{len(value.ids):,} roads" if value else ""

    def dump(self, value: Roads | None) -> Any:
        return value and value.packed

    def load(self, saved: Any) -> Roads:
        try:
            with np.load(io.BytesIO(base64.b64decode(expect(saved, str)))) as arrays:
                if sum(part.file_size for part in arrays.zip.infolist()) > MAX_BYTES:
                    raise ValueError
                roads = _unpacked(**arrays) if "header" in arrays else _from_summaries(**arrays)
            whole = _is_whole(roads)
        except Exception:  # Damaged archives raise errors of a dozen classes.
            whole = False
        if not whole:
            raise ValueError("The road network is damaged.")
        return roads


def _unpacked(header: Any, **arrays: Any) -> Roads:
    values = json.loads(header.item())
    values["tag_sets"] = tuple(
        tuple((expect(key, str), expect(value, str)) for key, value in tags)
        for tags in values["tag_sets"]
    )
    return Roads(**arrays, **values)


def _from_summaries(barred: Any, most_tonnes: Any, most_speed: Any, **arrays: Any) -> Roads:
    """The first release saved three figures for each way, and not its tags."""

    def tags_of(is_barred: bool, tonnes: float, speed: float) -> TagSet:
        limits = {"maxspeed": speed, "maxweight": tonnes}
        tags = [(key, f"{limit:g}") for key, limit in limits.items() if math.isfinite(limit)]
        return (("access", "no"), *tags) if is_barred else tuple(tags)

    ways = zip(barred.tolist(), most_tonnes.tolist(), most_speed.tolist(), strict=True)
    tag_sets, way_tags = numbered(tags_of(*way) for way in ways)
    node_tags = np.zeros(len(arrays["nodes"]), np.int32)
    roads = Roads(**arrays, way_tags=way_tags, node_tags=node_tags, tag_sets=tag_sets)
    # A network that was drawn by hand has no map behind it from which to read more.
    return replace(roads, has_all_tags=not roads.is_from_osm)


def _is_whole(roads: Roads) -> bool:
    by_way = (roads.ids, roads.names, roads.classes, roads.one_way, roads.way_tags)
    references: list[tuple[Any, Any]] = [
        (roads.path, roads.nodes),
        (roads.classes, ROAD_CLASSES),
        (roads.way_tags, roads.tag_sets),
        (roads.node_tags, roads.tag_sets),
    ]
    return (
        {len(each) for each in by_way} == {len(roads.first) - 1}
        and len(roads.way_at) == len(roads.path)
        and roads.nodes.shape == (len(roads.node_tags), 2)
        and all(0 <= indices.min() <= indices.max() < len(among) for indices, among in references)
    )
