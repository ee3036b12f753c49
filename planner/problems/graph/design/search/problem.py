"""A graph as the search for a design sees it."""

from collections.abc import Sequence

import numpy as np

from planner.problems.graph.design.case import case_of
from planner.problems.graph.design.search.state import NONE, Design
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.search.adjacency import neighbours
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_heap
from planner.search.core.problem import Problem


class DesignProblem(Problem[Answer]):
    sample_size = 30
    move_names: tuple[str, ...] = ("building", "closing", "rerouting")
    bound: float | None = None

    def __init__(self, network: Network) -> None:
        self.network, self.case, self.size = network, case_of(network), len(network.ends)
        self.required = np.isin(np.arange(self.size), network.required)
        self.typical_delta = float(self.case.fixed.mean() if self.case.fixed.any() else 4) / 4
        if not len(self.case.trips):
            self.bound = float(self.case.fixed @ self.required)

    def new_state(self) -> Design:
        case, nodes = self.case, self.network.size
        around, arc_of = neighbours(case.arcs, nodes, directed=True)
        smallest = min(
            case.amounts.min(initial=np.inf), case.capacity[case.capacity > 0].min(initial=np.inf)
        )
        return Design(
            around=around,
            link_of=case.link[arc_of].astype(np.int32),
            ends=self.network.ends.astype(np.int32),
            unit=case.unit,
            fixed=case.fixed,
            capacity=case.capacity,
            required=self.required.astype(np.int32),
            trips=case.trips.astype(np.int32),
            amounts=case.amounts,
            built=np.zeros((2, self.size), np.int32),
            carried=np.zeros((2, self.size)),
            cost=np.zeros(self.size),
            reach=np.zeros(nodes),
            via=np.zeros(nodes, np.int32),
            heap=empty_heap(nodes),
            penalty=1 + nodes * (case.unit.max(initial=0) + case.fixed.max(initial=0) / smallest),
        )

    def encode(self, plan: Sequence[Answer]) -> Ints:
        return (self.case.built(plan)[0] if plan else np.full(self.size, NONE)).astype(np.int32)

    def decode(self, solution: Ints) -> Plan:
        return self.case.plan(solution > 0)
