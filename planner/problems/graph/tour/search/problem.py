"""What the shortest tour offers the engine."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.remarks import in_order
from planner.problems.graph.tour.search.encoding import EdgeEncoding
from planner.problems.graph.tour.search.exchange import Exchange
from planner.problems.graph.tour.search.greedy import greedy_tour
from planner.problems.graph.tour.search.instance import instance_of, rules_of
from planner.problems.graph.tour.search.segmented_tour import new_segmented_tour
from planner.problems.graph.tour.search.state import OPEN, TourState
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_bag
from planner.search.core.problem import Problem
from planner.search.core.search import Search


class TourProblem(Problem[Answer]):
    """The travelling salesman problem, symmetric or not, with required edges and clusters."""

    bound: float | None = None
    move_names: tuple[str, ...] = ("2-opt", "Or-opt", "3-opt")

    def __init__(self, network: Network) -> None:
        rules = rules_of(network)
        self.network = network
        self.size = network.size
        self.instance = instance_of(network, rules)
        self.typical_delta = self.instance.typical_delta
        self.has_clusters = bool(rules.clusters.any())
        self.unclustered = self.instance
        """The instance without any clusters, which gives the bound."""
        if self.has_clusters:
            self.unclustered = instance_of(network, rules._replace(clusters=0 * rules.clusters))

    @cached_property
    def encoding(self) -> EdgeEncoding:
        return EdgeEncoding(self.instance)

    def greedy_start(self) -> Ints:
        return greedy_tour(self.instance)

    def new_state(self) -> TourState:
        instance = self.instance
        return TourState(
            tour=new_segmented_tour(self.size),
            costs=instance.costs,
            candidates=instance.nearest.nodes.astype(np.int32),
            move=Exchange(),
            order=np.zeros(self.size, np.int32),
            unvisited=empty_bag(self.size),
            directed=instance.directed,
            constrained=instance.constrained,
            offset=instance.offset,
        )

    def encode(self, plan: Sequence[Answer]) -> Ints:
        stops = list(dict.fromkeys(self.network.index[row.node] for row in in_order(plan)))
        return np.array(stops + [OPEN] * (self.size - len(stops)), np.int32)

    def decode(self, solution: Ints) -> Plan:
        """From the first node."""
        order = np.roll(solution, -solution.argmin())
        return tuple(Answer(self.network.names[node]) for node in order.tolist())


TourSearch = Search[TourProblem, TourState]
