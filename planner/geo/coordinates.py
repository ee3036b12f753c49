"""Points on a plane or on the globe. A point is (x, y) in metres, or (longitude, latitude)."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

EARTH_RADIUS = 6_371_008.8
MERCATOR_RADIUS = 6_378_137.0
_LAST_LATITUDE = 85.05
FAR = 200_000
"""Metres from the rest at which a point is suspect."""


def metres_between(one: Points, other: Points, on_globe: bool) -> NDArray[np.float64]:
    """Straight or great-circle distances. The arrays broadcast, with coordinates last."""
    if not on_globe:
        return np.asarray(np.linalg.norm(one - other, axis=-1))
    one = np.radians(one)
    other = np.radians(other)
    halves = np.sin((one - other) / 2) ** 2
    chord = halves[..., 1] + np.cos(one[..., 1]) * np.cos(other[..., 1]) * halves[..., 0]
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1))))


def could_be_degrees(points: Points) -> bool:
    """Rounding in a GIS leaves some longitudes a hair beyond 180."""
    return bool((np.abs(points) <= (180.001, 90)).all())


def straddle_date_line(points: Points) -> bool:
    """Whether the points lie on both sides of it, in a half of the globe. Blanks are ignored."""
    longitudes = points[np.isfinite(points[:, 0]), 0]
    return len(longitudes) > 1 and bool(0 < np.ptp(longitudes % 360) <= 180 < np.ptp(longitudes))


def eastward(points: Points) -> Points:
    """With longitudes from 0 to 360, so that neighbours across the date line stay neighbours."""
    return np.asarray(points + (points[..., :1] < 0) * np.array([360, 0]))


def within_date_line(points: Points) -> Points:
    """With longitudes from -180 to 180. Those that are so already do not change."""
    turns = np.where(np.abs(points[..., :1]) > 180, np.round(points[..., :1] / 360), 0)
    return np.asarray(points - turns * np.array([360, 0]))


def kept_together(points: Points) -> Points:
    """For drawing: `eastward` if the points straddle the date line."""
    return eastward(points) if straddle_date_line(points) else points


def medoid(points: Points, on_globe: bool) -> Points:
    """The point that is nearest to all the others, in a sample of many."""
    some = points[:: len(points) // 200 + 1]
    return np.asarray(some[metres_between(some[:, None], some[None], on_globe).sum(1).argmin()])


def to_mercator(points: Points) -> Points:
    """Onto the plane that web maps use."""
    latitude = np.radians(np.clip(points[..., 1], -_LAST_LATITUDE, _LAST_LATITUDE))
    angles = np.stack([np.radians(points[..., 0]), np.arcsinh(np.tan(latitude))], -1)
    return np.asarray(MERCATOR_RADIUS * angles)


def from_mercator(points: Points) -> Points:
    angles = points / MERCATOR_RADIUS
    angles[..., 1] = np.arctan(np.sinh(angles[..., 1]))
    return within_date_line(np.degrees(angles))


def mercator_scale(y: float) -> float:
    """The true metres in one unit of that plane."""
    return float(1 / np.cosh(y / MERCATOR_RADIUS))


def look_swapped(points: Points, centre: Points | None = None) -> list[int]:
    """The points that are far from the centre, and near it with their two numbers exchanged.

    With no centre, it is the middle one of the points themselves.
    """
    if centre is None:
        if len(points) < 3:
            return []
        centre = medoid(points, on_globe=True)
    as_given, swapped = (metres_between(each, centre, True) for each in (points, points[:, ::-1]))
    return list(map(int, np.flatnonzero((as_given > FAR) & (swapped < as_given / 4))))


def schematic(metres: NDArray[np.float64]) -> Points:
    """A drawing for places known only by some distances, by Torgerson's (1952) scaling."""
    from scipy.sparse.csgraph import shortest_path

    if len(metres) < 2:
        return np.zeros((len(metres), 2))
    whole = shortest_path(np.where(np.isfinite(metres), metres + 1, 0), directed=False)
    whole[np.isinf(whole)] = 2 * whole[np.isfinite(whole)].max() or 1000
    return scaled(whole)


def scaled(distances: NDArray[np.float64]) -> Points:
    """The points on a plane that keep all the distances best."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    return np.asarray(vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0)))
