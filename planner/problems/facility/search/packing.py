"""A bound on the worst trip: if p + 1 points share no site within a radius, p sites are too few."""

import numpy as np

from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.trips import STEEPNESS

MAX_POINTS = 2000
HALVINGS = 12


def least_worst_trip(problem: FacilityProblem) -> float:
    """For a case in which every point has a trip."""
    first, value = problem.trips.sites.first, problem.trips.value
    points = np.arange(0, len(first) - 1, len(first) // MAX_POINTS + 1)
    low, high = (float(x) ** (1 / STEEPNESS) for x in (value[first[:-1]].max(), value.max()))
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        sizes = np.add.reduceat(value < middle**STEEPNESS, first[:-1], dtype=np.int32)
        known = (sizes < np.diff(first)) | ~problem.cut
        taken, apart = np.zeros(len(problem.case.kept), bool), 0
        for point in sorted(points[known[points]], key=lambda point: sizes[point]):
            sites = problem.trips.sites.items[first[point] : first[point] + sizes[point]]
            if not taken[sites].any():
                taken[sites], apart = True, apart + 1
        low, high = (middle, high) if apart > problem.terms.p else (low, middle)
    return float(low)
