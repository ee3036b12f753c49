"""A facility plan as a layer for a GIS."""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from planner.files.errors import InputError
from planner.geo.features import to_degrees
from planner.geo.layers import feature, write_features
from planner.problems.facility.model import RegionProject
from planner.problems.facility.reading import reading_of


def write_geojson(project: RegionProject, path: Path, parts: Collection[str]) -> list[str]:
    """A point for each open site and each demand point, and a line for each allocation."""
    reading = reading_of(project.data, project.plan)
    case = reading.case
    places = reading.case.places
    system = project.data.settings.projection
    if not places.located:
        raise InputError("GeoJSON needs coordinates for every point and site.", path)
    points, spots = (
        (to_degrees(each, system) if system and not places.on_globe else each).tolist()
        for each in (places.demand, reading.spots)
    )
    features = [
        feature(
            "Point",
            spots[site],
            kind="site",
            name=reading.names[site],
            period=period + 1,
            load=reading.loads[period, site],
            capacity=reading.capacity[site] if np.isfinite(reading.capacity[site]) else None,
        )
        for period, site in np.argwhere(reading.open).tolist()
    ]
    trips = reading.trips()
    main = {
        trip.point: reading.names[trip.site]
        for trip in sorted(trips, key=lambda trip: trip.share)
        if trip.period == 0
    }
    features += [
        feature(
            "Point",
            points[k],
            kind="demand",
            name=row.name,
            weight=row.weight,
            facility=main.get(k),
        )
        for k, row in enumerate(case.data.demand)
    ]
    features += [
        feature(
            "LineString",
            [points[point], spots[site]],
            kind="allocation",
            demand=case.data.demand[point].name,
            facility=reading.names[site],
            period=period + 1,
            share=share,
            distance=far if np.isfinite(far) else None,
        )
        for period, point, site, share, far in trips
    ]
    return write_features(path, features, places.on_globe or bool(system))
