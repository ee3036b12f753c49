"""Where a fleet's sites are and how far apart, for any kind with the tables of `geo.tables`."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from planner.files.errors import InputError
from planner.files.validation import BadCell
from planner.files.words import time_of_day
from planner.geo import travel
from planner.geo.coordinates import Points, kept_together, mercator_scale, schematic, to_mercator
from planner.geo.profile import Profile
from planner.geo.roads import CREDIT
from planner.geo.tables import bad_places, point_of
from planner.problems.common.findings import Finding, Link
from planner.problems.common.road_data import roads_of
from planner.problems.common.road_findings import hub_and_cut_off, road_findings, unused_limits
from planner.problems.common.road_lines import road_lines
from planner.reports.sketch import Line, Mark, Sketch

MAX_SITES = 3_000


def travel_mode(data: Any) -> str:
    if data.settings.travel != "auto":
        return str(data.settings.travel)
    return "matrix" if data.distances else "roads" if data.network else "straight"


def on_globe(data: Any) -> bool:
    """Whether places are given by latitude and longitude, and not by X and Y."""
    placed = next((site for site in data.sites if (site.latitude, site.x) != (None, None)), None)
    return placed.latitude is not None if placed else bool(data.network)


class Places:
    """The sites of a fleet, and the drives between them for each of its vehicles."""

    def __init__(self, data: Any, vehicles: frozenset[Profile]) -> None:
        """There is at least one vehicle."""
        self.vehicles = vehicles
        self._names = [site.name for site in data.sites]
        self.on_globe = on_globe(data)
        self.mode = travel_mode(data)
        self.roads = roads_of(data) if self.on_globe else None
        given = [point_of(site, self.on_globe) for site in data.sites]
        self.located = None not in given
        self.points: Points = np.array([point or (np.nan, np.nan) for point in given]).reshape(
            -1, 2
        )
        self._limits = data.road_limits
        self.travel = self._travel(data)

    def _travel(self, data: Any) -> travel.Travel:
        settings = data.settings
        if self.mode == "roads" and self.roads and data.sites:
            given = tuple(map(tuple, self.points.tolist()))
            return travel.by_road(self.roads, given, self.vehicles, data.speeds, data.road_limits)
        straight = travel.straight(self.points, self.on_globe, settings.detour, settings.speed)
        if self.mode != "matrix":
            return straight
        return travel.tabled(self._names, data.distances, straight, settings.speed)

    @property
    def has_shortcuts(self) -> bool:
        """Whether a drive by way of a third site can be quicker than the direct one."""
        if router := self.travel.router:
            return any(router.layer(vehicle).graph.has_shortcuts for vehicle in self.vehicles)
        return self.mode == "matrix"

    def roads_have(self, limit: str) -> bool:
        """Whether travel is by roads of which some have a `max_tonnes`, or a `max_height`."""
        router = self.travel.router
        return bool(router and router.layer(max(self.vehicles)).rules.has_any(limit))

    def road_findings(self) -> Iterator[Finding]:
        if router := self.travel.router:
            sites = [Link("sites", name) for name in self._names]
            hub, is_cut_off = hub_and_cut_off(self.travel.seconds)
            yield from road_findings(router, self.vehicles, sites, hub, is_cut_off)
        yield from unused_limits(router, self._limits)

    @cached_property
    def drawn(self) -> Points:
        """The sites on the plane of the map. Without coordinates, they are laid out by distance."""
        if not self.located:
            return schematic(1000 * self.travel.km[0])
        return to_mercator(kept_together(self.points)) if self.on_globe else self.points

    def path(self, vehicle: Profile, origin: int, goal: int) -> Points:
        """In the sites' own coordinates."""
        router = self.travel.router
        return router.path(vehicle, origin, goal) if router else self.points[[origin, goal]]

    def drawn_path(self, vehicle: Profile, origin: int, goal: int) -> Points:
        if self.travel.router:
            return to_mercator(self.path(vehicle, origin, goal))
        return self.drawn[[origin, goal]]

    def coordinates(self, site: int) -> str:
        x, y = self.points[site]
        return (
            "" if np.isnan(x) else f"{y:.5f}, {x:.5f}" if self.on_globe else f"X {x:.0f}, Y {y:.0f}"
        )

    def require_globe(self, gpx: Path) -> None:
        if not (self.on_globe and self.located):
            raise InputError("GPX needs a Latitude and a Longitude for every site.", gpx)

    def sketch(self, lines: Sequence[Line], marks: Sequence[Mark]) -> Sketch:
        """On the roads, if there are any."""
        if not self.located:
            return Sketch(lines, marks, credit="Laid out by distance, as there are no coordinates")
        if not self.on_globe:
            return Sketch(lines, marks)
        roads = self.roads
        scale = mercator_scale(float((roads.drawn if roads else self.drawn)[:, 1].mean()))
        ground = road_lines(roads, self._limits, max(self.vehicles)) if roads else ()
        return Sketch(lines, marks, ground, scale, CREDIT if roads and roads.is_from_osm else "")


def bad_travel(data: Any, mode: str) -> Iterator[BadCell]:
    """Coordinates, roads and distances that do not serve that way of travel."""
    needed = mode in ("straight", "roads")
    yield from bad_places("sites", data.sites, on_globe(data), needed, roads_of(data))
    if len(data.sites) > MAX_SITES:
        yield BadCell(
            "sites", MAX_SITES, "name", f"A project can have at most {MAX_SITES:,} sites."
        )
    if mode == "roads" and not data.network:
        yield BadCell(
            "settings", 0, "travel", "There are no roads. Load some, or choose another way."
        )
    elif mode == "roads" and not on_globe(data):
        yield BadCell(
            "settings", 0, "travel", "Roads need sites with Latitude and Longitude, not X and Y."
        )
    seen: dict[tuple[str, str, str], float] = {}
    for index, row in enumerate(data.distances):
        if row.km is None and row.minutes is None:
            yield BadCell("distances", index, "km", "Give Km or Minutes.")
        for column, value in (("km", row.km), ("minutes", row.minutes)):
            if (
                value is not None
                and (earlier := seen.setdefault((row.origin, row.goal, column), value)) != value
            ):
                yield BadCell(
                    "distances",
                    index,
                    column,
                    f"An earlier row gives {earlier:g} for the same pair.",
                )


def bad_spans(data: Any, *spans: tuple[str, str, str]) -> Iterator[BadCell]:
    """Each span is a table, and its columns for a first and a last time."""
    for table, first, last in spans:
        for index, row in enumerate(getattr(data, table)):
            begins = getattr(row, first)
            ends = getattr(row, last)
            if begins is not None and ends is not None and ends < begins:
                message = (
                    f"It ends at {time_of_day(ends)}, before it begins at {time_of_day(begins)}. "
                    "Write afternoon times like 16:00, and those after midnight like 26:00."
                )
                yield BadCell(table, index, last, message)
