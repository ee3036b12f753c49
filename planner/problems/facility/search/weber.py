"""Sites anywhere: Cooper's (1964) alternation of allocating and Weiszfeld's (1937) steps."""

import math

import numpy as np

from planner.arrays import Values
from planner.geo.coordinates import Points
from planner.problems.facility.allocation import Flows, allocate, choices
from planner.problems.facility.search.problem import LocationSearch
from planner.search.core.score import Score

ROUGH = 1e-4
FINE = 1e-9
"""The share by which a round must improve the total for there to be another."""
WEISZFELD_STEPS = {ROUGH: 6, FINE: 60}
"""Between two allocations."""
PROMISING = 1.001
"""A rough result is refined only if it is within this factor of the best."""
SMOOTHING = 0.03
"""What is left of the smoothing after each of Weiszfeld's steps."""
SAME_PLACE = 1e5
"""Places that are within so many resolutions of each other are found only once."""


class Alternation:
    """Local search for the multi-source Weber problem. It hands its results to the search."""

    def __init__(self, search: LocationSearch) -> None:
        self._search = search
        self._problem = search.problem
        self._case = case = search.problem.asked
        self._kept = case.places.sites[case.kept]
        new_capacities = np.full(search.problem.layout.free_sites, case.new_capacity)
        self._capacity = np.append(case.capacity[case.kept], new_capacities)
        self._points = case.places.embedded(case.places.demand)
        extent = float(np.ptp(self._points, axis=0).max())
        self._resolution = 1e-9 * (extent or 1)
        self.found: dict[bytes, Points] = {}
        """The places that sites have settled in, the latest last."""

    def settle(self, spots: Points) -> None:
        """Improve the sites' places for as long as it pays, and hand in the result."""
        search = self._search
        score, flows = self._allocate(spots)
        for tolerance in (ROUGH, FINE):
            while score.legal and not search.over:
                new_spots = self._relocate(spots, flows, WEISZFELD_STEPS[tolerance])
                new_score, new_flows = self._allocate(new_spots)
                gain = score.objective - new_score.objective if new_score.legal else 0.0
                if gain > 0:
                    spots = new_spots
                    score = new_score
                    flows = new_flows
                if gain <= tolerance * score.objective:
                    break
            best, _ = search.leader
            if best.legal and score.objective > PROMISING * best.objective:
                break
        search.offer(score, self._problem.layout.solution(self._problem.case.kept, spots))
        self._remember(spots)

    def jump(self) -> None:
        """Move one site of the best plan to a demand point, and settle."""
        draws = np.random.default_rng([self._search.rng.bits % 2**63, self._search.iterations])
        _, best = self._search.leader
        spots = self._problem.spots(best).copy()
        spots[draws.integers(len(spots))] = draws.choice(self._case.places.demand)
        self.settle(spots)

    def _remember(self, spots: Points) -> None:
        for spot, place in zip(spots, self._case.places.embedded(spots), strict=True):
            cell = (place / (SAME_PLACE * self._resolution)).round().tobytes()
            self.found.pop(cell, None)
            self.found[cell] = spot

    def _allocate(self, spots: Points) -> tuple[Score, Flows]:
        case = self._case
        sites = np.concatenate([self._kept, spots])
        flows = allocate(case, 0, choices(case, np.arange(len(sites)), sites), self._capacity)
        all_served = flows.share.sum() > len(self._points) - 1e-7
        total = (case.weights[0, flows.point] * flows.share * flows.distance).sum()
        return Score(0 if all_served else math.inf, float(total)), flows

    def _relocate(self, spots: Points, flows: Flows, steps: int) -> Points:
        """Each step takes a site to the mean of its points, weighted by their pull."""
        places = self._case.places
        flows = flows.only(flows.site >= len(self._kept))
        site = flows.site - len(self._kept)
        points = self._points[flows.point]
        weight = self._case.weights[0, flows.point] * flows.share
        centres = places.embedded(spots).copy()
        damping = max(1, places.power - 1)  # Whole steps overshoot in norms above the Euclidean.
        for step in range(steps):
            gaps = np.abs(points - centres[site])
            # The first steps are smoothed, so that a site can leave the demand point that it is on.
            mean_gap = float(gaps.mean()) if gaps.size else 0.0
            smoothing = max(self._resolution, mean_gap * SMOOTHING ** (step + 1))
            pulls = weight[:, None] * self._pull(gaps + smoothing)
            for axis, pull in enumerate(np.broadcast_to(pulls, points.shape).T):
                offsets = points[:, axis] - centres[site, axis]
                total = np.bincount(site, pull, len(centres))
                force = np.bincount(site, pull * offsets, len(centres))
                centres[:, axis] += force / np.where(total > 0, total, 1) / damping
            if places.on_globe:
                centres /= np.linalg.norm(centres, axis=1, keepdims=True)
        return _in_degrees(centres) if places.on_globe else centres

    def _pull(self, gaps: Values) -> Values:
        """The gradient of the distance along each axis, divided by the gap along it."""
        places = self._case.places
        if places.metric == "squared":
            return np.ones((len(gaps), 1))
        distance = np.linalg.norm(gaps, places.power, axis=1, keepdims=True)
        if places.on_globe:  # That is the chord c, and the arc is 2 asin(c / 2).
            return np.asarray(1 / (distance * np.sqrt(np.maximum(1 - distance**2 / 4, 1e-12))))
        return np.asarray((gaps / distance) ** (places.power - 2) / distance)


def _in_degrees(unit_vectors: Values) -> Points:
    x, y, z = unit_vectors.T
    return np.column_stack([np.degrees(np.arctan2(y, x)), np.degrees(np.arcsin(z.clip(-1, 1)))])
