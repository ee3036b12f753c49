"""A spanning tree under search. A move adds an edge, and drops another from the cycle it closes."""

import math

from planner.search.compiled import Floats, Ints, Ints2, Longs, inline
from planner.search.compiled.containers import Groups, Lists, Table
from planner.search.compiled.rng import Rng
from planner.search.core.encoding import OPEN
from planner.search.core.state import State
from planner.search.encodings.subset import Selection

NONE = -1
"""A root's parent, and its edge to that."""
NEAR_EDGES = 8
"""Most moves add one of so many cheapest edges at a node. The dearer ones seldom gain."""
EXPLORING = 4
"""One move in so many may add any edge, and one in so many may drop any, to reach every tree."""
BLUR = 100
"""In penalties. It drowns the differences between the edges that could be dropped."""
PENALTY_GROWTH = 1.3
PENALTY_DECAY = 0.9
"""Growth is the quicker, so that most of the time is spent among feasible trees."""
MAX_PENALTY_RATIO = 1e6
"""To the least penalty. Beyond it, the lengths would be lost in rounding."""


class TreeState(State):
    """A rooted forest, which spans every connected piece of the graph once it is constructed.

    A solution is the numbers of its edges, in any order, and OPEN in the other slots. The violation
    counts the missing edges, and the ends of edges beyond the degree limits.
    """

    ends: Ints2
    length: Floats
    required: int
    """So many of the first edges are in every tree."""
    degree_limit: Ints
    around: Lists
    """Each node's neighbours, the nearest first."""
    edge_of: Ints
    """For each place in `around`."""
    ranking: Ints
    """The order in which `construct` tries the edges."""
    edges: Selection
    degree: Ints
    parent: Ints
    parent_edge: Ints
    pieces: Groups
    """Kept up by `read` and `construct` alone. A move does not change them."""
    stack: Ints
    visited: Longs
    """A node has been visited in this traversal if it has the present `stamp`."""
    min_penalty: float
    penalty: float
    """The energy of one unit of violation."""
    stamp: int = 0
    adding: int = 0
    cut_node: int = 0
    """The node whose edge to its parent the move drops."""
    cut_end: int = 0
    """The end of the added edge that is below that node."""

    def construct(self, rng: Rng) -> None:
        """Kruskal's (1956) method: within the limits, and then beyond them if it must."""
        given = self.edges.size
        for within_limits in (True, False):
            for rank in range(len(self.ranking)):
                if self.edges.size == len(self.degree) - 1:
                    break
                edge = self.ranking[rank]
                if not within_limits or not self.excess(edge, 1):
                    self.add_if_acyclic(edge)
        if self.edges.size > given:
            self.set_parents()

    @inline
    def excess(self, edge: int, more: int) -> int:
        """How many of its ends would be over their limits with so many more edges."""
        one = self.ends[edge, 0]
        other = self.ends[edge, 1]
        over = int(self.degree[one] + more > self.degree_limit[one])
        return over + int(self.degree[other] + more > self.degree_limit[other])

    def add_if_acyclic(self, edge: int) -> None:
        if self.pieces.join(self.ends[edge, 0], self.ends[edge, 1]):
            self.edges.add(edge)
            self.tally(edge, 1)

    def tally(self, edge: int, sign: int) -> None:
        """Count an edge into the score and the degrees, or with a sign of -1, out of them."""
        self.violation += sign * (self.excess(edge, max(sign, 0)) - 1)
        self.objective += sign * self.length[edge]
        self.shift_degrees(edge, sign)

    @inline
    def shift_degrees(self, edge: int, sign: int) -> None:
        self.degree[self.ends[edge, 0]] += sign
        self.degree[self.ends[edge, 1]] += sign

    def set_parents(self) -> None:
        """Root each piece at its first node, by depth-first search."""
        self.stamp += 1
        for root in range(len(self.degree)):
            if self.visited[root] == self.stamp:
                continue
            self.visited[root] = self.stamp
            self.attach(root, NONE, NONE)
            self.stack[0] = root
            height = 1
            while height:
                height -= 1
                node = self.stack[height]
                for k in self.around.span(node):
                    child = self.around.items[k]
                    if self.edges.chosen[self.edge_of[k]] and self.visited[child] != self.stamp:
                        self.visited[child] = self.stamp
                        self.attach(child, node, self.edge_of[k])
                        self.stack[height] = child
                        height += 1

    @inline
    def attach(self, node: int, parent: int, edge: int) -> None:
        self.parent[node] = parent
        self.parent_edge[node] = edge

    def common_ancestor(self, one: int, other: int) -> int:
        """The lowest. The two climb in turn, so the work grows with the cycle and not the depth."""
        self.stamp += 1
        while True:
            if one != NONE:
                if self.visited[one] == self.stamp:
                    return one
                self.visited[one] = self.stamp
                one = int(self.parent[one])
            one, other = other, one

    def propose(self, rng: Rng, limit: float) -> float:
        node = rng.below(len(self.degree))
        choices = self.around.size(node)
        if not choices:
            return math.inf
        rank = rng.below(min(choices, NEAR_EDGES) if rng.below(EXPLORING) else choices)
        edge = self.edge_of[self.around.first[node] + rank]
        if self.edges.chosen[edge]:
            return math.inf
        self.adding = edge
        return self.choose_cut(rng)

    @inline
    def choose_cut(self, rng: Rng) -> float:
        """Mostly the cycle's edge that is best to drop, and now and then any. Returns the delta."""
        one = self.ends[self.adding, 0]
        other = self.ends[self.adding, 1]
        ancestor = self.common_ancestor(one, other)
        added = self.length[self.adding] + self.penalty * self.excess(self.adding, 1)
        blur = 0 if rng.below(EXPLORING) else BLUR * self.penalty
        chosen_delta = math.inf
        min_key = math.inf
        self.shift_degrees(self.adding, 1)
        for end in (one, other):
            node = end
            while node != ancestor:
                edge = self.parent_edge[node]
                delta = added - self.length[edge] - self.penalty * self.excess(edge, 0)
                key = delta + blur * rng.unit() if blur else delta
                if key < min_key and edge >= self.required:
                    chosen_delta = delta
                    min_key = key
                    self.cut_node = node
                    self.cut_end = end
                node = self.parent[node]
        self.shift_degrees(self.adding, -1)
        return chosen_delta

    def commit(self) -> None:
        self.edges.exchange(self.leaving(), self.adding)
        self.tally(self.leaving(), -1)
        self.tally(self.adding, 1)
        # The subtree now hangs by the new edge, so the path from there to the cut is reversed.
        node = self.cut_end
        edge = self.adding
        parent = self.ends[edge, 0] + self.ends[edge, 1] - node
        while parent != self.cut_node:
            old_parent = self.parent[node]
            old_edge = self.parent_edge[node]
            self.attach(node, parent, edge)
            parent = node
            node = old_parent
            edge = old_edge

    def entering(self) -> int:
        return self.adding

    def leaving(self) -> int:
        return int(self.parent_edge[self.cut_node])

    def weigh(self, table: Table) -> float:
        return self.edges.weigh_exchange(table, self.leaving(), self.adding)

    def adapt(self) -> None:
        if self.violation:
            self.penalty = min(self.penalty * PENALTY_GROWTH, MAX_PENALTY_RATIO * self.min_penalty)
        else:
            self.penalty = max(self.penalty * PENALTY_DECAY, self.min_penalty)

    def write(self, solution: Ints) -> None:
        for node in range(len(self.degree)):
            solution[node] = OPEN if self.parent[node] == NONE else self.parent_edge[node]

    def read(self, solution: Ints) -> None:
        self.pieces.reset()
        self.edges.clear()
        for node in range(len(self.degree)):
            self.degree[node] = 0
        self.objective = 0.0
        self.violation = len(self.degree) - 1.0
        for edge in range(self.required):
            self.add_if_acyclic(edge)
        for slot in range(len(solution)):
            if solution[slot] != OPEN:
                self.add_if_acyclic(solution[slot])
        self.set_parents()
