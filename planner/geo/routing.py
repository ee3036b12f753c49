"""The quickest ways by road between some sites, for trucks of different weights."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from planner.files import effort
from planner.geo.coordinates import Points, metres_between, to_mercator
from planner.geo.roads import ROAD_CLASSES, Roads

APPROACH_SPEED = 15
"""In km/h, for the straight line between a site and its road."""
STRAY_METRES = 250
"""A site passes over a scrap of road that leads nowhere, if the network is this little further."""
_NODES_A_BATCH = 100_000


@dataclass(frozen=True)
class Graph:
    """The stretches that trucks of one weight can use, the quickest between any two junctions."""

    seconds: Any
    keys: NDArray[np.int64]
    """Sorted: tail × junctions + head."""
    stretches: NDArray[np.intp]
    """The stretch behind each key."""


class Router:
    """`limits` gives a way's most tonnes by its id, in place of what the map says. 0 closes it."""

    def __init__(
        self, roads: Roads, sites: Points, speeds: Mapping[str, float], limits: Mapping[int, float]
    ) -> None:
        self.roads, self._sites = roads, sites
        self.most_tonnes = np.where(roads.barred, 0, roads.most_tonnes)
        for way, tonnes in limits.items():
            self.most_tonnes[roads.ids == way] = tonnes
        nodes = self._snap(limits)
        self.off_road = metres_between(sites, roads.points[nodes], True)
        """Metres from each site to where it joins the roads."""

        # Only junctions, ends and sites matter to the search, and what lies between is one stretch.
        matters = np.bincount(roads.path, minlength=len(roads.nodes)) > 1
        for some in (nodes, roads.path[roads.first[:-1]], roads.path[roads.first[1:] - 1]):
            matters[some] = True
        junction, self._size = matters.cumsum() - 1, int(matters.sum())
        self._at = junction[nodes]
        self._begin, self._end = self._directed(np.flatnonzero(matters[roads.path]))
        self._way = roads.way_at[self._begin]
        self._keys = (
            junction[roads.path[self._begin]] * self._size + junction[roads.path[self._end]]
        )
        self._metres = np.abs(roads.along[self._end] - roads.along[self._begin])
        by_class = np.array([speeds[name] for name in ROAD_CLASSES], float)
        speed = np.minimum(by_class[roads.classes], roads.most_speed)[self._way]
        self._seconds = np.maximum(self._metres * 3.6 / speed, 1e-6)
        self._graphs: dict[int, Graph] = {}
        self._trees: dict[tuple[int, int], NDArray[np.int32]] = {}

    def weight_class(self, tonnes: float) -> int:
        """The same for all trucks that can use the same roads."""
        return int(self._too_weak(tonnes).sum())

    def matrices(
        self, tonnes: float, progress: tuple[int, int] = (0, 1)
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Kilometres and seconds between the sites, infinite where there is no way.

        `progress` says which of how many such calls this is.
        """
        sites = np.arange(len(self._at))
        km, seconds = self.between(tonnes, sites, sites, progress=progress)
        for matrix in (km, seconds):
            np.fill_diagonal(matrix, 0)
        return km, seconds

    def between(
        self,
        tonnes: float,
        roots: NDArray[np.intp],
        others: NDArray[np.intp],
        inward: bool = False,
        progress: tuple[int, int] = (0, 1),
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """A row for each of `roots`: the ways from it, or with `inward` the ways to it."""
        graph, ends = self._graph(tonnes), self._at[others]
        links = graph.seconds.T.tocsr() if inward else graph.seconds
        metres, seconds = np.zeros((2, len(roots), len(others)))
        batch = max(1, _NODES_A_BATCH // self._size)
        for first in range(0, len(roots), batch):
            share = (progress[0] + first / len(roots)) / progress[1]
            effort.report("Finding the ways by road", share)
            rows = slice(first, first + batch)
            times, before = dijkstra(links, indices=self._at[roots[rows]], return_predecessors=True)
            seconds[rows] = times[:, ends]
            metres[rows] = self._lengths(graph, before, inward)[:, ends]
        approach = self.off_road[roots, None] + self.off_road[others]
        metres[np.isinf(seconds)] = np.inf
        return (metres + approach) / 1000, seconds + approach * 3.6 / APPROACH_SPEED

    def path(self, tonnes: float, origin: int, goal: int) -> Points:
        """Longitudes and latitudes from one site to another. A straight line if there is no way."""
        graph, key = self._graph(tonnes), (self.weight_class(tonnes), origin)
        if key not in self._trees:
            self._trees[key] = dijkstra(
                graph.seconds, indices=self._at[origin], return_predecessors=True
            )[1]
        before, junctions = self._trees[key], [self._at[goal]]
        while before[junctions[-1]] >= 0:
            junctions.append(before[junctions[-1]])
        trail = np.array(junctions[::-1], np.int64)
        pieces = [self._sites[[origin]]]
        for stretch in graph.stretches[
            np.searchsorted(graph.keys, trail[:-1] * self._size + trail[1:])
        ]:
            begin, end = self._begin[stretch], self._end[stretch]
            line = self.roads.points[self.roads.path[min(begin, end) : max(begin, end) + 1]]
            pieces.append(line if begin < end else line[::-1])
        return np.concatenate([*pieces, self._sites[[goal]]])

    def _too_weak(self, tonnes: float) -> NDArray[np.bool_]:
        return np.asarray(self.most_tonnes < max(np.float32(tonnes), 1e-3))

    def _directed(self, stops: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The stretches between successive entries of the path, in each direction allowed."""
        roads = self.roads
        begin, end = stops[:-1], stops[1:]
        within, one_way = (
            roads.way_at[begin] == roads.way_at[end],
            roads.one_way[roads.way_at[begin]],
        )
        forward, back = within & (one_way >= 0), within & (one_way <= 0)
        return np.concatenate([begin[forward], end[back]]), np.concatenate(
            [end[forward], begin[back]]
        )

    def _snap(self, limits: Mapping[int, float]) -> NDArray[np.intp]:
        """Each site's node. Closing a road does not move it, so a site can be cut off."""
        roads = self.roads
        public = ~roads.barred | np.isin(roads.ids, list(limits))
        begin, end = self._directed(np.arange(len(roads.path)))
        usable = public[roads.way_at[begin]] | ~public.any()
        tails, heads = roads.path[begin[usable]], roads.path[end[usable]]
        links = csr_array((np.ones(len(tails)), (tails, heads)), shape=(len(roads.nodes),) * 2)
        parts = connected_components(links, connection="strong")[1]
        main = np.flatnonzero(parts == np.bincount(parts).argmax())
        joined, nearest = (
            among[KDTree(roads.drawn[among]).query(to_mercator(self._sites))[1]]
            for among in (main, np.unique(tails))
        )
        far, near = (
            metres_between(self._sites, roads.points[nodes], True) for nodes in (joined, nearest)
        )
        return np.asarray(np.where(far <= near + STRAY_METRES, joined, nearest))

    def _graph(self, tonnes: float) -> Graph:
        if (kind := self.weight_class(tonnes)) not in self._graphs:
            usable = np.flatnonzero(~self._too_weak(tonnes)[self._way])
            quickest_first = usable[np.argsort(self._seconds[usable], kind="stable")]
            keys, firsts = np.unique(self._keys[quickest_first], return_index=True)
            stretches = quickest_first[firsts]
            ends = tuple(each.astype(np.int32) for each in np.divmod(keys, self._size))
            seconds = csr_array((self._seconds[stretches], ends), shape=(self._size,) * 2)
            self._graphs[kind] = Graph(seconds, keys, stretches)
        return self._graphs[kind]

    def _lengths(
        self, graph: Graph, before: NDArray[np.int32], inward: bool
    ) -> NDArray[np.float64]:
        """Metres from the root in each tree of predecessors, summed by doubling the steps."""
        rows, junctions = np.nonzero(before >= 0)
        parents = before[rows, junctions].astype(np.int64)
        keys = junctions * self._size + parents if inward else parents * self._size + junctions
        metres, above = np.zeros(before.size), np.arange(before.size)
        here = rows * self._size + junctions
        metres[here] = self._metres[graph.stretches[np.searchsorted(graph.keys, keys)]]
        above[here] = rows * self._size + before[rows, junctions]
        while not np.array_equal(higher := above[above], above):
            metres += metres[above]
            above = higher
        return metres.reshape(before.shape)
