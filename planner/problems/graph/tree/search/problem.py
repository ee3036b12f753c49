"""A graph as the search for a spanning tree sees it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.arrays import Indices
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.search.spanning import Spanner, span, spanner_for
from planner.problems.graph.tree.candidates import candidate_edges
from planner.problems.graph.tree.check import limits_of, links_of
from planner.problems.graph.tree.search.encoding import EdgeSet
from planner.problems.graph.tree.search.state import NONE, TreeState
from planner.search.compiled import Ints
from planner.search.compiled.containers import lists_by, single_groups
from planner.search.core.encoding import OPEN
from planner.search.core.problem import Problem
from planner.search.core.search import Search
from planner.search.encodings.subset import empty_selection


class TreeProblem(Problem[Answer]):
    """The degree-constrained minimum spanning tree, over the candidate edges.

    Its first bound is the minimum spanning tree without limits, and is infinite if there is none.
    """

    move_names: tuple[str, ...] = ("edge exchange",)

    def __init__(self, network: Network) -> None:
        self.network = network
        self.size = network.size
        self.edges = candidate_edges(network)
        self.degree_limits = np.minimum(limits_of(network), self.size).astype(np.int32)
        ends = self.edges.ends
        self._around, end_of = lists_by(ends.ravel(), ends[:, ::-1].ravel(), self.size)
        self._edge_of = end_of // 2

        lengths = self.edges.lengths
        self._max_length = np.abs(lengths).max(initial=0)
        self.has_integer_lengths = bool((lengths == lengths.round()).all())
        self.biased_lengths = lengths.copy()
        """With the required edges so cheap that every minimum spanning tree takes them."""
        self.biased_lengths[: self.edges.required] = -4 * self.size * (self._max_length + 1)

        tree = self.spanner()
        span(tree, np.zeros(self.size))
        used = lengths[edges_in(tree)]
        self.bound: float | None = float(used.sum()) if len(used) == self.size - 1 else np.inf
        self.typical_delta = float(np.abs(used).mean() if len(used) else 0) / 2 or 1.0

    @cached_property
    def encoding(self) -> EdgeSet:
        return EdgeSet(
            self.edges, self.degree_limits, self._around, self._edge_of, self.typical_delta
        )

    def spanner(self) -> Spanner:
        """Room for one thread's minimum spanning trees, which know nothing of degree limits."""
        return spanner_for(self.edges.ends, self.biased_lengths, self.size)

    def new_state(self) -> TreeState:
        edges = len(self.edges.ends)
        return TreeState(
            ends=self.edges.ends.astype(np.int32),
            length=self.edges.lengths,
            required=self.edges.required,
            degree_limit=self.degree_limits,
            around=self._around,
            edge_of=self._edge_of,
            ranking=np.arange(edges, dtype=np.int32),
            edges=empty_selection(edges),
            degree=np.zeros(self.size, np.int32),
            parent=np.zeros(self.size, np.int32),
            parent_edge=np.zeros(self.size, np.int32),
            pieces=single_groups(self.size),
            stack=np.zeros(self.size, np.int32),
            visited=np.zeros(self.size, np.int64),
            min_penalty=self.typical_delta,
            penalty=self.typical_delta + self._max_length,
        )

    def solution(self, pairs: Indices) -> Ints:
        """Pairs of nodes that no candidate edge joins are left out."""
        offered = self.network.keys(self.edges.ends, False)
        wanted = self.network.keys(pairs, False)
        found = np.flatnonzero(np.isin(offered, wanted))[: self.size]
        return np.append(found, [OPEN] * (self.size - len(found))).astype(np.int32)

    def encode(self, plan: Sequence[Answer]) -> Ints:
        if not plan:
            return np.full(self.size, OPEN, np.int32)
        pairs, _ = links_of(self.network, plan)
        return self.solution(pairs)

    def decode(self, solution: Ints) -> Plan:
        return self.network.links(np.unique(self.edges.ends[solution[solution != OPEN]], axis=0))


TreeSearch = Search[TreeProblem, TreeState]


def edges_in(tree: Spanner) -> Ints:
    """Those of the tree that it last grew."""
    return np.asarray(tree.via[tree.via != NONE])
