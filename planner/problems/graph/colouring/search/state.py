"""A colouring under search.

Moves recolour one node among the colours in play. Once nothing clashes, the next move takes a
colour out of play. With allowed colours, each colour in play is a copy of one in the table, its
sort, and a move can change that too.
"""

import math

from planner.problems.graph.colouring.search.palette import NONE, Palette
from planner.search.compiled import Flags2, Ints, inline
from planner.search.compiled.containers import Heap, Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

COLOURS, SPAN, INTERFERENCE = range(3)
RECOLOUR, SQUEEZE, RESORT = range(3)


class Painting(State):
    """A solution is each node's colour, then each colour's sort. Either can be NONE."""

    palette: Palette
    aim: int
    barred: Flags2
    """By node and sort. Without allowed colours there are no sorts."""
    copies: Ints
    left: Ints
    sort: Ints
    heap: Heap
    nodes: int
    subject: int = 0
    """The node that the move recolours, or the colour that it changes."""
    new: int = 0
    partner: int = 0
    """The colour that takes the subject's old sort in exchange, or NONE."""
    seed: int = 0

    def construct(self, rng: Rng) -> None:
        """DSATUR (Brélaz, 1979): first the node that sees the most different colours."""
        palette, size = self.palette, self.nodes
        for node in range(size):
            if palette.colour[node] == NONE:
                self.heap.put(node, -palette.around.size(node) - rng.unit())
        while self.heap.size:
            node = self.heap.pop()
            colour = self.first_free(node, rng)
            for k in palette.around.span(node):
                other = palette.around.items[k]
                if palette.colour[other] == NONE and not palette.clash[other, colour]:
                    key = self.heap.keys[self.heap.position[other]]
                    self.heap.put(other, key - (size + 1) * palette.apart[k])
            palette.paint(node, colour)
        while palette.clashes and len(self.copies) and self.open_colour(NONE, rng):
            pass  # It will take every copy there is to find a legal colouring.
        self.score()

    def first_free(self, node: int, rng: Rng) -> int:
        palette = self.palette
        for colour in range(len(palette.sizes)):
            if colour == palette.count and not self.open_colour(node, rng):
                break
            if not palette.clash[node, colour]:
                return colour
        if not palette.count:
            self.open_colour(NONE, rng)
        return palette.mildest(node, rng)

    def open_colour(self, node: int, rng: Rng) -> bool:
        """Bring one more into play, if there is one that the node may have."""
        if self.palette.count == len(self.palette.sizes):
            return False
        sorts = len(self.copies)
        first = rng.below(sorts)
        for k in range(sorts):
            sort = (first + k) % sorts
            if self.left[sort] > 0 and (node == NONE or not self.barred[node, sort]):
                self.set_sort(self.palette.count, sort)
                break
        else:
            if sorts:
                return False
        self.palette.count += 1
        return True

    def set_sort(self, colour: int, sort: int) -> None:
        palette, old = self.palette, self.sort[colour]
        self.sort[colour] = sort
        for sign in (-1, 1):
            each = sort if sign > 0 else old
            if each == NONE:
                continue
            self.left[each] -= sign
            for node in range(self.nodes):
                palette.clash[node, colour] += sign * self.barred[node, each]
                if palette.colour[node] == colour:
                    palette.clashes += sign * self.barred[node, each]
                    palette.review(node)

    def misfits(self, colour: int, sort: int) -> int:
        """How many more of a colour's nodes could not have it as this sort."""
        more = 0
        for node in range(self.nodes):
            if self.palette.colour[node] == colour:
                more += int(self.barred[node, sort]) - int(self.barred[node, self.sort[colour]])
        return more

    def score(self) -> None:
        palette, used, lowest, highest = self.palette, 0, 0, 0
        for colour in range(palette.count):
            if palette.sizes[colour]:
                used, lowest, highest = used + 1, lowest if used else colour, colour
        self.violation, self.objective = palette.clashes, used
        if self.aim == SPAN:
            self.objective = highest - lowest + 1
        elif self.aim == INTERFERENCE:
            self.violation, self.objective = 0, palette.clashes

    def propose(self, rng: Rng, limit: float) -> float:
        """The change is in clashes, and a squeeze counts as a gain whatever clashes it brings."""
        palette = self.palette
        if palette.count < 2 and not len(self.copies):
            return math.inf
        if not palette.clashes:
            self.move_type, self.seed = SQUEEZE, rng.next() | 1
            return math.inf if self.aim == INTERFERENCE or palette.count < 2 else -1.0
        if len(self.copies) and rng.below(16) == 0:
            return self.propose_sort(rng)
        node = palette.troubled.pick(rng) if rng.below(4) else rng.below(self.nodes)
        self.move_type, self.subject, self.new = RECOLOUR, node, rng.below(palette.count)
        if self.new == palette.colour[node]:
            return math.inf
        return float(palette.clash[node, self.new] - palette.clash[node, palette.colour[node]])

    def propose_sort(self, rng: Rng) -> float:
        self.move_type, self.subject, self.partner = RESORT, rng.below(self.palette.count), NONE
        self.new = rng.below(len(self.copies))
        if self.left[self.new] <= 0:
            self.partner = rng.below(self.palette.count)
            self.new = self.sort[self.partner]
        if self.new == self.sort[self.subject]:
            return math.inf
        back = self.misfits(self.partner, self.sort[self.subject]) if self.partner != NONE else 0
        return self.misfits(self.subject, self.new) + back

    def commit(self) -> None:
        if self.move_type == RECOLOUR:
            self.palette.paint(self.subject, self.new)
        elif self.move_type == SQUEEZE:
            self.squeeze()
        else:
            if self.partner != NONE:
                self.set_sort(self.partner, self.sort[self.subject])
            self.set_sort(self.subject, self.new)
        self.score()

    def squeeze(self) -> None:
        """Take out the highest channel, or a small colour, whose place the last one then takes."""
        palette, last = self.palette, self.palette.count - 1
        gone, shift = last, int(self.aim == SPAN and not palette.sizes[0])
        for colour in range(last if self.aim == COLOURS else 0):
            if palette.sizes[colour] < palette.sizes[gone] + (self.seed >> colour % 31 & 1):
                gone = colour
        for node in range(self.nodes):
            if shift:
                palette.paint(node, palette.colour[node] - 1)
            elif palette.colour[node] == gone or palette.colour[node] == last:
                palette.paint(node, NONE if palette.colour[node] == gone else gone)
        if len(self.copies):
            self.set_sort(gone, self.sort[last])
            self.set_sort(last, NONE)
        palette.count = last
        for node in range(self.nodes):
            if palette.colour[node] == NONE:
                palette.paint(node, self.lowest_clash(node))

    @inline
    def lowest_clash(self, node: int) -> int:
        best = 0
        for colour in range(self.palette.count):
            if self.palette.clash[node, colour] < self.palette.clash[node, best]:
                best = colour
        return best

    def entering(self) -> int:
        return self.key(self.new)

    def leaving(self) -> int:
        if self.move_type == SQUEEZE:
            return 0
        return self.key(
            (self.palette.colour if self.move_type == RECOLOUR else self.sort)[self.subject]
        )

    @inline
    def key(self, value: int) -> int:
        return (
            1
            if self.move_type == SQUEEZE
            else 2 + self.move_type + 3 * (self.subject + (value << 20))
        )

    def weigh(self, table: Table) -> float:
        if self.move_type != RECOLOUR:
            return 0.0
        first = self.subject * len(self.palette.sizes)
        return table.of(first + self.new) - table.of(first + self.palette.colour[self.subject])

    def write(self, solution: Ints) -> None:
        size = self.nodes
        for node in range(size):
            solution[node] = self.palette.colour[node]
        for colour in range(len(self.sort)):
            solution[size + colour] = self.sort[colour]

    def read(self, solution: Ints) -> None:
        palette, size = self.palette, self.nodes
        palette.clear()
        palette.count = len(palette.sizes) if self.aim == INTERFERENCE else 0
        for sort in range(len(self.copies)):
            self.left[sort] = self.copies[sort]
        for colour in range(len(self.sort)):
            self.sort[colour] = NONE
            if solution[size + colour] != NONE:
                self.set_sort(colour, solution[size + colour])
                palette.count = colour + 1
        for node in range(size):
            if solution[node] != NONE:
                palette.paint(node, solution[node])
                palette.count = max(palette.count, solution[node] + 1)
        self.score()
