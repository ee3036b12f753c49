"""Timing one route exactly, around opening hours, other trucks' bookings and breaks."""

from planner.problems.haulage.search.fleet import NEVER, NONE, Fleet
from planner.search.compiled import Flags, Ints, Ints2, Longs, Struct, inline

MAX_TRIES = 40
TRIES_ONCE_LEGAL = 6
"""After so many departures, the search for a shorter day is given up."""


class Queues(Struct):
    """The booked starts at each site with a queue, on each day, in order."""

    index: Ints2
    """By day and site: the row of `starts`, or NONE."""
    bays: Ints
    starts: Ints2
    size: Ints
    crowded: Flags
    """By row: so full that a gap between two trucks would cost a load its place."""

    def book(self, day: int, site: int, start: int) -> None:
        queue = self.index[day, site]
        if queue != NONE:
            k = self.size[queue]
            self.size[queue] += 1
            while k > 0 and self.starts[queue, k - 1] > start:
                self.starts[queue, k] = self.starts[queue, k - 1]
                k -= 1
            self.starts[queue, k] = start

    def cancel(self, day: int, site: int, start: int) -> None:
        queue = self.index[day, site]
        if queue != NONE:
            self.size[queue] -= 1
            for k in range(self.size[queue]):
                if self.starts[queue, k] >= start:
                    self.starts[queue, k] = self.starts[queue, k + 1]

    @inline
    def free(self, day: int, site: int, time: int, service: int) -> tuple[int, int]:
        """The first start from `time` with a bay free, and the last of that span."""
        queue = self.index[day, site]
        if queue != NONE:
            for k in range(self.bays[site] - 1, self.size[queue]):
                first, last = self.starts[queue, k + 1 - self.bays[site]], self.starts[queue, k]
                if last - first < service:
                    if time <= last - service:
                        return time, last - service
                    time = max(time, first + service)
        return time, NEVER


class Timer(Struct):
    """Fill `loads` and call `plan`. Then `leaves`, `starts` and `waited` hold the result."""

    fleet: Fleet
    queues: Queues
    break_after: int
    whole_break: int
    first_part: int
    second_part: int
    loads: Ints
    starts: Longs
    in_slots: bool = True
    """Whether service at a crowded site starts only at whole services after its opening."""
    count: int = 0
    leaves: int = 0
    waited: int = 0
    leeway: int = 0
    driven: int = 0
    has_part: bool = False

    def plan(self, shift: int) -> int:
        """The least duration that was found, or NEVER."""
        leaves = int(self.fleet.leaves[shift])
        best, best_leaves = NEVER, leaves
        for attempt in range(MAX_TRIES):
            duration = self._drive(shift, leaves)
            if duration == NEVER:
                break
            waited, leeway = self.waited, self.leeway
            if duration < best:
                best, best_leaves = duration, leaves
            # Leave later by the waiting, or by so much less that it still serves as a break.
            for kept in range(2 if self.break_after < NEVER else 1):
                delay = min(waited - kept * self.whole_break, leeway)
                duration = self._drive(shift, leaves + delay) if delay > 0 else NEVER
                if duration < best:
                    best, best_leaves = duration, leaves + delay
            legal = best <= self.fleet.longest[shift]
            if waited <= leeway or self.fleet.begun_at[self.loads[0], 0] != NONE:
                break
            if legal and attempt >= TRIES_ONCE_LEGAL:
                break
            leaves += leeway + 1
        if best > self.fleet.longest[shift]:
            return NEVER
        return best if self.leaves == best_leaves else self._drive(shift, best_leaves)

    def _drive(self, shift: int, leaves: int) -> int:
        """The duration when served everywhere as early as can be, or NEVER."""
        fleet = self.fleet
        block, home = fleet.block[shift], fleet.origin[fleet.loads + shift]
        self.leaves, self.waited, self.leeway = leaves, 0, NEVER
        self.driven, self.has_part = 0, False
        time, here = leaves, home
        for stop in range(2 * self.count):
            load, unloading = self.loads[stop >> 1], stop & 1
            site = fleet.goal[load] if unloading else fleet.origin[load]
            time += self._with_breaks(fleet.drive[block + here, site])
            start = int(fleet.begun_at[load, unloading])
            if start != NONE:
                self.leeway = 0
            else:
                ready = time if unloading else max(time, fleet.earliest[load])
                start, until = self._first_start(fleet.day[load], site, ready)
                until = min(until, fleet.latest[load]) if unloading else until
                if start > until:
                    return NEVER
                self.leeway = min(self.leeway, self.waited + until - time)
            self._wait(max(0, start - time))
            self.starts[stop] = start
            time, here = start + fleet.service[site], site
        time += self._with_breaks(fleet.drive[block + here, home])
        self.leeway = min(self.leeway, self.waited + fleet.until[shift] - time)
        return time - leaves if time <= fleet.until[shift] else NEVER

    def _first_start(self, day: int, site: int, time: int) -> tuple[int, int]:
        fleet, queue, service = self.fleet, self.queues.index[day, site], self.fleet.service[site]
        slotted = self.in_slots and queue != NONE and self.queues.crowded[queue]
        for k in fleet.opens.span(site):
            opens = fleet.opens.items[k]
            start, until = self.queues.free(day, site, max(time, opens), service)
            while slotted and (start - opens) % service:
                start, until = self.queues.free(
                    day, site, start + (opens - start) % service, service
                )
            until = start if slotted else until
            if start <= fleet.closes[k]:
                return start, min(until, fleet.closes[k])
        return NEVER, 0

    @inline
    def _with_breaks(self, drive: int) -> int:
        self.driven += drive
        while self.driven > self.break_after:
            self.driven -= self.break_after
            drive += min(self.second_part, self.whole_break) if self.has_part else self.whole_break
            self.has_part = False
        return drive

    @inline
    def _wait(self, time: int) -> None:
        self.waited += time
        if time >= self.whole_break or (self.has_part and time >= self.second_part):
            self.driven, self.has_part = 0, False
        elif time >= self.first_part and self.driven > 0:
            self.has_part = True
