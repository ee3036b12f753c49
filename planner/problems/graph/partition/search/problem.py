"""What the balanced partition offers the engine."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network, values_of
from planner.problems.graph.partition.check import parts_of
from planner.problems.graph.partition.search.encoding import SideEncoding
from planner.problems.graph.partition.search.state import (
    NONE,
    Bisection,
    WeightedGraph,
    new_bisection,
)
from planner.problems.graph.search.adjacency import neighbours
from planner.search.compiled import Ints
from planner.search.core.problem import Problem
from planner.search.core.search import Search


class PartitionProblem(Problem[Answer]):
    """Minimum bisection, in which the sides may differ by the weight of the heaviest node."""

    move_names: tuple[str, ...] = ("single node", "swap")
    bound: float | None = 0

    def __init__(self, network: Network) -> None:
        self.network = network
        self.size = network.size
        weights = network.cut_weights[network.proper]
        adjacency, edge_of = neighbours(network.ends[network.proper], self.size)
        node_weight = values_of(network.data.nodes, "size")
        self.graph = WeightedGraph(adjacency, weights[edge_of], node_weight)
        self.max_imbalance = float(node_weight.max())
        self.typical_delta = 3 * float(weights.mean() if weights.any() else 1)

    @cached_property
    def encoding(self) -> SideEncoding:
        return SideEncoding(self.size)

    def new_state(self) -> Bisection:
        return new_bisection(self.graph, self.max_imbalance)

    def encode(self, plan: Sequence[Answer]) -> Ints:
        parts, _ = parts_of(self.network, plan)
        return np.where(parts > 1, NONE, parts).astype(np.int32)

    def decode(self, solution: Ints) -> Plan:
        """The first node is in part 1."""
        sides = zip(self.network.names, (solution ^ solution[0]).tolist(), strict=True)
        return tuple(Answer(name, part=str(side + 1)) for name, side in sides)


PartitionSearch = Search[PartitionProblem, Bisection]
