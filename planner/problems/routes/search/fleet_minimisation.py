"""Making room for jobs that are left out, and doing with fewer vehicles.

It is the fleet minimisation of Christiaens and Vanden Berghe (2020), which counts how often each
job has been absent, and ignores the cost. The route with the fewest calls is the one emptied.
"""

import math

import numpy as np

from planner.problems.routes.search.insertion import ANY_NUMBER
from planner.problems.routes.search.instance import Instance
from planner.problems.routes.search.problem import RoutesProblem
from planner.problems.routes.search.state import MoveShares, RoutesState
from planner.problems.routing.search import NONE
from planner.problems.routing.search.annealing import chunks_until
from planner.search.compiled import Floats, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.search import Search


@kernel
def place_absent(
    state: RoutesState, rng: Rng, best: Incumbent, absences: Floats, moves: int
) -> int:
    """Take the moves that leave fewer calls out, or ones that were out less often.

    It stops when no job that must be done is out, and returns the moves that were not needed.
    """
    instance = state.instance
    routes = state.routes
    for move in range(moves):
        if not state.violation:
            return moves - move
        count_change = 0
        absences_change = 0.0
        for call in range(instance.calls):
            if routes.vehicle[call] == NONE and instance.price[call] == math.inf:
                absences[call] += 1
                count_change -= 1
                absences_change -= absences[call]
        state.evaluations += 1
        is_legal = state.propose(rng, math.inf) < math.inf
        for call in range(instance.calls):
            if routes.vehicle[call] == NONE and instance.price[call] == math.inf:
                count_change += 1
                absences_change += absences[call]
        if is_legal and (count_change < 0 or absences_change <= 0):
            state.commit()
            best.update(state)
        else:
            state.drop()
    return 0


@kernel
def empty_route(state: RoutesState, vehicle: int) -> None:
    state.rebuilder.pending_count = 0
    while state.routes.size[vehicle]:
        state.rebuilder.remove_job(state.routes.next[state.instance.calls + vehicle])
    state.routes.refresh(vehicle)
    state.commit()


def capacity_bound(instance: Instance) -> int:
    """No fewer vehicles can carry the demand."""
    largest = max(1e-9, float(instance.capacity.max()))
    return math.ceil(float(instance.demand.sum()) / largest - 1e-9)


def minimise_fleet(search: Search[RoutesProblem, RoutesState], until: float, target: int) -> None:
    """Until a share of the budget is used, or all jobs are in with the target's number of vehicles.

    Routes are emptied only if the fewest vehicles come first. If the time runs out, the search goes
    back to its best solution.
    """
    state = search.state
    inserter = state.rebuilder.inserter
    absences = np.zeros(state.instance.calls)
    thresholds = state.move_thresholds.copy()
    state.move_thresholds[:] = MoveShares().thresholds()
    is_done = False
    while search.progress < until and not search.over:
        if not state.violation:
            is_wanted = search.problem.case.tier and state.routes.vehicles_used > target
            vehicle = _shortest_unpinned_route(state) if is_wanted else None
            if vehicle is None:
                is_done = True
                break
            empty_route(state, vehicle)
            inserter.max_vehicles = state.routes.vehicles_used
        for moves in chunks_until(search, until):
            if unused := place_absent(state, search.rng, search.incumbent, absences, moves):
                # All are placed, so the next route can be emptied.
                search.spend(-unused)
                break
    inserter.max_vehicles = ANY_NUMBER
    state.move_thresholds[:] = thresholds
    if not is_done:
        _, best = search.leader
        search.begin(best)


def _shortest_unpinned_route(state: RoutesState) -> int | None:
    sizes = state.routes.size
    vehicles = np.setdiff1d(np.flatnonzero(sizes), state.instance.pin)
    return int(vehicles[sizes[vehicles].argmin()]) if len(vehicles) else None
