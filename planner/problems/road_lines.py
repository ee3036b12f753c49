"""A road network as the ground of a sketch, for any kind of problem."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from planner.geo.roads import ROAD_CLASSES, Roads
from planner.geo.tables import RoadLimit
from planner.reports.sketch import Line

_MAIN, _MINOR = ROAD_CLASSES.index("secondary"), ROAD_CLASSES.index("unclassified")
_CLOSED, _LIMITED = "#C0392B", "#C98A00"
_HEAVY_TONNES = 60


@lru_cache(maxsize=2)
def road_lines(roads: Roads, limits: Sequence[RoadLimit]) -> tuple[Line, ...]:
    """Closed roads are dashed, and those with a weight limit amber."""
    edited = np.isin(roads.ids, [row.road or 0 for row in limits])
    closed = np.isin(roads.ids, [row.road or 0 for row in limits if row.closed])
    limited = np.isin(roads.ids, [row.road or 0 for row in limits if row.most_tonnes is not None])
    limited |= ~edited & (roads.most_tonnes < _HEAVY_TONNES)
    barred = roads.barred & ~edited
    plain = ~(closed | limited | barred)

    def line(ways: NDArray[np.bool_], colour: str, width: float, dashed: bool = False) -> Line:
        points = np.insert(roads.drawn[roads.path], roads.first[1:], np.nan, axis=0)
        return Line(points[np.repeat(ways, np.diff(roads.first) + 1)], colour, width, dashed)

    return (
        line(barred, "#B4BAC2", 1, dashed=True),
        line(plain & (roads.classes > _MINOR), "#B4BAC2", 1),
        line(plain & (roads.classes > _MAIN) & (roads.classes <= _MINOR), "#A0A7B1", 1.4),
        line(plain & (roads.classes <= _MAIN), "#8D95A1", 2.2),
        line(limited & ~closed & ~barred, _LIMITED, 2),
        line(closed, _CLOSED, 3, dashed=True),
    )
