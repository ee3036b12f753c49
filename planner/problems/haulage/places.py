"""Where a haulier's sites are, and how far apart."""

from functools import cached_property

import numpy as np

from planner.files.memo import last_results
from planner.geo import travel
from planner.geo.coordinates import Points, schematic, to_mercator
from planner.geo.tables import point_of
from planner.problems.haulage.model import Haulage
from planner.problems.road_data import roads_of


def travel_mode(data: Haulage) -> str:
    if data.settings.travel != "auto":
        return data.settings.travel
    return "matrix" if data.distances else "roads" if data.network else "straight"


def on_globe(data: Haulage) -> bool:
    """Whether places are given by latitude and longitude, and not by X and Y."""
    placed = next((site for site in data.sites if (site.latitude, site.x) != (None, None)), None)
    return placed.latitude is not None if placed else bool(data.network)


class Places:
    def __init__(self, data: Haulage) -> None:
        self.on_globe, self.mode = on_globe(data), travel_mode(data)
        self.roads = roads_of(data) if self.on_globe else None
        given = [point_of(site, self.on_globe) for site in data.sites]
        self.located = None not in given
        self.points: Points = np.array([point or (np.nan, np.nan) for point in given]).reshape(
            -1, 2
        )
        settings = data.settings
        if self.mode == "roads" and self.roads and data.sites:
            weights = frozenset(truck.gross or 0 for truck in data.trucks)
            self.travel = travel.by_road(
                self.roads, tuple(given), weights, data.speeds, data.road_limits
            )
            return
        self.travel = travel.straight(self.points, self.on_globe, settings.detour, settings.speed)
        if self.mode == "matrix":
            names = [site.name for site in data.sites]
            self.travel = travel.tabled(names, data.distances, self.travel, settings.speed)

    @cached_property
    def drawn(self) -> Points:
        """The sites on the plane of the map. Without coordinates, they are laid out by distance."""
        if not self.located:
            return schematic(1000 * self.travel.km[0])
        return to_mercator(self.points) if self.on_globe else self.points

    def path(self, tonnes: float, origin: int, goal: int) -> Points:
        """In the sites' own coordinates."""
        router = self.travel.router
        return router.path(tonnes, origin, goal) if router else self.points[[origin, goal]]

    def drawn_path(self, tonnes: float, origin: int, goal: int) -> Points:
        return (
            to_mercator(self.path(tonnes, origin, goal))
            if self.travel.router
            else self.drawn[[origin, goal]]
        )

    def coordinates(self, site: int) -> str:
        x, y = self.points[site]
        return (
            "" if np.isnan(x) else f"{y:.5f}, {x:.5f}" if self.on_globe else f"X {x:.0f}, Y {y:.0f}"
        )


@last_results
def places_of(data: Haulage) -> Places:
    return Places(data)
