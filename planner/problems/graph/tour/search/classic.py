"""The textbook starts and descents. Each ends when it can do no better."""

from dataclasses import dataclass
from functools import partial

from planner.files.errors import InputError
from planner.files.tables import choice_column
from planner.problems.graph.tour.search.exchange import OR_OPT, THREE_OPT, TWO_OPT
from planner.problems.graph.tour.search.lin_kernighan import (
    MAX_DEPTH,
    LinKernighan,
    descend,
    new_lin_kernighan,
)
from planner.problems.graph.tour.search.problem import TourProblem, TourSearch
from planner.search.core.method import Method, NoParameters


@dataclass(frozen=True)
class Parameters:
    """Those of each descent."""

    start: str = choice_column(
        "Start",
        ("plan", "greedy"),
        "plan: the plan that there is, or else the nearest-neighbour tour.",
    )


def build_nearest_neighbour(search: TourSearch, parameters: NoParameters) -> None:
    """That is how the state completes an empty tour."""
    search.begin(search.problem.encode(()))


def build_greedy(search: TourSearch, parameters: NoParameters) -> None:
    search.begin(search.problem.greedy_start())


def descend_until_idle(search: TourSearch, descent: LinKernighan) -> None:
    """Until no node is active, or the run is over."""
    for moves in search.chunks():
        if descend(descent, search.incumbent, moves):
            return


def reach_local_optimum(
    neighbourhood: int, max_depth: int, search: TourSearch, parameters: Parameters
) -> None:
    """Don't-look bits can miss a move, so it descends from all nodes until that gains nothing."""
    instance = search.problem.instance
    state = search.state
    if instance.directed and neighbourhood == TWO_OPT:
        raise InputError(
            "2-opt reverses part of the tour. For a directed one, use or-opt or 3-opt."
        )
    if parameters.start == "greedy":
        search.begin(search.problem.greedy_start())
    before = None
    while state.cost != before and not search.over:
        before = state.cost
        descent = new_lin_kernighan(instance, state, instance.nearest, max_depth, neighbourhood)
        descend_until_idle(search, descent)


def _descent(name: str, about: str, neighbourhood: int, max_depth: int = 1) -> Method:
    run = partial(reach_local_optimum, neighbourhood, max_depth)
    return Method(name, about, Parameters, run, rehearse=TourProblem.greedy_start)


CLASSIC_METHODS = (
    Method(
        "nearest",
        "Always goes on to the nearest node not yet visited.",
        NoParameters,
        build_nearest_neighbour,
    ),
    Method(
        "greedy",
        "Takes the shortest edges that fit on a tour.",
        NoParameters,
        build_greedy,
        first=TourProblem.greedy_start,
    ),
    _descent("2-opt", "Exchanges two legs for as long as that pays.", TWO_OPT),
    _descent("or-opt", "Moves up to three nodes elsewhere for as long as that pays.", OR_OPT),
    _descent("3-opt", "Exchanges up to three legs for as long as that pays.", THREE_OPT),
    _descent(
        "lin-kernighan", "Chains exchanges until they pay, with no kicks.", THREE_OPT, MAX_DEPTH
    ),
)
