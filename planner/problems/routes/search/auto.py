"""Delivery routes' own method: SISR (Christiaens and Vanden Berghe, 2020), with restarts.

It makes room for the jobs that are left out, and then anneals string removals, mixed with 2-opt
moves, which the paper does not have. If the budget allows, it so cools several new solutions,
chooses the best set of all the routes that it has met, and anneals that once more.
"""

from dataclasses import dataclass

import numpy as np

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.routes.search.constructions import savings_solution
from planner.problems.routes.search.fleet_minimisation import (
    capacity_bound,
    empty_route,
    minimise_fleet,
    place_absent,
)
from planner.problems.routes.search.problem import RoutesProblem
from planner.problems.routes.search.route_pool import RoutePool
from planner.problems.routes.search.ruin_and_recreate import AVERAGE_REMOVED, MAX_STRING_LENGTH
from planner.problems.routes.search.state import MoveShares, RoutesState
from planner.problems.routing.search.annealing import anneal
from planner.problems.routing.search.string_removal import string_length_column
from planner.search.core.method import Method
from planner.search.core.search import Search, lone_search
from planner.search.parts.cooling import temperature_column
from planner.search.parts.metropolis import Annealer, metropolis

COOLING_MOVES = 2200
TIMED_COOLING_MOVES = 1200
"""For each job. Where times matter, moves are slower, and more restarts beat longer coolings."""
TRIAL_SHARE = 0.02
"""Of a time budget, for the cooling that measures the pace. A longer one measures it better."""
COLLECT_FROM = 0.3
"""Routes are pooled from this far into a cooling. Hotter ones would only crowd the model."""
PARTITIONING_SHARE = 2 / 3
"""Of the time after the coolings, the most that HiGHS gets. The rest goes on the last annealing."""
SHARING_POINTS = (0.7, 0.95)
"""They hold only in the last annealing, as coolings that share would pool the same routes."""

RoutesSearch = Search[RoutesProblem, RoutesState]


@dataclass(frozen=True)
class Parameters:
    """The cooling schedule, the moves, and how the budget is split between the stages."""

    first_temperature: float = temperature_column("First temperature", 1.4)
    last_temperature: float = temperature_column("Last temperature", 0.02)
    reheat_temperature: float = temperature_column(
        "Reheat temperature", 0.2, "The first temperature after the routes are recombined."
    )
    removed: int = column(
        "Removed",
        Integer(1, 1000),
        "The stops that a move takes out, on average.",
        default=AVERAGE_REMOVED,
    )
    string_length: int = string_length_column(MAX_STRING_LENGTH)
    two_opt_share: float = column(
        "2-opt share", Number(0, 1), "Of the moves. The others remove strings.", default=0.55
    )
    fleet_share: float = column(
        "Fleet share",
        Number(0, 1),
        "The most of the budget for making room for stops, and for saving vehicles.",
        default=0.35,
    )
    cooling_moves: int | None = column(
        "Cooling moves",
        Integer(1, 10**9),
        "For each job. The budget is cut into coolings of about this length. "
        f"Blank: {COOLING_MOVES:,}, or {TIMED_COOLING_MOVES:,} where times matter.",
    )
    max_coolings: int = column(
        "Max coolings", Integer(1, 1000), "With more time than that, each is longer.", default=16
    )
    recombine_at: float = column(
        "Recombine at",
        Number(0, 1),
        "The share of the budget at which several coolings end, and their routes are recombined.",
        default=0.85,
    )
    pool_size: int = column(
        "Pool size", Integer(1, 10**6), "The most routes that are recombined.", default=4000
    )


def _auto(search: RoutesSearch, parameters: Parameters) -> None:
    if not (search.problem.size and search.problem.shifts):
        return
    state = search.state
    state.move_thresholds[:] = MoveShares(two_opt=parameters.two_opt_share).thresholds()
    state.rebuilder.average_removed = parameters.removed
    state.rebuilder.max_string_length = parameters.string_length

    minimise_fleet(search, parameters.fleet_share, capacity_bound(state.instance))
    usual_moves = TIMED_COOLING_MOVES if state.instance.is_timed else COOLING_MOVES
    moves_a_cooling = (parameters.cooling_moves or usual_moves) * search.problem.size
    coolings = min(int(_moves_left(search, parameters) / moves_a_cooling), parameters.max_coolings)
    first_temperature = parameters.first_temperature
    if coolings > 1 and search.progress < parameters.recombine_at:
        pool = _pool_of_coolings(search, parameters, coolings)
        if not search.over:
            pool.recombine(search.seconds_left * PARTITIONING_SHARE)
        first_temperature = parameters.reheat_temperature
    anneal(search, first_temperature, parameters.last_temperature, sharing_points=SHARING_POINTS)


def _moves_left(search: RoutesSearch, parameters: Parameters) -> float:
    """Under a time budget, a short cooling shows the pace of this machine on this problem."""
    if not search.timed:
        return search.iterations_left
    began = search.progress
    iterations = search.iterations
    anneal(search, parameters.first_temperature, parameters.last_temperature, began + TRIAL_SHARE)
    used = search.progress - began
    return (search.iterations - iterations) * (1 - search.progress) / used if used else 0


def _pool_of_coolings(search: RoutesSearch, parameters: Parameters, coolings: int) -> RoutePool:
    """Cool the current solution, and then new ones with as few vehicles, in equal times."""
    pool = RoutePool(search, parameters.pool_size)
    vehicles = search.state.routes.vehicles_used
    began = search.progress
    share = (parameters.recombine_at - began) / coolings

    def collect(progress: float) -> None:
        if progress > COLLECT_FROM and not search.state.violation:
            pool.collect()

    for cooling in range(coolings):
        if cooling and not search.over:
            search.begin(search.problem.encode(()))
            minimise_fleet(search, began + share * (cooling + parameters.fleet_share), vehicles)
        anneal(
            search,
            parameters.first_temperature,
            parameters.last_temperature,
            until=began + share * (cooling + 1),
            after_chunk=collect,
        )
    return pool


def _rehearse(problem: RoutesProblem) -> None:
    search = lone_search(problem)
    state = problem.new_state()
    metropolis(search.state, search.rng, search.incumbent, Annealer(temperature=0), 0)
    empty_route(state, 0)
    place_absent(state, search.rng, search.incumbent, np.zeros(problem.instance.calls), 0)
    savings_solution(problem)


AUTO = Method(
    "auto",
    "Takes out strings of stops that lie near one another and puts them back, as it cools.",
    Parameters,
    _auto,
    first=savings_solution,
    rehearse=_rehearse,
)
