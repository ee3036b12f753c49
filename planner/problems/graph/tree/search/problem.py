"""A graph as the search for a spanning tree sees it."""

from collections.abc import Sequence

import numpy as np

from planner.problems.common.highs import Indices
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.search.spanning import Spanner, span, spanner_for
from planner.problems.graph.tree.check import limits_of, links_of
from planner.problems.graph.tree.search.state import NONE, Tree
from planner.problems.graph.tree.steps import choices_of
from planner.search.compiled import Ints
from planner.search.compiled.containers import lists_by, single_groups
from planner.search.core.problem import Problem


class TreeProblem(Problem[Answer]):
    move_names: tuple[str, ...] = ("edge exchange",)

    def __init__(self, network: Network) -> None:
        self.network, self.size, self.choices = network, network.size, choices_of(network)
        self.limits = np.minimum(limits_of(network), self.size).astype(np.int32)
        lengths, self._required = self.choices.lengths, self.choices.required
        self.favoured = lengths.copy()
        """The lengths, with the required pairs so cheap that every tree takes them."""
        self.favoured[: self._required] = -4 * self.size * (np.abs(lengths).max(initial=0) + 1)
        tree = self.spanner()
        span(tree, np.zeros(self.size))
        used = lengths[tree.via[tree.via != NONE]]
        self.bound: float | None = float(used.sum()) if len(used) == self.size - 1 else np.inf
        self.typical_delta = float(np.abs(used).mean() if len(used) else 0) / 2 or 1.0
        self.whole = bool((lengths == lengths.round()).all())

    def spanner(self) -> Spanner:
        return spanner_for(self.choices.pairs, self.favoured, self.size)

    def new_state(self) -> Tree:
        pairs, size = self.choices.pairs, self.size
        around, order = lists_by(pairs.ravel(), pairs[:, ::-1].ravel(), size)
        degree, parent, via, ring = np.zeros((4, size), np.int32)
        return Tree(
            pairs=pairs.astype(np.int32),
            length=self.choices.lengths,
            limit=self.limits,
            around=around,
            pair_of=order // 2,
            ranking=np.arange(len(pairs), dtype=np.int32),
            taken=np.zeros(len(pairs), np.int32),
            degree=degree,
            parent=parent,
            via=via,
            ring=ring,
            seen=np.zeros(size, np.int64),
            groups=single_groups(size),
            required=self._required,
            least_penalty=self.typical_delta,
            penalty=self.typical_delta + np.abs(self.choices.lengths).max(initial=0),
        )

    def solution(self, pairs: Indices) -> Ints:
        """Pairs that are not among the choices are left out."""
        ours, theirs = (self.network.keys(each, False) for each in (self.choices.pairs, pairs))
        found = np.flatnonzero(np.isin(ours, theirs))[: self.size]
        return np.append(found, [NONE] * (self.size - len(found))).astype(np.int32)

    def encode(self, plan: Sequence[Answer]) -> Ints:
        return (
            self.solution(links_of(self.network, plan)[0])
            if plan
            else np.full(self.size, NONE, np.int32)
        )

    def decode(self, solution: Ints) -> Plan:
        return self.network.links(np.unique(self.choices.pairs[solution[solution != NONE]], axis=0))
