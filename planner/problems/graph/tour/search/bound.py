"""The bound of Held and Karp (1971), and the guide that its prices give (Helsgaun, 2000).

A tour is a spanning tree and one more edge. Prices on the nodes change every tour's cost alike, and
are raised where the cheapest such tree has too many edges. The ascent sees only near pairs, so the
bound comes from one more tree, over all pairs. A directed tour is first made undirected by giving
each node a twin to enter it by (Jonker and Volgenant, 1983).
"""

import math
import time

import numpy as np

from planner.problems.common.highs import Indices, Values
from planner.problems.graph.neighbours import distinct_pairs
from planner.problems.graph.search.spanning import NONE, Spanner, span, spanner_for
from planner.problems.graph.tour.search.costs import Costs, costs_at, tabled
from planner.problems.graph.tour.search.problem import Guide, TourProblem, best_of_each, cheapest_in
from planner.search.compiled import Floats, Ints, Struct, kernel
from planner.search.core.search import Search

GUIDED = 6
ROUNDS, MIN_ROUNDS = 600, 20
GROW, SHRINK = 1.2, 0.6
MEMORY = 1 / 30
"""The share of the rounds over which slopes are averaged, and stalls are borne.

It takes a long memory for a whole crowd of nodes to drift to its price.
"""
SHARE = 0.12
"""Of the time, for the ascent and again for the tree over all pairs."""
PAIRS_A_SECOND = 2e8
PAIRS_A_CHUNK = 4_000_000
UNTIMED_WORK = 1_000_000
"""Nodes times rounds, under an iteration budget."""
MAX_TWINNED = 1500


class Outside(Struct):
    """The nodes that Prim's method has not reached, each with its nearest in the tree."""

    nodes: Ints
    parent: Ints
    reach: Floats
    left: int
    latest: int
    total: float = 0.0


@kernel
def span_all(costs: Costs, prices: Floats, outside: Outside, steps: int) -> None:
    """A node that is reached goes to the end of those left, so the last one stands first."""
    for _ in range(min(steps, outside.left)):
        latest, best, least = outside.latest, 0, math.inf
        for k in range(outside.left):
            cost = costs.of(latest, outside.nodes[k]) + prices[latest] + prices[outside.nodes[k]]
            if cost < outside.reach[k]:
                outside.reach[k], outside.parent[k] = cost, latest
            if outside.reach[k] < least:
                best, least = k, outside.reach[k]
        last = outside.left - 1
        outside.left, outside.latest, outside.total = (
            last,
            outside.nodes[best],
            outside.total + least,
        )
        outside.nodes[best], outside.nodes[last] = outside.nodes[last], outside.nodes[best]
        outside.parent[best], outside.parent[last] = outside.parent[last], outside.parent[best]
        outside.reach[best] = outside.reach[last]


@kernel
def close_tree(tree: Spanner, prices: Floats) -> float:
    """Add the second cheapest edge of the last node, which is a leaf. Returns its cost."""
    leaf, best, least = tree.order[len(prices) - 1], 0, math.inf
    for k in tree.around.span(leaf):
        other = tree.around.items[k]
        if other != tree.parent[leaf] and tree.cost[k] + prices[other] < least:
            best, least = other, tree.cost[k] + prices[other]
    tree.degree[leaf] += 1
    tree.degree[best] += 1
    return float(least + prices[leaf])


@kernel
def dearest_between(tree: Spanner, ones: Ints, others: Ints, found: Floats) -> None:
    """The dearest edge on the tree's way between each pair."""
    rank = np.zeros(len(tree.order), np.int32)
    for k in range(len(rank)):
        rank[tree.order[k]] = k
    for k in range(len(found)):
        one, other, found[k] = ones[k], others[k], -math.inf
        while one != other:
            if rank[one] < rank[other]:
                one, other = other, one
            found[k] = max(found[k], tree.reach[one])
            one = tree.parent[one] if tree.parent[one] != NONE else other


class Ascent:
    def __init__(self, search: Search, problem: TourProblem) -> None:
        self.search, self.problem, size = search, problem, problem.size
        self.costs, self.offset, self.prices = problem.costs, problem.offset, np.zeros(size)
        tour = search.incumbent.solution
        self.pairs = np.vstack([problem.pairs, np.column_stack([tour, np.roll(tour, -1)])])
        if problem.directed:
            self._twin()
        self._join()

    def guide(self) -> Guide:
        """Proves the bound too, as time allows."""
        search, size = self.search, len(self.prices)
        if search.timed:
            began = time.perf_counter()
            self._value(self.prices)
            rounds = int(SHARE * search.seconds_left / (time.perf_counter() - began + 1e-5))
            proofs = SHARE * search.seconds_left * PAIRS_A_SECOND / (size * size / 2)
        else:
            rounds, proofs = UNTIMED_WORK // size, UNTIMED_WORK * 10 / (size * size)
        if rounds < MIN_ROUNDS:
            return self.problem.plain
        for leg in range(max(1, min(3, rounds // ROUNDS, int(proofs)))):
            self._climb(0.3 / 4**leg, min(rounds, ROUNDS))
            if proofs >= 0.5 and not search.over:
                self._prove()
        return self._ranked()

    def _twin(self) -> None:
        table, size, penalty = self.costs.table, self.problem.size, self.costs.penalty
        both = np.full((2 * size, 2 * size), 4 * penalty)
        both[:size, size:] = table - penalty * 4 * np.eye(size)
        both[size:, :size] = both[:size, size:].T
        leave, enter = _assignment_prices(table + 4 * penalty * np.eye(size))
        self.search.prove(self._rounded(self.offset - leave.sum() - enter.sum()))
        twins = np.arange(size)[:, None].repeat(2, axis=1)
        cheap = cheapest_in(table + leave[:, None] + enter, 20)
        self.pairs = np.vstack([self.pairs, twins, cheap]) + np.array([0, size])
        self.costs, self.prices = tabled(both, penalty), np.concatenate([leave, enter])
        self.offset += 4 * penalty * size

    def _join(self, *more: Indices) -> None:
        self.pairs = distinct_pairs(len(self.prices), self.pairs, *more)
        self.pair_costs = costs_at(self.costs, self.pairs)
        self.tree = spanner_for(self.pairs, self.pair_costs, len(self.prices))

    def _value(self, prices: Values) -> float:
        return span(self.tree, prices) + close_tree(self.tree, prices) - 2 * float(prices.sum())

    def _climb(self, first_step: float, rounds: int) -> None:
        """The step grows while the bound does, and shrinks when that has stalled."""
        step, best, idle = first_step * self.problem.typical_delta, -math.inf, 0
        prices, slope = self.prices, np.zeros(len(self.prices))
        memory = max(1.5, MEMORY * rounds)
        for turn in range(rounds):
            if self.search.over or step < 1e-4 * self.problem.typical_delta:
                return
            if (value := self._value(prices)) > best:
                best, self.prices, idle, step = value, prices, 0, step * GROW ** (rounds / ROUNDS)
            elif (idle := idle + 1) >= memory:
                idle, step = 0, step * SHRINK
            if (self.tree.degree == 2).all():
                return
            slope += (self.tree.degree - 2 - slope) / min(memory, turn + 1)
            prices = prices + step * slope

    def _prove(self) -> None:
        size, prices = len(self.prices), self.prices
        outside = Outside(
            nodes=np.arange(1, size, dtype=np.int32),
            parent=np.zeros(size - 1, np.int32),
            reach=np.full(size - 1, np.inf),
            left=size - 1,
            latest=0,
        )
        while outside.left:
            if self.search.over:
                return
            span_all(self.costs, prices, outside, PAIRS_A_CHUNK // size)
        leaf = outside.latest
        others = np.setdiff1d(np.arange(size), [leaf, outside.parent[0]])
        spokes = np.column_stack([np.full(size - 2, leaf), others])
        second = (costs_at(self.costs, spokes) + prices[others]).min() + prices[leaf]
        self.search.prove(self._rounded(outside.total + second - 2 * prices.sum() + self.offset))
        self._join(np.column_stack([outside.nodes, outside.parent]))

    def _rounded(self, bound: float) -> float:
        """Safely below what the sums gave. Half a penalty is more than any legal tour costs."""
        if self.problem.ruled and bound > self.problem.costs.penalty / 2:
            return math.inf
        bound -= 1e-13 * (abs(bound) + abs(self.offset))
        return float(math.ceil(bound - 1e-6) if self.problem.whole else bound)

    def _ranked(self) -> Guide:
        """By how much dearer the cheapest tree would be if it had to take the pair."""
        size, prices, pairs = self.problem.size, self.prices, self.pairs
        span(self.tree, prices)
        priced, dearest = self.pair_costs + prices[pairs].sum(axis=1), np.zeros(len(pairs))
        ones, others = np.ascontiguousarray(pairs.T, np.int32)
        dearest_between(self.tree, ones, others, dearest)
        if self.problem.directed:
            arcs, rows = pairs - (0, size), np.flatnonzero(pairs[:, 1] - size != pairs[:, 0])
            near = best_of_each(
                arcs[rows], size, 2 * GUIDED, priced[rows], (priced - dearest)[rows]
            )
            return Guide(near, prices[:size], prices[size:])
        ranks = np.tile([priced, priced - dearest], 2)
        near = best_of_each(np.vstack([pairs, pairs[:, ::-1]]), size, GUIDED, *ranks)
        return Guide(near, prices, prices)


def _assignment_prices(table: Values) -> tuple[Values, Values]:
    """Prices at which no leg costs less than nothing, and the cheapest assignment is free."""
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(table)
    enter = np.zeros(len(table))
    for _ in rows:
        leave = -table[rows, columns] - enter[columns]
        shortfall = (table + leave[:, None] + enter).min(axis=0)
        enter = enter - shortfall
        if shortfall.min() > -1e-9:
            break
    return leave, enter
