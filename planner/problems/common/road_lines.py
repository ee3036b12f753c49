"""A road network as the ground of a sketch, for any kind of problem."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from planner.geo.profile import LIGHT_LORRY, Profile
from planner.geo.restrictions import Access
from planner.geo.road_rules import RoadRules, is_closed
from planner.geo.roads import ROAD_CLASSES, Roads
from planner.geo.tables import RoadLimit
from planner.reports.sketch import Line

_MAIN = ROAD_CLASSES.index("secondary")
_MINOR = ROAD_CLASSES.index("unclassified")
_CLOSED = "#C0392B"
_LIMITED = "#C98A00"
_HEAVY_TONNES = 60


@lru_cache(maxsize=2)
def road_lines(
    roads: Roads, limits: Sequence[RoadLimit], vehicle: Profile = LIGHT_LORRY
) -> tuple[Line, ...]:
    """Closed roads are dashed, limited ones amber, and those beside a barrier red."""
    rules = RoadRules(roads, vehicle, limits)
    closed = np.isin(roads.ids, [row.road or 0 for row in limits if is_closed(row)])
    is_shut = rules.of_ways("is_banned") & (rules.way_access == Access.CLOSED)
    barred = is_shut.all(axis=1) & ~closed
    limited = np.isin(roads.ids, [row.road or 0 for row in limits if row.most_tonnes])
    limited |= (rules.way_access != Access.OPEN).any(axis=1)
    limited |= rules.of_ways("max_tonnes").min(axis=1) < _HEAVY_TONNES
    plain = ~(closed | limited | barred)

    def line(ways: NDArray[np.bool_], colour: str, width: float, dashed: bool = False) -> Line:
        points = np.insert(roads.drawn[roads.path], roads.first[1:], np.nan, axis=0)
        return Line(points[np.repeat(ways, np.diff(roads.first) + 1)], colour, width, dashed)

    ends = roads.path[roads.segments[:, None] + np.arange(2)]
    by_barrier = roads.drawn[ends[(rules.node_access[ends] == Access.CLOSED).any(axis=1)]]
    pen_lifted = np.insert(by_barrier, 2, np.nan, axis=1).reshape(-1, 2)
    return (
        line(barred, "#B4BAC2", 1, dashed=True),
        line(plain & (roads.classes > _MINOR), "#B4BAC2", 1),
        line(plain & (roads.classes > _MAIN) & (roads.classes <= _MINOR), "#A0A7B1", 1.4),
        line(plain & (roads.classes <= _MAIN), "#8D95A1", 2.2),
        line(limited & ~closed & ~barred, _LIMITED, 2),
        line(closed, _CLOSED, 3, dashed=True),
        Line(pen_lifted, _CLOSED, 2.2),
    )
