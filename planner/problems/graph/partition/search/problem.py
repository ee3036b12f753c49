"""A graph as the search for two halves sees it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network, values_of
from planner.problems.graph.partition.check import parts_of, weights_of
from planner.problems.graph.partition.search.state import NONE, Halves, Level, halves_of
from planner.problems.graph.search.adjacency import neighbours
from planner.search.compiled import Ints
from planner.search.core.encoding import Encoding
from planner.search.core.problem import Problem


class PartitionProblem(Problem[Answer]):
    move_names: tuple[str, ...] = ("single node", "swap")
    bound: float | None = 0

    def __init__(self, network: Network) -> None:
        self.network, self.size = network, network.size
        weights = weights_of(network)[network.proper]
        around, pair_of = neighbours(network.ends[network.proper], self.size)
        self.level = Level(around, weights[pair_of], values_of(network.data.nodes, "size"))
        self.slack = float(self.level.size.max())
        self.typical_delta = 3 * float(weights.mean() if weights.any() else 1)

    @cached_property
    def encoding(self) -> Encoding:
        from planner.problems.graph.partition.search.encoding import Sides

        return Sides(self)

    def new_state(self) -> Halves:
        return halves_of(self.level, self.slack)

    def encode(self, plan: Sequence[Answer]) -> Ints:
        parts = parts_of(self.network, plan)[0]
        return np.where(parts > 1, NONE, parts).astype(np.int32)

    def decode(self, solution: Ints) -> Plan:
        """The first node is in part 1."""
        sides = zip(self.network.names, (solution ^ solution[0]).tolist(), strict=True)
        return tuple(Answer(name, part="12"[side]) for name, side in sides)
