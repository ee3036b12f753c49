"""Straight lengths between coordinates, with TSPLIB's rules (Reinelt, 1991)."""

import numpy as np

from planner.geo.coordinates import Points, metres_between

TSPLIB_PI = 3.141592
TSPLIB_RADIUS = 6378.388


def geo_degrees(points: Points) -> Points:
    """TSPLIB writes 12 degrees and 30 minutes as 12.30."""
    whole = np.trunc(points)
    return np.asarray(whole + 5 * (points - whole) / 3)


def straight(one: Points, other: Points, metric: str, rounding: str) -> Points:
    """The arrays broadcast, with X, Y and Z last. The metric "globe" gives kilometres."""
    if metric == "geo":
        return _geo(*(TSPLIB_PI * geo_degrees(each) / 180 for each in (one, other)))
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
    apart, together = (np.cos(one[..., 0] + sign * other[..., 0]) for sign in (-1, 1))
    cosine = ((1 + across) * apart - (1 - across) * together) / 2
    return np.asarray(np.floor(TSPLIB_RADIUS * np.arccos(cosine.clip(-1, 1)) + 1))


def _rounded(lengths: Points, rounding: str) -> Points:
    if rounding == "none":
        return lengths
    if rounding == "ceiling":
        return np.ceil(lengths)
    return np.floor(lengths + 0.5 * (rounding == "nearest"))
