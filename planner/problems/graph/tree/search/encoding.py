"""A spanning tree as its edges: the edge-set encoding of Raidl and Julstrom (2003)."""

import numpy as np

from planner.problems.graph.tree.candidates import CandidateEdges
from planner.problems.graph.tree.search.state import TreeState
from planner.search.compiled import Floats, Ints, Ints2, Longs, kernel
from planner.search.compiled.containers import Groups, Lists, single_groups
from planner.search.encodings.subset import Subset

CANDIDATES_PER_NODE = 10
"""Trees are built of each node's cheapest edges. More would be slower, and seldom be of use."""
APPEAL_OFFSET = 0.1
"""In typical deltas. It is added to every length, so that the shortest has a finite appeal."""


@kernel
def _mark_fitting(ends: Ints2, room: Ints, pieces: Groups, ranked: Longs, fits: Ints) -> None:
    """Kruskal's method in the given order. It uses up the `room` for edges at each node."""
    for rank, edge in enumerate(ranked):
        one = ends[edge, 0]
        other = ends[edge, 1]
        if room[one] > 0 and room[other] > 0 and pieces.join(one, other):
            fits[rank] = 1
            room[one] -= 1
            room[other] -= 1


class EdgeSet(Subset[TreeState]):
    """A subset of the edges that has no cycle, keeps the degree limits and has the required ones.

    The shorter an edge, the more appeal it has.
    """

    def __init__(
        self,
        edges: CandidateEdges,
        degree_limits: Ints,
        around: Lists,
        edge_of: Ints,
        typical_delta: float,
    ) -> None:
        """`around` and `edge_of` are as the state has them: each node's nearest neighbour first."""
        self._ends = edges.ends.astype(np.int32)
        self._required = edges.required
        self._degree_limits = degree_limits
        self._around = around
        self._costs = edges.lengths - edges.lengths.min(initial=0) + APPEAL_OFFSET * typical_delta
        rank = np.arange(len(edge_of)) - np.repeat(around.first[:-1], np.diff(around.first))
        near_edges = np.unique(edge_of[rank < CANDIDATES_PER_NODE]).astype(np.int64)
        super().__init__(len(degree_limits), 1 / self._costs, near_edges)

    def assembled(self, ranked: Longs) -> Ints:
        ranked = np.concatenate([np.arange(self._required), ranked])
        fits = np.zeros(len(ranked), np.int32)
        pieces = single_groups(self.slots)
        _mark_fitting(self._ends, self._degree_limits.copy(), pieces, ranked, fits)
        return super().assembled(ranked[fits > 0])

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Without the edges in the neighbourhood of a random candidate, which is put in.

        But for that edge, Kruskal's method would rebuild a greedy tree just as it was.
        """
        edges = self.components(solution)
        outside = np.setdiff1d(self.candidates, edges, assume_unique=True)
        if not len(outside):
            return solution
        entering = draws.choice(outside)
        # A node of a tree has about two edges, and the two ends share the ruin.
        region = [self._nearest(end, count // 4) for end in self._ends[entering]]
        is_ruined = np.isin(self._ends[edges], np.concatenate([self._ends[entering], *region]))
        return self.assembled(np.append(entering, edges[~is_ruined.any(axis=1)]))

    def _nearest(self, node: int, count: int) -> Ints:
        return self._around.items[self._around.first[node] : self._around.first[node + 1]][:count]

    def costs(self, state: TreeState, components: Longs) -> Floats:
        """Their lengths. A penalty on a required edge would be wasted."""
        return np.where(components < self._required, 0, self._costs[components])
