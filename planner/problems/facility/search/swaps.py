"""Vertex substitution without capacities, evaluated as by Resende and Werneck (2007).

Three tables give the effect of any swap at once. A swap updates only the points that it touches.
"""

import math

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.trips import NONE, Trips
from planner.search.compiled import Flags, Floats, Floats2, Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import Bag, empty_bag
from planner.search.compiled.rng import Rng

MAX_KICKS = 3


class Swaps(Struct):
    """Each open site has a slot. A point with no trip has the end of its list instead."""

    trips: Trips
    weight: Floats
    miss: Floats
    fixed: Floats
    movable: Flags
    toll: Floats
    """A site's fixed cost if it can be opened now, and otherwise infinity."""
    gain: Floats
    """By site: the travel that opening it saves."""
    loss: Floats
    """By slot: the travel that closing it adds."""
    extra: Floats2
    """By slot and site: how much less the swap costs than those two say."""
    slot_of: Ints
    site_in: Ints
    opened: Bag
    dirty: Bag
    """The slots that may have a good swap."""
    changed: Bag
    """The sites that differ from the solution that was last accepted."""
    nearest: Ints
    second: Ints
    seen: Longs
    touched: Ints
    held: Ints
    best: Flags
    any_number: bool
    spread: int
    tolerance: float
    total: float = 0.0
    least: float = math.inf
    stamp: int = 0

    def _tally(self, point: int, sign: float) -> None:
        trips, weight = self.trips, self.weight[point]
        start, end = trips.sites.first[point], trips.sites.first[point + 1]
        one, two = self.nearest[point], self.second[point]
        first = weight * trips.value[one] if one < end else self.miss[point]
        second = weight * trips.value[two] if two < end else self.miss[point]
        self.total += sign * first
        for trip in range(start, one):
            self.gain[trips.sites.items[trip]] += sign * (first - weight * trips.value[trip])
        if one < end:
            slot = self.slot_of[trips.sites.items[one]]
            self.dirty.put(slot, True)
            self.loss[slot] += sign * (second - first)
            for trip in range(start, two):
                saved = second - max(first, weight * trips.value[trip])
                self.extra[slot, trips.sites.items[trip]] += sign * saved

    def _enter(self, point: int) -> None:
        lists = self.trips.sites
        one = two = end = lists.first[point + 1]
        for trip in lists.span(point):
            if self.slot_of[lists.items[trip]] != NONE:
                if one < end:
                    two = trip
                    break
                one = trip
        self.nearest[point], self.second[point] = one, two
        self._tally(point, 1.0)

    def _flip(self, site: int) -> None:
        slot = self.slot_of[site]
        if slot == NONE:
            slot = 0
            while self.site_in[slot] != NONE:
                slot += 1
            self.slot_of[site], self.site_in[slot], self.toll[site] = slot, site, math.inf
            self.total += self.fixed[site]
            self.dirty.put(slot, True)
        else:
            self.slot_of[site], self.site_in[slot], self.toll[site] = NONE, NONE, self.fixed[site]
            self.total -= self.fixed[site]
        self.opened.put(site, self.slot_of[site] != NONE)
        self.changed.put(site, self.changed.position[site] == NONE)

    def swap(self, closing: int, opening: int) -> None:
        """Either may be NONE."""
        trips, touched = self.trips, 0
        self.stamp += 1
        for site in (closing, opening):
            for k in trips.to_site.span(site) if site != NONE else range(0):
                trip = trips.to_site.items[k]
                point = trips.point[trip]
                if trip <= self.second[point] and self.seen[point] != self.stamp:
                    self.seen[point], self.touched[touched] = self.stamp, point
                    touched += 1
                    self._tally(point, -1.0)
        for site in (closing, opening):
            if site != NONE:
                self._flip(site)
        for k in range(touched):
            self._enter(self.touched[k])

    def best_addition(self) -> int:
        chosen, most = NONE, -math.inf
        for site in range(len(self.toll)):
            if self.gain[site] - self.toll[site] > most:
                chosen, most = site, self.gain[site] - self.toll[site]
        return chosen

    @inline
    def _improve(self, slot: int) -> None:
        closing = self.site_in[slot]
        if closing == NONE or not self.movable[closing]:
            return
        price, opening = self.loss[slot] - self.fixed[closing] + self.tolerance, NONE
        most = 0.0 if self.any_number and self.opened.size > 1 else -math.inf
        most = max(most, price)
        for site in range(len(self.toll)):
            profit = self.gain[site] - self.toll[site] + self.extra[slot, site]
            if profit > most:
                opening, most = site, profit
        if most > price:
            self.swap(closing, opening)

    def descend(self, steps: int, rng: Rng) -> bool:
        """Says whether it has reached a local optimum."""
        for _ in range(steps):
            if self.dirty.size > 0:
                slot = self.dirty.pick(rng)
                self.dirty.put(slot, False)
                self._improve(slot)
                continue
            opening, closing, least = (
                self.best_addition(),
                NONE,
                0.0 if self.any_number else math.inf,
            )
            for k in range(self.opened.size):
                site = self.opened.items[k]
                if self.movable[site] and self.loss[self.slot_of[site]] - self.fixed[site] < least:
                    closing, least = site, self.loss[self.slot_of[site]] - self.fixed[site]
            if opening == NONE or self.gain[opening] - self.toll[opening] <= least + self.tolerance:
                return True
            self.swap(closing, opening)
        return False

    def kick(self, point: int, rng: Rng) -> int:
        """Open a site near a point, in place of its own or of any other. Returns the site."""
        lists = self.trips.sites
        if lists.size(point) == 0 or self.opened.size == 0:
            return NONE
        opening = lists.items[
            lists.first[point] + rng.below(min(lists.size(point), 2 * self.spread + 2))
        ]
        closing, way = self.opened.pick(rng), rng.below(6)
        if way < 3 and self.nearest[point] < lists.first[point + 1]:
            closing = lists.items[self.nearest[point]]
        if self.any_number and way == 5:
            closing = NONE
        if self.toll[opening] == math.inf or (closing != NONE and not self.movable[closing]):
            return NONE
        self.swap(closing, opening)
        return int(opening)

    def accept(self) -> None:
        while self.changed.size > 0:
            self.changed.put(self.changed.items[0], False)
        if self.total < self.least - self.tolerance:
            self.least = self.total
            for site in range(len(self.best)):
                self.best[site] = self.slot_of[site] != NONE

    def take_back(self) -> None:
        while self.changed.size > 0:
            closing = opening = NONE
            for k in range(self.changed.size):
                site = self.changed.items[k]
                closing, opening = (
                    (closing, site) if self.slot_of[site] == NONE else (site, opening)
                )
            self.swap(closing, opening)
        while self.dirty.size > 0:
            self.dirty.put(self.dirty.items[0], False)


@kernel
def _fill(swaps: Swaps, opened: Ints) -> None:
    for site in opened:
        swaps._flip(site)
    for point in range(len(swaps.weight)):
        swaps._enter(point)
    swaps.accept()


@kernel
def add_greedily(swaps: Swaps, p: int) -> bool:
    """Open the site that saves most, if there is room for it or it pays. Says whether it did."""
    site = swaps.best_addition()
    wanted = site != NONE and (swaps.opened.size < p if p else swaps.gain[site] > swaps.toll[site])
    if wanted:
        swaps.swap(NONE, site)
    return wanted


@kernel
def substitute(swaps: Swaps, steps: int, rng: Rng) -> bool:
    done = swaps.descend(steps, rng)
    swaps.accept()
    return done


@kernel
def shake(swaps: Swaps, rounds: int, temperature: float, rng: Rng) -> None:
    """Kick, let the other sites settle round the new ones, descend, and keep it or go back."""
    trips, steps = swaps.trips, 1000 + 20 * swaps.opened.size
    for _ in range(rounds):
        limit = swaps.total - temperature * math.log(rng.unit()) + swaps.tolerance
        point, held = rng.below(len(swaps.weight)), 0
        for _ in range(1 + rng.below(1 + rng.below(MAX_KICKS))):
            site = swaps.kick(point, rng)
            if site != NONE:
                swaps.held[held], swaps.movable[site] = site, 0
                held += 1
                point = trips.point[trips.to_site.pick(site, rng)]
        swaps.descend(steps, rng)
        for k in range(held):
            swaps.movable[swaps.held[k]] = 1
            swaps.dirty.put(swaps.slot_of[swaps.held[k]], True)
        swaps.descend(steps, rng)
        if swaps.total <= limit:
            swaps.accept()
        else:
            swaps.take_back()


@kernel
def shake_until_gain(swaps: Swaps, rounds: int, temperature: float, rng: Rng) -> int:
    """Returns how many of the rounds that took."""
    least = swaps.least
    done = 0
    while done < rounds and swaps.least == least:
        shake(swaps, 1, temperature, rng)
        done += 1
    return done


def swaps_from(problem: FacilityProblem, opened: NDArray[np.bool_]) -> Swaps:
    """It sees no capacities, and keeps the same sites open in all periods."""
    case, terms, size = problem.case, problem.terms, problem.terms.points
    weight, miss = (
        np.bincount(terms.point, each, size).astype(float) for each in (terms.weight, terms.miss)
    )
    fixed = problem.site_costs()[0] * case.periods
    dearest = weight * problem.last_values()
    no_way = 2 * (dearest.max() * size / (case.p or size) + np.abs(fixed).max(initial=0)) + 1
    # A point that lists every site is always served, and needs no such large figure.
    lists_all = np.diff(problem.trips.sites.first) == case.allowed.sum()
    miss = np.where(np.isinf(miss), np.where(lists_all & opened.any(), 2 * dearest, no_way), miss)
    width = len(fixed)
    slots = 1 + max(case.p or width, int(opened.sum()))
    swaps = Swaps(
        trips=problem.trips,
        weight=weight,
        miss=miss,
        fixed=fixed,
        movable=(~case.kept).astype(np.uint8),
        toll=np.where(case.allowed, fixed, np.inf),
        gain=np.zeros(width),
        loss=np.zeros(slots),
        extra=np.zeros((slots, width)),
        slot_of=np.full(width, NONE, np.int32),
        site_in=np.full(slots, NONE, np.int32),
        opened=empty_bag(width),
        dirty=empty_bag(slots),
        changed=empty_bag(width),
        nearest=np.zeros(size, np.int32),
        second=np.zeros(size, np.int32),
        seen=np.zeros(size, np.int64),
        touched=np.zeros(size, np.int32),
        held=np.zeros(MAX_KICKS, np.int32),
        best=np.zeros(width, np.uint8),
        any_number=not case.p,
        spread=terms.spread,
        tolerance=1e-10 * float(miss.max()) + 1e-12,
    )
    _fill(swaps, np.flatnonzero(opened).astype(np.int32))
    return swaps
