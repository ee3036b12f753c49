"""Prim's and Kruskal's methods as runs of the engine. They take the steps that the window shows."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from planner.problems.graph.drawing import Step
from planner.problems.graph.network import Network
from planner.problems.graph.tree import steps
from planner.problems.graph.tree.search.problem import TreeProblem, TreeSearch
from planner.search.compiled import Ints
from planner.search.core.method import Method, NoParameters

Algorithm = Callable[[Network], Iterator[Step]]


def _grown(algorithm: Algorithm, problem: TreeProblem) -> Ints:
    taken = [(step.one, step.other) for step in algorithm(problem.network) if step.taken]
    return problem.solution(np.array(taken, np.intp).reshape(-1, 2))


def _grow(algorithm: Algorithm, search: TreeSearch, parameters: NoParameters) -> None:
    search.begin(_grown(algorithm, search.problem))


CLASSIC_METHODS = {
    name: Method(name, about, NoParameters, partial(_grow, algorithm), partial(_grown, algorithm))
    for name, about, algorithm in (
        ("prim", "Grows one tree by its cheapest way out.", steps.prim),
        ("kruskal", "Takes the cheapest edge anywhere that closes no ring.", steps.kruskal),
    )
}
