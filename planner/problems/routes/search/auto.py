"""The methods of delivery routes.

`auto` takes out strings of calls and puts them back, under annealing (Christiaens and Vanden
Berghe, 2020). Before that, it makes room for jobs that are left out, and with fewest vehicles first
it empties one route after another. If there is time, it cools several new solutions, and then
chooses the best set of all the routes that it has met.
"""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from planner.problems.routes.search.fleet import NONE
from planner.problems.routes.search.pool import Pool
from planner.problems.routes.search.problem import RoutesProblem
from planner.problems.routes.search.state import RoutesState
from planner.search.compiled import Floats, Ints, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search, lone_search
from planner.search.parts.metropolis import Annealer, metropolis

HOTTEST, COLDEST, LAST_HEAT = 1.4, 0.02, 0.2
"""In grains."""
SHARES = (0, 0, 0.55, 0, 0)
"""Of the small moves. The rest are strings."""
SQUEEZING = 0.35
"""The most of the budget that goes on making room."""
MOVES_A_JOB, MOVES_A_SECOND, MAX_COOLINGS = 2200, 240_000, 16
"""The budget is cut into coolings of about so many moves for each job, at about this pace."""
RECOMBINING, CHOOSING = 0.85, 0.1
"""At this share of the budget the routes met so far are recombined, in up to this much more."""


@kernel
def squeeze(state: RoutesState, rng: Rng, best: Incumbent, absences: Floats, moves: int) -> int:
    """Take a move that leaves fewer jobs out, or ones that were out less often.

    Returns the moves that were not needed.
    """
    fleet, routes = state.fleet, state.routes
    for move in range(moves):
        if not state.violation:
            return moves - move
        before = after = left = 0.0
        for job in range(fleet.calls):
            if routes.vehicle[job] == NONE and fleet.price[job] == math.inf:
                absences[job] += 1
                before, left = before + absences[job], left + 1
        state.evaluations += 1
        done = state.propose(rng, math.inf) < math.inf
        for job in range(fleet.calls):
            if routes.vehicle[job] == NONE and fleet.price[job] == math.inf:
                after, left = after + absences[job], left - 1
        if done and (left > 0 or after <= before):
            state.commit()
            best.update(state)
        else:
            state.drop()
    return 0


@kernel
def empty(state: RoutesState, vehicle: int) -> None:
    state.builder.waiting = 0
    while state.routes.size[vehicle]:
        state.builder.take(state.routes.next[state.fleet.calls + vehicle])
    state.routes.refresh(vehicle)
    state.commit()


def _chunks(search: Search, until: float) -> Iterator[int]:
    """Up to that share of the budget, and short enough to cool by if it is only a few moves."""
    most = 1 << 62 if search.timed else 1 + int(search.iterations + search.iterations_left) // 100
    while search.progress < until and not search.over:
        for moves in search.chunks(most):
            yield moves
            if search.progress >= until:
                return


def _make_room(search: Search, until: float, fewest: int) -> None:
    """Up to that share of the budget. If that is too soon, it goes back to the best solution."""
    state, problem = cast(RoutesState, search.state), cast(RoutesProblem, search.problem)
    fleet, routes, absences = state.fleet, state.routes, np.zeros(state.fleet.calls)
    shares, state.shares[:-1], done = state.shares.copy(), 0, False
    for moves in _chunks(search, until):
        if not state.violation:
            sizes = routes.size[:-1].copy()
            sizes[fleet.pin[fleet.pin != NONE]] = 0
            if not problem.case.tier or routes.used <= fewest or not sizes.any():
                done = True
                search.spend(-moves)
                break
            empty(state, int(np.where(sizes, sizes, fleet.calls + 1).argmin()))
            state.builder.placer.most_used = routes.used
        search.spend(-squeeze(state, search.rng, search.incumbent, absences, moves))
    state.builder.placer.most_used = len(fleet.sort)
    state.shares[:] = shares
    if not done:
        search.begin(search.leader[1])


def _auto(search: Search, parameters: NoParameters) -> None:
    state = cast(RoutesState, search.state)
    if not (search.problem.size and len(state.fleet.sort)):
        return
    state.shares[:-1], fleet = np.cumsum(SHARES), state.fleet
    _make_room(
        search, SQUEEZING, math.ceil(fleet.brought.sum() / max(1e-9, fleet.capacity.max()) - 1e-9)
    )
    pool, began, coolings, used = (
        Pool(search),
        search.progress,
        _coolings(search),
        state.routes.used,
    )
    share = ((1 if coolings == 1 else RECOMBINING) - began) / coolings
    for cooling in range(coolings):
        if cooling and not search.over:
            search.begin(search.problem.encode(()))
            _make_room(search, began + share * (cooling + SQUEEZING), used)
        _cool(search, HOTTEST, began + share * (cooling + 1) if coolings > 1 else 1, pool)
    if not search.over:
        pool.recombine(search.seconds_left * CHOOSING / (1 - RECOMBINING))
        _cool(search, LAST_HEAT, 1, pool)


def _coolings(search: Search) -> int:
    moves = search.seconds_left * MOVES_A_SECOND if search.timed else search.iterations_left
    return min(max(1, int(moves / MOVES_A_JOB / search.problem.size)), MAX_COOLINGS)


def _cool(search: Search, hottest: float, until: float, pool: Pool) -> None:
    """From now until that share of the budget."""
    began, annealer = search.progress, Annealer(temperature=0)
    for moves in _chunks(search, until):
        cooled = min(1, (search.progress - began) / max(1e-9, until - began))
        annealer.temperature = (
            search.problem.typical_delta * hottest * (COLDEST / hottest) ** cooled
        )
        search.metrics["temperature"] = annealer.temperature
        if until == 1 and search.is_due(0.7, 0.95):
            search.catch_up()
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)
        if until < 1 and cooled > 0.3 and not search.state.violation:
            pool.collect()


def _rehearse(problem: RoutesProblem) -> None:
    search = lone_search(problem)
    state = cast(RoutesState, search.state)
    metropolis(state, search.rng, search.incumbent, Annealer(temperature=0), 0)
    empty(state, 0)
    _by_savings(problem)
    squeeze(state, search.rng, search.incumbent, np.zeros(state.fleet.calls), 0)


def _by_savings(problem: RoutesProblem) -> Ints:
    return problem.encoding.by_savings()


def _built(search: Search, parameters: NoParameters) -> None:
    """The first solution is all."""


AUTO = Method(
    "auto",
    "Takes out strings of stops that lie near one another and puts them back, as it cools.",
    NoParameters,
    _auto,
    first=_by_savings,
    rehearse=_rehearse,
)
CONSTRUCTIONS = {
    "savings": Method(
        "savings",
        "Joins routes end to end, the greatest saving first, and stops.",
        NoParameters,
        _built,
        first=_by_savings,
        rehearse=_by_savings,
    ),
    "insertion": Method(
        "insertion",
        "Puts each stop in turn at its cheapest place, and stops.",
        NoParameters,
        _built,
    ),
}
