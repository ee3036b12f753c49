"""Dijkstra's search and A* as runs of the engine. They take the steps that the window shows."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from planner.problems.graph.drawing import Step
from planner.problems.graph.network import Network
from planner.problems.graph.path import steps
from planner.problems.graph.path.search.problem import PathProblem, PathState
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search

Algorithm = Callable[[Network], Iterator[Step]]


def _solve(
    algorithm: Algorithm, search: Search[PathProblem, PathState], parameters: NoParameters
) -> None:
    """In the first thread alone. Each node that is explored counts as an iteration."""
    if search.index:
        return
    problem = search.problem
    explored = list(algorithm(problem.network))
    search.iterations = len(explored)
    search.begin(problem.solution(steps.path_of(explored, problem.start, problem.goal)))
    search.prove(search.best.objective if search.best.legal else math.inf)


METHODS = {
    name: Method(name, about, NoParameters, partial(_solve, algorithm))
    for name, about, algorithm in (
        ("auto", "The guided search.", steps.a_star),
        ("dijkstra", "Explores outward from the start, the nearest node first.", steps.dijkstra),
        ("a-star", "Explores toward the goal, by a lower bound on what is left.", steps.a_star),
    )
}
