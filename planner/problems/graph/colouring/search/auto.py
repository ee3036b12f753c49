"""Colouring's own methods. Tabucol knows no types, so with allowed colours they all anneal."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from planner.problems.graph.colouring.search import tabucol
from planner.problems.graph.colouring.search.instance import COLOURS
from planner.problems.graph.colouring.search.k_colouring import (
    KColouring,
    falling_k,
    restart_tabucol,
)
from planner.problems.graph.colouring.search.memetic import evolve_duet
from planner.problems.graph.colouring.search.parameters import (
    CommonParameters,
    MemeticParameters,
    Parameters,
    TabucolParameters,
)
from planner.problems.graph.colouring.search.problem import ColouringProblem, ColouringSearch
from planner.search.compiled.rng import seeded
from planner.search.core.gains import NO_LOG
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method, NoParameters
from planner.search.parts.cooling import GeometricCooling
from planner.search.parts.metropolis import Annealer, metropolis

STAGE_MOVES_A_NODE = 300
MAX_STAGE_MOVES = 200_000
"""A stage is one call of a kernel, so a longer one would keep Stop waiting."""

OwnParameters = TypeVar("OwnParameters", bound=CommonParameters)


def minimise_colours(
    solve: Callable[[KColouring, OwnParameters], None],
    search: ColouringSearch,
    parameters: OwnParameters,
) -> None:
    """Have `solve` look for a colouring in ever fewer colours."""
    if search.problem.instance.types:
        anneal_list_colouring(search, parameters)
        return
    for task in falling_k(search, parameters):
        solve(task, parameters)


def solve_by_goal(task: KColouring, parameters: Parameters) -> None:
    """Partition crossover takes colours for mere labels, so it does not suit channels."""
    if task.search.problem.instance.goal == COLOURS:
        evolve_duet(task, parameters)
    else:
        restart_tabucol(task, parameters)


def anneal_list_colouring(search: ColouringSearch, parameters: CommonParameters) -> None:
    """Short annealings from the best colouring, each of which takes out another copy."""
    problem = search.problem
    cooling = GeometricCooling(parameters.temperature * problem.typical_delta, parameters.cooling)
    moves = min(MAX_STAGE_MOVES, STAGE_MOVES_A_NODE * problem.size)
    for number in search.rounds(moves):
        stage = number % parameters.stages
        if stage == 0:
            _, leader = search.leader
            search.begin(leader)
        annealer = Annealer(temperature=cooling.temperature(stage))
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)


def build_dsatur(search: ColouringSearch, parameters: NoParameters) -> None:
    """That is how the state completes an empty colouring."""
    search.begin(search.problem.encode(()))


def rehearse(problem: ColouringProblem) -> None:
    """A tiny graph is mostly solved at the bound, before any of these kernels is reached."""
    parameters = CommonParameters()
    rng = seeded(0)
    tabu = tabucol.new_tabucol(problem.instance, parameters.tenure, parameters.tenure_factor)
    tabucol.restart(tabu, problem.encode(())[: problem.size], 2, rng)
    tabucol.advance(tabu, rng, 1, NO_LOG, 0)
    incumbent = Incumbent(solution=problem.encode(()))
    metropolis(problem.new_state(), rng, incumbent, Annealer(temperature=0), 0)


AUTO = Method(
    "auto",
    "The memetic method for colours, and tabu search for channels.",
    Parameters,
    partial(minimise_colours, solve_by_goal),
    rehearse=rehearse,
)
CLASSIC_METHODS = (
    Method(
        "dsatur",
        "Colours the node of highest saturation first, in one pass.",
        NoParameters,
        build_dsatur,
    ),
    Method(
        "tabucol",
        "Tabu search that weighs every change of a conflicting node's colour.",
        TabucolParameters,
        partial(minimise_colours, restart_tabucol),
        rehearse=rehearse,
    ),
    Method(
        "partition-memetic",
        "Crosses two colourings, and improves each child by tabu search.",
        MemeticParameters,
        partial(minimise_colours, evolve_duet),
        rehearse=rehearse,
    ),
)
