"""What a leg costs the search: its length, and a penalty for each rule that it bears on.

A missing edge or a change of cluster costs one penalty, and a required edge earns one. The search
so needs no other rule: a tour's cost is its length and a penalty for each violation, less `offset`.
"""

import math

import numpy as np

from planner.geo.coordinates import EARTH_RADIUS
from planner.problems.graph.metrics import TSPLIB_RADIUS
from planner.search.compiled import Floats, Floats2, Ints, Ints2, Struct, inline, kernel

TABLE, PLANE, SPACE, RECTILINEAR, MAXIMUM, ATT, GEO, GLOBE = range(8)
EXACT, NEAREST, FLOOR, CEILING = range(4)


class Costs(Struct):
    table: Floats2
    """With the penalties. Empty unless `metric` is TABLE."""
    points: Floats2
    """For GEO and GLOBE, latitude and longitude in radians."""
    cluster: Ints
    tied: Ints2
    """The two nodes that a node's required edges lead to, or -1."""
    metric: int
    rounding: int
    ruled: bool
    penalty: float

    @inline
    def of(self, one: int, other: int) -> float:
        if self.metric == TABLE:
            return float(self.table[one, other])
        if self.metric == PLANE:
            x = self.points[one, 0] - self.points[other, 0]
            y = self.points[one, 1] - self.points[other, 1]
            cost = math.sqrt(x * x + y * y)
        else:
            cost = self.unusual(one, other)
        if self.rounding == NEAREST:
            cost = np.floor(cost + 0.5)
        elif self.rounding != EXACT:
            cost = np.floor(cost) if self.rounding == FLOOR else np.ceil(cost)
        if self.ruled:
            cost += self.penalty * (self.cluster[one] != self.cluster[other])
            cost -= self.penalty * (self.tied[one, 0] == other or self.tied[one, 1] == other)
        return cost

    def unusual(self, one: int, other: int) -> float:
        x = abs(self.points[one, 0] - self.points[other, 0])
        y = abs(self.points[one, 1] - self.points[other, 1])
        z = abs(self.points[one, 2] - self.points[other, 2])
        if self.metric == GEO:
            together = math.cos(self.points[one, 0] + self.points[other, 0])
            cosine = ((1 + math.cos(y)) * math.cos(x) - (1 - math.cos(y)) * together) / 2
            return TSPLIB_RADIUS * math.acos(max(-1.0, min(1.0, cosine))) + 1
        if self.metric == GLOBE:
            narrowing = math.cos(self.points[one, 0]) * math.cos(self.points[other, 0])
            chord = math.sin(x / 2) ** 2 + narrowing * math.sin(y / 2) ** 2
            return EARTH_RADIUS / 500 * math.asin(math.sqrt(min(chord, 1.0)))
        if self.metric == RECTILINEAR:
            return float(x + y + z)
        if self.metric == MAXIMUM:
            return float(max(x, y, z))
        return math.sqrt((x * x + y * y + z * z) / (10 if self.metric == ATT else 1))


def tabled(table: Floats2, penalty: float) -> Costs:
    return Costs(
        table=table,
        points=np.zeros((0, 3)),
        cluster=np.zeros(0, np.int32),
        tied=np.zeros((0, 2), np.int32),
        metric=TABLE,
        rounding=EXACT,
        ruled=False,
        penalty=penalty,
    )


@kernel
def _fill(costs: Costs, ones: Ints, others: Ints, found: Floats) -> None:
    for k in range(len(found)):
        found[k] = costs.of(ones[k], others[k])


def costs_at(costs: Costs, pairs: np.ndarray) -> Floats:
    found = np.zeros(len(pairs))
    ones, others = np.ascontiguousarray(pairs.T, np.int32)
    _fill(costs, ones, others, found)
    return found
