"""The search state of every facility question: open sites and allocations, in each period."""

import math

from planner.problems.facility.search.trips import NONE, Trips
from planner.search.compiled import Flags, Floats, Floats2, Ints, Struct, inline
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

SLACK = 1e-9
SITE_MOVES = 12
"""With capacities, one move in so many opens or closes a site."""
FIXED, OPENING, CLOSING, REOPENING = range(4)
BARRED, FREE, KEPT = range(3)


class Terms(Struct):
    """A unit is a point's demand in one period, or a piece of it if demand may be split."""

    trips: Trips
    first_unit: Ints
    """By period × points + point."""
    point: Ints
    period: Ints
    weight: Floats
    load: Floats
    miss: Floats
    """What it costs to leave a unit unserved. Infinite where that is not legal."""
    status: Ints
    existing: Flags
    capacity: Floats
    costs: Floats2
    points: int
    periods: int
    p: int
    """0 for any number."""
    spread: int
    """About how many sites there are for each that is open."""
    capacitated: bool
    worst_trip: bool
    typical_delta: float
    mean_load: float


class Siting(State):
    """A solution has a flag for each period × sites + site, then each unit's site, then a 0."""

    terms: Terms
    open: Flags
    used: Floats
    count: Ints
    trip: Ints
    moved: Ints
    """The units that the move has changed, each with the trip that it had."""
    flipped: Ints
    waiting: Ints
    before: Floats
    miss_price: float
    excess_price: float
    cost: float = 0.0
    excess: float = 0.0
    overfull: int = 0
    missed: int = 0
    moves: int = 0
    flips: int = 0
    came: int = 0
    went: int = 0

    @inline
    def _slot(self, unit: int, trip: int) -> int:
        terms = self.terms
        return int(terms.period[unit] * len(terms.status) + terms.trips.sites.items[trip])

    @inline
    def _units(self, period: int, trip: int) -> range:
        terms = self.terms
        at = period * terms.points + terms.trips.point[trip]
        return range(int(terms.first_unit[at]), int(terms.first_unit[at + 1]))

    @inline
    def _energy(self) -> float:
        return self.cost + self.miss_price * self.missed + self.excess_price * self.excess

    def _count_in(self, unit: int, sign: int) -> None:
        terms, trip = self.terms, self.trip[unit]
        if trip != NONE:
            self.cost += sign * terms.weight[unit] * terms.trips.value[trip]
            slot, most = self._slot(unit, trip), terms.capacity[terms.trips.sites.items[trip]]
            was = self.used[slot] - most
            self.used[slot] += sign * terms.load[unit]
            now, slack = self.used[slot] - most, SLACK * terms.mean_load * 100
            self.excess += max(0.0, now) - max(0.0, was)
            self.overfull += int(now > slack) - int(was > slack)
        elif terms.miss[unit] == math.inf:
            self.missed += sign
        else:
            self.cost += sign * terms.miss[unit]

    def _put(self, unit: int, trip: int) -> None:
        self._count_in(unit, -1)
        self.trip[unit] = trip
        self._count_in(unit, 1)

    def _move(self, unit: int, trip: int) -> None:
        self.moved[2 * self.moves], self.moved[2 * self.moves + 1] = unit, self.trip[unit]
        self.moves += 1
        self._put(unit, trip)

    def _site_cost(self, site: int) -> float:
        terms, total = self.terms, 0.0
        was = ever = terms.existing[site] > 0
        for period in range(terms.periods):
            now = self.open[period * len(terms.status) + site] > 0
            total += terms.costs[site, FIXED] * now + terms.costs[site, CLOSING] * (was and not now)
            total += terms.costs[site, REOPENING if ever else OPENING] * (now and not was)
            was, ever = now, ever or now
        return total

    def _toggle(self, slot: int) -> None:
        period, site = divmod(slot, len(self.terms.status))
        self.cost -= self._site_cost(site)
        self.open[slot] = 1 - self.open[slot]
        self.count[period] += 1 if self.open[slot] else -1
        self.cost += self._site_cost(site)

    def _best_trip(self, unit: int) -> int:
        """For a unit that is unserved."""
        terms, chosen, least = self.terms, NONE, self.terms.miss[unit]
        for trip in terms.trips.sites.span(terms.point[unit]):
            price = terms.weight[unit] * terms.trips.value[trip]
            if price >= least:
                break
            slot = self._slot(unit, trip)
            if self.open[slot]:
                over = (
                    self.used[slot]
                    + terms.load[unit]
                    - terms.capacity[terms.trips.sites.items[trip]]
                )
                price += self.excess_price * min(max(0.0, over), terms.load[unit])
                if price < least:
                    chosen, least = trip, price
        return chosen

    def _exchange(self, period: int, closing: int, opening: int) -> None:
        """Either site may be NONE."""
        terms, trips, waiting = self.terms, self.terms.trips, 0
        for site in (closing, opening):
            if site != NONE:
                self.flipped[self.flips] = period * len(terms.status) + site
                self._toggle(self.flipped[self.flips])
                self.flips += 1
        if closing != NONE:
            for k in trips.to_site.span(closing):
                for unit in self._units(period, trips.to_site.items[k]):
                    if self.trip[unit] == trips.to_site.items[k]:
                        self._move(unit, NONE)
                        self.waiting[waiting] = unit
                        waiting += 1
        for k in range(waiting):
            self._put(self.waiting[k], self._best_trip(self.waiting[k]))
        if opening != NONE:
            for k in trips.to_site.span(opening):
                trip = trips.to_site.items[k]
                for unit in self._units(period, trip):
                    old = self.trip[unit]
                    if old == NONE or trip < old or (trip > old and self.overfull > 0):
                        self._try(unit, trip)

    def _try(self, unit: int, trip: int) -> None:
        energy, old = self._energy(), self.trip[unit]
        self._move(unit, trip)
        needed = old == NONE and self.terms.miss[unit] == math.inf
        if self._energy() > energy and not needed:
            self._put(unit, old)
            self.moves -= 1

    def _any_site(self, period: int, is_open: int, rng: Rng) -> int:
        terms, width = self.terms, len(self.terms.status)
        start = rng.below(width)
        for step in range(width):
            site = (start + step) % width
            if terms.status[site] == FREE and self.open[period * width + site] == is_open:
                return site
        return NONE

    def _closed_near(self, unit: int, depth: int, rng: Rng) -> int:
        terms, lists, point = self.terms, self.terms.trips.sites, self.terms.point[unit]
        if lists.size(point) > 0:
            trip = lists.first[point] + rng.below(min(lists.size(point), depth))
            if not self.open[self._slot(unit, trip)]:
                return int(lists.items[trip])
        return self._any_site(terms.period[unit], 0, rng)

    def _relocate(self, unit: int, rng: Rng) -> None:
        terms, width, period = self.terms, len(self.terms.status), self.terms.period[unit]
        opening = self._closed_near(unit, 1 + rng.below(2 * terms.spread + 1), rng)
        closing = NONE if self.trip[unit] == NONE else int(terms.trips.sites.items[self.trip[unit]])
        if closing == NONE or terms.status[closing] != FREE or rng.below(4) == 0:
            closing = self._any_site(period, 1, rng)
        way = rng.below(3)
        if terms.p == 0 and way < 2:
            closing, opening = (NONE, opening) if way else (closing, NONE)
        elif closing == NONE or opening == NONE:
            return
        self.came, self.went = -1 - opening, -1 - closing
        first, last = period * rng.below(2), period + (terms.periods - 1 - period) * rng.below(2)
        for each in range(first, last + 1):
            if (closing == NONE or self.open[each * width + closing]) and (
                opening == NONE or not self.open[each * width + opening]
            ):
                self._exchange(each, closing, opening)

    def _reallocate(self, unit: int, rng: Rng) -> None:
        """Send a unit to another open site nearby, and perhaps one of that site's units back."""
        terms, trips, old, new = self.terms, self.terms.trips, self.trip[unit], NONE
        for trip in trips.sites.span(terms.point[unit]):
            if trip != old and self.open[self._slot(unit, trip)]:
                new = trip
                if rng.below(3):
                    break
        if new == NONE:
            return
        self.came, self.went = 1 + new, 1 + old
        self._move(unit, new)
        site, period = trips.sites.items[new], terms.period[unit]
        if self.used[self._slot(unit, new)] <= terms.capacity[site] or rng.below(8) == 0:
            return
        depth = min(trips.to_site.size(site), 2 + 4 * terms.points // self.count[period])
        for _ in range(12):
            theirs = trips.to_site.items[trips.to_site.first[site] + rng.below(depth)]
            for other in self._units(period, theirs):
                if other != unit and self.trip[other] == theirs:
                    self._move(other, NONE)
                    self._put(other, self._best_trip(other))
                    return

    def propose(self, rng: Rng, limit: float) -> float:
        self.moves = self.flips = 0
        self.before[0], self.before[1] = self.cost, self.excess
        energy, unit = self._energy(), rng.below(len(self.trip))
        for _ in range(20 * rng.below(2) if self.missed else 0):
            if self.trip[unit] != NONE:
                unit = rng.below(len(self.trip))
        if self.terms.capacitated and rng.below(SITE_MOVES):
            self._reallocate(unit, rng)
        elif len(self.terms.status) > 0:
            self._relocate(unit, rng)
        self.move_type = min(2, self.flips)
        return self._energy() - energy if self.moves + self.flips else math.inf

    def commit(self) -> None:
        self.moves = self.flips = 0
        self.violation = self.missed + (
            self.excess / self.terms.mean_load if self.overfull else 0.0
        )
        self.objective = self.cost
        if self.terms.worst_trip:
            worst = 0.0
            for unit in range(len(self.trip)):
                if self.trip[unit] != NONE:
                    worst = max(worst, self.terms.trips.value[self.trip[unit]])
            self.objective = math.sqrt(math.sqrt(worst))

    def drop(self) -> None:
        for k in range(self.moves - 1, -1, -1):
            self._put(self.moved[2 * k], self.moved[2 * k + 1])
        for k in range(self.flips):
            self._toggle(self.flipped[k])
        self.moves = self.flips = 0
        self.cost, self.excess = self.before[0], self.before[1]

    def entering(self) -> int:
        return self.came + len(self.terms.status)

    def leaving(self) -> int:
        return self.went + len(self.terms.status)

    def weigh(self, table: Table) -> float:
        """A closed site is a component only where any number may be open."""
        total = 0.0
        for k in range(self.flips):
            slot = self.flipped[k]
            opening = table.of(2 * slot + 1) - (0 if self.terms.p else table.of(2 * slot))
            total += opening if self.open[slot] else -opening
        return total

    def adapt(self) -> None:
        typical_delta, load = self.terms.typical_delta, self.terms.mean_load
        miss = self.miss_price * (1.2 if self.missed else 0.98)
        excess = self.excess_price * (1.1 if self.overfull else 0.9)
        self.miss_price = min(max(miss, typical_delta), 1e6 * typical_delta)
        self.excess_price = min(max(excess, 0.1 * typical_delta / load), 1e6 * typical_delta / load)

    def write(self, solution: Ints) -> None:
        slots = len(self.open)
        for slot in range(slots):
            solution[slot] = self.open[slot]
        for unit in range(len(self.trip)):
            trip = self.trip[unit]
            solution[slots + unit] = NONE if trip == NONE else self.terms.trips.sites.items[trip]
        solution[slots + len(self.trip)] = 0

    def read(self, solution: Ints) -> None:
        terms, width = self.terms, len(self.terms.status)
        self.cost = self.excess = 0.0
        self.overfull = self.missed = 0
        for period in range(terms.periods):
            self.count[period] = 0
            for site in range(width):
                slot, status = period * width + site, terms.status[site]
                self.open[slot] = status == KEPT or (status == FREE and solution[slot] > 0)
                self.count[period] += self.open[slot]
                self.used[slot] = 0.0
        for site in range(width):
            self.cost += self._site_cost(site)
        for unit in range(len(self.trip)):
            self.trip[unit], site = NONE, solution[len(self.open) + unit]
            if site != NONE and self.open[terms.period[unit] * width + site]:
                for trip in terms.trips.sites.span(terms.point[unit]):
                    if terms.trips.sites.items[trip] == site:
                        self.trip[unit] = trip
                        break
            self._count_in(unit, 1)

    def construct(self, rng: Rng) -> None:
        """Open sites where demand is worst off, until their number is right."""
        terms = self.terms
        for unit in range(len(self.trip)):
            if self.trip[unit] == NONE:
                self._put(unit, self._best_trip(unit))
        for period in range(terms.periods if len(terms.status) else 0):
            while self.count[period] != terms.p or terms.p == 0:
                self.moves = self.flips = 0
                closing = opening = NONE
                if 0 < terms.p < self.count[period]:
                    closing = self._any_site(period, 1, rng)
                else:
                    opening = self._most_wanted(period, rng)
                if closing == opening:
                    break
                self._exchange(period, closing, opening)
        self.commit()

    def _most_wanted(self, period: int, rng: Rng) -> int:
        """With any number of sites allowed, only one that a broken must calls for."""
        terms, chosen, most = self.terms, NONE, -1.0
        for unit in range(
            terms.first_unit[period * terms.points], terms.first_unit[(period + 1) * terms.points]
        ):
            trip, want = self.trip[unit], 1e100
            if (
                trip != NONE
                and self.used[self._slot(unit, trip)]
                <= terms.capacity[terms.trips.sites.items[trip]]
            ):
                want = terms.weight[unit] * terms.trips.value[trip] if terms.p else -1e100
            want *= rng.unit()
            if want > most and terms.trips.sites.size(terms.point[unit]) > 0:
                chosen, most = unit, want
        if chosen != NONE:
            return self._closed_near(chosen, 1 + terms.spread // 4, rng)
        return self._any_site(period, 0, rng) if terms.p else NONE
