"""Small cases as mixed-integer programs for HiGHS."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from planner.arrays import Indices
from planner.problems.common.highs import Model, SolverResult, solve_or_abandon
from planner.problems.facility.search.problem import FacilityProblem, LocationSearch
from planner.problems.facility.search.trips import STEEPNESS, Trips, cheaper_than

MAX_ALLOCATION_VARIABLES = 40_000
MAX_COVERING_ENTRIES = 1_000_000
"""Beyond these sizes, the time is better spent on the heuristics."""
GRACE_SECONDS = 0.08
"""How long HiGHS is waited for once the run is over."""
NODES = 200
"""What branch and bound gets when the budget is in iterations."""


def _is_covering(problem: FacilityProblem) -> bool:
    """Whether it matters only that a point has an open site in reach, and not which."""
    case = problem.case
    return not case.capacitated and (case.optional or case.question in ("fewest", "centre"))


def is_small(problem: FacilityProblem) -> bool:
    """Whether HiGHS is worth a try. With truncated lists, its bound would not hold."""
    max_size = MAX_COVERING_ENTRIES if _is_covering(problem) else MAX_ALLOCATION_VARIABLES
    return (
        not problem.truncated.any() and len(problem.trips.value) * problem.case.periods <= max_size
    )


def prove(search: LocationSearch, until: float) -> None:
    """Improve the plan and the bound, until they meet or a share of the budget is spent."""
    problem = search.problem

    def is_late() -> bool:
        return search.over or search.progress > until

    def publish_bound(bound: float) -> bool:
        if 0 < bound < math.inf:
            search.prove(problem.tightened(bound * (1 - 1e-9)))
        return is_late()

    if problem.case.question == "centre":
        _bisect(search, is_late)
    elif not is_late():
        outcome, objective = _solve(search, problem.trips, publish_bound)
        if outcome.proved:
            search.prove(objective)
        else:
            publish_bound(outcome.bound)


def _bisect(search: LocationSearch, is_late: Callable[[], bool]) -> None:
    """The p-centre as a row of covering problems (Minieka, 1970), over the trips' lengths.

    The first asks for trips just shorter than the best plan's, as that plan is often optimal.
    """
    values = np.unique(search.problem.trips.value)
    radii = values ** (1 / STEEPNESS)
    low = 0
    is_first = True
    while not is_late():
        best, _ = search.leader
        high = int(np.searchsorted(radii, best.objective - 1e-7)) if best.legal else len(radii)
        if low >= high:
            search.prove(best.objective if best.legal else math.inf)
            return
        asked = high - 1 if is_first else (low + high) // 2
        is_first = False
        trips = cheaper_than(search.problem.trips, np.nextafter(values[asked], np.inf))
        outcome, objective = _solve(search, trips, lambda bound: is_late())
        if outcome.bound == math.inf:
            low = asked + 1
            search.prove(float(radii[low]) if low < len(radii) else math.inf)
        elif objective > radii[asked] + 1e-7:
            return  # HiGHS has neither found such a plan nor ruled it out.


def _solve(
    search: LocationSearch, trips: Trips, stop: Callable[[float], bool]
) -> tuple[SolverResult, float]:
    """Hands in the plan that it finds, and returns its objective too."""
    problem = search.problem
    model = Model()
    opened = _add_sites(model, problem)
    shares = None
    if _is_covering(problem):
        _add_covering(model, problem, trips, opened)
    else:
        shares = _add_allocation(model, problem, trips, opened)
    outcome = _waited_for(search, partial(model.solve, stop, None if search.timed else NODES))
    if outcome.values is None:
        return outcome, math.inf

    solution = problem.layout.solution(outcome.values[opened] > 0.5)
    if shares is not None and problem.case.single_source:
        period, trip = np.nonzero(outcome.values[shares] > 0.5)
        units = period * problem.data.points + trips.point[trip]
        problem.layout.allocation(solution)[units] = trips.sites.items[trip]
    score = problem.judged(solution)
    search.offer(score, solution)
    # A proof counts only for the plan as it was checked.
    sound = score.legal and score.objective <= outcome.bound + 1e-6 * (1 + abs(outcome.bound))
    outcome = outcome._replace(proved=outcome.proved and sound)
    return outcome, score.objective if score.legal else math.inf


def _waited_for(search: LocationSearch, solve: Callable[[], SolverResult]) -> SolverResult:
    result = solve_or_abandon(solve, lambda: search.over, GRACE_SECONDS)
    return SolverResult(None, -math.inf, False) if result is None else result


def _add_sites(model: Model, problem: FacilityProblem) -> Indices:
    """Returns the binary variables that say, by period and site, whether it is open."""
    case = problem.case
    fixed, opening, closing, reopening = problem.data.site_costs.T
    by_period = (case.periods, 1)
    opened = model.variables(np.tile(fixed, by_period), case.kept, case.allowed, integer=True)
    if case.p:
        model.put(model.rows(np.full(by_period, case.p), case.p), opened)
    if opening.any() or closing.any() or reopening.any():
        today = model.variables(0 * fixed, case.existing, case.existing)
        opens = model.variables(np.tile(reopening, by_period))
        closes = model.variables(np.tile(closing, by_period))
        before = np.vstack([today, opened[:-1]])
        model.rows(0, 0, (opened, 1), (before, -1), (opens, -1), (closes, 1))
        # The first opening is paid as a reopening, and put right here.
        ever = model.variables((opening - reopening) * ~case.existing)
        model.rows(-np.inf, 0, (opened, 1), (ever, -1))
        model.put(model.rows(-np.inf, 0, (ever, 1)), opened, -1)
    return opened


def _add_unserved(model: Model, problem: FacilityProblem) -> Indices:
    """By period and point. They are held at 0 unless a point may go unserved."""
    case = problem.case
    return model.variables(case.weights * case.optional, upper=case.optional)


def _add_covering(model: Model, problem: FacilityProblem, trips: Trips, opened: Indices) -> None:
    covered = model.rows(1, np.inf, (_add_unserved(model, problem), 1))
    model.put(covered[:, trips.point], opened[:, trips.sites.items])


def _add_allocation(
    model: Model, problem: FacilityProblem, trips: Trips, opened: Indices
) -> Indices:
    """The strong formulation. Returns the shares of their points' demand, by period and trip."""
    case = problem.case
    site = trips.sites.items
    rate = {"cost": case.settings.rate, "centre": 0}.get(case.question, 1)
    costs = rate * case.weights[:, trips.point] * trips.value
    shares = model.variables(costs, integer=case.single_source)
    served = model.rows(1, 1, (_add_unserved(model, problem), 1))
    model.put(served[:, trips.point], shares)
    model.rows(-np.inf, 0, (shares, 1), (opened[:, site], -1))
    if case.capacitated:
        demand = case.loads.sum(axis=1, keepdims=True)
        capacity = np.minimum(case.capacity, demand)
        within_capacity = model.rows(-np.inf, 0, (opened, -capacity))
        model.put(within_capacity[:, site], shares, case.loads[:, trips.point])
        # The others imply this row, but it gives HiGHS a knapsack to cut on.
        model.put(model.rows(demand * (not case.optional), np.inf), opened, capacity)
    return shares
