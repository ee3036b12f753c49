"""Small cases as integer models for HiGHS."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from planner.problems.common.highs import Model, Outcome
from planner.problems.facility.places import Indices
from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.trips import STEEPNESS, Trips, below
from planner.search.core.search import Search

MAX_SHARES = 40_000
MAX_COVER_ENTRIES = 1_000_000
GRACE = 0.08
NODES = 200
"""What HiGHS gets when the budget is in iterations."""


def _only_reach(problem: FacilityProblem) -> bool:
    case = problem.case
    return not case.capacitated and (case.optional or case.question in ("fewest", "centre"))


def is_small(problem: FacilityProblem) -> bool:
    most = MAX_COVER_ENTRIES if _only_reach(problem) else MAX_SHARES
    return not problem.cut.any() and len(problem.trips.value) * problem.case.periods <= most


def prove(search: Search, problem: FacilityProblem, until: float) -> None:
    """Improve the plan and the bound, until they meet or a share of the budget is spent."""

    def late(_: float = 0) -> bool:
        return search.over or search.progress > until

    def telling(bound: float) -> bool:
        if 0 < bound < math.inf:
            search.prove(problem.tightened(bound * (1 - 1e-9)))
        return late()

    if problem.case.question == "centre":
        _bisect(search, problem, late)
    elif not late():
        outcome, objective = _solve(search, problem, problem.trips, telling)
        if outcome.proved:
            search.prove(objective)
        else:
            telling(outcome.bound)


def _bisect(search: Search, problem: FacilityProblem, late: Callable[..., bool]) -> None:
    """Ask for trips just shorter than the best plan's, and then halve the range that is left."""
    values = np.unique(problem.trips.value)
    radii, low, close = values ** (1 / STEEPNESS), 0, True
    while not late():
        best = search.leader[0]
        high = int(np.searchsorted(radii, best.objective - 1e-7)) if best.legal else len(radii)
        if low >= high:
            search.prove(best.objective if best.legal else math.inf)
            return
        asked, close = high - 1 if close else (low + high) // 2, False
        trips = below(problem.trips, np.nextafter(values[asked], np.inf))
        outcome, objective = _solve(search, problem, trips, late)
        if outcome.bound == math.inf:
            low = asked + 1
            search.prove(float(radii[low]) if low < len(radii) else math.inf)
        elif objective > radii[asked] + 1e-7:
            return


def _solve(
    search: Search, problem: FacilityProblem, trips: Trips, stop: Callable[[float], bool]
) -> tuple[Outcome, float]:
    """Hands in the plan that it finds, and returns its objective too."""
    case, model = problem.case, Model()
    opened, shares = _sites(model, problem), None
    if _only_reach(problem):
        left = model.variables(case.weights * case.optional, most=case.optional)
        model.put(model.rows(1, np.inf, (left, 1))[:, trips.point], opened[:, trips.sites.items])
    else:
        shares = _allocation(model, problem, trips, opened)
    outcome = _waited_for(search, partial(model.solve, stop, None if search.timed else NODES))
    if outcome.values is None:
        return outcome, math.inf
    solution = problem.solution(outcome.values[opened] > 0.5)
    if shares is not None and case.capacitated and not case.split:
        period, trip = np.nonzero(outcome.values[shares] > 0.5)
        problem.sites(solution)[period * problem.terms.points + trips.point[trip]] = (
            trips.sites.items[trip]
        )
    score = problem.judged(solution)
    search.offer(score, solution)
    # A proof counts only for the plan as it was checked.
    sound = score.legal and score.objective <= outcome.bound + 1e-6 * (1 + abs(outcome.bound))
    return outcome._replace(
        proved=outcome.proved and sound
    ), score.objective if score.legal else math.inf


def _waited_for(search: Search, solve: Callable[[], Outcome]) -> Outcome:
    """HiGHS can be deaf for seconds, so at the end of a run it is left to stop by itself."""
    pool = ThreadPoolExecutor(1, "planner-highs")
    solving = pool.submit(solve)
    pool.shutdown(wait=False)
    while not (wait([solving], 0.02).done or search.over):
        pass
    return solving.result() if wait([solving], GRACE).done else Outcome(None, -math.inf, False)


def _sites(model: Model, problem: FacilityProblem) -> Indices:
    case = problem.case
    fixed, opening, closing, reopening = problem.terms.costs.T
    periods = (case.periods, 1)
    opened = model.variables(np.tile(fixed, periods), case.kept, case.allowed, whole=True)
    if case.p:
        model.put(model.rows(np.full(periods, case.p), case.p), opened)
    if opening.any() or closing.any() or reopening.any():
        today = model.variables(0 * fixed, case.existing, case.existing)
        up, down = (model.variables(np.tile(costs, periods)) for costs in (reopening, closing))
        before = np.vstack([today, opened[:-1]])
        model.rows(0, 0, (opened, 1), (before, -1), (up, -1), (down, 1))
        # The first opening is paid as a reopening, and put right here.
        ever = model.variables((opening - reopening) * ~case.existing)
        model.rows(-np.inf, 0, (opened, 1), (ever, -1))
        model.put(model.rows(-np.inf, 0, (ever, 1)), opened, -1)
    return opened


def _allocation(model: Model, problem: FacilityProblem, trips: Trips, opened: Indices) -> Indices:
    case, site = problem.case, trips.sites.items
    rate = {"cost": case.settings.rate, "centre": 0}.get(case.question, 1)
    costs = rate * case.weights[:, trips.point] * trips.value
    shares = model.variables(costs, whole=case.capacitated and not case.split)
    left = model.variables(case.weights * case.optional, most=case.optional)
    model.put(model.rows(1, 1, (left, 1))[:, trips.point], shares)
    model.rows(-np.inf, 0, (shares, 1), (opened[:, site], -1))
    if case.capacitated:
        wanted = case.loads.sum(axis=1, keepdims=True)
        capacity = np.minimum(case.capacity, wanted)
        room = model.rows(-np.inf, 0, (opened, -capacity))
        model.put(room[:, site], shares, case.loads[:, trips.point])
        model.put(model.rows(wanted * (not case.optional), np.inf), opened, capacity)
    return shares
