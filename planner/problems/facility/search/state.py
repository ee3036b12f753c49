"""The search state of every facility question, and its moves."""

import math

from planner.problems.facility.search.data import FREE, LocationData
from planner.problems.facility.search.siting import Siting, empty_siting
from planner.problems.facility.search.trips import NONE
from planner.search.compiled import Ints
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

SITE_MOVES = 12
"""With capacities, one move in so many opens or closes a site. The others are much cheaper."""
EJECTION_TRIES = 12
"""Draws for a unit to eject from a site that a move has overfilled."""
UNSERVED_TRIES = 20
"""Draws for a unit that is unserved, in every other move while there is one."""
URGENT = 1e100
"""More than any trip costs."""


class LocationState(State):
    """A move either relocates a site, over some periods, or reallocates a unit."""

    data: LocationData
    siting: Siting
    cost_before: float = 0.0
    overload_before: float = 0.0
    """These two are put back after a dropped move, so that rounding errors do not gather."""
    entered: int = 0
    left: int = 0
    """The move's tabu attributes: 1 + a trip, or -1 - a site."""

    def _any_site(self, period: int, is_open: int, rng: Rng) -> int:
        """A free site that is open, or closed. NONE if there is none."""
        sites = len(self.data.status)
        start = rng.below(sites)
        for step in range(sites):
            site = (start + step) % sites
            if (
                self.data.status[site] == FREE
                and self.siting.open[period * sites + site] == is_open
            ):
                return site
        return NONE

    def _closed_near(self, unit: int, depth: int, rng: Rng) -> int:
        """One of the unit's `depth` nearest sites if that is closed, or else any closed one."""
        lists = self.data.trips.sites
        point = self.data.point[unit]
        if lists.size(point) > 0:
            trip = lists.first[point] + rng.below(min(lists.size(point), depth))
            if not self.siting.open[self.siting.slot(unit, trip)]:
                return int(lists.items[trip])
        return self._any_site(self.data.period[unit], 0, rng)

    def _relocate(self, unit: int, rng: Rng) -> None:
        """Open a site near the unit, and close its own site or, one time in four, any other.

        Where any number may be open, two moves in three do only one of these.
        """
        data = self.data
        siting = self.siting
        period = data.period[unit]
        opening = self._closed_near(unit, 1 + rng.below(2 * data.spread + 1), rng)
        trip = siting.trip[unit]
        closing = NONE if trip == NONE else int(data.trips.sites.items[trip])
        if closing == NONE or data.status[closing] != FREE or rng.below(4) == 0:
            closing = self._any_site(period, 1, rng)
        variant = rng.below(3)
        if data.p == 0 and variant == 0:
            opening = NONE
        elif data.p == 0 and variant == 1:
            closing = NONE
        elif closing == NONE or opening == NONE:
            return
        self.entered = -1 - opening
        self.left = -1 - closing

        # It holds from this period or the first, until this period or the last.
        first = period * rng.below(2)
        last = period + (data.periods - 1 - period) * rng.below(2)
        for each in range(first, last + 1):
            offset = each * len(data.status)
            can_close = closing == NONE or siting.open[offset + closing] > 0
            can_open = opening == NONE or siting.open[offset + opening] == 0
            if can_close and can_open:
                siting.exchange(each, closing, opening)

    def _reallocate(self, unit: int, rng: Rng) -> None:
        """Send a unit to another open site nearby. If that overfills it, mostly eject another."""
        siting = self.siting
        old = siting.trip[unit]
        new = NONE
        for trip in self.data.trips.sites.span(self.data.point[unit]):
            if trip != old and siting.open[siting.slot(unit, trip)]:
                new = trip
                if rng.below(3):
                    break
        if new == NONE:
            return
        self.entered = 1 + new
        self.left = 1 + old
        siting.move(unit, new)
        if siting.load[siting.slot(unit, new)] > siting.capacity(new) and rng.below(8):
            self._eject(self.data.trips.sites.items[new], unit, rng)

    def _eject(self, site: int, newcomer: int, rng: Rng) -> None:
        """Send one of the site's other units to wherever suits it best."""
        siting = self.siting
        to_site = self.data.trips.to_site
        period = self.data.period[newcomer]
        # Its units are among its nearest points: four times a site's fair share of them.
        depth = min(to_site.size(site), 2 + 4 * self.data.points // siting.open_count[period])
        for _ in range(EJECTION_TRIES):
            trip = to_site.items[to_site.first[site] + rng.below(depth)]
            for unit in siting.units(period, trip):
                if unit != newcomer and siting.trip[unit] == trip:
                    siting.move(unit, NONE)
                    siting.assign(unit, siting.best_trip(unit))
                    return

    def propose(self, rng: Rng, limit: float) -> float:
        siting = self.siting
        siting.forget()
        self.cost_before = siting.cost
        self.overload_before = siting.overload
        energy = siting.energy()

        unit = rng.below(len(siting.trip))
        for _ in range(UNSERVED_TRIES * rng.below(2) if siting.unserved else 0):
            if siting.trip[unit] != NONE:
                unit = rng.below(len(siting.trip))
        if self.data.capacitated and rng.below(SITE_MOVES):
            self._reallocate(unit, rng)
        elif len(self.data.status) > 0:
            self._relocate(unit, rng)
        self.move_type = min(2, siting.flips)
        return siting.energy() - energy if siting.moves + siting.flips else math.inf

    def commit(self) -> None:
        siting = self.siting
        siting.forget()
        overload = siting.overload / self.data.mean_load if siting.overfull else 0.0
        self.violation = siting.unserved + overload
        self.objective = siting.cost
        if self.data.minimax:
            worst = 0.0
            for unit in range(len(siting.trip)):
                if siting.trip[unit] != NONE:
                    worst = max(worst, self.data.trips.value[siting.trip[unit]])
            self.objective = math.sqrt(math.sqrt(worst))  # It undoes the trips' STEEPNESS of 4.

    def drop(self) -> None:
        self.siting.undo()
        self.siting.cost = self.cost_before
        self.siting.overload = self.overload_before

    def entering(self) -> int:
        return self.entered + len(self.data.status)

    def leaving(self) -> int:
        return self.left + len(self.data.status)

    def weigh(self, table: Table) -> float:
        """A closed site is a component only where any number may be open."""
        total = 0.0
        for k in range(self.siting.flips):
            slot = self.siting.flipped_slots[k]
            opening = table.of(2 * slot + 1) - (0 if self.data.p else table.of(2 * slot))
            total += opening if self.siting.open[slot] else -opening
        return total

    def adapt(self) -> None:
        """Strategic oscillation. An unserved unit is hard to mend, so its penalty fades slowly."""
        siting = self.siting
        delta = self.data.typical_delta
        load = self.data.mean_load
        unserved = siting.unserved_penalty * (1.2 if siting.unserved else 0.98)
        overload = siting.overload_penalty * (1.1 if siting.overfull else 0.9)
        siting.unserved_penalty = min(max(unserved, delta), 1e6 * delta)
        siting.overload_penalty = min(max(overload, 0.1 * delta / load), 1e6 * delta / load)

    def write(self, solution: Ints) -> None:
        siting = self.siting
        slots = len(siting.open)
        for slot in range(slots):
            solution[slot] = siting.open[slot]
        for unit in range(len(siting.trip)):
            trip = siting.trip[unit]
            solution[slots + unit] = NONE if trip == NONE else self.data.trips.sites.items[trip]
        solution[slots + len(siting.trip)] = 0  # No coordinates follow.

    def read(self, solution: Ints) -> None:
        self.siting.read(solution)

    def construct(self, rng: Rng) -> None:
        """Open sites where demand is worst off, or close any, until their number is right."""
        data = self.data
        siting = self.siting
        for unit in range(len(siting.trip)):
            if siting.trip[unit] == NONE:
                siting.assign(unit, siting.best_trip(unit))
        for period in range(data.periods if len(data.status) else 0):
            while siting.open_count[period] != data.p or data.p == 0:
                siting.forget()
                closing = opening = NONE
                if 0 < data.p < siting.open_count[period]:
                    closing = self._any_site(period, 1, rng)
                else:
                    opening = self._most_wanted(period, rng)
                if closing == NONE and opening == NONE:
                    break
                siting.exchange(period, closing, opening)
        self.commit()

    def _most_wanted(self, period: int, rng: Rng) -> int:
        """A closed site near a unit that is badly off, drawn with a bias toward the worst.

        Where any number may be open, only a unit that breaks a must calls for one.
        """
        data = self.data
        siting = self.siting
        chosen = NONE
        greatest = -1.0
        first = data.first_unit[period * data.points]
        end = data.first_unit[(period + 1) * data.points]
        for unit in range(first, end):
            trip = siting.trip[unit]
            need = URGENT
            if trip != NONE and siting.load[siting.slot(unit, trip)] <= siting.capacity(trip):
                need = data.weight[unit] * data.trips.value[trip] if data.p else -URGENT
            need *= rng.unit()
            if need > greatest and data.trips.sites.size(data.point[unit]) > 0:
                chosen = unit
                greatest = need
        if chosen != NONE:
            return self._closed_near(chosen, 1 + data.spread // 4, rng)
        return self._any_site(period, 0, rng) if data.p else NONE


def new_state(data: LocationData) -> LocationState:
    return LocationState(data=data, siting=empty_siting(data))
