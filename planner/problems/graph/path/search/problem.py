"""The shortest path as a run of the engine. It is found exactly, so there are no moves."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import cast

import numpy as np

from planner.problems.graph.drawing import Step
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.path import steps
from planner.problems.graph.path.check import ends_of
from planner.search.compiled import Floats, Ints
from planner.search.compiled.rng import Rng
from planner.search.core.method import Method, NoParameters
from planner.search.core.problem import Problem
from planner.search.core.search import Search
from planner.search.core.state import State

NONE = -1


class Way(State):
    """A solution is the edges in order, followed by NONE."""

    length: Floats
    edges: Ints
    is_there: bool
    """Whether the start is the goal."""

    def construct(self, rng: Rng) -> None:
        pass

    def write(self, solution: Ints) -> None:
        for k in range(len(solution)):
            solution[k] = self.edges[k]

    def read(self, solution: Ints) -> None:
        self.violation, self.objective = solution[0] == NONE and not self.is_there, 0.0
        for k in range(len(solution)):
            self.edges[k] = solution[k]
            self.objective += self.length[solution[k]] if solution[k] != NONE else 0


class PathProblem(Problem[Answer]):
    typical_delta = 1.0
    move_names: tuple[str, ...] = ()
    bound: float | None = None

    def __init__(self, network: Network) -> None:
        self.network, self.size = network, network.size
        self.start, self.goal = ends_of(network)

    def new_state(self) -> Way:
        return Way(
            length=self.network.lengths, edges=self.encode(()), is_there=self.start == self.goal
        )

    def encode(self, plan: Sequence[Answer]) -> Ints:
        """An earlier path is of no help."""
        return np.full(self.size, NONE, np.int32)

    def decode(self, solution: Ints) -> Plan:
        nodes = [self.start]
        for ends in self.network.ends[solution[solution != NONE]].tolist():
            nodes.append(sum(ends) - nodes[-1])
        return self.network.links(np.column_stack([nodes[:-1], nodes[1:]]))


def _run_method(
    explore: Callable[[Network], Iterator[Step]], search: Search, parameters: NoParameters
) -> None:
    if search.index:
        return
    problem = cast(PathProblem, search.problem)
    network, solution = problem.network, problem.encode(())
    explored = list(explore(network))
    legs = steps.way_of(explored, problem.start, problem.goal)
    solution[: len(legs)], search.iterations = (
        network.edges_at(legs, network.directed),
        len(explored),
    )
    search.begin(solution)
    search.prove(search.best.objective if search.best.legal else np.inf)


METHODS = {
    name: Method(name, about, NoParameters, partial(_run_method, explore))
    for name, about, explore in (
        ("auto", "The guided search.", steps.guided),
        ("dijkstra", "Explores outward from the start, the nearest node first.", steps.dijkstra),
        ("a-star", "Explores toward the goal, by a hopeful guess of what is left.", steps.guided),
    )
}
