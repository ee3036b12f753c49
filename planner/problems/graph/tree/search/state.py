"""A spanning tree under search. A move adds an edge, and drops another from the ring it closes."""

import math

from planner.search.compiled import Floats, Ints, Ints2, Longs, inline
from planner.search.compiled.containers import Groups, Lists
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

NONE = -1


class Tree(State):
    """A solution is the numbers of its pairs, in any order, with NONE to fill it up."""

    pairs: Ints2
    length: Floats
    limit: Ints
    around: Lists
    pair_of: Ints
    """Each node's pairs, the cheapest first."""
    ranking: Ints
    """The order in which `construct` tries the pairs."""
    taken: Ints
    degree: Ints
    parent: Ints
    via: Ints
    ring: Ints
    seen: Longs
    groups: Groups
    required: int
    """So many of the first pairs are."""
    least_penalty: float
    penalty: float
    looks: int = 0
    joined: int = 0
    adding: int = 0
    dropping: int = 0
    """The node whose edge to its parent goes."""
    loose_end: int = 0
    """The end of the new edge that is below that node."""

    def construct(self, rng: Rng) -> None:
        """Kruskal's method: within the limits, and then beyond them if it must."""
        before = self.joined
        for strict in (True, False):
            for k in range(len(self.ranking)):
                if self.joined == len(self.degree) - 1:
                    break
                pair = self.ranking[k]
                if not strict or not self.excess(pair, 1):
                    self.take(pair)
        if self.joined > before:
            self.hang()

    @inline
    def excess(self, pair: int, more: int) -> int:
        """How many of its ends would be over their limits with so many more edges."""
        one, other = self.pairs[pair, 0], self.pairs[pair, 1]
        over = int(self.degree[one] + more > self.limit[one])
        return over + int(self.degree[other] + more > self.limit[other])

    def take(self, pair: int) -> None:
        if self.groups.join(self.pairs[pair, 0], self.pairs[pair, 1]):
            self.put(pair, 1)

    def put(self, pair: int, sign: int) -> None:
        self.violation += sign * (self.excess(pair, max(sign, 0)) - 1)
        self.objective += sign * self.length[pair]
        self.taken[pair] += sign
        self.joined += sign
        self.degree[self.pairs[pair, 0]] += sign
        self.degree[self.pairs[pair, 1]] += sign

    def hang(self) -> None:
        """Give each node its parent."""
        self.looks += 1
        for root in range(len(self.degree)):
            if self.seen[root] == self.looks:
                continue
            self.seen[root], self.parent[root], self.via[root] = self.looks, NONE, NONE
            self.ring[0], waiting = root, 1
            while waiting:
                waiting -= 1
                node = self.ring[waiting]
                for k in self.around.span(node):
                    other, pair = self.around.items[k], self.pair_of[k]
                    if self.taken[pair] and self.seen[other] != self.looks:
                        self.seen[other], self.parent[other], self.via[other] = (
                            self.looks,
                            node,
                            pair,
                        )
                        self.ring[waiting] = other
                        waiting += 1

    def meeting(self, one: int, other: int) -> int:
        """Where two nodes' ways to the root meet."""
        self.looks += 1
        while True:
            if one != NONE:
                if self.seen[one] == self.looks:
                    return one
                self.seen[one], one = self.looks, int(self.parent[one])
            one, other = other, one

    def propose(self, rng: Rng, limit: float) -> float:
        node = rng.below(len(self.degree))
        size = self.around.size(node)
        if not size:
            return math.inf
        near = rng.below(min(size, 8) if rng.below(4) else size)
        pair = self.pair_of[self.around.first[node] + near]
        if self.taken[pair]:
            return math.inf
        one, other = self.pairs[pair, 0], self.pairs[pair, 1]
        top, best, least = self.meeting(one, other), math.inf, math.inf
        fixed = self.length[pair] + self.penalty * self.excess(pair, 1)
        self.degree[one] += 1
        self.degree[other] += 1
        # Mostly the edge that it is best to drop, and now and then any.
        blur = 0 if rng.below(4) else 100 * self.penalty
        for end in (one, other):
            node = end
            while node != top:
                via = self.via[node]
                change = fixed - self.length[via] - self.penalty * self.excess(via, 0)
                rank = change + blur * rng.unit() if blur else change
                if rank < least and via >= self.required:
                    best, least, self.dropping, self.loose_end = change, rank, node, end
                node = self.parent[node]
        self.degree[one] -= 1
        self.degree[other] -= 1
        self.adding = pair
        return best

    def commit(self) -> None:
        self.put(self.via[self.dropping], -1)
        self.put(self.adding, 1)
        node, via = self.loose_end, self.adding
        parent = self.pairs[via, 0] + self.pairs[via, 1] - node
        while parent != self.dropping:
            above, above_via = self.parent[node], self.via[node]
            self.parent[node], self.via[node] = parent, via
            node, parent, via = above, node, above_via

    def entering(self) -> int:
        return self.adding

    def leaving(self) -> int:
        return int(self.via[self.dropping])

    def adapt(self) -> None:
        raised = min(self.penalty * 1.3, 1e6 * self.least_penalty)
        self.penalty = raised if self.violation else max(self.least_penalty, self.penalty * 0.9)

    def write(self, solution: Ints) -> None:
        for node in range(len(self.degree)):
            solution[node] = self.via[node]

    def read(self, solution: Ints) -> None:
        self.groups.reset()
        for pair in range(len(self.taken)):
            self.taken[pair] = 0
        for node in range(len(self.degree)):
            self.degree[node] = 0
        self.joined, self.objective, self.violation = 0, 0.0, len(self.degree) - 1.0
        for pair in range(self.required):
            self.take(pair)
        for k in range(len(solution)):
            if solution[k] != NONE:
                self.take(solution[k])
        self.hang()
