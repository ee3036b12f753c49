"""The quickest ways by road between some sites, for vehicles of different sizes."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.files import effort
from planner.geo.coordinates import Points
from planner.geo.joining import Joins, nearest_joins, suitable_joins
from planner.geo.profile import Profile, as_profile
from planner.geo.restrictions import Access, Passage
from planner.geo.road_graph import Edges, RoadGraph, least_closed
from planner.geo.road_rules import RoadRules
from planner.geo.roads import Roads
from planner.geo.stretches import NO_NODE, Stretches
from planner.geo.tables import RoadLimit

APPROACH_SPEED = 15
"""In km/h, for the straight line between a site and its road."""
_NODES_A_BATCH = 100_000


class Layer:
    """The roads and sites for all vehicles that can use the same roads."""

    def __init__(self, rules: RoadRules, joins: Joins, speeds: Mapping[str, float]) -> None:
        self.rules = rules
        self.joins = joins
        self.stretches = Stretches(rules, joins, speeds)
        self.graph = RoadGraph(self.stretches)
        self._trees: dict[int, NDArray[np.int32]] = {}

    def lines(self, origin: int, goal: int) -> list[Points]:
        """Of the stretches from one site to another."""
        edges = self.graph.edges
        vertices = self.graph.site_vertices
        if origin not in self._trees:
            self._trees[origin] = edges.tree(vertices[origin])
        return list(map(self.stretches.line, edges.trail(self._trees[origin], vertices[goal])))

    def obstacles(self, origin: int, goal: int) -> Iterator[tuple[int, str]]:
        """The ways, each with its cause, that would have to open for one site to reach another."""
        edges = self._least_closed
        junctions = self.stretches.site_junctions
        for stretch in edges.trail(edges.tree(junctions[origin]), junctions[goal]):
            if self.stretches.access[stretch] == Access.CLOSED:
                yield int(self.stretches.way[stretch]), self.cause(stretch)

    def cause(self, stretch: int) -> str:
        """The tag that keeps a stretch from being open."""
        stretches = self.stretches
        passages: list[Passage] = [
            self.rules.way_passages(stretches.way[stretch])[stretches.direction[stretch]]
        ]
        for node in stretches.node_at[[stretches.tail[stretch], stretches.head[stretch]]]:
            if node != NO_NODE:
                passages += self.rules.node_passages(node)
        return max(passages, key=lambda each: each.access).cause

    @cached_property
    def _least_closed(self) -> Edges:
        return least_closed(self.stretches)


class Router:
    """A vehicle is given by its profile, or by its gross weight as `as_profile` reads that."""

    def __init__(
        self, roads: Roads, sites: Points, speeds: Mapping[str, float], limits: Sequence[RoadLimit]
    ) -> None:
        self.roads = roads
        self.sites = sites
        self.limits = limits
        self.nearest = nearest_joins(roads, sites)
        self._speeds = speeds
        self._layers: dict[Profile, Layer] = {}
        self._by_rules: dict[bytes, Layer] = {}

    def layer(self, vehicle: Profile | float) -> Layer:
        profile = as_profile(vehicle)
        if profile not in self._layers:
            rules = RoadRules(self.roads, profile, self.limits)
            if (key := rules.key) not in self._by_rules:
                joins = suitable_joins(rules, self.sites, self.nearest)
                self._by_rules[key] = Layer(rules, joins, self._speeds)
            self._layers[profile] = self._by_rules[key]
        return self._layers[profile]

    def matrices(
        self, vehicle: Profile | float, progress: tuple[int, int] = (0, 1)
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Kilometres and seconds between the sites, infinite where there is no way.

        `progress` says which of how many such calls this is.
        """
        sites = np.arange(len(self.sites))
        km, seconds = self.between(vehicle, sites, sites, progress=progress)
        same_place = (self.sites[:, None] == self.sites).all(axis=2)
        km[same_place] = 0
        seconds[same_place] = 0
        return km, seconds

    def between(
        self,
        vehicle: Profile | float,
        roots: NDArray[np.intp],
        others: NDArray[np.intp],
        inward: bool = False,
        progress: tuple[int, int] = (0, 1),
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """A row for each of `roots`: the ways from it, or with `inward` the ways to it."""
        layer = self.layer(vehicle)
        call, calls = progress
        metres, seconds = np.zeros((2, len(roots), len(others)))
        batch = max(1, _NODES_A_BATCH // layer.graph.edges.size)
        for first in range(0, len(roots), batch):
            effort.report("Finding the ways by road", (call + first / len(roots)) / calls)
            rows = slice(first, first + batch)
            metres[rows], seconds[rows] = layer.graph.search(roots[rows], others, inward)
        approach = layer.joins.off_road[roots, None] + layer.joins.off_road[others]
        return (metres + approach) / 1000, seconds + approach * 3.6 / APPROACH_SPEED

    def path(self, vehicle: Profile | float, origin: int, goal: int) -> Points:
        """Longitudes and latitudes from one site to another. A straight line if there is no way."""
        lines = self.layer(vehicle).lines(origin, goal)
        return np.concatenate([self.sites[[origin]], *lines, self.sites[[goal]]])
