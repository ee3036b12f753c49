"""Each node's neighbours."""

from planner.arrays import Indices
from planner.problems.graph.pairs import both_ways
from planner.search.compiled import Ints
from planner.search.compiled.containers import Lists, lists_by


def neighbours(pairs: Indices, size: int, directed: bool = False) -> tuple[Lists, Ints]:
    """The adjacency lists, and for each place in them the number of its pair."""
    arcs = pairs if directed else both_ways(pairs)
    lists, order = lists_by(arcs[:, 0], arcs[:, 1], size)
    return lists, order % max(1, len(pairs))
