"""The textbook starts and descents. Each ends when it can do no better."""

from dataclasses import dataclass
from functools import partial
from typing import cast

from planner.files.errors import InputError
from planner.files.tables import choice_column
from planner.problems.graph.tour.search.kicks import settle
from planner.problems.graph.tour.search.lin_kernighan import (
    DEPTH,
    OR_OPT,
    THREE_OPT,
    TWO_OPT,
    improver_for,
)
from planner.problems.graph.tour.search.problem import TourProblem
from planner.problems.graph.tour.search.starts import greedy
from planner.problems.graph.tour.search.state import Tour
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search


@dataclass(frozen=True)
class Parameters:
    start: str = choice_column(
        "Start",
        ("plan", "greedy"),
        "plan: the plan that there is, or else the nearest-neighbour tour.",
    )


def nearest(search: Search, parameters: NoParameters) -> None:
    search.begin(search.problem.encode(()))


def by_greed(search: Search, parameters: NoParameters) -> None:
    search.begin(greedy(cast(TourProblem, search.problem)))


def descend(moves: int, depth: int, search: Search, parameters: Parameters) -> None:
    problem, tour = cast(TourProblem, search.problem), cast(Tour, search.state)
    if problem.directed and moves == TWO_OPT:
        raise InputError(
            "2-opt reverses part of the tour. For a directed one, use or-opt or 3-opt."
        )
    if parameters.start == "greedy":
        search.begin(greedy(problem))
    before = None
    while tour.cost != before and not search.over:
        before, improver = tour.cost, improver_for(problem, tour, problem.plain, moves, depth)
        for chunk in search.chunks():
            if settle(improver, search.incumbent, chunk):
                break


CLASSIC_METHODS = {
    method.name: method
    for method in (
        Method(
            "nearest", "Always goes on to the nearest node not yet visited.", NoParameters, nearest
        ),
        Method(
            "greedy", "Takes the shortest edges that fit on a tour.", NoParameters, by_greed, greedy
        ),
        *(
            Method(name, about, Parameters, partial(descend, moves, depth), rehearse=greedy)
            for name, about, moves, depth in (
                ("2-opt", "Exchanges two legs for as long as that pays.", TWO_OPT, 1),
                (
                    "or-opt",
                    "Moves up to three nodes elsewhere for as long as that pays.",
                    OR_OPT,
                    1,
                ),
                ("3-opt", "Exchanges up to three legs for as long as that pays.", THREE_OPT, 1),
                (
                    "lin-kernighan",
                    "Chains exchanges until they pay, with no kicks.",
                    THREE_OPT,
                    DEPTH,
                ),
            )
        ),
    )
}
