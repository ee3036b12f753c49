"""Signs that coordinates are not what their columns say. Every test takes distinct points."""

import enum
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.geo.coordinates import (
    FAR,
    Points,
    could_be_degrees,
    kept_together,
    medoid,
    metres_between,
)

_SUSPECT_OFFSET = 0.6
_PLAIN_OFFSET = 1
_UNMISTAKABLE_OFFSET = 15
"""In widths of the points' bounding box, from 0, 0.

A plane of one's own begins near its origin, while on the globe that is open sea. Europe lies about
one width from it, and a county some fifty. Lower values catch more of Africa, and more planes.
"""
_LAST_INHABITED_LATITUDE = 75
_GRIDS = (
    # UTM and its like, whose eastings have six digits and whose northings have seven.
    ((100_000, 999_999), (1_000_000, 10_000_000)),
    # The Gauss-Krüger grids of northern Europe, whose eastings begin with the zone's number.
    ((1_200_000, 4_700_000), (5_200_000, 7_800_000)),
)
"""The range of eastings and of northings, where the two cannot be taken for each other."""
_GAP_IF_EXPLAINED = 3
_GAP = 5
_GAP_WITHOUT_UNIT = 20
"""A stray point is this many times as far from the middle as any of the rest is."""
_ENOUGH_POINTS = 6
_FAR_FROM_A_HANDFUL = 1_000_000
"""Metres. Among fewer than enough points a wide gap comes by chance, so it must be wider still."""
_NEARER_IF_MENDED = 4


class Space(enum.Enum):
    """What a table's coordinates are said to be."""

    GLOBE = enum.auto()
    METRES = enum.auto()
    ANY_UNIT = enum.auto()


class Slip(enum.Enum):
    """A mistake in typing a point. Making it once more undoes it."""

    SWAPPED = enum.auto()
    SIGN_OF_LONGITUDE = enum.auto()
    SIGN_OF_LATITUDE = enum.auto()

    def undone(self, points: Points) -> Points:
        if self is Slip.SWAPPED:
            return points[..., ::-1]
        return np.asarray(points * ((-1, 1) if self is Slip.SIGN_OF_LONGITUDE else (1, -1)))


@dataclass(frozen=True)
class Stray:
    """A point that is far from the rest, and the slip that would explain it, if one does."""

    index: int
    distance: float
    """From the middle of the rest, in metres or the plane's own unit."""
    slip: Slip | None


def fit_degrees(points: Points) -> bool:
    """With either axis as the longitude."""
    return could_be_degrees(points) or could_be_degrees(points[:, ::-1])


def plainly_degrees(points: Points) -> bool:
    """Whether X and Y are far more likely to be degrees than anything else."""
    if len(points) < 2 or not fit_degrees(points):
        return False
    if not (points % 1).any():
        return _offset(points) > _UNMISTAKABLE_OFFSET
    if _offset(kept_together(points)) > _PLAIN_OFFSET:
        return True
    # A row at 0, 0 or a swapped row must not hide that the rest are a small, distant region.
    rest = np.unique(np.sort(points[points.any(axis=1)], axis=1), axis=0)
    return len(rest) > 1 and _offset(rest) > _UNMISTAKABLE_OFFSET


def look_like_degrees(points: Points) -> bool:
    """Whether X and Y are like those of a region, or of the whole world."""
    if plainly_degrees(points):
        return True
    if len(points) < 2 or not (fit_degrees(points) and (points % 1).any()):
        return False
    return _offset(points) > _SUSPECT_OFFSET or any(
        np.ptp(across) > 180 and np.abs(up).max() < _LAST_INHABITED_LATITUDE
        for across, up in (points.T, points.T[::-1])
    )


def northing_first(points: Points) -> bool:
    """Whether most X look like northings and their Y like eastings, as surveyors write them."""
    x, y = points.T
    return any(
        2 * ((south <= x) & (x <= north) & (west <= y) & (y <= east)).sum() > len(points)
        for (west, east), (south, north) in _GRIDS
    )


def zero_is_blank(points: Points, space: Space) -> bool:
    """Whether a point at 0, 0 looks like what a program writes for an address it cannot find."""
    others = points[points.any(axis=1)]
    if len(others) == len(points):
        return False
    if not len(others):
        return space is Space.GLOBE
    nearest = metres_between(others, np.zeros(2), space is Space.GLOBE).min()
    return bool(nearest > FAR and (space is Space.GLOBE or _offset(others) > _PLAIN_OFFSET))


def strays(points: Points, space: Space) -> list[Stray]:
    """The few points that lie beyond a wide gap round the rest, the furthest first."""
    if space is Space.ANY_UNIT and len(points) and np.median(np.abs(points)) > FAR:
        space = Space.METRES  # Such numbers are those of a national grid.
    has_unit = space is not Space.ANY_UNIT
    if len(points) < (3 if has_unit else _ENOUGH_POINTS):
        return []
    on_globe = space is Space.GLOBE
    middle = medoid(points, on_globe)
    distances = metres_between(points, middle, on_globe)
    far = distances > (FAR if has_unit else 0)

    few = max(1, len(points) // 10)
    lone = far & _beyond_gap(distances, _GAP if has_unit else _GAP_WITHOUT_UNIT, few)
    if len(points) < _ENOUGH_POINTS:
        lone &= distances > _FAR_FROM_A_HANDFUL
    found = {int(k): Stray(int(k), distances[k], None) for k in np.flatnonzero(lone)}

    # A point that a slip explains is doubted sooner, and even as one of many.
    minority = (len(points) - 1) // 2
    suspect = far & _beyond_gap(distances, _GAP_IF_EXPLAINED, minority) if has_unit else lone
    indices = np.flatnonzero(suspect)
    nearest = distances[indices] / _NEARER_IF_MENDED
    for slip in Slip if on_globe else [Slip.SWAPPED]:
        mended = slip.undone(points[indices])
        then = metres_between(mended, middle, on_globe)
        if on_globe:
            then[np.abs(mended[:, 1]) > 90] = np.inf
        found |= {int(k): Stray(int(k), distances[k], slip) for k in indices[then < nearest]}
        nearest = np.minimum(nearest, then)
    return sorted(found.values(), key=lambda stray: -stray.distance)


def _offset(points: Points) -> float:
    """How far the points' bounding box is from 0, 0, in its own widths."""
    low = points.min(axis=0)
    high = points.max(axis=0)
    width = float((high - low).max())
    return float(np.linalg.norm(np.clip(0, low, high))) / width if width else np.inf


def _beyond_gap(distances: NDArray[np.float64], ratio: float, most: int) -> NDArray[np.bool_]:
    """Of the `most` longest distances, those after the first step up by `ratio`."""
    tail = np.sort(distances)[-most - 1 :]
    gaps = np.flatnonzero(tail[1:] > ratio * tail[:-1])
    return distances > (tail[gaps[0]] if len(gaps) else np.inf)
