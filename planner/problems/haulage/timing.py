"""Finding times for one truck's loads: when to leave, around opening hours, queues and breaks."""

import bisect
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from planner.problems.haulage.work import BreakRule, Load, Shift, Work

SLACK = 1.01
"""Seconds by which a limit may be missed, since plans give their times to the second."""
_NUDGE = 0.001
_MAX_TRIES = 200


@dataclass(frozen=True)
class Route:
    """`starts` has the start of loading and of unloading, for each load in turn."""

    shift: Shift
    loads: tuple[Load, ...]
    leaves: float
    starts: tuple[float, ...]

    def stops(self) -> Iterator[tuple[Load, int, float]]:
        """Each stop's load, site and start."""
        for k, start in enumerate(self.starts):
            load = self.loads[k // 2]
            yield load, load.mill if k % 2 else load.landing, start


class Driver:
    """Keeps count of the driving since the last break."""

    def __init__(self, rule: BreakRule | None) -> None:
        self._rule, self._driven, self._part_taken = rule, 0.0, False

    def drive(self, seconds: float) -> Iterator[tuple[float, float]]:
        """Stretches of driving, each with the break after it. Breaks come as late as they may."""
        rule = self._rule
        while rule and math.isfinite(seconds) and self._driven + seconds > rule.after + _NUDGE:
            stretch = max(0, rule.after - self._driven)
            yield stretch, min(rule.whole, rule.second) if self._part_taken else rule.whole
            seconds, self._driven, self._part_taken = seconds - stretch, 0, False
        self._driven += seconds
        yield seconds, 0

    def wait(self, seconds: float) -> bool:
        """Returns whether the waiting counts as a break, or as a part of one."""
        rule, seconds = self._rule, seconds + SLACK
        if not rule or not self._driven:
            return False
        if seconds >= rule.whole or (self._part_taken and seconds >= rule.second):
            self._driven, self._part_taken = 0, False
            return True
        first_part = seconds >= rule.first and not self._part_taken
        self._part_taken |= first_part
        return first_part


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
        stops = (stop for stop in route.stops() if not stop[0].begun)
        return all(
            self.free(route.shift.day, site, start)[0] <= start + SLACK for _, site, start in stops
        )

    def free(self, day: int, site: int, time: float) -> tuple[float, float]:
        """The first start from `time` at which a bay is free, and the last of that span."""
        bays, service = self._work.bays[site], self._work.service[site]
        starts = self._starts.get((day, site), ())
        for first, last in zip(starts, starts[bays - 1 :], strict=False):
            if last - first < service - _NUDGE:
                if time <= last - service + _NUDGE:
                    return time, max(time, last - service)
                time = max(time, first + service)
        return time, math.inf


@dataclass(frozen=True)
class _Run:
    route: Route
    hours: float
    late: bool
    waited: float
    leeway: float
    """How much later it could leave, and still be served in the same free spans."""


def timed(
    work: Work, shift: Shift, loads: Sequence[Load], bookings: Bookings
) -> tuple[Route, bool]:
    """The times with the shortest day, and whether they keep the limits on times."""
    begun = loads[0].begun if loads else None
    leaves = (begun.leaves or 0) if begun else shift.earliest
    run = best = _drive(work, shift, loads, leaves, bookings)
    for _ in range(0 if begun else _MAX_TRIES):
        delays = [run.waited, *([run.waited - work.breaks.whole] if work.breaks else [])]
        shifted = [
            _drive(work, shift, loads, leaves + d, bookings)
            for delay in delays
            if (d := min(delay, run.leeway)) > 0
        ]
        best = min(best, run, *shifted, key=lambda each: (each.late, round(each.hours, 3)))
        if run.late or run.waited <= run.leeway or best.waited < SLACK:
            break
        leaves += run.leeway + 3 * _NUDGE
        run = _drive(work, shift, loads, leaves, bookings)
    return best.route, not best.late and best.hours <= shift.longest + SLACK


def _drive(
    work: Work, shift: Shift, loads: Sequence[Load], leaves: float, bookings: Bookings
) -> _Run:
    """Be served everywhere as early as can be."""
    driver, time, here = Driver(work.breaks), leaves, shift.home
    starts: list[float] = []
    late, waited, leeway = False, 0.0, math.inf
    for load in loads:
        facts = (load.begun.loading, load.begun.unloading) if load.begun else (None, None)
        limits = ((load.landing, load.earliest, math.inf), (load.mill, 0, load.latest))
        for (site, earliest, latest), fact in zip(limits, facts, strict=True):
            time += _leg(work, shift, here, site, driver)
            if fact is None:
                start, until = _first_start(work, bookings, shift.day, site, max(time, earliest))
            else:
                start, until, latest = fact, fact, math.inf
            late |= start > min(until, latest) + _NUDGE
            leeway = min(leeway, waited + min(until, latest) - time)
            driver.wait(start - time - SLACK)
            waited += max(0, start - time)
            starts.append(start)
            time, here = start + work.service[site], site
    time += _leg(work, shift, here, shift.home, driver)
    leeway = min(leeway, waited + shift.until - time)
    route = Route(shift, tuple(loads), leaves, tuple(starts))
    return _Run(route, time - leaves, late or time > shift.until + _NUDGE, waited, leeway)


def _leg(work: Work, shift: Shift, origin: int, goal: int, driver: Driver) -> float:
    """A leg with no way takes no time here. The check reports it."""
    seconds = work.drive(shift, origin, goal)
    if math.isinf(seconds):
        return 0
    return sum(map(sum, driver.drive(seconds))) if work.breaks else seconds


def _first_start(
    work: Work, bookings: Bookings, day: int, site: int, time: float
) -> tuple[float, float]:
    """The first start that the hours and bays allow, even too late, and the end of that span."""
    for opens, closes in work.windows[site]:
        start, until = bookings.free(day, site, max(time, opens))
        if start <= closes + _NUDGE:
            break
    return start, min(until, closes)
