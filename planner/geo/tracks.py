"""Journeys as GPX, for satnavs."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from planner.files.disk import write_bytes
from planner.geo.coordinates import Points


class Journey(NamedTuple):
    """One vehicle's stops and the ways between them, for a GPS device."""

    name: str
    stops: Sequence[tuple[Points, str, str]]
    """Each one's point and name, and what is done there."""
    legs: Sequence[Points]


def write_journeys(path: Path, journeys: Iterable[Journey]) -> None:
    """For each, a route of its stops and a track of the way between them."""
    from gpxpy import gpx

    document = gpx.GPX()
    document.creator = "Planner"
    for journey in journeys:
        route = gpx.GPXRoute(journey.name)
        track = gpx.GPXTrack(journey.name)
        for point, name, what in journey.stops:
            longitude, latitude = point.tolist()
            route.points.append(gpx.GPXRoutePoint(latitude, longitude, name=name, description=what))
        for leg in journey.legs:
            points = [gpx.GPXTrackPoint(y, x) for x, y in leg.round(7).tolist()]
            track.segments.append(gpx.GPXTrackSegment(points))
        document.routes.append(route)
        document.tracks.append(track)
    write_bytes(path, document.to_xml().encode())
