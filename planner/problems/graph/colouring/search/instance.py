"""A graph as an instance of vertex colouring, or of frequency assignment."""

import numpy as np

from planner.files.errors import InputError
from planner.problems.graph.colouring.check import is_restricted, rules_of
from planner.problems.graph.network import Network
from planner.problems.graph.pairs import both_ways
from planner.search.compiled import Ints, kernel
from planner.search.compiled.containers import Lists, lists_by

NONE = -1
COLOURS, SPAN, INTERFERENCE = range(3)
"""What is minimised."""
MAX_CELLS = 60_000_000
"""Nodes times colours, in the table of conflicts."""
_GOALS = {"colours": COLOURS, "span": SPAN, "interference": INTERFERENCE}


class ColouringInstance:
    """The constraints as arrays. All threads share it.

    With allowed colours, which is list colouring, each row of the table Colours is a type. Every
    colour of the search is then a copy of one type, and some nodes may not have that.
    """

    def __init__(self, network: Network) -> None:
        self.size = network.size
        self.goal = _GOALS[network.settings.objective]
        rows, separations = rules_of(network)
        self.arcs = both_ways(network.ends[rows])
        by_head = np.argsort(self.arcs[:, 1], kind="stable")
        tails, heads = self.arcs[by_head].T
        self.adjacency, arc_of = lists_by(tails, heads, self.size)
        """Each list is in rising order."""
        self.separation = np.tile(separations, 2)[by_head][arc_of].astype(np.int32)
        """For each place in `adjacency`, how far the two colours must differ."""
        self.is_classic = bool((self.separation == 1).all())
        self.degrees = np.diff(self.adjacency.first)
        self.types = network.data.colours if is_restricted(network) else ()
        self.copies = [self.size if each.copies is None else each.copies for each in self.types]
        barred = [
            [bool(node.allowed) and each.name not in node.allowed for each in self.types]
            for node in network.data.nodes
        ]
        self.barred = np.array(barred, np.uint8).reshape(self.size, len(self.types))
        """By node and type."""
        self.max_colours = self._max_colours(network.settings.channels)

    def blank(self) -> Ints:
        """A solution is each node's colour, and then each colour's type if there are types."""
        return np.full(self.size + self.max_colours * bool(self.types), NONE, np.int32)

    def _max_colours(self, channels: int) -> int:
        """Half as many again as a greedy colouring takes, which leaves room for worse starts."""
        largest_first = np.argsort(-self.degrees, kind="stable").astype(np.int32)
        colours = 3 * _first_fit(self.adjacency, self.separation, largest_first) // 2 + 2
        if self.goal == INTERFERENCE:
            colours = min(colours, channels)
        elif self.types:
            if not sum(self.copies):
                raise InputError("No colour has any copies. Raise Copies in the table Colours.")
            colours = min(self.size, sum(min(copies, colours) for copies in self.copies))
        if colours * self.size > MAX_CELLS:
            raise InputError(
                f"{self.size:,} nodes in up to {colours:,} colours are too many to search."
            )
        return colours


@kernel
def _first_fit(adjacency: Lists, separation: Ints, order: Ints) -> int:
    """The colours that it takes to give each node in turn the lowest that is free."""
    colours = np.full(len(order), NONE)
    blocked_for = np.full(64, NONE)  # For each colour, the last node that could not have it.
    for node in order:
        for k in adjacency.span(node):
            colour = colours[adjacency.items[k]]
            if colour != NONE:
                end = colour + separation[k]
                if end >= len(blocked_for):
                    blocked_for = np.append(blocked_for, np.full(end, NONE))
                blocked_for[max(0, colour - separation[k] + 1) : end] = node
        colours[node] = 0
        while blocked_for[colours[node]] == node:
            colours[node] += 1
    return int(colours.max()) + 1
