"""Sites anywhere: Cooper's (1964) alternation of allocating and Weiszfeld's (1937) steps."""

import math

import numpy as np

from planner.geo.coordinates import Points
from planner.problems.facility.allocation import Flows, allocate, choices
from planner.problems.facility.places import Values
from planner.problems.facility.search.problem import FacilityProblem
from planner.search.core.score import Score
from planner.search.core.search import Search

ROUGH, FINE = 1e-4, 1e-9
"""The share by which a round must improve the total for there to be another."""
PROMISING = 1.001
STEPS = 6


class Alternation:
    def __init__(self, search: Search, problem: FacilityProblem) -> None:
        self._search, self._problem, self._case = search, problem, problem.asked
        case = problem.asked
        self._kept = case.places.sites[case.kept]
        self._capacity = np.append(
            case.capacity[case.kept], np.full(problem.placed, case.new_capacity)
        )
        self._points = case.places.embedded(case.places.demand)
        self.found: dict[bytes, Points] = {}
        """The places that sites have settled in, the latest last."""
        self._near = 1e-9 * (float(np.ptp(self._points, axis=0).max()) or 1)

    def settle(self, spots: Points) -> None:
        """Improve the sites' places for as long as it pays, and hand in the result."""
        search, problem = self._search, self._problem
        score, flows = self._allocate(spots)
        for tolerance in (ROUGH, FINE):
            while score.legal and not search.over:
                trial = self._relocate(spots, flows, tolerance)
                found, then = self._allocate(trial)
                gained = found.legal and score.objective - found.objective
                if gained > 0:
                    spots, score, flows = trial, found, then
                if gained <= tolerance * score.objective:
                    break
            if search.leader[0].legal and score.objective > PROMISING * search.leader[0].objective:
                break
        search.offer(score, problem.solution(problem.case.kept, spots))
        for spot, place in zip(spots, self._case.places.embedded(spots), strict=True):
            key = (place / (1e5 * self._near)).round().tobytes()
            self.found.pop(key, None)
            self.found[key] = spot

    def jump(self) -> None:
        """Move one site of the best plan to a demand point, and settle."""
        draws = np.random.default_rng([self._search.rng.bits % 2**63, self._search.iterations])
        spots = self._problem.spots(self._search.leader[1]).copy()
        spots[draws.integers(len(spots))] = draws.choice(self._case.places.demand)
        self.settle(spots)

    def _allocate(self, spots: Points) -> tuple[Score, Flows]:
        case, every = self._case, np.concatenate([self._kept, spots])
        flows = allocate(case, 0, choices(case, np.arange(len(every)), every), self._capacity)
        served = flows.share.sum() > len(self._points) - 1e-7
        total = (case.weights[0, flows.point] * flows.share * flows.far).sum()
        return Score(0 if served else math.inf, float(total)), flows

    def _relocate(self, spots: Points, flows: Flows, tolerance: float) -> Points:
        places = self._case.places
        flows = flows.only(flows.site >= len(self._kept))
        site, points = flows.site - len(self._kept), self._points[flows.point]
        weight, at = self._case.weights[0, flows.point] * flows.share, places.embedded(spots).copy()
        for step in range(STEPS if tolerance == ROUGH else 10 * STEPS):
            # The first steps are smoothed, so that a site can leave the demand point that it is on.
            smooth = max(
                self._near,
                float(flows.far.size and np.abs(points - at[site]).mean()) * 0.03 ** (step + 1),
            )
            pull = weight[:, None] * self._pull(np.abs(points - at[site]) + smooth)
            for axis, each in enumerate(np.broadcast_to(pull, points.shape).T):
                total = np.bincount(site, each, len(at))
                way = np.bincount(site, each * (points[:, axis] - at[site, axis]), len(at))
                at[:, axis] += way / np.where(total > 0, total, 1) / max(1, places.power - 1)
            if places.on_globe:
                at /= np.linalg.norm(at, axis=1, keepdims=True)
        if places.on_globe:
            east, north = np.arctan2(at[:, 1], at[:, 0]), np.arcsin(at[:, 2].clip(-1, 1))
            return np.column_stack([np.degrees(east), np.degrees(north)])
        return at

    def _pull(self, gaps: Values) -> Values:
        """How hard a unit of weight draws its site, for each unit of the gap along each axis."""
        places = self._case.places
        if places.metric == "squared":
            return np.ones((len(gaps), 1))
        far = np.linalg.norm(gaps, places.power, axis=1, keepdims=True)
        if places.on_globe:
            return np.asarray(1 / (far * np.sqrt(np.maximum(1 - far**2 / 4, 1e-12))))
        return np.asarray((gaps / far) ** (places.power - 2) / far)
