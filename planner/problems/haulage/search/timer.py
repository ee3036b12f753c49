"""Timing one route exactly, around opening hours, other trucks' bookings and breaks."""

from typing import NamedTuple

from planner.problems.haulage.search.instance import LOADING, Instance
from planner.problems.routing.search import NONE
from planner.problems.routing.search.hours import NEVER, DrivingClock
from planner.search.compiled import Flags, Ints, Ints2, Longs, Struct, inline

MAX_DEPARTURES = 40
"""How many times of departure are tried for one route. More find more, and take longer."""
MAX_DEPARTURES_ONCE_LEGAL = 6
"""After so many, the search for a still shorter day is given up."""


class StartRange(NamedTuple):
    """The times at which a service can start, without a gap. It is empty if `first` > `last`."""

    first: int
    last: int


class Queues(Struct):
    """The booked starts of service at each site with bays, on each day, always in order."""

    queue_at: Ints2
    """By day and site: the row of `starts`, or NONE."""
    bays: Ints
    starts: Ints2
    size: Ints
    is_crowded: Flags
    """By queue: so full that a gap between two trucks would cost a load its place."""

    def book(self, day: int, site: int, start: int) -> None:
        queue = self.queue_at[day, site]
        if queue != NONE:
            k = self.size[queue]
            self.size[queue] += 1
            while k > 0 and self.starts[queue, k - 1] > start:
                self.starts[queue, k] = self.starts[queue, k - 1]
                k -= 1
            self.starts[queue, k] = start

    def cancel(self, day: int, site: int, start: int) -> None:
        queue = self.queue_at[day, site]
        if queue != NONE:
            self.size[queue] -= 1
            for k in range(self.size[queue]):
                if self.starts[queue, k] >= start:
                    self.starts[queue, k] = self.starts[queue, k + 1]

    @inline
    def next_free(self, day: int, site: int, time: int, service: int) -> StartRange:
        """The first starts from `time` on for which a bay is free throughout the service."""
        queue = self.queue_at[day, site]
        if queue != NONE:
            bays = self.bays[site]
            for k in range(bays - 1, self.size[queue]):
                # If as many services as bays overlap, it is full from the last to the first's end.
                first = self.starts[queue, k + 1 - bays]
                last = self.starts[queue, k]
                if last - first < service:
                    if time <= last - service:
                        return StartRange(time, last - service)
                    time = max(time, first + service)
        return StartRange(time, NEVER)


class Timer(Struct):
    """Finds the times that give a route its shortest day.

    Fill `loads` and `count`, and call `schedule`. Then `departure`, `starts` and `waited` hold the
    result.
    """

    instance: Instance
    queues: Queues
    clock: DrivingClock
    loads: Ints
    starts: Longs
    """Of the loading and the unloading of each load in turn."""
    in_slots: bool = True
    """Whether service at a crowded site starts only at whole services after its opening."""
    count: int = 0
    departure: int = 0
    waited: int = 0
    slack: int = 0
    """The forward time slack: how much later it could leave, and start in the same ranges."""

    def schedule(self, shift: int) -> int:
        """The least duration that was found, or NEVER."""
        instance = self.instance
        departure = int(instance.earliest_departure[shift])
        has_left = instance.begun_at[self.loads[0], LOADING] != NONE
        has_breaks = self.clock.max_driving < NEVER
        best_duration = NEVER
        best_departure = departure
        for attempt in range(MAX_DEPARTURES):
            duration = self._simulate(shift, departure)
            if duration == NEVER:
                break
            waited = self.waited
            slack = self.slack
            if duration < best_duration:
                best_duration = duration
                best_departure = departure
            # Leave later by the waiting, or by so much less that it still serves as a break.
            for breaks_kept in range(2 if has_breaks else 1):
                delay = min(waited - breaks_kept * self.clock.whole_break, slack)
                duration = self._simulate(shift, departure + delay) if delay > 0 else NEVER
                if duration < best_duration:
                    best_duration = duration
                    best_departure = departure + delay
            is_legal = best_duration <= instance.max_duration[shift]
            if waited <= slack or has_left or (is_legal and attempt >= MAX_DEPARTURES_ONCE_LEGAL):
                break
            departure += slack + 1  # Some stop then falls into its next range.
        if best_duration > instance.max_duration[shift]:
            return NEVER
        if self.departure == best_departure:
            return best_duration
        return self._simulate(shift, best_departure)

    def _simulate(self, shift: int, departure: int) -> int:
        """The duration when served everywhere as early as can be, or NEVER."""
        instance = self.instance
        block = instance.block[shift]
        home_site = instance.origin[instance.loads + shift]
        self.departure = departure
        self.waited = 0
        self.slack = NEVER
        self.clock.reset()
        time = departure
        here = home_site
        for stop in range(2 * self.count):
            load = self.loads[stop >> 1]
            is_unloading = stop & 1
            site = instance.destination[load] if is_unloading else instance.origin[load]
            time += self.clock.drive(instance.drive_time[block + here, site])
            start = int(instance.begun_at[load, is_unloading])
            if start != NONE:
                self.slack = 0
            else:
                ready = time if is_unloading else max(time, instance.earliest_loading[load])
                start, last_start = self._next_starts(instance.day[load], site, ready)
                if is_unloading:
                    last_start = min(last_start, instance.latest_unloading[load])
                if start > last_start:
                    return NEVER
                self.slack = min(self.slack, self.waited + last_start - time)
            wait = max(0, start - time)
            self.waited += wait
            self.clock.wait(wait)
            self.starts[stop] = start
            time = start + instance.service[site]
            here = site
        time += self.clock.drive(instance.drive_time[block + here, home_site])
        self.slack = min(self.slack, self.waited + instance.latest_return[shift] - time)
        return time - departure if time <= instance.latest_return[shift] else NEVER

    def _next_starts(self, day: int, site: int, time: int) -> StartRange:
        """The first from `time` on at which the site is open and has a bay free."""
        instance = self.instance
        queues = self.queues
        queue = queues.queue_at[day, site]
        service = instance.service[site]
        is_slotted = self.in_slots and queue != NONE and queues.is_crowded[queue]
        for window in instance.opens.span(site):
            opens = instance.opens.items[window]
            free = queues.next_free(day, site, max(time, opens), service)
            while is_slotted and (free.first - opens) % service:
                next_slot = free.first + (opens - free.first) % service
                free = queues.next_free(day, site, next_slot, service)
            if free.first <= instance.closes[window]:
                last = free.first if is_slotted else free.last
                return StartRange(free.first, min(last, instance.closes[window]))
        return StartRange(NEVER, 0)
