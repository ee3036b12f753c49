"""A colouring under search.

Moves recolour one node among the colours in play. Once there is no conflict, the next move takes a
colour out of play. With allowed colours, a move can also change which type a colour is a copy of.
"""

import math

from planner.problems.graph.colouring.search.conflicts import ConflictTable
from planner.problems.graph.colouring.search.instance import COLOURS, INTERFERENCE, NONE, SPAN
from planner.search.compiled import Flags2, Ints, inline
from planner.search.compiled.containers import Heap, Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State
from planner.search.encodings.assignment import weigh_reassign

RECOLOUR, REMOVE_COLOUR, CHANGE_TYPE = range(3)
"""In the order of the problem's `move_names`."""
CHANGE_TYPE_ODDS = 16
"""One move in so many changes a type. It takes a pass over all nodes."""
ANY_NODE_ODDS = 4
"""One recolouring in so many is of any node. That mends no conflict, but can make room."""
_SUBJECT_BITS = 20
"""Enough for any node's number."""


class ColouringState(State):
    """A solution is each node's colour, then each colour's type. Either can be NONE.

    Its energy is the conflicts alone. A node in a colour of a type that is barred to it is one.
    """

    colouring: ConflictTable
    goal: int
    barred: Flags2
    """By node and type."""
    copies: Ints
    """Of each type. It is empty without allowed colours."""
    copies_left: Ints
    type_of: Ints
    uncoloured: Heap
    size: int
    subject: int = 0
    """The node that the move recolours, or the colour whose type it changes."""
    new: int = 0
    """The subject's new colour or type."""
    partner: int = 0
    """The colour that takes the subject's old type in exchange, or NONE."""
    tie_bits: int = 0
    """Random bits by which the removal of a colour breaks ties, as `commit` has no generator."""

    def construct(self, rng: Rng) -> None:
        """DSATUR (Brélaz, 1979): first the node that sees the most different colours."""
        colouring = self.colouring
        uncoloured = self.uncoloured
        for node in range(self.size):
            if colouring.colour[node] == NONE:
                uncoloured.put(node, -colouring.adjacency.size(node) - rng.unit())
        above_any_degree = self.size + 1
        while uncoloured.size:
            node = uncoloured.pop()
            colour = self.first_free(node, rng)
            for k in colouring.adjacency.span(node):
                other = colouring.adjacency.items[k]
                if colouring.colour[other] == NONE and not colouring.conflicts[other, colour]:
                    key = uncoloured.keys[uncoloured.position[other]]
                    uncoloured.put(other, key - above_any_degree * colouring.separation[k])
            colouring.recolour(node, colour)
        while colouring.total and len(self.copies) and self.open_colour(NONE, rng):
            pass  # It may take every copy there is to find a legal colouring.
        self.update_score()

    def first_free(self, node: int, rng: Rng) -> int:
        """The lowest colour without a conflict, which may be a new one, or else the best."""
        colouring = self.colouring
        for colour in range(len(colouring.class_size)):
            if colour == colouring.in_play and not self.open_colour(node, rng):
                break
            if not colouring.conflicts[node, colour]:
                return colour
        if not colouring.in_play:
            self.open_colour(NONE, rng)
        return colouring.least_conflicting(node, rng)

    def open_colour(self, node: int, rng: Rng) -> bool:
        """Bring one more into play, if there is one that the node may have. NONE may have any."""
        colouring = self.colouring
        if colouring.in_play == len(colouring.class_size):
            return False
        colour_type = self.free_type(node, rng)
        if colour_type != NONE:
            self.set_type(colouring.in_play, colour_type)
        elif len(self.copies):
            return False
        colouring.in_play += 1
        return True

    @inline
    def free_type(self, node: int, rng: Rng) -> int:
        """One that has a copy left and is not barred to the node, or NONE."""
        types = len(self.copies)
        first = rng.below(types)
        for k in range(types):
            each = (first + k) % types
            if self.copies_left[each] > 0 and (node == NONE or not self.barred[node, each]):
                return each
        return NONE

    def set_type(self, colour: int, new: int) -> None:
        """The old type and the new one can each be NONE."""
        self.count_type(colour, self.type_of[colour], -1)
        self.type_of[colour] = new
        self.count_type(colour, new, 1)

    def count_type(self, colour: int, colour_type: int, sign: int) -> None:
        """Take a copy and add the conflicts of those to whom it is barred, or take both back."""
        if colour_type == NONE:
            return
        colouring = self.colouring
        self.copies_left[colour_type] -= sign
        for node in range(self.size):
            colouring.conflicts[node, colour] += sign * self.barred[node, colour_type]
            if colouring.colour[node] == colour:
                colouring.total += sign * self.barred[node, colour_type]
                colouring.update_conflicting(node)

    def type_delta(self, colour: int, new: int) -> int:
        """How many more of a colour's nodes could not have it as this type."""
        old = self.type_of[colour]
        delta = 0
        for node in range(self.size):
            if self.colouring.colour[node] == colour:
                delta += int(self.barred[node, new]) - int(self.barred[node, old])
        return delta

    def update_score(self) -> None:
        colouring = self.colouring
        if self.goal == INTERFERENCE:
            self.violation = 0
            self.objective = colouring.total
            return
        used = 0
        lowest = 0
        highest = 0
        for colour in range(colouring.in_play):
            if colouring.class_size[colour]:
                lowest = lowest if used else colour
                highest = colour
                used += 1
        self.violation = colouring.total
        self.objective = highest - lowest + 1 if self.goal == SPAN else used

    def propose(self, rng: Rng, limit: float) -> float:
        """Removing a colour counts as a gain of 1, whatever conflicts it brings."""
        colouring = self.colouring
        if colouring.in_play < 2 and not len(self.copies):
            return math.inf
        if not colouring.total:
            self.move_type = REMOVE_COLOUR
            self.tie_bits = rng.next() | 1
            return math.inf if self.goal == INTERFERENCE or colouring.in_play < 2 else -1.0
        if len(self.copies) and rng.below(CHANGE_TYPE_ODDS) == 0:
            return self.propose_type(rng)
        node = colouring.conflicting.pick(rng) if rng.below(ANY_NODE_ODDS) else rng.below(self.size)
        self.move_type = RECOLOUR
        self.subject = node
        self.new = rng.below(colouring.in_play)
        if self.new == colouring.colour[node]:
            return math.inf
        return float(
            colouring.conflicts[node, self.new] - colouring.conflicts[node, colouring.colour[node]]
        )

    def propose_type(self, rng: Rng) -> float:
        """If the type that is drawn has no copy left, two colours exchange theirs."""
        self.move_type = CHANGE_TYPE
        self.subject = rng.below(self.colouring.in_play)
        self.new = rng.below(len(self.copies))
        self.partner = NONE
        if self.copies_left[self.new] <= 0:
            self.partner = rng.below(self.colouring.in_play)
            self.new = self.type_of[self.partner]
        old = self.type_of[self.subject]
        if self.new == old:
            return math.inf
        delta = self.type_delta(self.subject, self.new)
        return delta if self.partner == NONE else delta + self.type_delta(self.partner, old)

    def commit(self) -> None:
        if self.move_type == RECOLOUR:
            self.colouring.recolour(self.subject, self.new)
        elif self.move_type == REMOVE_COLOUR:
            self.remove_colour()
        else:
            if self.partner != NONE:
                self.set_type(self.partner, self.type_of[self.subject])
            self.set_type(self.subject, self.new)
        self.update_score()

    def remove_colour(self) -> None:
        """Take out the highest channel, or a small class, whose colour the last class then takes.

        If the lowest channel is unused, all others only move down by one.
        """
        colouring = self.colouring
        last = colouring.in_play - 1
        removed = self.small_class() if self.goal == COLOURS else last
        shifts = self.goal == SPAN and not colouring.class_size[0]
        for node in range(self.size):
            colour = colouring.colour[node]
            if shifts:
                colouring.recolour(node, colour - 1)
            elif colour == removed or colour == last:
                colouring.recolour(node, NONE if colour == removed else removed)
        if len(self.copies):
            self.set_type(removed, self.type_of[last])
            self.set_type(last, NONE)
        colouring.in_play = last
        for node in range(self.size):
            if colouring.colour[node] == NONE:
                colouring.recolour(node, colouring.first_least_conflicting(node))

    @inline
    def small_class(self) -> int:
        """The colour that has the fewest nodes."""
        sizes = self.colouring.class_size
        smallest = self.colouring.in_play - 1
        for colour in range(self.colouring.in_play - 1):
            wins_tie = self.tie_bits >> colour % 31 & 1
            if sizes[colour] < sizes[smallest] + wins_tie:
                smallest = colour
        return smallest

    def entering(self) -> int:
        return 1 if self.move_type == REMOVE_COLOUR else self.attribute(self.new)

    def leaving(self) -> int:
        if self.move_type == REMOVE_COLOUR:
            return 0
        values = self.colouring.colour if self.move_type == RECOLOUR else self.type_of
        return self.attribute(values[self.subject])

    @inline
    def attribute(self, value: int) -> int:
        """A number for the subject with this value. 0 and 1 are kept for removing a colour."""
        return 2 + self.move_type + 3 * (self.subject + (value << _SUBJECT_BITS))

    def weigh(self, table: Table) -> float:
        if self.move_type != RECOLOUR:
            return 0.0
        old = self.colouring.colour[self.subject]
        return weigh_reassign(table, self.subject, len(self.colouring.class_size), old, self.new)

    def write(self, solution: Ints) -> None:
        for node in range(self.size):
            solution[node] = self.colouring.colour[node]
        for colour in range(len(self.type_of)):
            solution[self.size + colour] = self.type_of[colour]

    def read(self, solution: Ints) -> None:
        colouring = self.colouring
        colouring.clear()
        colouring.in_play = len(colouring.class_size) if self.goal == INTERFERENCE else 0
        for each in range(len(self.copies)):
            self.copies_left[each] = self.copies[each]
        for colour in range(len(self.type_of)):
            self.type_of[colour] = NONE
            if solution[self.size + colour] != NONE:
                self.set_type(colour, solution[self.size + colour])
                colouring.in_play = colour + 1
        for node in range(self.size):
            if solution[node] != NONE:
                colouring.recolour(node, solution[node])
                colouring.in_play = max(colouring.in_play, solution[node] + 1)
        self.update_score()
