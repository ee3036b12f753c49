"""Nelder and Mead's (1965) simplex search, as the second stage for reals in nonlinear terms."""

import math

import numpy as np

from planner.problems.model.search.point import Point
from planner.search.compiled import Flags, Floats, Floats2, Struct, inline
from planner.search.compiled.entries import call_python

REFLECTION = -1.0
EXPANSION = -2.0
OUTSIDE_CONTRACTION = -0.5
INSIDE_CONTRACTION = 0.5
"""The usual coefficients, as shares of the way from the centroid to the worst vertex."""
SHRINKAGE = 0.5
FIRST_EDGE_DIVISORS = (1, 10)
"""A simplex can collapse short of a minimum, so a smaller one then sets out from its best point."""
STEPS_PER_REAL = 60
MAX_STEPS = 1500
"""Of each simplex. More settle the reals better, and leave time for fewer moves of the integers."""
CONVERGED = 1e-11
"""The share by which the vertices' energies still differ when a simplex ends."""
POLL = -2
"""Asks Python to set `halted` if the run is over."""
POLL_WORK = 5_000_000
"""Operations between two such calls, which is some hundredths of a second."""
_CENTROID, _REFLECTED, _TRIAL, _BEST, _FIRST_VERTEX = range(5)


class NelderMead(Struct):
    """Descends on the point's energy, within the reals' bounds.

    It leaves the point at the best that it has seen: the least violated, and then the cheapest.
    """

    point: Point
    vertices: Floats2
    """Four points of working space, and then the simplex."""
    energies: Floats
    edges: Floats
    """By real: the least length of the first simplex's edge."""
    python: int
    halted: Flags
    """Of one entry."""
    poll_every: int
    evaluations: int = 0
    best_violation: float = math.inf
    best_objective: float = math.inf

    def solve(self) -> None:
        point = self.point
        size = len(self.edges)
        self.best_violation = self.best_objective = math.inf
        for k in range(size):
            self.vertices[_FIRST_VERTEX, k] = point.x[point.rows.reals[k]]
        self._evaluate(_FIRST_VERTEX)
        for divisor in FIRST_EDGE_DIVISORS:
            self._span_simplex(divisor)
            for _ in range(min(MAX_STEPS, STEPS_PER_REAL * size)):
                if self.halted[0] or not self._step():
                    break
        self._evaluate(_BEST)

    @inline
    def _span_simplex(self, divisor: int) -> None:
        """From the best point, with an edge along each axis."""
        rows = self.point.rows
        self._copy(_BEST, _FIRST_VERTEX)
        for k in range(len(self.edges)):
            if self.halted[0]:
                break
            vertex = _FIRST_VERTEX + 1 + k
            self._copy(_FIRST_VERTEX, vertex)
            origin = self.vertices[vertex, k]
            edge = max(self.edges[k], abs(origin) / 10) / divisor
            self.vertices[vertex, k] += (
                edge if origin + edge <= rows.upper[rows.reals[k]] else -edge
            )
            self._evaluate(vertex)

    def _step(self) -> bool:
        """Says whether the vertices still differ."""
        energies = self.energies
        lowest = highest = _FIRST_VERTEX
        for vertex in range(_FIRST_VERTEX, len(energies)):
            lowest = vertex if energies[vertex] < energies[lowest] else lowest
            highest = vertex if energies[vertex] >= energies[highest] else highest
        if energies[highest] - energies[lowest] <= CONVERGED * (1 + abs(energies[lowest])):
            return False
        second_highest = self._find_centroid(highest)
        reflected = self._try(_REFLECTED, _CENTROID, highest, REFLECTION)
        if (
            reflected < energies[lowest]
            and self._try(_TRIAL, _CENTROID, highest, EXPANSION) < reflected
        ):
            self._copy(_TRIAL, highest)
        elif reflected < second_highest:
            self._copy(_REFLECTED, highest)
        else:
            share = OUTSIDE_CONTRACTION if reflected < energies[highest] else INSIDE_CONTRACTION
            if self._try(_TRIAL, _CENTROID, highest, share) < min(reflected, energies[highest]):
                self._copy(_TRIAL, highest)
            else:
                self._shrink(lowest)
        return True

    @inline
    def _find_centroid(self, left_out: int) -> float:
        """Of the other vertices. Returns their highest energy."""
        size = len(self.edges)
        highest = -math.inf
        for k in range(size):
            self.vertices[_CENTROID, k] = 0
        for vertex in range(_FIRST_VERTEX, len(self.energies)):
            if vertex != left_out:
                highest = max(highest, self.energies[vertex])
                for k in range(size):
                    self.vertices[_CENTROID, k] += self.vertices[vertex, k] / size
        return highest

    @inline
    def _shrink(self, toward: int) -> None:
        for vertex in range(_FIRST_VERTEX, len(self.energies)):
            if vertex != toward and not self.halted[0]:
                self._try(vertex, toward, vertex, SHRINKAGE)

    def _try(self, vertex: int, origin: int, goal: int, share: float) -> float:
        """Put a vertex at a share of the way from one to another, and return its energy."""
        for k in range(len(self.edges)):
            start = self.vertices[origin, k]
            self.vertices[vertex, k] = start + share * (self.vertices[goal, k] - start)
        return self._evaluate(vertex)

    def _evaluate(self, vertex: int) -> float:
        point = self.point
        rows = point.rows
        for k in range(len(self.edges)):
            real = rows.reals[k]
            point.x[real] = min(max(self.vertices[vertex, k], rows.lower[real]), rows.upper[real])
            self.vertices[vertex, k] = point.x[real]
        point.evaluate()
        self.evaluations += 1
        if self.evaluations % self.poll_every == 0:
            call_python(self.python, POLL)
        self.energies[vertex] = point.energy()
        if (point.violation, point.objective) < (self.best_violation, self.best_objective):
            self.best_violation = point.violation
            self.best_objective = point.objective
            self._copy(vertex, _BEST)
        return point.energy()

    def _copy(self, source: int, target: int) -> None:
        for k in range(len(self.edges)):
            self.vertices[target, k] = self.vertices[source, k]
        self.energies[target] = self.energies[source]


def nelder_mead(
    point: Point, edges: Floats, evaluation_work: int, python: int, halted: Flags
) -> NelderMead:
    """`python` is the address of a call that answers `POLL` by setting `halted`."""
    size = len(edges)
    return NelderMead(
        point=point,
        vertices=np.zeros((_FIRST_VERTEX + size + 1, size)),
        energies=np.zeros(_FIRST_VERTEX + size + 1),
        edges=edges,
        python=python,
        halted=halted,
        poll_every=1 + POLL_WORK // (1 + evaluation_work + size**2),
    )
