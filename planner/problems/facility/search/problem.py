"""A location case as the engine searches it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress, cycle, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.geo.coordinates import Points
from planner.problems.facility import allocation
from planner.problems.facility.adjusting import MAX_COPIED, site_at
from planner.problems.facility.case import LocationCase
from planner.problems.facility.check import check
from planner.problems.facility.model import Plan, Service
from planner.problems.facility.reading import Reading
from planner.problems.facility.search.data import location_data
from planner.problems.facility.search.encoding import OpenSites
from planner.problems.facility.search.solution import SolutionLayout
from planner.problems.facility.search.state import LocationState, new_state
from planner.problems.facility.search.trips import NONE, trips_for
from planner.search.compiled import Floats, Ints
from planner.search.core.problem import Problem
from planner.search.core.score import Score
from planner.search.core.search import Search

USUAL_SITES = 20
"""What stands for p, in the size of a problem that may open any number of sites."""


class StaticCosts(NamedTuple):
    """Site costs for the searches and bounds that see each period by itself."""

    if_open: Floats
    """By site: the least that having it open adds to a period's cost."""
    constant: float
    """What is paid besides."""


class FacilityProblem(Problem[Service]):
    """`asked` is the user's case, and `case` the discrete one that is searched.

    They differ only for sites anywhere, which are first sought among the demand points.
    """

    bound: float | None = None
    move_names: tuple[str, ...] = ("reallocation", "opening or closing", "exchange of sites")

    def __init__(self, asked: LocationCase, more_spots: Sequence[Points] = ()) -> None:
        self.asked = asked
        self.case = case = _at_demand_points(asked, more_spots) if asked.anywhere else asked
        self.trips, self.truncated = trips_for(case)
        self.data = location_data(case, self.trips, self.truncated)
        self.typical_delta = self.data.typical_delta
        units = len(self.data.point)
        self.size = units if case.capacitated else case.periods * (case.p or USUAL_SITES)
        free_sites = max(0, (asked.p or 0) - int(asked.kept.sum())) if asked.anywhere else 0
        self.layout = SolutionLayout(case.periods, len(case.kept), units, free_sites)

    @cached_property
    def encoding(self) -> OpenSites:
        return OpenSites(self.data, self.layout)

    def new_state(self) -> LocationState:
        return new_state(self.data)

    def open_sites(self, solution: Ints) -> NDArray[np.bool_]:
        """In the first period."""
        return np.asarray(self.layout.open_flags(solution)[0] > 0)

    def spots(self, solution: Ints) -> Points:
        """The coordinates of the sites that are placed anywhere."""
        if (spots := self.layout.spots(solution)) is not None:
            return spots
        return np.asarray(self.case.places.sites[self.open_sites(solution) & ~self.case.kept])

    def encode(self, plan: Sequence[Service]) -> Ints:
        case = self.case
        layout = self.layout
        if not plan:
            return layout.solution(case.kept)
        reading = Reading(self.asked.data, plan)
        if self.asked.anywhere:
            spots = reading.spots[len(self.asked.kept) :]
            opened = case.kept.copy()
            if len(spots):
                opened[case.places.nearest_spots(spots, case.places.sites)] = True
            return layout.solution(opened, spots if len(spots) == layout.free_sites else None)
        solution = layout.solution(reading.open)
        if case.single_source:
            units = reading.period * self.data.points + reading.point
            layout.allocation(solution)[units] = reading.site
        return solution

    def decode(self, solution: Ints) -> Plan:
        """The search's allocation stands only where finding the best one would be hard."""
        case = self.case
        opened = self.layout.open_flags(solution) > 0
        flows = []
        if case.single_source and self.layout.spots(solution) is None:
            by_period = self.layout.allocation(solution).reshape(case.periods, -1)
            flows = [_flows(sites) for sites in by_period]
        if self.asked.anywhere:
            placed = dict(zip(allocation.new_names(self.asked), self.spots(solution), strict=False))
            place_among_open = opened[0].cumsum() - 1
            numbered = flows[0]._replace(site=place_among_open[flows[0].site]) if flows else None
            return allocation.plan_anywhere(self.asked, placed, numbered)
        if not flows:
            return allocation.plan_for(case, opened)
        names = list(case.site_of)
        plan: list[Service] = []
        for period, each in enumerate(flows):
            plan += allocation.rows(case, period, np.flatnonzero(opened[period]), each, names, None)
        return tuple(plan)

    def judged(self, solution: Ints) -> Score:
        """The true score, where the state knows only a near one."""
        violation, objective = check(self.asked.data, self.decode(solution)).score
        return Score(violation and math.inf, objective)

    def tightened(self, bound: float) -> float:
        """A bound, raised to an integer if the objective must be one."""
        bound = max(0.0, bound)
        if not self._is_integral:
            return bound
        return float(math.ceil(bound * (1 - 1e-9) - 1e-7))  # Rounding must not raise it by one.

    @cached_property
    def _is_integral(self) -> bool:
        factors = self.data.weight, self.data.site_costs, self.trips.value
        return not self.case.split and all((each % 1 == 0).all() for each in factors)

    def static_costs(self) -> StaticCosts:
        """Exact for one period. Over several, the costs of opening and closing are left out."""
        fixed, opening, closing, _ = self.data.site_costs.T
        if self.case.periods > 1:
            return StaticCosts(fixed.copy(), 0.0)
        # Every existing site is charged for closing, and gets that back if it stays.
        existing = self.case.existing
        if_open = fixed + np.where(existing, -closing, opening)
        return StaticCosts(if_open, float(closing[existing].sum()))


LocationSearch = Search[FacilityProblem, LocationState]


def _flows(sites: Ints) -> allocation.Flows:
    """Each point goes whole to its site."""
    points = np.flatnonzero(sites != NONE)
    chosen = sites[points].astype(np.intp)
    return allocation.Flows(points, chosen, np.ones(len(points)), np.zeros(len(points)))


def _at_demand_points(case: LocationCase, more_spots: Sequence[Points]) -> LocationCase:
    """The p-median problem with a candidate site at each demand point, and at some more spots."""
    data = case.data
    kept = (replace(site, status="required") for site in compress(data.sites, case.kept))
    points = case.places.demand[:: len(data.demand) // MAX_COPIED + 1]
    spots = [*islice(cycle(points), max(len(points), case.p or 0)), *more_spots]
    names = allocation.new_names(case)
    sites = (site_at(case, next(names), spot) for spot in spots)
    settings = replace(data.settings, objective="median", travel="straight", rounding="none")
    return LocationCase(replace(data, settings=settings, sites=(*kept, *sites)))
