"""The bound of Held and Karp (1971), and the candidates by alpha-nearness (Helsgaun, 2000).

Lagrange multipliers on the nodes change every tour's cost alike. Subgradient steps raise them where
the minimum 1-tree has more than two edges, and lower them at its leaves. The ascent sees only near
pairs, so the bound comes from one more 1-tree, over all pairs.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from planner.arrays import Indices, Values
from planner.problems.graph.pairs import both_ways, distinct_pairs
from planner.problems.graph.search.spanning import span, spanner_for
from planner.problems.graph.tour.search import one_tree
from planner.problems.graph.tour.search.candidates import CandidateSet, best_heads, cheapest_in
from planner.problems.graph.tour.search.costs import costs_at, edges_of, tabled
from planner.problems.graph.tour.search.instance import TourInstance
from planner.search.core.search import Search
from planner.search.parts.subgradient import StepRule

MAX_DIRECTED = 1500
"""The nodes of a directed instance. Its undirected form takes a table four times the size."""
ASSIGNMENT_PAIRS = 20
"""So many of each node's arcs of least reduced cost join the pairs of a directed instance."""

MIN_STEPS = 20
"""With time for fewer, the multipliers would be no better a guide than the plain costs."""
MAX_STEPS = 600
"""Those of one phase."""
MAX_PHASES = 3
"""Each ends with the tree over all pairs, whose edges the next one sees too."""
FIRST_STEP = 0.3
LAST_STEP = 1e-4
"""In typical deltas. The first falls to a quarter in each phase."""
GROWTH = 1.2
SHRINK = 0.6
MEMORY = 1 / 30
"""The share of a phase over which subgradients are averaged, and stalls are borne.

It takes a long memory for a whole crowd of nodes to drift to its multiplier.
"""

PAIRS_A_SECOND = 2e8
"""Only to guess whether the tree over all pairs is worth beginning. It heeds the clock."""
PAIRS_A_CHUNK = 4_000_000
UNTIMED_WORK = 1_000_000
"""Nodes times steps, under an iteration budget."""
UNTIMED_PAIRS = 10_000_000


class _Effort(NamedTuple):
    """What the budget allows."""

    steps: int
    dense_trees: float


def can_bound(instance: TourInstance) -> bool:
    return not instance.directed or instance.size <= MAX_DIRECTED


class HeldKarpAscent:
    """One ascent, which hands its bounds to the search. `multipliers` are the best so far.

    Its nodes and costs are always those of an undirected instance.
    """

    def __init__(self, search: Search, instance: TourInstance) -> None:
        self.search = search
        self.instance = instance
        self.costs = instance.costs
        self.offset = instance.offset
        self.multipliers = np.zeros(instance.size)
        # With a tour's edges among them, the pairs are connected, and no node has just one.
        self.pairs = np.vstack([instance.pairs, edges_of(search.incumbent.solution)])
        if instance.directed:
            self._make_undirected()
        self._add_pairs()

    def run(self, time_share: float, candidates: int) -> CandidateSet:
        """Prove a bound as time allows, and choose so many candidates for each node.

        The steps get the share of the time that is left, and the trees over all pairs as much.
        """
        effort = self._effort(time_share)
        if effort.steps < MIN_STEPS:
            return self.instance.nearest
        phases = max(1, min(MAX_PHASES, effort.steps // MAX_STEPS, int(effort.dense_trees)))
        for phase in range(phases):
            self._ascend(FIRST_STEP / 4**phase, min(effort.steps, MAX_STEPS))
            if effort.dense_trees >= 0.5 and not self.search.over:
                self._prove_over_all_pairs()
        return self._alpha_nearest(candidates)

    def _effort(self, time_share: float) -> _Effort:
        size = len(self.multipliers)
        if not self.search.timed:
            return _Effort(UNTIMED_WORK // size, UNTIMED_PAIRS / (size * size))
        began = time.perf_counter()
        one_tree.sparse_one_tree(self.tree, self.multipliers)
        seconds_a_step = time.perf_counter() - began + 1e-5
        seconds = time_share * self.search.seconds_left
        return _Effort(int(seconds / seconds_a_step), seconds * PAIRS_A_SECOND / (size * size / 2))

    def _make_undirected(self) -> None:
        """Give each node a twin to enter it by (Jonker and Volgenant, 1983).

        The assignment problem's duals are the first multipliers, and its value is a first bound.
        """
        table = self.costs.table
        size = self.instance.size
        huge = 4 * self.costs.penalty
        doubled = np.full((2 * size, 2 * size), huge)
        doubled[:size, size:] = table - huge * np.eye(size)  # So every tour joins the twins.
        doubled[size:, :size] = doubled[:size, size:].T
        on_leaving, on_entering = _assignment_duals(table + huge * np.eye(size))
        self._prove(self.offset - on_leaving.sum() - on_entering.sum())
        twins = np.arange(size)[:, None].repeat(2, axis=1)
        cheap = cheapest_in(table + on_leaving[:, None] + on_entering, ASSIGNMENT_PAIRS)
        self.pairs = np.vstack([self.pairs, twins, cheap]) + np.array([0, size])
        self.costs = tabled(doubled, self.costs.penalty)
        self.multipliers = np.concatenate([on_leaving, on_entering])
        self.offset += huge * size

    def _add_pairs(self, *more: Indices) -> None:
        size = len(self.multipliers)
        self.pairs = distinct_pairs(size, self.pairs, *more)
        self.pair_costs = costs_at(self.costs, self.pairs)
        self.tree = spanner_for(self.pairs, self.pair_costs, size)

    def _ascend(self, first_step: float, steps: int) -> None:
        """The step grows while the bound does, and shrinks when that has stalled."""
        scale = self.instance.typical_delta
        memory = max(1.5, MEMORY * steps)
        rule = StepRule(
            factor=first_step * scale,
            patience=memory,
            shrink=SHRINK,
            growth=GROWTH ** (steps / MAX_STEPS),
        )
        multipliers = self.multipliers
        direction = np.zeros(len(multipliers))
        for step in range(steps):
            if self.search.over or rule.factor < LAST_STEP * scale:
                return
            if rule.record(one_tree.sparse_one_tree(self.tree, multipliers)):
                self.multipliers = multipliers
            subgradient = self.tree.degree - 2
            if not subgradient.any():  # The 1-tree is a tour.
                return
            direction += (subgradient - direction) / min(memory, step + 1)
            multipliers = multipliers + rule.factor * direction

    def _prove_over_all_pairs(self) -> None:
        tree = one_tree.new_dense_tree(self.costs, self.multipliers)
        while tree.outside:
            if self.search.over:
                return
            one_tree.grow(tree, PAIRS_A_CHUNK // len(self.multipliers))
        self._prove(one_tree.dense_one_tree(tree) + self.offset)
        self._add_pairs(np.column_stack([tree.nodes, tree.parent]))

    def _prove(self, bound: float) -> None:
        """Safely below what the sums gave. Half a penalty is more than any legal tour costs."""
        if self.instance.constrained and bound > self.instance.costs.penalty / 2:
            self.search.prove(math.inf)
            return
        bound -= 1e-13 * (abs(bound) + abs(self.offset))
        self.search.prove(float(math.ceil(bound - 1e-6) if self.instance.integer else bound))

    def _alpha_nearest(self, count: int) -> CandidateSet:
        """A pair's alpha is how much dearer the tree would be with it. Its cost breaks ties."""
        size = self.instance.size
        multipliers = self.multipliers
        span(self.tree, multipliers)
        costs = self.pair_costs + multipliers[self.pairs].sum(axis=1)
        alphas = costs - one_tree.dearest_on_paths(self.tree, self.pairs)
        if not self.instance.directed:
            keys = np.tile([costs, alphas], 2)
            nodes = best_heads(both_ways(self.pairs), size, count, *keys)
            return CandidateSet(nodes, multipliers, multipliers)
        arcs = self.pairs - (0, size)
        tails, heads = arcs.T
        real = tails != heads  # The others join twins.
        # Only one shape of exchange suits a directed tour, so it gets twice the candidates.
        nodes = best_heads(arcs[real], size, 2 * count, costs[real], alphas[real])
        return CandidateSet(nodes, multipliers[:size], multipliers[size:])


def _assignment_duals(table: Values) -> tuple[Values, Values]:
    """Multipliers on leaving and on entering, at which the best assignment is free.

    No arc's reduced cost is then below 0. They are found as by Bellman and Ford's method.
    """
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(table)
    on_entering = np.zeros(len(table))
    for _ in rows:
        on_leaving = -table[rows, columns] - on_entering[columns]
        least_reduced = (table + on_leaving[:, None] + on_entering).min(axis=0)
        on_entering = on_entering - least_reduced
        if least_reduced.min() > -1e-9:
            break
    return on_leaving, on_entering
