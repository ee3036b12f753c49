"""The job shop's own methods.

For the makespan alone, `auto` is tabu search with path relinking. The tabu search's estimates say
nothing of costs, deadlines or pins, so with any of those it is simulated annealing with reheats.
"""

from dataclasses import dataclass
from typing import Any

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.schedule.search.dispatching import DISPATCH
from planner.problems.schedule.shop.search.path_relinking import TabuImprover, relink_paths
from planner.problems.schedule.shop.search.problem import ShopProblem, ShopSearch
from planner.problems.schedule.shop.search.shifting_bottleneck import shift_bottlenecks
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search, lone_search
from planner.search.parts.cooling import GeometricCooling, temperature_column
from planner.search.parts.metropolis import Annealer, metropolis

TENURE = 5
LONE_PATIENCE = 40_000
"""With no pool to turn to, `block-tabu` goes on for this long before it returns to the best."""
REHEAT_SPREAD = 8
"""A reheat multiplies the initial temperature by this to a random power from -0.5 to 1."""
MAX_COOLING_GROWTH = 100
"""Each cooling is longer by half, up to about this many times the first, to suit any budget."""


@dataclass(frozen=True)
class Parameters:
    """Of `auto`. The first four are for the makespan, and the rest for costs, deadlines or pins."""

    pool_size: int = column(
        "Elite pool", Integer(2, 1000), "Schedules between which paths are relinked.", default=12
    )
    diversity: float = column(
        "Diversity",
        Number(0, 1),
        "The share of disjunctive arcs in which the pool's members must differ at first.",
        default=0.08,
    )
    tenure: int = column(
        "Tabu tenure",
        Integer(1, 1000),
        "The least iterations for which a reversed arc is tabu. Jobs per machine add up to 5.",
        default=TENURE,
    )
    patience: int = column(
        "Patience", Integer(1), "Iterations with no gain that end a tabu search.", default=4000
    )
    initial_temperature: float = temperature_column(
        "Initial temperature", 1.0, "Each reheat goes to between 0.35 and 8 times this."
    )
    final_temperature: float = temperature_column(
        "Final temperature", 1 / 30, "Where each cooling ends."
    )
    first_cooling: int = column(
        "First cooling", Integer(2, 10**6), "Its moves for each step. Later ones grow.", default=100
    )


def _auto(search: ShopSearch, parameters: Parameters) -> None:
    if search.problem.makespan_only and search.problem.size:
        relink_paths(
            search,
            pool_size=parameters.pool_size,
            diversity=parameters.diversity,
            tenure=parameters.tenure,
            patience=parameters.patience,
        )
    else:
        _anneal_with_reheats(search, parameters)


def _anneal_with_reheats(search: ShopSearch, parameters: Parameters) -> None:
    """Each cooling is longer than the last, and goes on from the best schedule."""
    problem = search.problem
    initial = parameters.initial_temperature * problem.typical_delta
    final = parameters.final_temperature * problem.typical_delta
    length = parameters.first_cooling * (problem.size + 1)
    max_length = parameters.first_cooling * (MAX_COOLING_GROWTH * problem.size + 1)
    while not search.over:
        reheated = initial * REHEAT_SPREAD ** search.draws.uniform(-0.5, 1)
        cooling = GeometricCooling.between(reheated, final)
        done = 0
        for moves in search.chunks(length):
            annealer = Annealer(temperature=cooling.temperature(done / length))
            metropolis(search.state, search.rng, search.incumbent, annealer, moves)
            done += moves
        length = min(length * 3 // 2, max_length)
        _, best = search.leader
        search.begin(best)


def _block_tabu(search: ShopSearch, parameters: NoParameters) -> None:
    improver = TabuImprover(search, TENURE)
    while search.problem.size and not search.over:
        _, best = search.leader
        improver.improve(best, LONE_PATIENCE)


def _rehearse(problem: ShopProblem) -> None:
    search: Search[Any, Any] = lone_search(problem, 10)
    TabuImprover(search, TENURE).improve(search.solution(), patience=0)
    metropolis(search.state, search.rng, search.incumbent, Annealer(temperature=0), 0)


_METHODS = (
    Method(
        "auto",
        "Tabu search with path relinking, or annealing for costs.",
        Parameters,
        _auto,
        rehearse=_rehearse,
    ),
    DISPATCH,
    Method(
        "shifting-bottleneck",
        "Sequences the most pressed machine first, for the makespan.",
        NoParameters,
        shift_bottlenecks,
    ),
    Method(
        "block-tabu",
        "Tabu search on the critical path's blocks, for the makespan.",
        NoParameters,
        _block_tabu,
        rehearse=_rehearse,
    ),
)
METHODS = {method.name: method for method in _METHODS}
