"""Finding times for one truck's loads: when to leave, around opening hours, queues and breaks."""

import bisect
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from planner.problems.haulage.work import Load, Shift, TimeWindow, Work
from planner.problems.routing.hours import EPSILON, SLACK, Driver

_MAX_DEPARTURES = 200
"""How many times of departure are tried for one route."""


class Stop(NamedTuple):
    """A loading or an unloading."""

    load: Load
    site: int
    start: float


@dataclass(frozen=True)
class Route:
    """A shift's loads in driving order, with times that may or may not keep the musts."""

    shift: Shift
    loads: tuple[Load, ...]
    leaves: float
    starts: tuple[float, ...]
    """Of the loading and the unloading of each load in turn."""

    def stops(self) -> Iterator[Stop]:
        for k, start in enumerate(self.starts):
            load = self.loads[k // 2]
            yield Stop(load, load.mill if k % 2 else load.landing, start)


class Bookings:
    """The starts of service at each site with a queue, on each day."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self._starts: dict[tuple[int, int], list[float]] = defaultdict(list)

    def copy(self) -> "Bookings":
        twin = Bookings(self._work)
        twin._starts.update((key, starts.copy()) for key, starts in self._starts.items())
        return twin

    def add(self, route: Route) -> None:
        for _, site, start in route.stops():
            if self._work.bays[site]:
                bisect.insort(self._starts[route.shift.day, site], start)

    def remove(self, route: Route) -> None:
        for _, site, start in route.stops():
            if self._work.bays[site]:
                self._starts[route.shift.day, site].remove(start)

    def admits(self, route: Route) -> bool:
        """Whether a bay is free for each of its services that has not begun."""
        for load, site, start in route.stops():
            if not load.begun and self.free(route.shift.day, site, start).opens > start + SLACK:
                return False
        return True

    def free(self, day: int, site: int, time: float) -> TimeWindow:
        """The first starts from `time` on for which a bay is free throughout the service."""
        bays = self._work.bays[site]
        service = self._work.service[site]
        starts = self._starts.get((day, site), ())
        for first, last in zip(starts, starts[bays - 1 :], strict=False):
            if last - first < service - EPSILON:
                if time <= last - service + EPSILON:
                    return TimeWindow(time, max(time, last - service))
                time = max(time, first + service)
        return TimeWindow(time, math.inf)


class Timing(NamedTuple):
    """The times with the shortest day that was found, and whether they keep the limits on times."""

    route: Route
    is_on_time: bool


@dataclass(frozen=True)
class _Run:
    route: Route
    duration: float
    is_late: bool
    waited: float
    slack: float
    """The forward time slack: how much later it could leave, and start in the same windows."""


def timed(work: Work, shift: Shift, loads: Sequence[Load], bookings: Bookings) -> Timing:
    """Try ever later departures, for as long as that might save waiting."""
    begun = loads[0].begun if loads else None
    leaves = (begun.leaves or 0) if begun else shift.earliest
    run = best = _simulate(work, shift, loads, leaves, bookings)
    for _ in range(0 if begun else _MAX_DEPARTURES):
        # Leave later by the waiting, or by so much less that it still serves as a break.
        waits = [run.waited, run.waited - work.breaks.whole_break] if work.breaks else [run.waited]
        delayed = [
            _simulate(work, shift, loads, leaves + delay, bookings)
            for wait in waits
            if (delay := min(wait, run.slack)) > 0
        ]
        best = min(best, run, *delayed, key=lambda each: (each.is_late, round(each.duration, 3)))
        if run.is_late or run.waited <= run.slack or best.waited < SLACK:
            break
        leaves += run.slack + 3 * EPSILON  # Some stop then falls into its next window.
        run = _simulate(work, shift, loads, leaves, bookings)
    return Timing(best.route, not best.is_late and best.duration <= shift.max_duration + SLACK)


def _simulate(
    work: Work, shift: Shift, loads: Sequence[Load], leaves: float, bookings: Bookings
) -> _Run:
    """Be served everywhere as early as can be."""
    driver = Driver(work.breaks)
    time = leaves
    here = shift.home
    starts: list[float] = []
    is_late = False
    waited = 0.0
    slack = math.inf
    for load in loads:
        facts = (load.begun.loading, load.begun.unloading) if load.begun else (None, None)
        limits = ((load.landing, load.earliest, math.inf), (load.mill, 0, load.latest))
        for (site, earliest, latest), fact in zip(limits, facts, strict=True):
            time += _leg(work, shift, here, site, driver)
            if fact is None:
                start, until = _next_starts(work, bookings, shift.day, site, max(time, earliest))
                until = min(until, latest)
            else:
                start = until = fact
            is_late |= start > until + EPSILON
            slack = min(slack, waited + until - time)
            driver.wait(start - time - SLACK)  # What is planned does not lean on the tolerance.
            waited += max(0, start - time)
            starts.append(start)
            time = start + work.service[site]
            here = site
    time += _leg(work, shift, here, shift.home, driver)
    slack = min(slack, waited + shift.until - time)
    route = Route(shift, tuple(loads), leaves, tuple(starts))
    return _Run(route, time - leaves, is_late or time > shift.until + EPSILON, waited, slack)


def _leg(work: Work, shift: Shift, origin: int, goal: int, driver: Driver) -> float:
    """A leg with no way takes no time here. The check reports it."""
    seconds = work.drive(shift, origin, goal)
    if math.isinf(seconds):
        return 0
    return sum(map(sum, driver.drive(seconds))) if work.breaks else seconds


def _next_starts(work: Work, bookings: Bookings, day: int, site: int, time: float) -> TimeWindow:
    """The first that the hours and the bays allow. If it is too late, it opens after it closes."""
    for opens, closes in work.windows[site]:
        start, until = bookings.free(day, site, max(time, opens))
        if start <= closes + EPSILON:
            break
    return TimeWindow(start, min(until, closes))
