"""Reaching every point with a given number of sites, by weighting those that are left out.

It follows the vertex weighting search of Zhang, Lü, Su, Li, Fang and Ma (2020).
"""

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.search.trips import NONE, Trips
from planner.search.compiled import Flags, Ints, Longs, Struct, kernel
from planner.search.compiled.containers import Bag, empty_bag
from planner.search.compiled.rng import Rng

MAX_TRIED = 40


class Cover(Struct):
    trips: Trips
    movable: Flags
    opened: Bag
    bare: Bag
    """The points that no open site reaches."""
    reached_by: Ints
    site_sum: Longs
    """Of the open sites that reach a point, and so the site itself if there is one."""
    weight: Longs
    worth: Longs
    """The weight that an open site alone reaches, or the bare weight that a closed one would."""
    regained: Longs
    moved_at: Longs
    step: int = 1

    def _spread(self, point: int, change: int, but: int) -> None:
        lists = self.trips.sites
        for trip in lists.span(point):
            self.worth[lists.items[trip]] += change * (lists.items[trip] != but)

    def flip(self, site: int) -> None:
        trips, sign = self.trips, 1 if self.opened.position[site] == NONE else -1
        self.opened.put(site, sign > 0)
        self.moved_at[site] = self.step
        for k in trips.to_site.span(site):
            point = trips.point[trips.to_site.items[k]]
            others = self.reached_by[point] - (sign < 0)
            if others == 0:
                self._spread(point, -sign * self.weight[point], site)
                self.bare.put(point, sign < 0)
            elif others == 1:
                self.worth[self.site_sum[point] - site * (sign < 0)] -= sign * self.weight[point]
            self.reached_by[point] += sign
            self.site_sum[point] += sign * site

    def swap_for(self, point: int, rng: Rng) -> None:
        """The best swap that reaches a point, of sites that were not moved just now."""
        trips, closing, opening, best, age = self.trips, NONE, NONE, 0, 0
        choices, recent = trips.sites.size(point), self.step - 1 - rng.below(2)
        for turn in range(min(choices, MAX_TRIED)):
            site = trips.sites.items[
                trips.sites.first[point] + (turn if choices <= MAX_TRIED else rng.below(choices))
            ]
            if self.moved_at[site] >= recent:
                continue
            for k in trips.to_site.span(site):
                near = trips.point[trips.to_site.items[k]]
                if self.reached_by[near] == 1:
                    self.regained[self.site_sum[near]] += self.weight[near]
            for k in range(self.opened.size):
                other = self.opened.items[k]
                change = self.worth[other] - self.regained[other] - self.worth[site]
                self.regained[other] = 0
                if change <= best or closing == NONE:
                    moved = self.moved_at[other] + self.moved_at[site]
                    better = closing == NONE or change < best or moved < age
                    if better and self.movable[other] and self.moved_at[other] < recent:
                        closing, opening, best, age = other, site, change, moved
        if closing != NONE:
            self.flip(opening)
            self.flip(closing)


@kernel
def _fill(cover: Cover, opened: Ints) -> None:
    for point in range(len(cover.weight)):
        cover.bare.put(point, True)
        cover._spread(point, 1, NONE)
    for site in opened:
        cover.flip(site)


@kernel
def reach_all(cover: Cover, steps: int, rng: Rng) -> bool:
    for _ in range(steps):
        if cover.bare.size == 0:
            break
        cover.step += 1
        point = cover.bare.pick(rng)
        cover.swap_for(point, rng)
        point = cover.bare.pick(rng) if cover.bare.size else point
        if cover.reached_by[point] == 0:
            cover.weight[point] += 1
            cover._spread(point, 1, NONE)
    return cover.bare.size == 0


def cover_from(trips: Trips, opened: NDArray[np.bool_], kept: NDArray[np.bool_]) -> Cover:
    size, width = len(trips.sites.first) - 1, len(opened)
    cover = Cover(
        trips=trips,
        movable=(~kept).astype(np.uint8),
        opened=empty_bag(width),
        bare=empty_bag(size),
        reached_by=np.zeros(size, np.int32),
        site_sum=np.zeros(size, np.int64),
        weight=np.ones(size, np.int64),
        worth=np.zeros(width, np.int64),
        regained=np.zeros(width, np.int64),
        moved_at=np.zeros(width, np.int64),
    )
    _fill(cover, np.flatnonzero(opened).astype(np.int32))
    cover.step = 4
    return cover
