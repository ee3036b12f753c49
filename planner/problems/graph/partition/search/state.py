"""A bisection under search. A move swaps two nodes, or takes one across."""

import math
from typing import NamedTuple

import numpy as np

from planner.search.compiled import Floats, Ints, inline
from planner.search.compiled.containers import Bag, Lists, Table, empty_bag
from planner.search.compiled.rng import Rng
from planner.search.core.state import State
from planner.search.encodings.assignment import weigh_reassign

NONE = -1
ANY_NODE_ODDS = 16
"""One pick in so many is of any node. Off the boundary few pay, but they can begin a new cut."""


class WeightedGraph(NamedTuple):
    """The graph itself, or a coarser one whose nodes stand for several."""

    adjacency: Lists
    edge_weight: Floats
    """Of each place in `adjacency`."""
    node_weight: Floats


class Bisection(State):
    """A solution is each node's side, 0 or 1, or NONE.

    The objective is the cut, the violation is the imbalance beyond what is allowed, and the energy
    is their sum. No move raises the violation. It is infinite until a solution has been completed.
    """

    adjacency: Lists
    edge_weight: Floats
    node_weight: Floats
    side: Ints
    gain: Floats
    """What the cut would lose if the node went across."""
    external_degree: Ints
    """How many of its neighbours are on the other side."""
    boundary: Bag
    """The nodes that have any."""
    max_imbalance: float
    imbalance: float = 0.0
    """The weight of side 1, less that of side 0."""
    one: int = 0
    other: int = 0
    """With `one`, the nodes of the proposed move. It is NONE if `one` goes alone."""

    def construct(self, rng: Rng) -> None:
        """Put each open node on the lighter side, and even the sides out."""
        nodes = len(self.side)
        first = rng.below(nodes)
        if self.violation < math.inf:
            return
        for k in range(nodes):
            node = (first + k) % nodes
            if self.side[node] == NONE:
                self.side[node] = self.imbalance < 0 if self.imbalance else rng.below(2)
                self.imbalance += self.signed_weight(node)
        self.evaluate()
        while self.violation:
            node = rng.below(nodes)
            if self.side[node] == self.heavier_side():
                self.flip(node)

    def evaluate(self) -> None:
        """Work everything out anew from the sides."""
        self.objective = 0.0
        self.imbalance = 0.0
        for node in range(len(self.side)):
            self.gain[node] = 0
            self.external_degree[node] = 0
            self.imbalance += self.signed_weight(node)
            for k in self.adjacency.span(node):
                is_cut = self.side[self.adjacency.items[k]] != self.side[node]
                self.gain[node] += self.edge_weight[k] if is_cut else -self.edge_weight[k]
                self.external_degree[node] += is_cut
                self.objective += is_cut * self.edge_weight[k] / 2
            self.boundary.put(node, self.external_degree[node] > 0)
        self.violation = self.excess(self.imbalance)

    @inline
    def excess(self, imbalance: float) -> float:
        """Beyond what is allowed, unless by no more than rounding."""
        is_over = abs(imbalance) > self.max_imbalance * (1 + 1e-9)
        return abs(imbalance) - self.max_imbalance if is_over else 0.0

    @inline
    def heavier_side(self) -> int:
        return int(self.imbalance > 0)

    @inline
    def signed_weight(self, node: int) -> float:
        """Its part in the imbalance. Going across takes twice that off."""
        return float(self.node_weight[node] * (2 * self.side[node] - 1))

    def flip(self, node: int) -> None:
        """Take the node across."""
        self.imbalance -= 2 * self.signed_weight(node)
        self.objective -= self.gain[node]
        self.violation = self.excess(self.imbalance)
        self.side[node] ^= 1
        self.gain[node] = -self.gain[node]
        self.external_degree[node] = self.adjacency.size(node) - self.external_degree[node]
        self.boundary.put(node, self.external_degree[node] > 0)
        for k in self.adjacency.span(node):
            other = self.adjacency.items[k]
            sign = 1 if self.side[other] != self.side[node] else -1
            self.gain[other] += 2 * sign * self.edge_weight[k]
            self.external_degree[other] += sign
            self.boundary.put(other, self.external_degree[other] > 0)

    def weight_between(self, one: int, other: int) -> float:
        total = 0.0
        for k in self.adjacency.span(one):
            total += self.edge_weight[k] * (self.adjacency.items[k] == other)
        return total

    @inline
    def pick(self, rng: Rng) -> int:
        if self.boundary.size and rng.below(ANY_NODE_ODDS):
            return self.boundary.pick(rng)
        return rng.below(len(self.side))

    def propose(self, rng: Rng, limit: float) -> float:
        self.one = self.pick(rng)
        self.other = self.pick(rng)
        delta = -self.gain[self.one]
        imbalance = self.imbalance - 2 * self.signed_weight(self.one)
        is_swap = self.side[self.one] != self.side[self.other]
        if is_swap:
            delta -= self.gain[self.other]
            imbalance -= 2 * self.signed_weight(self.other)
        else:
            self.other = NONE
        if self.excess(imbalance) > self.violation:
            return math.inf
        delta += self.excess(imbalance) - self.violation
        if is_swap and delta <= limit:  # An edge between the two stays cut.
            delta += 2 * self.weight_between(self.one, self.other)
        self.move_type = is_swap
        return float(delta)

    def commit(self) -> None:
        self.flip(self.one)
        if self.other != NONE:
            self.flip(self.other)

    def entering(self) -> int:
        return min(self.one, self.other) if self.other != NONE else self.one

    def leaving(self) -> int:
        return self.entering()

    def weigh(self, table: Table) -> float:
        total = 0.0
        for node in (self.one, self.other):
            if node != NONE:
                total += weigh_reassign(table, node, 2, self.side[node], 1 - self.side[node])
        return total

    def write(self, solution: Ints) -> None:
        for node in range(len(self.side)):
            solution[node] = self.side[node]

    def read(self, solution: Ints) -> None:
        is_complete = True
        self.imbalance = 0.0
        for node in range(len(self.side)):
            self.side[node] = solution[node]
            if solution[node] == NONE:
                is_complete = False
            else:
                self.imbalance += self.signed_weight(node)
        self.violation = math.inf
        if is_complete and not self.excess(self.imbalance):
            self.evaluate()


def new_bisection(graph: WeightedGraph, max_imbalance: float) -> Bisection:
    nodes = len(graph.node_weight)
    return Bisection(
        adjacency=graph.adjacency,
        edge_weight=graph.edge_weight,
        node_weight=graph.node_weight,
        side=np.zeros(nodes, np.int32),
        gain=np.zeros(nodes),
        external_degree=np.zeros(nodes, np.int32),
        boundary=empty_bag(nodes),
        max_imbalance=max_imbalance,
    )
