"""The graph in which Dijkstra's algorithm finds one vehicle's quickest ways."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from planner.geo.restrictions import Access
from planner.geo.stretches import MIN_SECONDS, Stretches

PENALTY = 2.0**22
"""In seconds. It is longer than any drive, and small enough to leave the sums exact to 1 µs."""
NO_STRETCH = -1


class Edges:
    """Weighted edges, of which only the lightest between any two vertices is kept."""

    def __init__(
        self,
        size: int,
        tails: NDArray[np.intp],
        heads: NDArray[np.intp],
        weights: NDArray[np.float64],
        stretches: NDArray[np.intp],
    ) -> None:
        self.size = size
        lightest_first = np.argsort(weights, kind="stable")
        keys = tails.astype(np.int64) * size + heads
        self._keys, firsts = np.unique(keys[lightest_first], return_index=True)
        kept = lightest_first[firsts]
        self._stretches = stretches[kept]
        ends = (tails[kept].astype(np.int32), heads[kept].astype(np.int32))
        self.matrix: Any = csr_array((weights[kept], ends), shape=(size, size))

    def stretches(self, tails: NDArray[Any], heads: NDArray[Any]) -> NDArray[np.intp]:
        keys = tails.astype(np.int64) * self.size + heads
        return np.asarray(self._stretches[np.searchsorted(self._keys, keys)])

    def tree(self, root: int) -> NDArray[np.int32]:
        """Each vertex's predecessor on its shortest path from the root."""
        return np.asarray(dijkstra(self.matrix, indices=root, return_predecessors=True)[1])

    def trail(self, tree: NDArray[np.int32], goal: int) -> NDArray[np.intp]:
        """The stretches from the tree's root to the goal. It is empty if there is no way."""
        vertices = [goal]
        while tree[vertices[-1]] >= 0:
            vertices.append(int(tree[vertices[-1]]))
        in_order = np.array(vertices[::-1])
        stretches = self.stretches(in_order[:-1], in_order[1:])
        return np.extract(stretches != NO_STRETCH, stretches)


class RoadGraph:
    """The stretches that are not closed.

    Stretches for destination traffic run between *inner* copies of their junctions. To go from a
    junction to its inner copy costs `PENALTY`, so a way enters such a zone only if it must, and is
    otherwise the quickest.
    """

    def __init__(self, stretches: Stretches) -> None:
        self.stretches = stretches
        public = np.flatnonzero(stretches.access == Access.OPEN)
        self._local = local = np.flatnonzero(stretches.access == Access.DESTINATION)
        outer = np.union1d(stretches.tail[local], stretches.head[local])
        inner = stretches.junctions + np.arange(len(outer))
        inner_of = np.arange(stretches.junctions)
        inner_of[outer] = inner
        self.edges = Edges(
            stretches.junctions + len(inner),
            tails=np.concatenate(
                [stretches.tail[public], inner_of[stretches.tail[local]], outer, inner]
            ),
            heads=np.concatenate(
                [stretches.head[public], inner_of[stretches.head[local]], inner, outer]
            ),
            weights=np.concatenate(
                [
                    stretches.seconds[public],
                    stretches.seconds[local],
                    np.repeat([PENALTY, MIN_SECONDS], len(outer)),
                ]
            ),
            stretches=np.concatenate([public, local, np.full(2 * len(outer), NO_STRETCH)]),
        )
        junctions = stretches.site_junctions
        is_on_public = np.isin(junctions, [stretches.tail[public], stretches.head[public]])
        self.site_vertices = np.where(is_on_public, junctions, inner_of[junctions])
        self.is_driven = np.zeros(len(stretches.way), np.bool_)
        """The stretches on the ways that `search` has found so far."""

    @property
    def has_shortcuts(self) -> bool:
        """Whether a call at a site can open a quicker way than the direct one."""
        return bool(len(self._local))

    def search(
        self, roots: NDArray[np.intp], others: NDArray[np.intp], inward: bool
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Metres and seconds from each site of `roots` to the `others`, or to it if `inward`."""
        matrix = self.edges.matrix.T if inward else self.edges.matrix
        costs, before = dijkstra(
            matrix, indices=self.site_vertices[roots], return_predecessors=True
        )
        # The trees are laid end to end, so that each step below serves them all.
        size = self.edges.size
        rows, vertices = np.nonzero(before >= 0)
        parents = before[rows, vertices]
        here = rows * size + vertices
        above = np.arange(before.size)
        above[here] = rows * size + parents
        stretch = np.full(before.size, NO_STRETCH)
        ends = (vertices, parents) if inward else (parents, vertices)
        stretch[here] = self.edges.stretches(*ends)
        goals = size * np.arange(len(roots))[:, None] + self.site_vertices[others]

        # Pointer jumping: each round doubles how far up its tree a vertex has summed and marked.
        metres = np.where(stretch == NO_STRETCH, 0, self.stretches.metres[stretch])
        is_passed = np.zeros(before.size, np.bool_)
        is_passed[goals] = True
        while not np.array_equal(higher := above[above], above):
            metres += metres[above]
            is_passed[above[is_passed]] = True
            above = higher
        self.is_driven[stretch[is_passed & (stretch != NO_STRETCH)]] = True

        seconds = costs.ravel()[goals]
        has_way = np.isfinite(seconds)
        seconds[has_way] %= PENALTY
        return np.where(has_way, metres[goals], np.inf), seconds

    def driven_through(self) -> NDArray[np.intp]:
        """The driven stretches for destination traffic, in zones where no site stands."""
        stretches = self.stretches
        local = self._local
        links = csr_array(
            (np.ones(len(local)), (stretches.tail[local], stretches.head[local])),
            shape=(stretches.junctions,) * 2,
        )
        zone = connected_components(links, directed=False)[1]
        has_site = np.isin(zone[stretches.tail[local]], zone[stretches.site_junctions])
        return local[self.is_driven[local] & ~has_site]


def least_closed(stretches: Stretches) -> Edges:
    """All stretches, weighted so that a shortest path crosses as few closed ones as it can."""
    weights = stretches.seconds + PENALTY * (stretches.access == Access.CLOSED)
    everything = np.arange(len(weights))
    return Edges(stretches.junctions, stretches.tail, stretches.head, weights, everything)
