"""The classic location heuristics. Each ends when it can do no better.

They choose sites without regard to capacities, the same for all periods, and then allocate.
"""

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.search.auto import descend_from, open_in_incumbent, rehearse
from planner.problems.facility.search.interchange import add_greedily, interchange_from
from planner.problems.facility.search.problem import FacilityProblem, LocationSearch
from planner.problems.facility.search.trips import NONE
from planner.problems.facility.search.weber import Alternation
from planner.search.core.method import Method, NoParameters


def greedy(search: LocationSearch, parameters: NoParameters) -> None:
    """The add heuristic of Kuehn and Hamburger (1963), without their bump and shift."""
    problem = search.problem
    interchange = interchange_from(problem, problem.case.kept)
    while not search.over and add_greedily(interchange, problem.data.p):
        pass
    search.begin(problem.layout.solution(interchange.slot_of != NONE))


def alternate(search: LocationSearch, parameters: NoParameters) -> None:
    """Locate and allocate in turn: Maranzana (1964) on given sites, and Cooper (1964) anywhere."""
    problem = search.problem
    if problem.asked.anywhere:
        Alternation(search).settle(problem.spots(search.incumbent.solution))
        return
    opened = open_in_incumbent(search)
    while not search.over:
        centred = _centred(problem, opened)
        search.begin(problem.layout.solution(centred))
        if np.array_equal(centred, opened):
            return
        opened = centred


def _centred(problem: FacilityProblem, opened: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """With each site moved to the median of the points that are nearest to it."""
    trips = problem.trips
    interchange = interchange_from(problem, opened)
    served = interchange.nearest < trips.sites.first[1:]
    site_of = np.full(len(served), NONE)
    site_of[served] = trips.sites.items[interchange.nearest[served]]
    centred = opened.copy()
    for site in np.flatnonzero(opened & ~problem.case.kept):
        own_trips = site_of[trips.point] == site
        sites = trips.sites.items[own_trips]
        costs = interchange.weight[trips.point[own_trips]] * trips.value[own_trips]
        totals = np.bincount(sites, costs, len(opened)) + interchange.fixed_cost
        reaches_all = np.bincount(sites, minlength=len(opened)) == (site_of == site).sum()
        offers = np.where(reaches_all & problem.case.allowed & ~centred, totals, np.inf)
        if offers.min() < totals[site] - interchange.tolerance:
            centred[site] = False
            centred[offers.argmin()] = True
    return centred


def teitz_bart(search: LocationSearch, parameters: NoParameters) -> None:
    """Vertex substitution (Teitz and Bart, 1968)."""
    descend_from(search, open_in_incumbent(search))


CLASSIC_METHODS = {
    name: Method(name, about, NoParameters, heuristic, rehearse=rehearse)
    for name, about, heuristic in (
        ("greedy", "Opens the site that saves most, one at a time.", greedy),
        (
            "alternate",
            "Moves each site to the middle of its demand, and allocates anew.",
            alternate,
        ),
        ("teitz-bart", "Swaps an open site for a closed one for as long as that pays.", teitz_bart),
    )
}
