"""A graph as the search for the fewest crossings sees it."""

from collections.abc import Sequence

import numpy as np

from planner.problems.graph.crossings.check import fixed_of, positions_of, spanning
from planner.problems.graph.crossings.search.state import Layers
from planner.problems.graph.layers import layers_of
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.search.adjacency import neighbours
from planner.search.compiled import Ints
from planner.search.core.problem import Problem

MAX_COMPARED = 3000
"""The largest layers for which the bound is worked out."""


class CrossingsProblem(Problem[Answer]):
    move_names: tuple[str, ...] = ("next place", "further")

    def __init__(self, network: Network) -> None:
        self.network, self.bottom, self.pairs = network, layers_of(network), spanning(network)
        self.split, self.fixed = int((~self.bottom).sum()), network.settings.fixed
        self.free = range(
            self.split * (self.fixed == "top"),
            self.split if self.fixed == "bottom" else network.size,
        )
        self.size = len(self.free)
        self.around = neighbours(self.pairs, network.size)[0]
        self.typical_delta = max(1.0, 4 * len(self.pairs) / network.size)
        self.bound: float | None = 0
        if self.fixed != "none" and max(self.split, network.size - self.split) <= MAX_COMPARED:
            self.bound = self._pairwise_bound()

    def _pairwise_bound(self) -> float:
        """Each two free nodes in their better order, whether or not those orders fit together."""
        from scipy.sparse import coo_array

        places = positions_of(self.network, ())[self.pairs]
        places = places[:, ::-1] if self.fixed == "top" else places
        shape = self.size, self.network.size - self.size
        joined = coo_array((np.ones(len(places)), tuple(places.T)), shape=shape).tocsr()
        further_left = joined.toarray().cumsum(axis=1) - joined
        crossing = joined @ np.asarray(further_left).T
        return float(np.minimum(crossing, crossing.T).sum() - crossing.trace()) / 2

    def new_state(self) -> Layers:
        size = self.network.size
        return Layers(
            around=self.around,
            order=np.zeros(size, np.int32),
            place=np.zeros(size, np.int32),
            lean=np.zeros(size, np.int64),
            changes=np.zeros(size, np.int64),
            split=self.split,
            first_free=self.free.start,
            last_free=self.free.stop - 1,
        )

    def encode(self, plan: Sequence[Answer]) -> Ints:
        positions, fixed = positions_of(self.network, plan), fixed_of(self.network)
        positions[fixed] = np.arange(len(fixed))
        return np.lexsort((positions, self.bottom)).astype(np.int32)

    def decode(self, solution: Ints) -> Plan:
        return tuple(Answer(self.network.names[node]) for node in solution.tolist())
