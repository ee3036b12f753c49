"""What an edge costs the search: its length, and a penalty for each rule that it bears on.

A missing edge or a change of cluster costs one penalty, and a required edge earns one. The search
so needs no other rule: a tour's cost and a constant offset are its length and a penalty for each
violation.
"""

import math

import numpy as np

from planner.arrays import Indices
from planner.geo.coordinates import EARTH_RADIUS
from planner.problems.graph.metrics import TSPLIB_RADIUS
from planner.search.compiled import Floats, Floats2, Ints, Ints2, Struct, inline, kernel
from planner.search.compiled.containers import Bag

TABLE, PLANE, SPACE, RECTILINEAR, MAXIMUM, ATT, GEO, GLOBE = range(8)
"""Where a length comes from. PLANE and SPACE are Euclidean, and ATT and GEO are TSPLIB's."""
EXACT, NEAREST, FLOOR, CEILING = range(4)
X, Y, Z = range(3)
LATITUDE = X
EARTH_DIAMETER_KM = EARTH_RADIUS / 500
NONE = -1


class Costs(Struct):
    """The cost of going between any two nodes, from a table or worked out from their points."""

    table: Floats2
    """With the penalties. Empty unless `metric` is TABLE."""
    points: Floats2
    """For GEO and GLOBE, latitude and longitude in radians."""
    cluster: Ints
    required_to: Ints2
    """The two nodes that a node's required edges lead to, or NONE."""
    metric: int
    rounding: int
    adds_penalties: bool
    """Whether `cluster` and `required_to` count. A table has its penalties already."""
    penalty: float

    @inline
    def of(self, one: int, other: int) -> float:
        if self.metric == TABLE:
            return float(self.table[one, other])
        if self.metric == PLANE:
            x = self.points[one, X] - self.points[other, X]
            y = self.points[one, Y] - self.points[other, Y]
            cost = math.sqrt(x * x + y * y)
        else:
            cost = self.rarer_length(one, other)
        if self.rounding == NEAREST:
            cost = np.floor(cost + 0.5)
        elif self.rounding != EXACT:
            cost = np.floor(cost) if self.rounding == FLOOR else np.ceil(cost)
        if self.adds_penalties:
            required = self.required_to[one, 0] == other or self.required_to[one, 1] == other
            cost += self.penalty * (self.cluster[one] != self.cluster[other])
            cost -= self.penalty * required
        return cost

    def rarer_length(self, one: int, other: int) -> float:
        """The other metrics are a call, so that `of` stays small enough to be written out."""
        x = abs(self.points[one, X] - self.points[other, X])
        y = abs(self.points[one, Y] - self.points[other, Y])
        z = abs(self.points[one, Z] - self.points[other, Z])
        if self.metric == GEO:  # Reinelt (1991).
            together = math.cos(self.points[one, LATITUDE] + self.points[other, LATITUDE])
            cosine = ((1 + math.cos(y)) * math.cos(x) - (1 - math.cos(y)) * together) / 2
            return TSPLIB_RADIUS * math.acos(max(-1.0, min(1.0, cosine))) + 1
        if self.metric == GLOBE:  # The haversine formula.
            narrowing = math.cos(self.points[one, LATITUDE])
            narrowing *= math.cos(self.points[other, LATITUDE])
            haversine = math.sin(x / 2) ** 2 + narrowing * math.sin(y / 2) ** 2
            return EARTH_DIAMETER_KM * math.asin(math.sqrt(min(haversine, 1.0)))
        if self.metric == RECTILINEAR:
            return float(x + y + z)
        if self.metric == MAXIMUM:
            return float(max(x, y, z))
        return math.sqrt((x * x + y * y + z * z) / (10 if self.metric == ATT else 1))

    @inline
    def nearest_among(self, nodes: Bag, start: int) -> int:
        """The one that is cheapest to go to, or NONE if the bag is empty."""
        nearest = NONE
        least = math.inf
        for k in range(nodes.size):
            cost = self.of(start, nodes.items[k])
            if cost < least:
                nearest = nodes.items[k]
                least = cost
        return nearest


def tabled(table: Floats2, penalty: float) -> Costs:
    """From a table that has its penalties in it."""
    return Costs(
        table=table,
        points=np.zeros((0, 3)),
        cluster=np.zeros(0, np.int32),
        required_to=np.zeros((0, 2), np.int32),
        metric=TABLE,
        rounding=EXACT,
        adds_penalties=False,
        penalty=penalty,
    )


def are_integer(costs: Costs) -> bool:
    if costs.metric == TABLE:
        return bool((costs.table == costs.table.round()).all())
    return costs.rounding != EXACT


@kernel
def _fill(costs: Costs, ones: Ints, others: Ints, found: Floats) -> None:
    for k in range(len(found)):
        found[k] = costs.of(ones[k], others[k])


def costs_at(costs: Costs, pairs: Indices) -> Floats:
    found = np.zeros(len(pairs))
    ones, others = np.ascontiguousarray(pairs.T, np.int32)
    _fill(costs, ones, others, found)
    return found


def edges_of(order: Ints) -> Indices:
    """Each node of a tour with the next."""
    return np.column_stack([order, np.roll(order, -1)]).astype(np.intp)
