"""Two layers under search. A move takes a node to another place in its layer."""

import math

from planner.search.compiled import Ints, Longs, inline
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

FARTHEST = 400
"""How many places a node is taken at most."""


class Layers(State):
    """A solution is the top layer's nodes in order, then the bottom's."""

    around: Lists
    order: Ints
    place: Ints
    lean: Longs
    changes: Longs
    split: int
    """The size of the top layer."""
    first_free: int
    last_free: int
    node: int = 0
    goal: int = 0
    change: int = 0
    violation: float = 0.0

    def construct(self, rng: Rng) -> None:
        pass

    @inline
    def limits(self, node: int) -> tuple[int, int]:
        """The first and last place that a move can take it to."""
        at = int(self.place[node])
        low, high = (0, self.split) if at < self.split else (self.split, len(self.order))
        return max(low, at - FARTHEST), min(high - 1, at + FARTHEST)

    def passing(self, node: int, other: int) -> int:
        """The crossings gained when a node goes from the left of another to its right."""
        change = 0
        for j in self.around.span(node):
            mine = self.place[self.around.items[j]]
            for k in self.around.span(other):
                theirs = self.place[self.around.items[k]]
                change += int(mine < theirs) - int(mine > theirs)
        return change

    def propose(self, rng: Rng, limit: float) -> float:
        if self.last_free < self.first_free:
            return math.inf
        at = self.first_free + rng.below(self.last_free - self.first_free + 1)
        self.node, way = self.order[at], 2 * rng.below(2) - 1
        low, high = self.limits(self.node)
        self.goal = min(high, max(low, at + way * (1 + rng.below(1 << rng.below(7)))))
        self.change, self.move_type = 0, abs(self.goal - at) > 1
        for passed in range(at + way, self.goal + way, way):
            self.change += way * self.passing(self.node, self.order[passed])
        return self.change if self.goal != at else math.inf

    def survey(self, node: int) -> None:
        """Fill `changes` with what each place within the node's limits would change."""
        at, (low, high) = self.place[node], self.limits(node)
        first, last = (self.split, len(self.order)) if at < self.split else (0, self.split)
        for place in range(first, last):
            self.lean[place] = 0
        for k in self.around.span(node):
            self.lean[self.place[self.around.items[k]]] += 1
        # What passing an edge to each place gains: the node's edges left of it, less those right.
        balance = -self.around.size(node)
        for place in range(first, last):
            here = self.lean[place]
            self.lean[place], balance = balance + here, balance + 2 * here
        self.changes[at] = 0
        for way, end in ((1, high), (-1, low)):
            change = 0
            for place in range(at + way, end + way, way):
                for k in self.around.span(self.order[place]):
                    change += way * self.lean[self.place[self.around.items[k]]]
                self.changes[place] = change

    def commit(self) -> None:
        at = self.place[self.node]
        way = 1 if self.goal > at else -1
        for place in range(at, self.goal, way):
            self.order[place] = self.order[place + way]
            self.place[self.order[place]] = place
        self.order[self.goal], self.place[self.node] = self.node, self.goal
        self.objective += self.change

    def entering(self) -> int:
        return self.node

    def leaving(self) -> int:
        return self.node

    def write(self, solution: Ints) -> None:
        for place in range(len(self.order)):
            solution[place] = self.order[place]

    def read(self, solution: Ints) -> None:
        """Counts the crossings with a Fenwick tree of the edges that end right of each place."""
        size, self.objective = len(self.order), 0.0
        for place in range(size):
            self.order[place], self.place[solution[place]] = solution[place], place
            self.lean[place] = 0
        for place in range(self.split):
            for adding in (False, True):
                for k in self.around.span(self.order[place]):
                    at = size - self.place[self.around.items[k]] - (not adding)
                    while 0 < at < size:
                        if adding:
                            self.lean[at] += 1
                        else:
                            self.objective += self.lean[at]
                        at += (at & -at) if adding else -(at & -at)
