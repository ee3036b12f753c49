"""Which sites are open and which serves each unit, with the running costs and an undo log."""

import math

import numpy as np

from planner.problems.facility.search.data import (
    CLOSING,
    FIXED,
    FREE,
    OPENING,
    REOPENING,
    REQUIRED,
    LocationData,
)
from planner.problems.facility.search.trips import NONE
from planner.search.compiled import Flags, Floats, Ints, Struct, inline

LOAD_TOLERANCE = 1e-7
"""In mean loads. Less than this over its capacity, a site is not overfull."""


class Siting(Struct):
    """The totals always agree with `open` and `trip`. A slot is period × sites + site.

    Capacities and unserved units are not kept to, but counted, and penalised in the `energy`.
    """

    data: LocationData
    open: Flags
    """By slot, as is `load`."""
    load: Floats
    open_count: Ints
    """By period."""
    trip: Ints
    """By unit. NONE if it is unserved."""
    moved_units: Ints
    old_trips: Ints
    flipped_slots: Ints
    """These three log the changes since `forget`, in `moves` and `flips` entries."""
    orphans: Ints
    """Room for the units of a site that closes."""
    unserved_penalty: float
    overload_penalty: float
    cost: float = 0.0
    overload: float = 0.0
    overfull: int = 0
    """The slots that have any overload."""
    unserved: int = 0
    """The units that must be served and are not."""
    moves: int = 0
    flips: int = 0

    @inline
    def slot(self, unit: int, trip: int) -> int:
        data = self.data
        return int(data.period[unit] * len(data.status) + data.trips.sites.items[trip])

    @inline
    def capacity(self, trip: int) -> float:
        """Of the site that the trip leads to."""
        return float(self.data.capacity[self.data.trips.sites.items[trip]])

    @inline
    def units(self, period: int, trip: int) -> range:
        """Those of the point that the trip starts from."""
        data = self.data
        owner = period * data.points + data.trips.point[trip]
        return range(int(data.first_unit[owner]), int(data.first_unit[owner + 1]))

    @inline
    def energy(self) -> float:
        return (
            self.cost
            + self.unserved_penalty * self.unserved
            + self.overload_penalty * self.overload
        )

    def _count_in(self, unit: int, sign: int) -> None:
        """Add the unit's part to the totals, or with a sign of -1 take it out."""
        data = self.data
        trip = self.trip[unit]
        if trip != NONE:
            self.cost += sign * data.weight[unit] * data.trips.value[trip]
            slot = self.slot(unit, trip)
            over_before = self.load[slot] - self.capacity(trip)
            self.load[slot] += sign * data.load[unit]
            over_now = self.load[slot] - self.capacity(trip)
            tolerance = LOAD_TOLERANCE * data.mean_load
            self.overload += max(0.0, over_now) - max(0.0, over_before)
            self.overfull += int(over_now > tolerance) - int(over_before > tolerance)
        elif data.unserved_cost[unit] == math.inf:
            self.unserved += sign
        else:
            self.cost += sign * data.unserved_cost[unit]

    def assign(self, unit: int, trip: int) -> None:
        """Without an entry in the log."""
        self._count_in(unit, -1)
        self.trip[unit] = trip
        self._count_in(unit, 1)

    def move(self, unit: int, trip: int) -> None:
        self.moved_units[self.moves] = unit
        self.old_trips[self.moves] = self.trip[unit]
        self.moves += 1
        self.assign(unit, trip)

    def _site_cost(self, site: int) -> float:
        """Over all periods."""
        data = self.data
        costs = data.site_costs
        total = 0.0
        was_open = data.existing[site] > 0
        ever_open = was_open
        for period in range(data.periods):
            is_open = self.open[period * len(data.status) + site] > 0
            closes = was_open and not is_open
            opens = is_open and not was_open
            total += costs[site, FIXED] * is_open + costs[site, CLOSING] * closes
            total += costs[site, REOPENING if ever_open else OPENING] * opens
            was_open = is_open
            ever_open = ever_open or is_open
        return total

    def _flip(self, slot: int) -> None:
        period, site = divmod(slot, len(self.data.status))
        self.cost -= self._site_cost(site)
        self.open[slot] = 1 - self.open[slot]
        self.open_count[period] += 1 if self.open[slot] else -1
        self.cost += self._site_cost(site)

    def best_trip(self, unit: int) -> int:
        """The one that adds least energy, for a unit that is unserved. NONE if that is cheaper."""
        data = self.data
        chosen = NONE
        best_cost = data.unserved_cost[unit]
        for trip in data.trips.sites.span(data.point[unit]):
            cost = data.weight[unit] * data.trips.value[trip]
            if cost >= best_cost:
                break  # The rest of the list is dearer still.
            slot = self.slot(unit, trip)
            if self.open[slot]:
                over = self.load[slot] + data.load[unit] - self.capacity(trip)
                cost += self.overload_penalty * min(max(0.0, over), data.load[unit])
                if cost < best_cost:
                    chosen = trip
                    best_cost = cost
        return chosen

    def exchange(self, period: int, closing: int, opening: int) -> None:
        """Close one site and open another, either of which may be NONE, and reallocate greedily."""
        for site in (closing, opening):
            if site != NONE:
                slot = period * len(self.data.status) + site
                self._flip(slot)
                self.flipped_slots[self.flips] = slot
                self.flips += 1
        if closing != NONE:
            self._evacuate(period, closing)
        if opening != NONE:
            self._attract(period, opening)

    @inline
    def _evacuate(self, period: int, site: int) -> None:
        to_site = self.data.trips.to_site
        orphans = 0
        for k in to_site.span(site):
            for unit in self.units(period, to_site.items[k]):
                if self.trip[unit] == to_site.items[k]:
                    self.move(unit, NONE)
                    self.orphans[orphans] = unit
                    orphans += 1
        for k in range(orphans):
            self.assign(self.orphans[k], self.best_trip(self.orphans[k]))

    @inline
    def _attract(self, period: int, site: int) -> None:
        """Only an overfull site can make a longer trip worth taking."""
        to_site = self.data.trips.to_site
        for k in to_site.span(site):
            trip = to_site.items[k]
            for unit in self.units(period, trip):
                old = self.trip[unit]
                if old == NONE or trip < old or (trip > old and self.overfull > 0):
                    self._move_if_better(unit, trip)

    def _move_if_better(self, unit: int, trip: int) -> None:
        energy = self.energy()
        old = self.trip[unit]
        self.move(unit, trip)
        needed = old == NONE and self.data.unserved_cost[unit] == math.inf
        if self.energy() > energy and not needed:
            self.assign(unit, old)
            self.moves -= 1

    @inline
    def forget(self) -> None:
        """Empty the log, so that the changes so far stay."""
        self.moves = 0
        self.flips = 0

    @inline
    def undo(self) -> None:
        for k in range(self.moves - 1, -1, -1):
            self.assign(self.moved_units[k], self.old_trips[k])
        for k in range(self.flips):
            self._flip(self.flipped_slots[k])
        self.forget()

    @inline
    def read(self, solution: Ints) -> None:
        """From the `SolutionLayout`. A unit whose site is closed or out of reach is unserved."""
        data = self.data
        sites = len(data.status)
        self.cost = 0.0
        self.overload = 0.0
        self.overfull = 0
        self.unserved = 0
        for period in range(data.periods):
            self.open_count[period] = 0
            for site in range(sites):
                slot = period * sites + site
                status = data.status[site]
                self.open[slot] = status == REQUIRED or (status == FREE and solution[slot] > 0)
                self.open_count[period] += self.open[slot]
                self.load[slot] = 0.0
        for site in range(sites):
            self.cost += self._site_cost(site)
        for unit in range(len(self.trip)):
            self.trip[unit] = NONE
            site = solution[len(self.open) + unit]
            if site != NONE and self.open[data.period[unit] * sites + site]:
                for trip in data.trips.sites.span(data.point[unit]):
                    if data.trips.sites.items[trip] == site:
                        self.trip[unit] = trip
                        break
            self._count_in(unit, 1)


def empty_siting(data: LocationData) -> Siting:
    """The penalties begin at several typical trips, and adapt from there."""
    units = len(data.point)
    slots = data.periods * len(data.status)
    logged = 2 * units + 4  # An exchange moves a unit out of one site and into another at most.
    return Siting(
        data=data,
        open=np.zeros(slots, np.uint8),
        load=np.zeros(slots),
        open_count=np.zeros(data.periods, np.int32),
        trip=np.zeros(units, np.int32),
        moved_units=np.zeros(logged, np.int32),
        old_trips=np.zeros(logged, np.int32),
        flipped_slots=np.zeros(2 * data.periods, np.int32),
        orphans=np.zeros(units, np.int32),
        unserved_penalty=20 * data.typical_delta + 2 * data.site_costs.max(initial=0),
        overload_penalty=5 * data.typical_delta / data.mean_load,
    )
