"""The project's own methods. `auto` is a genetic algorithm, restarted with growing populations."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.files.cells import Integer
from planner.files.tables import column
from planner.problems.schedule.project.search.genetic import Breeder, breed
from planner.problems.schedule.project.search.problem import ProjectProblem, ProjectSearch
from planner.problems.schedule.project.search.state import ProjectState
from planner.problems.schedule.search.dispatching import DISPATCH, DispatchParameters, dispatch
from planner.search.compiled import Longs, kernel
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search, lone_search
from planner.search.parts.compiled_pool import empty_pool

MAX_BLOCKS_AT_ONCE = 4
"""More blocks leave more to gain, but a random order of them is less often a good one."""
SHUFFLES = 20
"""Of one choice of blocks."""


@dataclass(frozen=True)
class Parameters:
    """Of `auto`. A small population converges early, and a large one further."""

    population: int = column(
        "Population", Integer(2, 10_000), "At first. Each restart doubles it.", default=30
    )
    max_population: int = column(
        "Largest population", Integer(2, 10_000), "Restarts double it up to this.", default=600
    )
    patience: int = column(
        "Patience",
        Integer(1, 10**6),
        "Children for each member with no gain, after which the population restarts.",
        default=60,
    )
    mutations: int = column(
        "Mutations",
        Integer(0, 1000),
        "The most in a child. Up to 4 are added as the population stalls.",
        default=2,
    )


def _auto(search: ProjectSearch, parameters: Parameters) -> None:
    tasks = search.problem.size
    members = parameters.population
    while tasks and not search.over:
        breeder = Breeder(
            pool=empty_pool(members, tasks),
            mutations=parameters.mutations,
            patience=parameters.patience * members,
        )
        for children in search.chunks():
            breed(search.state, breeder, search.rng, search.incumbent, children)
            if breeder.since_gain > breeder.patience:
                break
        members = max(members, min(2 * members, parameters.max_population))


@kernel
def _justify(state: ProjectState, best: Incumbent) -> None:
    state.generate_schedule()
    state.justify()
    state.commit()
    best.update(state)


def _forward_backward(search: ProjectSearch, parameters: DispatchParameters) -> None:
    dispatch(search, parameters)
    search.begin(search.incumbent.solution.copy())
    for _ in search.rounds(moves=2):
        before = search.best
        _justify(search.state, search.incumbent)
        if not search.best.beats(before):
            return


def _reschedule_blocks(search: ProjectSearch, parameters: DispatchParameters) -> None:
    """After Mausser and Lawrence (1996), with random orders where they use priority rules."""
    problem = search.problem
    dispatch(search, parameters)
    for turn in search.rounds(SHUFFLES):
        positions = search.incumbent.solution.copy()
        starts = problem.start_times(positions)
        order = np.lexsort((positions, starts))
        borders = _block_borders(starts[order], problem.duration[order])
        blocks = min(1 + turn % MAX_BLOCKS_AT_ONCE, len(borders) - 1)
        first = int(search.draws.integers(len(borders) - blocks))
        chosen = slice(borders[first], borders[first + blocks])
        for _ in range(SHUFFLES):
            search.draws.shuffle(order[chosen])
            search.begin(np.argsort(order).astype(np.int32))


def _block_borders(starts: Longs, durations: Longs) -> list[int]:
    """Of tasks by rising start. Blocks lie between times that no task spans."""
    all_ended = np.maximum.accumulate(starts + durations)
    inner = 1 + np.flatnonzero(all_ended[:-1] <= starts[1:])
    return [0, *inner.tolist(), len(starts)]


def _rehearse(problem: ProjectProblem) -> None:
    search: Search[Any, Any] = lone_search(problem)
    _justify(search.state, search.incumbent)


_METHODS = (
    Method("auto", "Breeds lists of tasks, and packs each schedule both ways.", Parameters, _auto),
    DISPATCH,
    Method(
        "forward-backward",
        "Packs a dispatched schedule to its end and back, while that gains.",
        DispatchParameters,
        _forward_backward,
        rehearse=_rehearse,
    ),
    Method(
        "blocks",
        "Schedules anew the stretches between times that no task spans.",
        DispatchParameters,
        _reschedule_blocks,
    ),
)
METHODS = {method.name: method for method in _METHODS}
