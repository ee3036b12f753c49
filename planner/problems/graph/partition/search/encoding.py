"""Two halves as each node's side."""

import numpy as np

from planner.problems.graph.partition.search.problem import PartitionProblem
from planner.problems.graph.partition.search.state import Halves
from planner.search.compiled import Floats, Longs
from planner.search.encodings.assignment import Grouping


class Sides(Grouping[Halves]):
    def __init__(self, problem: PartitionProblem) -> None:
        super().__init__(problem.size, 2, problem.encode(()))

    def costs(self, state: Halves, components: Longs) -> Floats:
        return np.asarray(state.across + 0.01, float)
