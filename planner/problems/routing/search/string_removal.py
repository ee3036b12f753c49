"""Adjacent string removal, the ruin step of SISR (Christiaens and Vanden Berghe, 2020).

It departs from the paper in that the run which a split string spares has a uniform length. A kind
may also have some neighbours passed over, and strings slid onto the ends of routes.
"""

from typing import Any, Protocol

from planner.files.cells import Integer
from planner.files.tables import column
from planner.problems.routing.search import NONE
from planner.search.compiled import Ints, Struct, inline
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng

BLINK_ONE_IN = 64
"""The recreate step overlooks one position in so many, so that it is not always the same greedy."""


class Ruinable(Protocol):
    """What string removal needs of a kind's routes. It is a struct, and these are its methods."""

    def intact_route(self, node: int) -> int:
        """The node's route. NONE if it has none, or if this move has already ruined that.

        It is asked once about each neighbour of the seed that is reached, the nearest first.
        """

    def list_removable(self, route: int, nodes: Ints) -> int:
        """Write out the route's nodes that may be removed, in order. Returns their number."""

    def remove_nodes(self, route: int, nodes: Ints, start: int, stop: int) -> None:
        """Remove `nodes[start:stop]`, which follow one another in the route."""


class StringRemoval(Struct):
    """Removes one string of consecutive nodes from each of a few routes that pass near a seed."""

    neighbours: Lists
    """By node: itself, and then others, the nearest first."""
    nodes: Ints
    """Room for the nodes of one route."""
    splits: bool
    """Whether every other string spares a run of nodes inside it."""
    slides: bool
    """Whether a string that would reach past an end of its route is slid back onto it, so that the
    ends are removed more often. If not, all the places that fit are equally likely."""
    skip_one_in: int
    """One neighbour in so many is passed over, to vary the routes that are ruined. 0 for none."""

    @inline
    def ruin(
        self, routes: Ruinable, seed: int, max_strings: float, max_length: float, rng: Rng
    ) -> None:
        """The number of strings and the length of each are drawn uniformly, up to those limits."""
        strings = 1 + int(rng.unit() * max_strings)
        for k in self.neighbours.span(seed):
            node = self.neighbours.items[k]
            route = routes.intact_route(node)
            if route == NONE or (self.skip_one_in and rng.below(self.skip_one_in) == 0):
                continue
            self._remove_string(routes, route, node, max_length, rng)
            strings -= 1
            if strings <= 0:
                return

    def _remove_string(
        self, routes: Ruinable, route: int, through: int, max_length: float, rng: Rng
    ) -> None:
        size = routes.list_removable(route, self.nodes)
        position = 0
        while self.nodes[position] != through:
            position += 1
        length = min(size, 1 + int(rng.unit() * min(size, max_length)))
        is_split = self.splits and 1 < length < size and rng.below(2) == 1
        spared = 1 + rng.below(size - length) if is_split else 0
        extent = length + spared
        start = self._draw_start(position, extent, size, rng)
        gap = start + (1 + rng.below(length - 1) if is_split else length)
        routes.remove_nodes(route, self.nodes, start, gap)
        if is_split:
            routes.remove_nodes(route, self.nodes, gap + spared, start + extent)

    @inline
    def _draw_start(self, position: int, extent: int, size: int, rng: Rng) -> int:
        """Of a string that covers the position, in a route of this size."""
        if self.slides:
            return min(max(position - rng.below(extent), 0), size - extent)
        earliest = max(0, position + 1 - extent)
        latest = min(position, size - extent)
        return earliest + rng.below(latest - earliest + 1)


def string_length_column(default: int) -> Any:
    return column(
        "String length",
        Integer(1, 1000),
        "The most that a move takes out of one route.",
        default=default,
    )
