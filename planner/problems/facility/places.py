"""Where the demand points and sites are, and how far apart."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from planner.arrays import Indices, Values
from planner.files import effort
from planner.files.memo import last_results
from planner.geo import travel
from planner.geo.coordinates import (
    Points,
    eastward,
    from_mercator,
    metres_between,
    schematic,
    straddle_date_line,
    to_mercator,
)
from planner.geo.profile import LIGHT_LORRY
from planner.geo.tables import Network, RoadLimit, RoadSpeed, point_of
from planner.problems.common.road_data import roads_of
from planner.problems.facility.model import Demand, Distance, Link, Region, Site

if TYPE_CHECKING:
    from planner.geo.routing import Router


_PAIRS_A_BATCH = 1_000_000
_MAX_LAID_OUT = 1500
_DRAWN_SPAN = 20_000
"""Small coordinates are drawn larger, to fill a map that is made for metres."""


def travel_mode(data: Region) -> str:
    if data.settings.objective == "weber":
        return "straight"
    if data.settings.travel != "auto":
        return data.settings.travel
    given = {"matrix": data.distances, "links": data.links, "roads": data.network}
    return next((mode for mode, rows in given.items() if rows), "straight")


def on_globe(data: Region) -> bool:
    rows: Iterator[Demand | Site] = chain(data.demand, data.sites)
    for row in rows:
        if (row.latitude, row.longitude, row.x, row.y) != (None,) * 4:
            return (row.latitude, row.longitude) != (None, None)
    return bool(data.network)


@last_results
def _points(rows: Sequence[Demand | Site], globe: bool) -> Points:
    return np.array([point_of(row, globe) or (np.nan, np.nan) for row in rows], float).reshape(
        -1, 2
    )


class Places:
    """Distances are in km on the globe, and otherwise in the data's own unit."""

    def __init__(self, data: Region) -> None:
        self._data = data
        settings = data.settings
        self.mode = travel_mode(data)
        self.on_globe = on_globe(data)
        self.demand, self.sites = (
            _points(rows, self.on_globe) for rows in (data.demand, data.sites)
        )
        self.located = not (np.isnan(self.demand).any() or np.isnan(self.sites).any())
        self.roads = roads_of(data) if self.on_globe else None
        self.metric = "euclidean" if self.on_globe else settings.metric
        self.power = {"rectilinear": 1, "lp": settings.power}.get(self.metric, 2)
        self._rounding = "none" if settings.objective == "weber" else settings.rounding
        self._matrix: Values | None = None
        self.router: Router | None = None
        inward = settings.direction == "to-site"
        if self.mode == "matrix":
            self._matrix = _tabled(data.demand, data.sites, data.distances)
        elif self.mode == "links":
            each_way = settings.opposite_links == "each-way"
            self._matrix = _linked(data.demand, data.sites, data.links, each_way, inward)
        elif self.mode != "straight":
            km, minutes, self.router = _by_road(
                data.network, self.demand, self.sites, data.speeds, data.road_limits, inward
            )
            self._matrix = km if self.mode == "roads" else minutes

    @property
    def unit(self) -> str:
        straight = " km" if self.on_globe else ""
        return {"roads": " km", "road-minutes": " min", "straight": straight}.get(self.mode, "")

    def apart(self, one: Points, other: Points) -> Values:
        """Straight distances. The arrays broadcast, with coordinates last."""
        if self.on_globe:
            return self._rounded(metres_between(one, other, True) / 1000)
        across, up = (np.abs(one[..., axis] - other[..., axis]) for axis in (0, 1))
        total = across**self.power + up**self.power
        return self._rounded(total if self.metric == "squared" else total ** (1 / self.power))

    def between(self, points: Indices, sites: Indices) -> Values:
        """By index, which broadcast. Infinite where there is no way."""
        if self._matrix is None:
            return self.apart(self.demand[points], self.sites[sites])
        return self._rounded(self._matrix[points, sites])

    def nearest(self, sites: Indices, count: int) -> tuple[NDArray[np.int32], Values]:
        """For each demand point, its nearest of `sites` in order, and how far they are."""
        size = len(self.demand)
        order = np.zeros((size, count), np.int32)
        far = np.zeros((size, count))
        by_tree = self._matrix is None and 0 < count < len(sites) / 8
        batch = max(1, _PAIRS_A_BATCH // max(1, count if by_tree else len(sites)))
        for first in range(0, size if count else 0, batch):
            effort.report("Measuring distances", first / size)
            points = np.arange(first, min(size, first + batch))
            if by_tree:
                chosen = sites[self.nearest_spots(self.demand[points], self.sites[sites], count)]
            else:
                chosen = np.broadcast_to(sites, (len(points), len(sites)))
            block = self.between(points[:, None], chosen if by_tree else sites)
            ranks = np.argsort(block, axis=1)[:, :count]
            order[points] = np.take_along_axis(chosen, ranks, 1)
            far[points] = np.take_along_axis(block, ranks, 1)
        return order, far

    def nearest_spots(self, points: Points, spots: Points, count: int = 1) -> Indices:
        from scipy.spatial import KDTree

        _, found = KDTree(self.embedded(spots)).query(self.embedded(points), count, p=self.power)
        return np.asarray(found).reshape(len(points), count)

    def embedded(self, points: Points) -> Values:
        """In a space where nearer means nearer: the plane itself, or the unit sphere."""
        if not self.on_globe:
            return points
        east, north = np.radians(points).T
        ring = np.cos(north)
        return np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])

    @cached_property
    def zoom(self) -> float:
        span = float(np.ptp(self.demand, axis=0).max()) if len(self.demand) else 0
        return _DRAWN_SPAN / span if 0 < span < _DRAWN_SPAN else 1

    @cached_property
    def across_date_line(self) -> bool:
        return self.on_globe and straddle_date_line(np.concatenate([self.demand, self.sites]))

    def to_plane(self, points: Points) -> Points:
        if not self.on_globe:
            return points * self.zoom
        return to_mercator(eastward(points) if self.across_date_line else points)

    def from_plane(self, points: Points) -> Points:
        return from_mercator(points) if self.on_globe else points / self.zoom

    def drawn(self) -> tuple[Points, Points]:
        """The points and sites on the map. With no coordinates they are laid out by distance."""
        if self.located or self._matrix is None:
            return self.to_plane(self.demand), self.to_plane(self.sites)
        return _diagram(self._matrix)

    def _rounded(self, values: Values) -> Values:
        if self._rounding == "none":
            return values
        return np.floor(values + (0.5 if self._rounding == "nearest" else 1e-9))


def _index(rows: Sequence[Demand | Site]) -> dict[str, int]:
    return {row.name: k for k, row in enumerate(rows)}


@last_results
def _tabled(demand: Sequence[Demand], sites: Sequence[Site], rows: Sequence[Distance]) -> Values:
    points = _index(demand)
    places = _index(sites)
    matrix = np.full((len(demand), len(sites)), np.inf)
    for name in points.keys() & places.keys():
        matrix[points[name], places[name]] = 0
    for row in rows:
        matrix[points[row.point], places[row.site]] = row.distance
    return matrix


def link_lengths(links: Sequence[Link]) -> dict[tuple[str, str], float]:
    """The length from one end to the other, as given. Of parallel links, the shortest."""
    longest_first = sorted(links, key=lambda link: -(link.length or 0))
    return {(link.one, link.other): link.length or 0 for link in longest_first}


@last_results
def _linked(
    demand: Sequence[Demand],
    sites: Sequence[Site],
    links: Sequence[Link],
    each_way: bool,
    inward: bool,
) -> Values:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    given = link_lengths(links)
    lengths = {(other, one): length for (one, other), length in given.items()} | given
    names = [*_index(demand), *_index(sites), *chain.from_iterable(given)]
    node = {name: k for k, name in enumerate(dict.fromkeys(names))}
    arcs = [(node[one], node[other]) for one, other in lengths]
    tails, heads = np.array(arcs, np.int32).reshape(-1, 2).T
    if inward:  # The search starts at the sites, and so runs against the trips.
        tails, heads = heads, tails
    graph = csr_array((np.array(list(lengths.values()), float), (tails, heads)), (len(node),) * 2)
    roots = [node[site.name] for site in sites]
    matrix = np.empty((len(demand), len(sites)))
    batch = max(1, _PAIRS_A_BATCH // max(1, len(node)))
    for first in range(0, len(roots), batch):
        effort.report("Measuring distances", first / len(roots))
        ways = dijkstra(graph, directed=each_way, indices=roots[first : first + batch])
        matrix[:, first : first + batch] = ways[:, : len(demand)].T
    return matrix


@last_results
def _by_road(
    network: Sequence[Network],
    demand: Points,
    sites: Points,
    speeds: Sequence[RoadSpeed],
    limits: Sequence[RoadLimit],
    inward: bool,
) -> tuple[Values, Values, "Router"]:
    assert network[0].roads
    router = travel.router_for(network[0].roads, np.concatenate([demand, sites]), speeds, limits)
    roots = len(demand) + np.arange(len(sites))
    km, seconds = router.between(LIGHT_LORRY, roots, np.arange(len(demand)), inward)
    apart = (demand[:, None] != sites).any(axis=2)
    return np.where(apart, km.T, 0), np.where(apart, seconds.T / 60, 0), router


@last_results
def _diagram(matrix: Values) -> tuple[Points, Points]:
    """Sites are laid out by how unlike their distances are, and points among their nearest."""
    if not matrix.size:
        return np.zeros((len(matrix), 2)), np.zeros((matrix.shape[1], 2))
    from scipy.spatial.distance import cdist

    known = np.minimum(matrix, 2 * matrix[np.isfinite(matrix)].max(initial=1))
    profiles = known[:: len(known) // 200 + 1].T
    step = len(profiles) // _MAX_LAID_OUT + 1
    unlike = cdist(profiles, profiles[::step])
    sites = schematic(unlike[::step])[unlike.argmin(axis=1)]
    sites *= _DRAWN_SPAN / (np.ptp(sites) or 1)
    pull = ((known.min(axis=1, keepdims=True) + 1e-9) / (known + 1e-9)) ** 6
    return pull @ sites / pull.sum(axis=1, keepdims=True), sites
