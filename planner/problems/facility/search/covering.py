"""Covering every point with a given number of sites, by weighting those that are left out.

It follows the vertex weighting tabu search of Zhang, Lü, Su, Li, Fang and Ma (2020).
"""

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.search.trips import NONE, Trips
from planner.search.compiled import Flags, Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import Bag, empty_bag
from planner.search.compiled.rng import Rng

MAX_CANDIDATES = 40
"""Of more sites that would cover a point, a step tries only a sample, to keep steps short."""
FIRST_STEP = 4
"""Late enough that the sites of the first solution are not tabu."""


class Covering(Struct):
    """Open sites, and what each site is worth by the weights of the points that it covers."""

    trips: Trips
    movable: Flags
    opened: Bag
    uncovered: Bag
    cover_count: Ints
    """By point, as are the next two: how many open sites cover it."""
    site_sum: Longs
    """The sum of their numbers, and so the site itself if there is one."""
    weight: Longs
    score: Longs
    """By site: the weight that it alone covers, or if it is closed, that it would newly cover."""
    regained: Longs
    """By open site: the part of its score that a candidate would cover too. 0 between uses."""
    moved_at: Longs
    step: int = 1

    def add_to_scores(self, point: int, change: int, but: int) -> None:
        """Of all sites that would cover the point, but one."""
        lists = self.trips.sites
        for trip in lists.span(point):
            self.score[lists.items[trip]] += change * (lists.items[trip] != but)

    def flip(self, site: int) -> None:
        trips = self.trips
        closing = self.opened.position[site] != NONE
        sign = -1 if closing else 1
        self.opened.put(site, not closing)
        self.moved_at[site] = self.step
        for k in trips.to_site.span(site):
            point = trips.point[trips.to_site.items[k]]
            others = self.cover_count[point] - closing
            if others == 0:
                self.add_to_scores(point, -sign * self.weight[point], site)
                self.uncovered.put(point, closing)
            elif others == 1:
                other = self.site_sum[point] - site * closing
                self.score[other] -= sign * self.weight[point]
            self.cover_count[point] += sign
            self.site_sum[point] += sign * site

    @inline
    def _find_regained(self, candidate: int) -> None:
        trips = self.trips
        for k in trips.to_site.span(candidate):
            point = trips.point[trips.to_site.items[k]]
            if self.cover_count[point] == 1:
                self.regained[self.site_sum[point]] += self.weight[point]

    def swap_for(self, point: int, rng: Rng) -> None:
        """Make the best swap that covers the point. Ties go to the sites that have rested longest.

        A site is tabu for one or two steps after it has moved.
        """
        lists = self.trips.sites
        choices = lists.size(point)
        tabu_from = self.step - 1 - rng.below(2)
        closing = opening = NONE
        best_change = 0
        best_moved_at = 0
        for turn in range(min(choices, MAX_CANDIDATES)):
            place = turn if choices <= MAX_CANDIDATES else rng.below(choices)
            candidate = lists.items[lists.first[point] + place]
            if self.moved_at[candidate] >= tabu_from:
                continue
            self._find_regained(candidate)
            for k in range(self.opened.size):
                site = self.opened.items[k]
                change = self.score[site] - self.regained[site] - self.score[candidate]
                self.regained[site] = 0
                if change <= best_change or closing == NONE:
                    moved_at = self.moved_at[site] + self.moved_at[candidate]
                    better = closing == NONE or change < best_change or moved_at < best_moved_at
                    if better and self.movable[site] and self.moved_at[site] < tabu_from:
                        closing = site
                        opening = candidate
                        best_change = change
                        best_moved_at = moved_at
        if closing != NONE:
            self.flip(opening)
            self.flip(closing)


@kernel
def _fill(covering: Covering, opened: Ints) -> None:
    for point in range(len(covering.weight)):
        covering.uncovered.put(point, True)
        covering.add_to_scores(point, 1, NONE)
    for site in opened:
        covering.flip(site)


@kernel
def cover_all(covering: Covering, steps: int, rng: Rng) -> bool:
    """Cover a random point, and weight one that is still uncovered. Says whether none is left."""
    for _ in range(steps):
        if covering.uncovered.size == 0:
            break
        covering.step += 1
        covering.swap_for(covering.uncovered.pick(rng), rng)
        if covering.uncovered.size > 0:
            point = covering.uncovered.pick(rng)
            covering.weight[point] += 1
            covering.add_to_scores(point, 1, NONE)
    return covering.uncovered.size == 0


def covering_from(trips: Trips, opened: NDArray[np.bool_], kept: NDArray[np.bool_]) -> Covering:
    """A site covers the points that have a trip to it. The `kept` sites never close."""
    points = len(trips.sites.first) - 1
    sites = len(opened)
    covering = Covering(
        trips=trips,
        movable=(~kept).astype(np.uint8),
        opened=empty_bag(sites),
        uncovered=empty_bag(points),
        cover_count=np.zeros(points, np.int32),
        site_sum=np.zeros(points, np.int64),
        weight=np.ones(points, np.int64),
        score=np.zeros(sites, np.int64),
        regained=np.zeros(sites, np.int64),
        moved_at=np.zeros(sites, np.int64),
    )
    _fill(covering, np.flatnonzero(opened).astype(np.int32))
    covering.step = FIRST_STEP
    return covering
