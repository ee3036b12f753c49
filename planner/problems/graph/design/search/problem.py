"""A graph as the search for a design sees it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.problems.graph.design.case import case_of
from planner.problems.graph.design.search.encoding import BuiltLinks
from planner.problems.graph.design.search.state import MOVE_NAMES, DesignState
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.search.adjacency import neighbours
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_heap
from planner.search.core.encoding import OPEN
from planner.search.core.problem import Problem
from planner.search.encodings.bits import zero_bits


class DesignProblem(Problem[Answer]):
    """Fixed-charge multicommodity network design. The decisions are the links, and flows follow."""

    sample_size = 30
    move_names: tuple[str, ...] = MOVE_NAMES
    bound: float | None = None

    def __init__(self, network: Network) -> None:
        self.network = network
        self.case = case_of(network)
        self.size = len(network.ends)
        self.is_required = np.isin(np.arange(self.size), network.required)
        fixed_cost = self.case.fixed_cost
        self.typical_delta = float(fixed_cost.mean()) / 4 if fixed_cost.any() else 1.0
        if not len(self.case.amounts):
            self.bound = float(fixed_cost @ self.is_required)

    @cached_property
    def encoding(self) -> BuiltLinks:
        return BuiltLinks(self.case, self.is_required)

    def new_state(self) -> DesignState:
        case = self.case
        nodes = self.network.size
        around, arc_of = neighbours(case.arcs, nodes, directed=True)
        return DesignState(
            around=around,
            link_of=case.link_of[arc_of].astype(np.int32),
            ends=self.network.ends.astype(np.int32),
            unit_cost=case.unit_cost,
            fixed_cost=case.fixed_cost,
            capacity=case.capacity,
            is_required=self.is_required.astype(np.int32),
            origin=case.origins.astype(np.int32),
            destination=case.destinations.astype(np.int32),
            amount=case.amounts,
            built=zero_bits(self.size),
            flow=np.zeros(self.size),
            trial=zero_bits(self.size),
            trial_flow=np.zeros(self.size),
            is_barred=np.zeros(self.size, np.int32),
            length=np.zeros(self.size),
            distance=np.zeros(nodes),
            last_link=np.zeros(nodes, np.int32),
            heap=empty_heap(nodes),
            penalty=self._penalty(),
        )

    def _penalty(self) -> float:
        """More than a unit can cost on a path of new links, so that carrying it always pays."""
        case = self.case
        min_flow = np.append(case.amounts, case.capacity[case.capacity > 0]).min(initial=np.inf)
        max_link_cost = case.unit_cost.max(initial=0) + case.fixed_cost.max(initial=0) / min_flow
        return float(1 + self.network.size * max_link_cost)

    def encode(self, plan: Sequence[Answer]) -> Ints:
        if not plan:
            return np.full(self.size, OPEN, np.int32)
        built, _ = self.case.built(plan)
        return built.astype(np.int32)

    def decode(self, solution: Ints) -> Plan:
        return self.case.plan(solution > 0)
