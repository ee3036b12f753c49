"""A colouring, with the table from which any recolouring's change in conflicts is read."""

import numpy as np

from planner.problems.graph.colouring.search.instance import NONE, ColouringInstance
from planner.search.compiled import Ints, Ints2, Struct, inline
from planner.search.compiled.containers import Bag, Lists, empty_bag
from planner.search.compiled.rng import Rng


class ConflictTable(Struct):
    """Each node's colour, and the conflicts that it would have in each (Galinier and Hao, 1999).

    An edge's conflict is its weight times what its ends' colours lack of their separation. A node
    without a colour is in no conflict. `recolour` keeps all of the fields true.
    """

    adjacency: Lists
    separation: Ints
    weight: Ints
    """With `separation`, of each place in `adjacency`. It is 1 until `raise_weights`."""
    colour: Ints
    conflicts: Ints2
    """By node and colour."""
    class_size: Ints
    """The nodes of each colour."""
    conflicting: Bag
    """The nodes that have a conflict."""
    is_classic: bool
    """Whether all separations are 1, so that colours need only differ."""
    in_play: int = 0
    """Moves use the colours below this."""
    total: int = 0
    """The conflicts of all edges."""

    def clear(self) -> None:
        self.total = 0
        for k in range(len(self.weight)):
            self.weight[k] = 1
        for colour in range(len(self.class_size)):
            self.class_size[colour] = 0
        for node in range(len(self.colour)):
            self.colour[node] = NONE
            self.conflicting.put(node, False)
            for colour in range(len(self.class_size)):
                self.conflicts[node, colour] = 0

    def recolour(self, node: int, new: int) -> None:
        """The old colour and the new one can each be NONE."""
        old = self.colour[node]
        self.colour[node] = new
        if old != NONE:
            self.total -= self.conflicts[node, old]
            self.class_size[old] -= 1
        if new != NONE:
            self.total += self.conflicts[node, new]
            self.class_size[new] += 1
        self.update_conflicting(node)
        if self.is_classic and old != NONE and new != NONE:  # Tabucol's inner loop, so kept short.
            for k in self.adjacency.span(node):
                other = self.adjacency.items[k]
                self.conflicts[other, old] -= 1
                self.conflicts[other, new] += 1
                if self.colour[other] == old or self.colour[other] == new:
                    self.update_conflicting(other)
            return
        for k in self.adjacency.span(node):
            other = self.adjacency.items[k]
            self.add_conflicts(other, old, self.separation[k], -self.weight[k])
            self.add_conflicts(other, new, self.separation[k], self.weight[k])
            self.update_conflicting(other)

    @inline
    def add_conflicts(self, node: int, colour: int, separation: int, weight: int) -> None:
        """Count a neighbour's colour against the node's colours that are too near it."""
        if colour != NONE:
            lowest = max(0, colour - separation + 1)
            for near in range(lowest, min(len(self.class_size), colour + separation)):
                self.conflicts[node, near] += weight * (separation - abs(near - colour))

    @inline
    def update_conflicting(self, node: int) -> None:
        colour = self.colour[node]
        self.conflicting.put(node, colour != NONE and self.conflicts[node, colour] > 0)

    def raise_weights(self, node: int) -> None:
        """Add 1 to each of a node's edges that is in conflict. Not if `is_classic`."""
        for k in self.adjacency.span(node):
            other = self.adjacency.items[k]
            separation = self.separation[k]
            shortfall = separation - abs(self.colour[node] - self.colour[other])
            if shortfall > 0:
                self.total += shortfall
                self.weight[k] += 1
                for back in self.adjacency.span(other):
                    self.weight[back] += self.adjacency.items[back] == node
                self.add_conflicts(node, self.colour[other], separation, 1)
                self.add_conflicts(other, self.colour[node], separation, 1)

    def least_conflicting(self, node: int, rng: Rng) -> int:
        """The node's best colour among those in play, with ties broken at random."""
        best = 0
        ties = 0
        for colour in range(self.in_play):
            if self.conflicts[node, colour] < self.conflicts[node, best]:
                best = colour
                ties = 1
            elif self.conflicts[node, colour] == self.conflicts[node, best]:
                ties += 1
                if rng.below(ties) == 0:
                    best = colour
        return best

    @inline
    def first_least_conflicting(self, node: int) -> int:
        """For where there is no generator. A tie goes to the lowest colour."""
        best = 0
        for colour in range(self.in_play):
            if self.conflicts[node, colour] < self.conflicts[node, best]:
                best = colour
        return best

    def complete(self, rng: Rng) -> None:
        """Colour each node that has no colour yet, greedily."""
        for node in range(len(self.colour)):
            if self.colour[node] == NONE:
                self.recolour(node, self.least_conflicting(node, rng))


def new_conflict_table(instance: ColouringInstance) -> ConflictTable:
    """With no node coloured."""
    return ConflictTable(
        adjacency=instance.adjacency,
        separation=instance.separation,
        weight=np.ones(len(instance.separation), np.int32),
        colour=np.full(instance.size, NONE, np.int32),
        conflicts=np.zeros((instance.size, instance.max_colours), np.int32),
        class_size=np.zeros(instance.max_colours, np.int32),
        conflicting=empty_bag(instance.size),
        is_classic=instance.is_classic,
    )
