"""The shortest path as the engine sees it. It is found exactly, so there are no moves."""

from collections.abc import Sequence

import numpy as np

from planner.arrays import Indices
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.path.check import ends_of
from planner.search.compiled import Floats, Ints
from planner.search.compiled.rng import Rng
from planner.search.core.problem import Problem
from planner.search.core.state import State

NONE = -1


class PathState(State):
    """A solution is the edges from the start to the goal, followed by NONE.

    One with no edges stands for no path, and is infeasible unless the start is the goal.
    """

    length: Floats
    edges: Ints
    start_is_goal: bool

    def construct(self, rng: Rng) -> None:
        """There is no greedy rule: a solution has a whole path or none."""

    def write(self, solution: Ints) -> None:
        for k in range(len(solution)):
            solution[k] = self.edges[k]

    def read(self, solution: Ints) -> None:
        self.violation = solution[0] == NONE and not self.start_is_goal
        self.objective = 0.0
        for k in range(len(solution)):
            self.edges[k] = solution[k]
            if solution[k] != NONE:
                self.objective += self.length[solution[k]]


class PathProblem(Problem[Answer]):
    """The shortest path between two nodes, over edges of no negative length."""

    typical_delta = 1.0
    move_names: tuple[str, ...] = ()
    bound: float | None = None

    def __init__(self, network: Network) -> None:
        self.network = network
        self.size = network.size
        self.start, self.goal = ends_of(network)

    def new_state(self) -> PathState:
        return PathState(
            length=self.network.lengths,
            edges=self.encode(()),
            start_is_goal=self.start == self.goal,
        )

    def solution(self, legs: Indices) -> Ints:
        """With the shortest edge for each pair of nodes."""
        solution = self.encode(())
        solution[: len(legs)] = self.network.edges_at(legs, self.network.directed)
        return solution

    def encode(self, plan: Sequence[Answer]) -> Ints:
        """An earlier path is of no help."""
        return np.full(self.size, NONE, np.int32)

    def decode(self, solution: Ints) -> Plan:
        nodes = [self.start]
        for one, other in self.network.ends[solution[solution != NONE]].tolist():
            nodes.append(other if one == nodes[-1] else one)
        return self.network.links(np.column_stack([nodes[:-1], nodes[1:]]))
