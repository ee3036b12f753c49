"""Iterated vertex substitution: shake a few sites that are near one another, and descend again."""

import math

import numpy as np

from planner.problems.facility.search.interchange import Interchange
from planner.problems.facility.search.trips import NONE
from planner.search.compiled import Ints, Struct, kernel
from planner.search.compiled.rng import Rng

MAX_KICKS = 3
"""The most sites that one shake moves. Fewer are likelier, as the descent after them is shorter."""


class Shaker(Struct):
    """Between rounds, its interchange stands at the local optimum that was last accepted."""

    interchange: Interchange
    held: Ints
    """The sites that this round's kicks have opened."""

    def _kick(self, point: int, rng: Rng) -> int:
        """Open a site near a point, in place of its own or of any other. Returns it, or NONE."""
        interchange = self.interchange
        lists = interchange.trips.sites
        if lists.size(point) == 0 or interchange.opened.size == 0:
            return NONE
        depth = min(lists.size(point), 2 * interchange.spread + 2)
        opening = lists.items[lists.first[point] + rng.below(depth)]
        closing = interchange.opened.pick(rng)
        die = rng.below(6)
        if die < 3 and interchange.nearest[point] < lists.first[point + 1]:
            closing = lists.items[interchange.nearest[point]]
        if die == 5 and interchange.any_number:
            closing = NONE
        can_close = closing == NONE or interchange.movable[closing] > 0
        if interchange.opening_cost[opening] == math.inf or not can_close:
            return NONE
        interchange.swap(closing, opening)
        return int(opening)

    def round(self, temperature: float, rng: Rng) -> None:
        """Shake, descend, and accept the result by the Metropolis rule."""
        interchange = self.interchange
        trips = interchange.trips
        limit = interchange.cost - temperature * math.log(rng.unit()) + interchange.tolerance
        steps = 1000 + 20 * interchange.opened.size  # A guard, which a descent seldom reaches.

        point = rng.below(len(interchange.weight))
        held = 0
        for _ in range(1 + rng.below(1 + rng.below(MAX_KICKS))):
            site = self._kick(point, rng)
            if site != NONE:
                interchange.movable[site] = 0
                self.held[held] = site
                held += 1
                point = trips.point[trips.to_site.pick(site, rng)]

        # The others settle round the new sites first, or the descent would just undo the kicks.
        interchange.descend(steps, rng)
        for k in range(held):
            interchange.movable[self.held[k]] = 1
            interchange.active.put(interchange.slot_of[self.held[k]], True)
        interchange.descend(steps, rng)

        if interchange.cost <= limit:
            interchange.accept()
        else:
            interchange.reject()


def shaker_for(interchange: Interchange) -> Shaker:
    return Shaker(interchange=interchange, held=np.zeros(MAX_KICKS, np.int32))


@kernel
def shake(shaker: Shaker, rounds: int, temperature: float, rng: Rng) -> int:
    """Stop early at a new best solution. Returns how many of the rounds were made."""
    best_cost = shaker.interchange.best_cost
    done = 0
    while done < rounds and shaker.interchange.best_cost == best_cost:
        shaker.round(temperature, rng)
        done += 1
    return done
