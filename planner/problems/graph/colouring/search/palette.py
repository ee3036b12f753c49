"""Colours on the nodes, with a table of how badly each node would clash in each colour."""

from planner.search.compiled import Ints, Ints2, Struct, inline
from planner.search.compiled.containers import Bag, Lists
from planner.search.compiled.rng import Rng

NONE = -1


class Palette(Struct):
    around: Lists
    apart: Ints
    """For each place in `around`, how far the two colours must differ."""
    weight: Ints
    """And what a clash there counts for, for each colour that they are too near."""
    colour: Ints
    clash: Ints2
    sizes: Ints
    troubled: Bag
    plain: bool
    """Whether colours need only differ."""
    count: int = 0
    """The colours below this are in play."""
    clashes: int = 0

    def clear(self) -> None:
        self.clashes = 0
        for k in range(len(self.weight)):
            self.weight[k] = 1
        for colour in range(len(self.sizes)):
            self.sizes[colour] = 0
        for node in range(len(self.colour)):
            self.colour[node] = NONE
            self.troubled.put(node, False)
            for colour in range(len(self.sizes)):
                self.clash[node, colour] = 0

    def paint(self, node: int, new: int) -> None:
        """Either colour can be NONE."""
        old, self.colour[node] = self.colour[node], new
        if old != NONE:
            self.clashes -= self.clash[node, old]
            self.sizes[old] -= 1
        if new != NONE:
            self.clashes += self.clash[node, new]
            self.sizes[new] += 1
        self.review(node)
        if self.plain and old != NONE and new != NONE:
            for k in self.around.span(node):
                other = self.around.items[k]
                self.clash[other, old] -= 1
                self.clash[other, new] += 1
                if self.colour[other] == old or self.colour[other] == new:
                    self.review(other)
            return
        for k in self.around.span(node):
            other = self.around.items[k]
            self.spread(other, old, self.apart[k], -self.weight[k])
            self.spread(other, new, self.apart[k], self.weight[k])
            self.review(other)

    @inline
    def spread(self, node: int, colour: int, apart: int, weight: int) -> None:
        """Count a neighbour's colour against the node's colours that are too near it."""
        if colour != NONE:
            for near in range(max(0, colour - apart + 1), min(len(self.sizes), colour + apart)):
                self.clash[node, near] += weight * (apart - abs(near - colour))

    @inline
    def review(self, node: int) -> None:
        colour = self.colour[node]
        self.troubled.put(node, colour != NONE and self.clash[node, colour] > 0)

    def stress(self, node: int) -> None:
        """Make each of a node's clashes count for more from now on. Not for a plain palette."""
        for k in self.around.span(node):
            other, apart = self.around.items[k], self.apart[k]
            shortfall = apart - abs(self.colour[node] - self.colour[other])
            if shortfall > 0:
                self.clashes += shortfall
                self.weight[k] += 1
                for back in self.around.span(other):
                    self.weight[back] += self.around.items[back] == node
                self.spread(node, self.colour[other], apart, 1)
                self.spread(other, self.colour[node], apart, 1)

    def mildest(self, node: int, rng: Rng) -> int:
        """One of the colours in play in which the node clashes least."""
        best, ties = 0, 0
        for colour in range(self.count):
            if self.clash[node, colour] < self.clash[node, best]:
                best, ties = colour, 1
            elif self.clash[node, colour] == self.clash[node, best]:
                ties += 1
                best = colour if rng.below(ties) == 0 else best
        return best

    def fill(self, rng: Rng) -> None:
        """Give each node that has no colour in play the mildest one."""
        for node in range(len(self.colour)):
            if self.colour[node] == NONE or self.colour[node] >= self.count:
                self.paint(node, self.mildest(node, rng))
