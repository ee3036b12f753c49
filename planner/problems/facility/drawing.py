"""A region and its plan as a sketch."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from planner.arrays import Indices
from planner.files.edits import with_data
from planner.files.errors import InputError
from planner.files.memo import last_results
from planner.geo.coordinates import EARTH_RADIUS, Points, eastward, mercator_scale, to_mercator
from planner.geo.layers import Layer
from planner.geo.roads import CREDIT, Roads
from planner.geo.tables import RoadLimit
from planner.problems.common.road_lines import road_lines
from planner.problems.facility.model import Outline, RegionProject
from planner.problems.facility.places import on_globe
from planner.problems.facility.reading import Reading
from planner.reports.sketch import INKS, Dots, Line, Mark, Sketch, joined

PLAIN = "#8D95A1"
UNSERVED = "#E0202A"
MAX_LINES = 4000
MAX_OUTLINE_POINTS = 200_000
_SIZES = 6
_PALETTE = tuple(ink for ink in INKS if ink != "#D55E00")
"""Without the one that is like the red of unserved demand."""


def with_outline(project: RegionProject, layer: Layer) -> RegionProject:
    if not layer.lines:
        raise InputError("It has only points. An outline needs polygons or lines.", layer.path)
    if project.data.demand and layer.on_globe != on_globe(project.data):
        message = "One of it and the demand is in degrees, and the other in X and Y."
        raise InputError(message, layer.path)
    step = sum(map(len, layer.lines)) // MAX_OUTLINE_POINTS + 1
    thinned = (np.concatenate([line[:-1:step], line[-1:]]).round(5) for line in layer.lines)
    lines = (Outline(" ".join(map(repr, line.ravel().tolist()))) for line in thinned)
    return with_data(project, outlines=tuple(lines))


class Drawing:
    """One period of a plan."""

    def __init__(self, reading: Reading, period: int) -> None:
        self.reading = reading
        self.period = period
        case = reading.case
        places = case.places
        data = case.data
        self.points, listed = places.drawn()
        self.sites = np.concatenate([listed, places.to_plane(reading.spots[len(listed) :])])
        self.open = np.flatnonzero(reading.open[period])
        self._ink = self._inks()
        self._now = np.flatnonzero(reading.period == period)
        middle = float(np.median(self.points[:, 1])) if len(self.points) else 0
        scale = mercator_scale(middle) if places.on_globe else 1 / places.zoom
        ground = _ground(
            data.outlines, places.roads, data.road_limits, places.on_globe, places.across_date_line
        )
        if not places.on_globe and places.zoom != 1:
            ground = tuple(replace(line, points=line.points * places.zoom) for line in ground)
        self.sketch = Sketch(
            [*self._reach(), *(self.trips(self.open, 0.7) if len(self._now) <= MAX_LINES else ())],
            list(self._marks()),
            ground if places.located else (),
            scale * places.located,
            " · ".join(filter(None, (data.settings.credit, CREDIT if places.roads else ""))),
            list(self._dots()),
        )

    def ink(self, site: int) -> str:
        return _PALETTE[self._ink[site]] if self._ink[site] >= 0 else PLAIN

    def trips(self, sites: Indices, width: float) -> Iterator[Line]:
        reading = self.reading
        now = self._now[np.isin(reading.site[self._now], sites)][:MAX_LINES]
        for ink, colour in enumerate(_PALETTE):
            if len(trips := now[self._ink[reading.site[now]] == ink]):
                ends = self.points[reading.point[trips]], self.sites[reading.site[trips]]
                points = np.stack([*ends, np.full((len(trips), 2), np.nan)], axis=1)
                yield Line(points.reshape(-1, 2), colour, width)

    def _inks(self) -> Indices:
        """Each open site takes the colour whose nearest use is furthest away."""
        inks = np.full(len(self.sites), -1)
        sites = np.flatnonzero(self.reading.open.any(axis=0))
        nearest = np.full((len(_PALETTE), len(sites)), np.inf)
        for k, site in enumerate(sites):
            ink = inks[site] = nearest[:, k].argmax()
            apart = np.linalg.norm(self.sites[sites] - self.sites[site], axis=1)
            nearest[ink] = np.minimum(nearest[ink], apart)
        return inks

    def _marks(self) -> Iterator[Mark]:
        case = self.reading.case
        names = self.reading.names
        places = self.sites.tolist()
        statuses = [site.status for site in case.data.sites] + [""] * len(names)
        shapes = {"existing": "house", "required": "square"}
        for site in self.open.tolist():
            shape = shapes.get(statuses[site], "triangle")
            yield Mark(places[site][0], places[site][1], shape, self.ink(site), names[site])
        for site in np.flatnonzero(~self.reading.open[self.period]).tolist():
            status = statuses[site]
            x, y = places[site]
            if status in shapes:
                yield Mark(x, y, shapes[status], PLAIN, names[site])
            elif not case.anywhere:
                colour = UNSERVED if status == "forbidden" else PLAIN
                yield Mark(x, y, "square", colour, names[site], minor=True)

    def _dots(self) -> Iterator[Dots]:
        reading = self.reading
        case = self.reading.case
        weights = case.weights[self.period]
        colours = (*_PALETTE, PLAIN, UNSERVED)
        ink = np.full(len(weights), len(_PALETTE) + bool(len(self.open)))
        near = self._now[reading.distance[self._now] <= min(case.radius, case.limit)]
        near = near[np.argsort(reading.share[near])]
        ink[reading.point[near]] = self._ink[reading.site[near]]
        widest = float(np.clip(260 / np.sqrt(len(weights) + 1), 2.5, 15))
        even = not len(weights) or not np.ptp(weights)
        rank = np.ceil(
            np.sqrt(weights / (weights.max(initial=0) or 1)) * (_SIZES / 3 if even else _SIZES)
        )
        for size in range(_SIZES, -1, -1):
            for number in np.unique(ink[rank == size]):
                points = self.points[(rank == size) & (ink == number)]
                yield Dots(points, colours[number], 2 + (widest - 2) * size / _SIZES)

    def _reach(self) -> Iterator[Line]:
        """Only straight travel has a reach that can be drawn."""
        case = self.reading.case
        places = self.reading.case.places
        radius = min(case.radius, case.limit)
        if places.mode != "straight" or np.isinf(radius) or not 0 < len(self.open) <= 300:
            return
        angles = np.linspace(0, 2 * np.pi, 73)
        ring = np.column_stack([np.cos(angles), np.sin(angles)])
        ring /= np.linalg.norm(ring, places.power, axis=1, keepdims=True)
        rings = [
            _circle(spot, radius, angles)
            if places.on_globe
            else spot + ring * (radius**0.5 if places.metric == "squared" else radius)
            for spot in self.reading.spots[self.open]
        ]
        yield Line(places.to_plane(joined(rings)), PLAIN, 0.8, dashed=True)


def _circle(spot: Points, km: float, bearings: Points) -> Points:
    """The points at that distance on the globe, by the spherical law of cosines."""
    east, north = np.radians(spot)
    arc = 1000 * km / EARTH_RADIUS
    rise = np.sin(north) * np.cos(arc) + np.cos(north) * np.sin(arc) * np.cos(bearings)
    turn = np.arctan2(
        np.sin(bearings) * np.sin(arc) * np.cos(north), np.cos(arc) - np.sin(north) * rise
    )
    return np.column_stack([np.degrees(east + turn), np.degrees(np.arcsin(rise.clip(-1, 1)))])


@last_results
def _ground(
    outlines: Sequence[Outline],
    roads: Roads | None,
    limits: Sequence[RoadLimit],
    globe: bool,
    across_date_line: bool,
) -> tuple[Line, ...]:
    lines = [np.array(line.points.split(), float).reshape(-1, 2) for line in outlines]
    if across_date_line:
        # A line moves whole, or one that crosses Greenwich would be torn across the map.
        lines = [eastward(line) if (line[:, 0] < 0).all() else line for line in lines]
    points = joined(lines)
    drawn = (Line(to_mercator(points) if globe else points, "#A0A7B1", 1.2),) if outlines else ()
    return (*drawn, *(road_lines(roads, limits) if roads else ()))
