"""The crossings' own methods.

`auto` starts from the barycentre order and anneals by sifting (Matuszewski, Schönfeld and Molitor,
1999). The paper takes each node to its best place. Here the place is drawn by Boltzmann's weights,
and the search is reheated again and again.
"""

from dataclasses import dataclass

import numpy as np

from planner.files.cells import Number
from planner.files.tables import column
from planner.problems.graph.crossings.search.problem import CrossingsProblem
from planner.problems.graph.crossings.search.state import CrossingsState
from planner.search.compiled import Ints, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search
from planner.search.parts.cooling import GeometricCooling, temperature_column

CrossingsSearch = Search[CrossingsProblem, CrossingsState]

FIRST_SWEEPS = 5
MAX_SWEEPS = 100
"""Sifts for each node in one cooling. Short ones come first, so that any budget finishes some."""
MIN_REHEAT = 0.3
"""A reheat goes at least this share of the way to the highest temperature, on a log scale."""
LAST_RESTART = 0.7
"""As a share of the budget. A later start from scratch would not catch up with the best."""


@dataclass(frozen=True)
class Parameters:
    """Each cooling begins at a random temperature, as the best differs from graph to graph."""

    max_temperature: float = temperature_column("Highest temperature", 2.0, "Of a reheat.")
    last_temperature: float = column(
        "Last temperature", Number(1e-9, 1e6), "Of each cooling, in crossings.", default=0.15
    )
    restart_chance: float = column(
        "Chance of a restart",
        Number(0, 1),
        "That a cooling begins from a new order and not the best, if no layer is fixed.",
        default=0.5,
    )


@kernel
def sift(state: CrossingsState, rng: Rng, best: Incumbent, temperature: float, moves: int) -> None:
    """Sift so many nodes, each drawn at random."""
    for _ in range(moves):
        state.sift(state.order.items[state.random_place(rng)], rng, temperature)
        state.evaluations += 1
        best.update(state)


def anneal_by_sifting(search: CrossingsSearch, parameters: Parameters) -> None:
    """Ever longer coolings, each from the best order or from a new one. The first is a quench."""
    problem = search.problem
    last = parameters.last_temperature
    reheats = GeometricCooling.between(last, parameters.max_temperature * problem.typical_delta)
    first = last
    length = FIRST_SWEEPS * problem.size
    while problem.size and not search.over:
        _cool(search, GeometricCooling.between(first, last), length)
        length = min(length + length // 2, MAX_SWEEPS * problem.size)
        first = reheats.temperature(search.draws.uniform(MIN_REHEAT, 1))
        search.begin(_next_start(search, parameters.restart_chance))


def _cool(search: CrossingsSearch, cooling: GeometricCooling, length: int) -> None:
    """For about `length` sifts."""
    began = search.iterations
    for moves in search.chunks():
        progress = (search.iterations - moves - began) / length
        if progress >= 1:
            return
        sift(search.state, search.rng, search.incumbent, cooling.temperature(progress), moves)


def _next_start(search: CrossingsSearch, restart_chance: float) -> Ints:
    """With a fixed layer there are no restarts, as every start has the same barycentres."""
    problem = search.problem
    may_restart = problem.is_two_sided and search.progress < LAST_RESTART
    if may_restart and search.draws.random() < restart_chance:
        shuffled = np.lexsort((search.draws.random(problem.size), problem.is_bottom))
        return problem.by_barycentres(shuffled.astype(np.int32))
    _, best = search.leader
    return best


def _sort_by_barycentres(search: CrossingsSearch, parameters: NoParameters) -> None:
    search.begin(search.problem.by_barycentres(search.incumbent.solution))


AUTO = Method(
    "auto",
    "Sifts each node through its layer, as it cools.",
    Parameters,
    anneal_by_sifting,
    first=lambda problem: problem.barycentre_order.copy(),
)
BARYCENTRE = Method(
    "barycentre",
    "Puts each node at the mean of its neighbours.",
    NoParameters,
    _sort_by_barycentres,
)
