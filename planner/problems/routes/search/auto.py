"""The methods of delivery routes.

`auto` takes out strings of calls and puts them back, under annealing (Christiaens and Vanden
Berghe, 2020). Before that, it makes room for jobs that are left out, and with fewest vehicles first
it empties one route after another.
"""

import math
import os
from typing import cast

import numpy as np

from planner.problems.routes.search.fleet import NONE
from planner.problems.routes.search.problem import RoutesProblem
from planner.problems.routes.search.state import RoutesState
from planner.search.compiled import Floats, Ints, kernel
from planner.search.methods.annealing import Heat, anneal
from planner.search.protocols import Method, NoParameters
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.walk import Walk, lone_walk

E = lambda k, v: float(os.environ.get(k, v))
HOTTEST, COLDEST = E("HOT", 0.8), E("COLD", 0.02)
"""In grains."""
SHARES = (0, 0, E("TWO", 0.3), 0, 0)
"""Of the small moves. The rest are strings."""
SQUEEZING = E("SQ", 0.4)
"""The most of the budget that goes on making room."""
SMALL, SMALL_ROUNDS = 80, 4
"""Few jobs are soon cooled, and gain more from being cooled several times."""
TRADES = (0.6, 0.75, 0.9)


@kernel
def squeeze(state: RoutesState, rng: Rng, best: Record, absences: Floats, moves: int) -> int:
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
        done = state.propose(rng, math.inf) < math.inf
        for job in range(fleet.calls):
            if routes.vehicle[job] == NONE and fleet.price[job] == math.inf:
                after, left = after + absences[job], left - 1
        if done and (left > 0 or after <= before):
            state.commit()
            best.note(state)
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


def _make_room(walk: Walk) -> None:
    state, problem = cast(RoutesState, walk.state), cast(RoutesProblem, walk.problem)
    fleet, routes, absences = state.fleet, state.routes, np.zeros(state.fleet.calls)
    fewest = max(1, math.ceil(fleet.brought.sum() / max(1e-9, fleet.capacity.max()) - 1e-9))
    for moves in walk.chunks():
        if walk.spent > SQUEEZING:
            break
        if not state.violation:
            sizes = routes.size[:-1].copy()
            sizes[fleet.pin[fleet.pin != NONE]] = 0
            if not problem.case.tier or routes.used <= fewest or not sizes.any():
                break
            empty(state, int(np.where(sizes, sizes, fleet.calls + 1).argmin()))
            state.builder.placer.most_used = routes.used
        walk.spend(-squeeze(state, walk.rng, walk.record, absences, moves))
    state.builder.placer.most_used = len(fleet.sort)
    walk.begin(walk.leader[1])


def _auto(walk: Walk, parameters: NoParameters) -> None:
    state = cast(RoutesState, walk.state)
    if not (walk.problem.size and len(state.fleet.sort)):
        return
    state.shares[:-1] = 0
    _make_room(walk)
    state.shares[:-1] = np.cumsum(SHARES)
    rounds = SMALL_ROUNDS if walk.problem.size <= SMALL else int(E("R", 1))
    heat, began = Heat(temperature=0), min(walk.spent, 0.99)
    for moves in walk.chunks():
        cooled = (walk.spent - began) / (1 - began) * rounds % 1
        heat.temperature = walk.problem.grain * HOTTEST * (COLDEST / HOTTEST) ** cooled
        walk.gauges["temperature"] = heat.temperature
        if walk.is_due(*TRADES):
            walk.catch_up()
        anneal(state, walk.rng, walk.record, heat, moves)


def _rehearse(problem: RoutesProblem) -> None:
    walk = lone_walk(problem)
    state = cast(RoutesState, walk.state)
    anneal(state, walk.rng, walk.record, Heat(temperature=0), 0)
    empty(state, 0)
    squeeze(state, walk.rng, walk.record, np.zeros(state.fleet.calls), 0)


def _by_savings(problem: RoutesProblem) -> Ints:
    return problem.genome.by_savings()


def _built(walk: Walk, parameters: NoParameters) -> None:
    """The first solution is all."""


AUTO = Method(
    "auto",
    "Takes out strings of stops that lie near one another and puts them back, as it cools.",
    NoParameters,
    _auto,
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
