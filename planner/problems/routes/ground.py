"""The drives between a fleet's sites, which can also be along its streets or in plain units."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.files.words import listing
from planner.geo import travel
from planner.geo.coordinates import Points, metres_between
from planner.geo.profile import LIGHT_LORRY, Profile, goods_vehicle
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.common.places import Places, travel_mode
from planner.problems.routes.model import Round
from planner.reports.sketch import Line, Mark, Sketch

_ROUNDINGS = {
    "none": lambda km: km,
    "nearest": lambda km: np.floor(km + 0.5),
    "floor": lambda km: np.floor(km + 1e-9),
    "tenth": lambda km: np.floor(10 * km + 1e-9) / 10,
}


def mode_of(data: Round) -> str:
    return "streets" if data.streets and data.settings.travel == "auto" else travel_mode(data)


def _largest(profiles: list[Profile]) -> Profile:
    """As heavy as the heaviest, and as high as the highest."""
    return goods_vehicle(
        max((profile.tonnes for profile in profiles), default=None),
        max((profile.height for profile in profiles), default=None),
    )


class Ground(Places):
    """The whole fleet shares one matrix, so by road it keeps to what its largest can use."""

    def __init__(self, data: Round) -> None:
        settings = data.settings
        self.plain = settings.units == "plain"
        self.speed = 60 if self.plain else settings.speed
        self.index = {site.name: k for k, site in enumerate(data.sites)}
        self._fleet = data.vehicles
        self._profiles = [goods_vehicle(row.gross, row.height) for row in data.vehicles]
        self._largest = _largest(self._profiles)
        super().__init__(data, frozenset([self._largest]))
        self.km = self.travel.km[0]
        self.minutes = self.travel.seconds[0] / 60
        self.metric = self.mode == "streets" or (
            self.mode == "straight" and settings.rounding == "none"
        )
        """Whether no detour can be quicker than the direct drive."""

    def _travel(self, data: Round) -> travel.Travel:
        """It also settles the mode and the streets' lengths."""
        settings = data.settings
        self.mode = mode_of(data)
        one = self.points[:, None]
        other = self.points[None]
        factor = 1 if self.plain else settings.detour / 1000
        straight = _ROUNDINGS[settings.rounding](metres_between(one, other, self.on_globe) * factor)
        straight[np.isnan(straight)] = np.inf
        np.fill_diagonal(straight, 0)
        self.lengths = [
            float(straight[self.index[s.one], self.index[s.other]]) if s.km is None else s.km
            for s in data.streets
        ]
        if self.mode == "roads":
            return super()._travel(data)
        km = self._along_streets(data) if self.mode == "streets" else straight
        direct = travel.Travel(km[None], km[None] * 3600 / self.speed)
        if self.mode != "matrix":
            return direct
        return travel.tabled(list(self.index), data.distances, direct, self.speed)

    def road_findings(self) -> Iterator[Finding]:
        yield from super().road_findings()
        router = self.travel.router
        if router is None:
            return
        links = (Link("vehicles"),)
        unweighed = [row.name for row in self._fleet if not row.gross]
        if unweighed and self.roads_have("max_tonnes"):
            text = (
                f"Gross weight is blank for {listing(unweighed)}, so a lorry of "
                f"{LIGHT_LORRY.tonnes:g} t is assumed for the limits of roads. Fill it in."
            )
            yield Finding(Level.WARNING, text, links=links)
        unmeasured = [row.name for row in self._fleet if not row.height]
        if unmeasured and self.roads_have("max_height"):
            text = (
                f"Height is blank for {listing(unmeasured)}. "
                f"The routes allow for a height of {self._largest.height:g} m."
            )
            yield Finding(Level.NOTE, text, links=links)
        shared = router.layer(self._largest)
        if any(router.layer(profile) is not shared for profile in set(self._profiles)):
            text = (
                f"All vehicles keep to the roads that suit {self._largest.tonnes:g} t and "
                f"{self._largest.height:g} m, though the smaller ones could use others."
            )
            yield Finding(Level.NOTE, text, links=links)

    def _along_streets(self, data: Round) -> Points:
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        direct = np.full((len(self.index),) * 2, np.inf)
        for street, km in zip(data.streets, self.lengths, strict=True):
            ends = self.index[street.one], self.index[street.other]
            for way in (ends, ends[::-1])[: 2 - street.one_way]:
                direct[way] = min(direct[way], km)
        graph = csgraph_from_dense(direct, null_value=np.inf)
        shortest, self._before = dijkstra(graph, return_predecessors=True)
        return np.asarray(shortest)

    def _passed(self, origin: int, goal: int) -> list[int]:
        sites = [goal]
        while self.mode == "streets" and (site := self._before[origin, sites[-1]]) >= 0:
            sites.append(int(site))
        return sites[::-1] if len(sites) > 1 else [origin, goal]

    def way(self, origin: int, goal: int) -> Points:
        """In the sites' own coordinates."""
        if self.travel.router:
            return self.path(self._largest, origin, goal)
        return self.points[self._passed(origin, goal)]

    def drawn_way(self, origin: int, goal: int) -> Points:
        if self.travel.router:
            return self.drawn_path(self._largest, origin, goal)
        return self.drawn[self._passed(origin, goal)]

    def picture(self, lines: list[Line], marks: list[Mark], streets: list[Line]) -> Sketch:
        sketch = self.sketch(lines, marks)
        sketch = replace(sketch, ground=(*sketch.ground, *streets)) if streets else sketch
        return replace(sketch, metres_a_unit=0, least_span=1) if self.plain else sketch

    def length(self, km: float) -> str:
        return f"{km:,.2f}".removesuffix(".00") if self.plain else f"{km:,.1f} km"
