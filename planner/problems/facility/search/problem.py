"""A case as the engine searches it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress, cycle, islice

import numpy as np
from numpy.typing import NDArray

from planner.geo.coordinates import Points
from planner.problems.facility import allocation
from planner.problems.facility.adjusting import MAX_COPIED, site_at
from planner.problems.facility.case import Case
from planner.problems.facility.check import check
from planner.problems.facility.model import Plan, Service
from planner.problems.facility.reading import Reading
from planner.problems.facility.search.state import FIXED, Siting, Terms
from planner.problems.facility.search.trips import NONE, trips_for
from planner.search.compiled import Floats, Ints
from planner.search.core.encoding import Encoding
from planner.search.core.problem import Problem
from planner.search.core.score import Score

MAX_PIECES = 16
BEYOND_THE_LIST = 1.5
"""A site that a point does not list counts as this many times as far as the last that it does."""


class FacilityProblem(Problem[Service]):
    """Sites anywhere are sought among the demand points, which is what `case` then holds.

    A solution that places them freely ends with a 1 and their coordinates.
    """

    bound: float | None = None
    move_names: tuple[str, ...] = ("reallocation", "opening or closing", "exchange of sites")

    def __init__(self, asked: Case, more_spots: Sequence[Points] = ()) -> None:
        self.asked = asked
        self.case = case = _at_demand_points(asked, more_spots) if asked.anywhere else asked
        self.trips, self.cut = trips_for(case)
        self.terms = self._terms()
        self.typical_delta, self._slots = self.terms.typical_delta, case.periods * len(case.kept)
        units = len(self.terms.point)
        self.size = units if case.capacitated else case.periods * (case.p or 20)
        self._tail = self._slots + units
        self.placed = max(0, (asked.p or 0) - int(asked.kept.sum())) if asked.anywhere else 0

    @cached_property
    def encoding(self) -> Encoding:
        from planner.problems.facility.search.encoding import OpenSites

        return OpenSites(self)

    def new_state(self) -> Siting:
        units, terms = len(self.terms.point), self.terms
        return Siting(
            terms=terms,
            open=np.zeros(self._slots, np.uint8),
            used=np.zeros(self._slots),
            count=np.zeros(terms.periods, np.int32),
            trip=np.zeros(units, np.int32),
            moved=np.zeros(4 * units + 8, np.int32),
            flipped=np.zeros(2 * terms.periods, np.int32),
            waiting=np.zeros(units, np.int32),
            before=np.zeros(2),
            miss_price=20 * terms.typical_delta + 2 * terms.costs.max(initial=0),
            excess_price=5 * terms.typical_delta / terms.mean_load,
        )

    def solution(self, opened: NDArray[np.bool_], spots: Points | None = None) -> Ints:
        """With nobody allocated yet. `opened` is by site, or by period and site."""
        solution = np.full(self._tail + 1 + 4 * self.placed, NONE, np.int32)
        self.flags(solution)[:], solution[self._tail] = opened, spots is not None
        if spots is not None:
            solution[self._tail + 1 :] = np.ascontiguousarray(spots).ravel().view(np.int32)
        return solution

    def flags(self, solution: Ints) -> Ints:
        """A view, by period and site."""
        return solution[: self._slots].reshape(self.case.periods, len(self.case.kept))

    def sites(self, solution: Ints) -> Ints:
        """A view, by unit."""
        return solution[self._slots : self._tail]

    def spots(self, solution: Ints) -> Points:
        """Of the sites that are placed anywhere."""
        if solution[self._tail]:
            return solution[self._tail + 1 :].copy().view(np.float64).reshape(-1, 2)
        new = (self.flags(solution)[0] > 0) & ~self.case.kept
        return np.asarray(self.case.places.sites[new])

    def encode(self, plan: Sequence[Service]) -> Ints:
        case, solution = self.case, self.solution(self.case.kept)
        if not plan:
            return solution
        reading = Reading(self.asked.data, plan)
        if self.asked.anywhere:
            spots, opened = reading.spots[len(self.asked.kept) :], case.kept.copy()
            if len(spots):
                opened[case.places.nearest_spots(spots, case.places.sites)] = True
            return self.solution(opened, spots if len(spots) == self.placed else None)
        self.flags(solution)[:] = reading.open
        if case.capacitated and not case.split:
            self.sites(solution)[reading.period * self.terms.points + reading.point] = reading.site
        return solution

    def decode(self, solution: Ints) -> Plan:
        case, opened = self.case, self.flags(solution) > 0
        as_searched = case.capacitated and not case.split and not solution[self._tail]
        flows = (
            [self._flows(sites) for sites in self.sites(solution).reshape(case.periods, -1)]
            if as_searched
            else []
        )
        if self.asked.anywhere:
            placed = dict(zip(allocation.new_names(self.asked), self.spots(solution), strict=False))
            numbered = (each._replace(site=opened[0].cumsum()[each.site] - 1) for each in flows)
            return allocation.plan_anywhere(self.asked, placed, next(numbered, None))
        if not as_searched:
            return allocation.plan_for(case, opened)
        names = list(case.site_of)
        return tuple(
            row
            for period, each in enumerate(flows)
            for row in allocation.rows(
                case, period, np.flatnonzero(opened[period]), each, names, None
            )
        )

    def judged(self, solution: Ints) -> Score:
        """The true score, where the state knows only a near one."""
        violation, objective = check(self.asked.data, self.decode(solution)).score
        return Score(violation and math.inf, objective)

    def tightened(self, bound: float) -> float:
        """A bound, raised to a whole number if the objective must be one."""
        bound = max(0.0, bound)
        return float(math.ceil(bound * (1 - 1e-9) - 1e-7)) if self._is_whole else bound

    @cached_property
    def _is_whole(self) -> bool:
        parts = self.terms.weight, self.terms.costs, self.trips.value
        return not self.case.split and all((each % 1 == 0).all() for each in parts)

    def site_costs(self) -> tuple[Floats, float]:
        """What having each site open adds to a period's cost at least, and what is paid anyway."""
        fixed, opening, closing, _ = self.terms.costs.T
        if self.case.periods > 1:
            return fixed.copy(), 0.0
        existing = self.case.existing
        return fixed + np.where(existing, -closing, opening), float(closing[existing].sum())

    def last_values(self) -> Floats:
        """By point: the value of the dearest trip that it lists."""
        first = self.trips.sites.first
        if not len(self.trips.value):
            return np.zeros(len(first) - 1)
        return np.where(np.diff(first) > 0, self.trips.value[first[1:] - 1], 0)

    def _flows(self, sites: Ints) -> allocation.Flows:
        points = np.flatnonzero(sites != NONE)
        chosen = sites[points].astype(np.intp)
        return allocation.Flows(points, chosen, np.ones(len(points)), np.zeros(len(points)))

    def _terms(self) -> Terms:
        case, size, loads = self.case, len(self.case.point_of), self.case.loads.ravel()
        pieces = np.ones(len(loads), np.intp)
        if case.split:
            smallest = case.capacity[case.allowed & (case.capacity > 0)].min(initial=np.inf)
            pieces = np.ceil(8 * loads / smallest).clip(1, MAX_PIECES).astype(np.intp)
        period, point = np.divmod(np.repeat(np.arange(len(loads), dtype=np.int32), pieces), size)
        weight = np.repeat(case.weights.ravel() / pieces, pieces)
        costs = np.zeros((len(case.kept), 4))
        if case.question == "cost":
            weight *= case.settings.rate
            costs[:] = np.transpose(
                [case.fixed_cost, case.opening_cost, case.closing_cost, case.reopening_cost]
            )
        elif case.question == "fewest":
            costs[:, FIXED] = 1
        elif case.question == "centre":
            weight[:] = 1
        miss = weight.copy() if case.optional else np.full(len(weight), np.inf)
        if np.isinf(case.limit) and not case.capacitated and case.question in ("median", "cost"):
            cut = self.cut[point]
            miss[cut] = (BEYOND_THE_LIST * weight * self.last_values()[point])[cut] + 1e-9
        spread = max(1, int(case.allowed.sum()) // (case.p or 8))
        return Terms(
            trips=self.trips,
            first_unit=np.append(0, pieces.cumsum()).astype(np.int32),
            point=point,
            period=period,
            weight=weight,
            load=np.repeat(loads / pieces, pieces),
            miss=miss,
            status=case.allowed.astype(np.int32) + case.kept,
            existing=case.existing.astype(np.uint8),
            capacity=case.capacity,
            costs=costs,
            points=size,
            periods=case.periods,
            p=case.p or 0,
            spread=spread,
            capacitated=case.capacitated,
            worst_trip=case.question == "centre",
            typical_delta=self._grain(weight, spread) + float(costs.sum()) / (50 * len(costs) or 1)
            or 1.0,
            mean_load=float(np.mean(loads / pieces)) or 1.0,
        )

    def _grain(self, weight: Floats, spread: int) -> float:
        """About what a unit's trip costs in a fair plan."""
        first, question = self.trips.sites.first, self.case.question
        if question in ("coverage", "fewest") or not first[-1]:
            return 0.5 if question == "fewest" else float(weight.mean())
        typical = np.minimum(first[:-1] + (spread + 1) // 2, first[1:] - 1)
        return float(weight.mean() * self.trips.value[typical].mean())


def _at_demand_points(case: Case, more_spots: Sequence[Points]) -> Case:
    data, names = case.data, allocation.new_names(case)
    kept = (replace(site, status="required") for site in compress(data.sites, case.kept))
    points = case.places.demand[:: len(data.demand) // MAX_COPIED + 1]
    spots = [*islice(cycle(points), max(len(points), case.p or 0)), *more_spots]
    sites = (site_at(case, next(names), spot) for spot in spots)
    settings = replace(data.settings, objective="median", travel="straight", rounding="none")
    return Case(replace(data, settings=settings, sites=(*kept, *sites)))
