"""The classic location heuristics. Each ends when it can do no better.

They choose sites without regard to capacities, the same for all periods, and then allocate.
"""

import numpy as np

from planner.problems.facility.search.auto import LocationSearch, rehearse
from planner.problems.facility.search.swaps import add_greedily, swaps_from
from planner.problems.facility.search.trips import NONE
from planner.problems.facility.search.weber import Alternation
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search


def greedy(search: Search, parameters: NoParameters) -> None:
    problem = LocationSearch(search).problem
    swaps = swaps_from(problem, problem.case.kept)
    while not search.over and add_greedily(swaps, problem.terms.p):
        pass
    search.begin(problem.solution(swaps.slot_of != NONE))


def alternate(search: Search, parameters: NoParameters) -> None:
    own_search = LocationSearch(search)
    problem, case, opened = own_search.problem, own_search.case, own_search.opened
    if problem.asked.anywhere:
        Alternation(search, problem).settle(problem.spots(search.incumbent.solution))
        return
    trips, changed = problem.trips, True
    while changed and not search.over:
        swaps, changed = swaps_from(problem, opened), False
        served = swaps.nearest < trips.sites.first[1:]
        home = np.full(len(served), NONE)
        home[served] = trips.sites.items[swaps.nearest[served]]
        for site in np.flatnonzero(opened & ~case.kept):
            own = home[trips.point] == site
            sites, costs = trips.sites.items[own], swaps.weight[trips.point[own]] * trips.value[own]
            totals = np.bincount(sites, costs, len(opened)) + swaps.fixed
            takes_all = np.bincount(sites, minlength=len(opened)) == (home == site).sum()
            best = np.where(takes_all & case.allowed & ~opened, totals, np.inf)
            if best.min() < totals[site] - swaps.tolerance:
                opened[site], opened[best.argmin()], changed = False, True, True
        search.begin(problem.solution(opened))


def teitz_bart(search: Search, parameters: NoParameters) -> None:
    own_search = LocationSearch(search)
    own_search.descend(own_search.opened)


CLASSIC_METHODS = {
    name: Method(name, about, NoParameters, own_search, rehearse=rehearse)
    for name, about, own_search in (
        ("greedy", "Opens the site that saves most, one at a time.", greedy),
        (
            "alternate",
            "Moves each site to the middle of its demand, and allocates anew.",
            alternate,
        ),
        ("teitz-bart", "Swaps an open site for a closed one for as long as that pays.", teitz_bart),
    )
}
