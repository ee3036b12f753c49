"""A bisection as each node's side."""

import numpy as np

from planner.problems.graph.partition.search.state import NONE, Bisection
from planner.search.compiled import Floats, Longs
from planner.search.encodings.assignment import Grouping

MIN_COST = 0.01
"""So that guided local search can penalise a node off the boundary too."""


class SideEncoding(Grouping[Bisection]):
    """A component is a node on a side. A bisection and its mirror image are the same."""

    def __init__(self, size: int) -> None:
        super().__init__(size, 2, np.full(size, NONE, np.int32))

    def costs(self, state: Bisection, components: Longs) -> Floats:
        return np.asarray(state.external_degree + MIN_COST, float)
