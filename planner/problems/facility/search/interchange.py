"""Vertex substitution without capacities, evaluated as by Resende and Werneck (2007).

Three tables give the effect of any swap at once: gain - loss + extra. A swap updates them only for
the points that it touches.
"""

import math

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.trips import NONE, Trips, dearest_values
from planner.search.compiled import Flags, Floats, Floats2, Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import Bag, empty_bag
from planner.search.compiled.rng import Rng


class Interchange(Struct):
    """Open sites, with tables that are always up to date for them.

    Each open site has a slot, so that `extra` needs a row only for those.
    """

    trips: Trips
    weight: Floats
    unserved_cost: Floats
    fixed_cost: Floats
    movable: Flags
    opening_cost: Floats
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
    active: Bag
    """The slots that may have a good swap, as their points have changed since the last look."""
    changed: Bag
    """The sites that differ from the solution that was last accepted."""
    nearest: Ints
    second: Ints
    """By point: its trips to the two nearest open sites. The end of its list stands for none."""
    touched: Ints
    touched_in: Longs
    """By point: the number of the last swap that put it into `touched`."""
    best: Flags
    """The sites of the best solution that was accepted."""
    any_number: bool
    spread: int
    tolerance: float
    cost: float = 0.0
    best_cost: float = math.inf
    swaps: int = 0

    def _tally(self, point: int, sign: float) -> None:
        """Add the point's part to the cost and the tables, or with a sign of -1 take it out."""
        trips = self.trips
        weight = self.weight[point]
        start = trips.sites.first[point]
        end = trips.sites.first[point + 1]
        nearest = self.nearest[point]
        second = self.second[point]
        now = weight * trips.value[nearest] if nearest < end else self.unserved_cost[point]
        fallback = weight * trips.value[second] if second < end else self.unserved_cost[point]
        self.cost += sign * now
        for trip in range(start, nearest):
            self.gain[trips.sites.items[trip]] += sign * (now - weight * trips.value[trip])
        if nearest < end:
            slot = self.slot_of[trips.sites.items[nearest]]
            self.active.put(slot, True)
            self.loss[slot] += sign * (fallback - now)
            for trip in range(start, second):
                saved = fallback - max(now, weight * trips.value[trip])
                self.extra[slot, trips.sites.items[trip]] += sign * saved

    def allocate(self, point: int) -> None:
        """Find the point's two nearest open sites, and tally it."""
        lists = self.trips.sites
        nearest = second = end = lists.first[point + 1]
        for trip in lists.span(point):
            if self.slot_of[lists.items[trip]] != NONE:
                if nearest < end:
                    second = trip
                    break
                nearest = trip
        self.nearest[point] = nearest
        self.second[point] = second
        self._tally(point, 1.0)

    def flip(self, site: int) -> None:
        """Open or close a site, while none of its points is tallied."""
        slot = self.slot_of[site]
        if slot == NONE:
            slot = 0
            while self.site_in[slot] != NONE:
                slot += 1
            self.slot_of[site] = slot
            self.site_in[slot] = site
            self.opening_cost[site] = math.inf
            self.cost += self.fixed_cost[site]
            self.active.put(slot, True)
        else:
            self.slot_of[site] = NONE
            self.site_in[slot] = NONE
            self.opening_cost[site] = self.fixed_cost[site]
            self.cost -= self.fixed_cost[site]
        self.opened.put(site, self.slot_of[site] != NONE)
        self.changed.put(site, self.changed.position[site] == NONE)

    def swap(self, closing: int, opening: int) -> None:
        """Either may be NONE."""
        trips = self.trips
        touched = 0
        self.swaps += 1
        for site in (closing, opening):
            for k in trips.to_site.span(site) if site != NONE else range(0):
                trip = trips.to_site.items[k]
                point = trips.point[trip]
                if trip <= self.second[point] and self.touched_in[point] != self.swaps:
                    self.touched_in[point] = self.swaps
                    self.touched[touched] = point
                    touched += 1
                    self._tally(point, -1.0)
        for site in (closing, opening):
            if site != NONE:
                self.flip(site)
        for k in range(touched):
            self.allocate(self.touched[k])

    @inline
    def net_gain(self, site: int) -> float:
        """What opening a site saves."""
        return float(self.gain[site] - self.opening_cost[site])

    @inline
    def net_loss(self, site: int) -> float:
        """What closing a site costs."""
        return float(self.loss[self.slot_of[site]] - self.fixed_cost[site])

    def best_addition(self) -> int:
        chosen = NONE
        best_gain = -math.inf
        for site in range(len(self.gain)):
            if self.net_gain(site) > best_gain:
                chosen = site
                best_gain = self.net_gain(site)
        return chosen

    @inline
    def _improve_slot(self, slot: int) -> None:
        """Swap its site for the best other, or for none if that is allowed, if it pays."""
        closing = self.site_in[slot]
        if closing == NONE or not self.movable[closing]:
            return
        loss = self.net_loss(closing) + self.tolerance
        may_drop = self.any_number and self.opened.size > 1
        best_gain = max(0.0, loss) if may_drop else loss
        opening = NONE
        for site in range(len(self.gain)):
            profit = self.net_gain(site) + self.extra[slot, site]
            if profit > best_gain:
                opening = site
                best_gain = profit
        if best_gain > loss:
            self.swap(closing, opening)

    @inline
    def _improve_apart(self) -> bool:
        """Try the best addition with the cheapest removal. Says whether that paid.

        No slot becomes active for such a swap when its two sites share no point.
        """
        opening = self.best_addition()
        closing = NONE
        min_loss = 0.0 if self.any_number else math.inf
        for k in range(self.opened.size):
            site = self.opened.items[k]
            if self.movable[site] and self.net_loss(site) < min_loss:
                closing = site
                min_loss = self.net_loss(site)
        if opening == NONE or self.net_gain(opening) <= min_loss + self.tolerance:
            return False
        self.swap(closing, opening)
        return True

    def descend(self, steps: int, rng: Rng) -> bool:
        """Says whether it has reached a local optimum."""
        for _ in range(steps):
            if self.active.size > 0:
                slot = self.active.pick(rng)
                self.active.put(slot, False)
                self._improve_slot(slot)
            elif not self._improve_apart():
                return True
        return False

    def accept(self) -> None:
        """Make this the solution that `reject` goes back to."""
        while self.changed.size > 0:
            self.changed.put(self.changed.items[0], False)
        if self.cost < self.best_cost - self.tolerance:
            self.best_cost = self.cost
            for site in range(len(self.best)):
                self.best[site] = self.slot_of[site] != NONE

    def reject(self) -> None:
        """Go back to the local optimum that was last accepted."""
        while self.changed.size > 0:
            closing = opening = NONE
            for k in range(self.changed.size):
                site = self.changed.items[k]
                if self.slot_of[site] == NONE:
                    opening = site
                else:
                    closing = site
            self.swap(closing, opening)
        while self.active.size > 0:
            self.active.put(self.active.items[0], False)


@kernel
def _fill(interchange: Interchange, opened: Ints) -> None:
    for site in opened:
        interchange.flip(site)
    for point in range(len(interchange.weight)):
        interchange.allocate(point)
    interchange.accept()


@kernel
def add_greedily(interchange: Interchange, p: int) -> bool:
    """Open the site that saves most, if there is room for it or it pays. Says whether it did."""
    site = interchange.best_addition()
    wanted = site != NONE and (interchange.opened.size < p if p else interchange.net_gain(site) > 0)
    if wanted:
        interchange.swap(NONE, site)
    return wanted


@kernel
def substitute(interchange: Interchange, steps: int, rng: Rng) -> bool:
    """Descend by so many steps at most. Says whether it has reached a local optimum."""
    done = interchange.descend(steps, rng)
    interchange.accept()
    return done


def interchange_from(problem: FacilityProblem, opened: NDArray[np.bool_]) -> Interchange:
    """It sees no capacities, and keeps the same sites open in all periods."""
    case = problem.case
    data = problem.data
    points = data.points
    sites = len(case.kept)
    slots = 1 + max(case.p or sites, int(opened.sum()))
    weight = np.bincount(data.point, data.weight, points).astype(float)
    fixed_cost = problem.static_costs().if_open * case.periods
    unserved_cost = _finite_unserved_costs(problem, weight, fixed_cost, opened)
    interchange = Interchange(
        trips=problem.trips,
        weight=weight,
        unserved_cost=unserved_cost,
        fixed_cost=fixed_cost,
        movable=(~case.kept).astype(np.uint8),
        opening_cost=np.where(case.allowed, fixed_cost, np.inf),
        gain=np.zeros(sites),
        loss=np.zeros(slots),
        extra=np.zeros((slots, sites)),
        slot_of=np.full(sites, NONE, np.int32),
        site_in=np.full(slots, NONE, np.int32),
        opened=empty_bag(sites),
        active=empty_bag(slots),
        changed=empty_bag(sites),
        nearest=np.zeros(points, np.int32),
        second=np.zeros(points, np.int32),
        touched=np.zeros(points, np.int32),
        touched_in=np.zeros(points, np.int64),
        best=np.zeros(sites, np.uint8),
        any_number=not case.p,
        spread=data.spread,
        tolerance=1e-10 * float(unserved_cost.max()) + 1e-12,
    )
    _fill(interchange, np.flatnonzero(opened).astype(np.int32))
    return interchange


def _finite_unserved_costs(
    problem: FacilityProblem, weight: Floats, fixed_cost: Floats, opened: NDArray[np.bool_]
) -> Floats:
    """By point. The tables cannot hold infinity, so a cost that outweighs a site stands for it."""
    case = problem.case
    points = len(weight)
    costs = np.bincount(problem.data.point, problem.data.unserved_cost, points).astype(float)
    dearest = weight * dearest_values(problem.trips)
    one_site = dearest.max() * points / (case.p or points) + np.abs(fixed_cost).max(initial=0)
    # A point that lists every site is always served, and needs no such large figure.
    always_served = (np.diff(problem.trips.sites.first) == case.allowed.sum()) & opened.any()
    return np.where(np.isinf(costs), np.where(always_served, 2 * dearest, 2 * one_site + 1), costs)
