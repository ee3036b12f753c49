"""Straight lengths between coordinates, with TSPLIB's rules (Reinelt, 1991)."""

import numpy as np

from planner.geo.coordinates import Points, metres_between

TSPLIB_PI = 3.141592
TSPLIB_RADIUS = 6378.388
"""Of the Earth, in kilometres."""


def geo_degrees(points: Points) -> Points:
    """TSPLIB writes 12 degrees and 30 minutes as 12.30."""
    degrees = np.trunc(points)
    return np.asarray(degrees + 5 * (points - degrees) / 3)


def geo_coordinates(degrees: Points) -> Points:
    """The inverse of `geo_degrees`."""
    integer = np.trunc(degrees)
    return np.asarray(integer + (degrees - integer) * 3 / 5)


def geo_radians(points: Points) -> Points:
    """With TSPLIB's short π, on which its published optima depend."""
    return TSPLIB_PI * geo_degrees(points) / 180


def straight(one: Points, other: Points, metric: str, rounding: str) -> Points:
    """The arrays broadcast, with X, Y and Z last. The metric "globe" gives kilometres."""
    if metric == "geo":
        return _geo(geo_radians(one), geo_radians(other))
    if metric == "globe":
        return _rounded(metres_between(one[..., :2], other[..., :2], True) / 1000, rounding)
    apart = np.abs(one - other)
    if metric == "rectilinear":
        return _rounded(apart.sum(axis=-1), rounding)
    if metric == "maximum":
        return _rounded(apart.max(axis=-1), rounding)
    squares = (apart**2).sum(axis=-1)
    if metric == "att":
        return np.asarray(np.ceil(np.sqrt(squares / 10)))
    return _rounded(np.sqrt(squares), rounding)


def _geo(one: Points, other: Points) -> Points:
    across = np.cos(one[..., 1] - other[..., 1])
    apart = np.cos(one[..., 0] - other[..., 0])
    together = np.cos(one[..., 0] + other[..., 0])
    cosine = ((1 + across) * apart - (1 - across) * together) / 2
    return np.asarray(np.floor(TSPLIB_RADIUS * np.arccos(cosine.clip(-1, 1)) + 1))


def _rounded(lengths: Points, rounding: str) -> Points:
    if rounding == "none":
        return lengths
    if rounding == "ceiling":
        return np.ceil(lengths)
    return np.floor(lengths + 0.5 * (rounding == "nearest"))
