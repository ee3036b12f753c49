"""Two halves as each node's side."""

import numpy as np

from planner.problems.graph.partition.search.problem import PartitionProblem
from planner.problems.graph.partition.search.state import Halves
from planner.search.compiled import Floats, Longs
from planner.search.genome import Grouping
from planner.search.walk import Walk


class Sides(Grouping):
    def __init__(self, problem: PartitionProblem) -> None:
        super().__init__(problem.size, 2, problem.encode(()))

    def costs(self, walk: Walk, components: Longs) -> Floats:
        assert isinstance(walk.state, Halves)
        return np.asarray(walk.state.across + 0.01, float)
