"""A bound on the worst trip: if p + 1 points share no site within a radius, p sites are too few."""

import numpy as np

from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.trips import STEEPNESS

MAX_POINTS = 2000
"""Of more points, only an evenly spaced sample is packed, which is quicker and still valid."""
BISECTIONS = 12


def least_worst_trip(problem: FacilityProblem) -> float:
    """For a case in which every point has a trip."""
    value = problem.trips.value
    shortest_trips = value[problem.trips.sites.first[:-1]]
    low = float(shortest_trips.max()) ** (1 / STEEPNESS)
    high = float(value.max()) ** (1 / STEEPNESS)
    for _ in range(BISECTIONS):
        radius = (low + high) / 2
        if _packed_points(problem, radius) > problem.data.p:
            low = radius
        else:
            high = radius
    return float(low)


def _packed_points(problem: FacilityProblem, radius: float) -> int:
    """How many points a greedy packing finds, of which no two share a site within the radius."""
    trips = problem.trips
    first = trips.sites.first
    in_reach = np.add.reduceat(trips.value < radius**STEEPNESS, first[:-1], dtype=np.int32)
    all_are_listed = (in_reach < np.diff(first)) | ~problem.truncated
    sample = np.arange(0, len(first) - 1, len(first) // MAX_POINTS + 1)
    taken = np.zeros(len(problem.case.kept), bool)
    packed = 0
    for point in sorted(sample[all_are_listed[sample]], key=lambda point: in_reach[point]):
        sites = trips.sites.items[first[point] : first[point] + in_reach[point]]
        if not taken[sites].any():
            taken[sites] = True
            packed += 1
    return packed
