"""Two halves as each node's side."""

import numpy as np

from planner.problems.graph.partition.search.problem import PartitionProblem
from planner.problems.graph.partition.search.state import Halves
from planner.search.compiled import Floats, Longs
from planner.search.core.search import Search
from planner.search.encodings.encoding import Grouping


class Sides(Grouping):
    def __init__(self, problem: PartitionProblem) -> None:
        super().__init__(problem.size, 2, problem.encode(()))

    def costs(self, search: Search, components: Longs) -> Floats:
        assert isinstance(search.state, Halves)
        return np.asarray(search.state.across + 0.01, float)
