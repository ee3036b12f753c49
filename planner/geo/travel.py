"""Distances and times between sites: in straight lines, from a table, or by road."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from planner.geo.coordinates import Points, metres_between
from planner.geo.profile import LIGHT_LORRY, Profile, as_profile
from planner.geo.roads import TRUCK_SPEEDS, Roads
from planner.geo.tables import Distance, RoadLimit, RoadSpeed

if TYPE_CHECKING:
    from planner.geo.routing import Router


@dataclass(frozen=True)
class Travel:
    """Matrices by layer, origin and goal, infinite where there is no way.

    Trucks that can use the same roads share a layer.
    """

    km: NDArray[np.float64]
    seconds: NDArray[np.float64]
    layers: dict[Profile, int] | None = None
    router: "Router | None" = None
    estimated: NDArray[np.bool_] | None = None
    """The pairs that a table lacked."""

    def layer(self, vehicle: Profile) -> int:
        return self.layers[vehicle] if self.layers else 0


def straight(points: Points, on_globe: bool, detour: float, speed: float) -> Travel:
    """A site with no coordinates, given as NaN, cannot be reached."""
    km = metres_between(points[:, None], points[None], on_globe) * detour / 1000
    km[np.isnan(km)] = np.inf
    np.fill_diagonal(km, 0)
    return Travel(km[None], km[None] * 3600 / speed)


def tabled(
    names: Sequence[str], rows: Sequence[Distance], otherwise: Travel, speed: float
) -> Travel:
    """A missing figure is taken from the other one, or else the way back, or else `otherwise`."""
    index = {name: k for k, name in enumerate(names)}
    km, minutes = np.full((2, len(names), len(names)), np.nan)
    for row in rows:
        for matrix, value in ((km, row.km), (minutes, row.minutes)):
            if value is not None:
                matrix[index[row.origin], index[row.goal]] = value
    km_by_time = minutes * speed / 60
    minutes_by_length = km * 60 / speed
    km = _filled(km, km_by_time)
    minutes = _filled(minutes, minutes_by_length)
    km = _filled(km, km.T)
    minutes = _filled(minutes, minutes.T)
    for matrix in (km, minutes):
        np.fill_diagonal(matrix, 0)
    seconds = _filled(minutes * 60, otherwise.seconds[0])
    return Travel(_filled(km, otherwise.km[0])[None], seconds[None], estimated=np.isnan(km))


def _filled(matrix: NDArray[np.float64], other: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(np.isnan(matrix), other, matrix)


@lru_cache(maxsize=3)
def by_road(
    roads: Roads,
    points: tuple[tuple[float, float], ...],
    vehicles: frozenset[Profile | float],
    speeds: tuple[RoadSpeed, ...],
    limits: tuple[RoadLimit, ...],
) -> Travel:
    """Remembered, so that an edit which touches none of these costs no new search."""
    router = router_for(roads, np.array(points).reshape(-1, 2), speeds, limits)
    profiles = sorted(map(as_profile, vehicles)) or [LIGHT_LORRY]
    typical = {router.layer(profile): profile for profile in profiles}
    matrices = [
        router.matrices(profile, (call, len(typical)))
        for call, profile in enumerate(typical.values())
    ]
    return Travel(
        km=np.stack([km for km, _ in matrices]),
        seconds=np.stack([seconds for _, seconds in matrices]),
        layers={profile: list(typical).index(router.layer(profile)) for profile in profiles},
        router=router,
    )


def router_for(
    roads: Roads, points: Points, speeds: Sequence[RoadSpeed], limits: Sequence[RoadLimit]
) -> "Router":
    from planner.geo.routing import Router

    own_speeds = {row.road_class: row.speed for row in speeds if row.speed}
    return Router(roads, points, {**TRUCK_SPEEDS, **own_speeds}, limits)
