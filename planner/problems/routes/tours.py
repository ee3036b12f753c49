"""One vehicle's calls, with their times and loads and the rules that they break."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from planner.files.words import count, figure, time_of_day
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.routes.case import Action, Call, DeliveryCase, Shift
from planner.problems.routes.model import Plan, Visit

SLACK = 1e-6
"""By how much a sum of floats may pass its limit."""


class Tour:
    """One vehicle's calls in order, timed whether or not they are legal.

    It ends as early as it can, and for that end it leaves as late as it can.
    """

    def __init__(self, case: DeliveryCase, shift: Shift, calls: Sequence[Call]) -> None:
        self.case = case
        self.shift = shift
        self.calls = calls
        origins = [shift.home, *(call.leaves_from for call in calls)]
        goals = [*(call.site for call in calls), shift.end]
        self.legs = list(zip(origins, goals, strict=True))
        drives = [float(case.ground.km[leg]) for leg in self.legs]
        self.blocked = [leg for leg, km in zip(self.legs, drives, strict=True) if km == math.inf]
        self.drives = [0 if km == math.inf else km for km in drives]
        self.minutes = [
            0 if x in self.blocked else float(case.ground.minutes[x]) for x in self.legs
        ]
        self.km = sum(self.drives) + sum(call.km for call in calls)
        place = {call.index: k for k, call in enumerate(calls)}
        self.rides = [
            (place[call.index], place[call.index + 1])
            for call in calls
            if call.action is Action.PICKUP and place.get(call.index + 1, -1) > place[call.index]
        ]
        """The positions of each pickup and its delivery, where they come in that order."""
        self.leaves = self._latest_leaving(self._starts(shift.opens))
        *self.starts, self.returns = self._starts(self.leaves)
        self.loads = list(
            accumulate((c.load_change for c in calls), initial=sum(c.demand for c in calls))
        )
        """On leaving the depot, and each call."""

    def _forward(self, leaves: float, floors: Sequence[float]) -> list[float]:
        """Each call's earliest start, but not before its floor, and then the return."""
        times = []
        time = leaves
        for call, drive, floor in zip(self.calls, self.minutes, floors, strict=False):
            times.append(max(floor, time + drive))
            time = times[-1] + call.service
        return [*times, time + self.minutes[-1]]

    def _starts(self, leaves: float) -> list[float]:
        """Of each call, then the return. Pickups are put off if that keeps rides short."""
        floors = [call.opens for call in self.calls]
        plain = times = self._forward(leaves, floors)
        closings = [*(call.closes for call in self.calls), self.shift.closes]
        for _ in range(len(self.rides) + 1):
            if not (long := list(self._too_long(times))):
                on_time = all(t <= c + SLACK for t, c in zip(times, closings, strict=True))
                return times if on_time else plain
            for pickup, excess in long:
                floors[pickup] = times[pickup] + excess
            times = self._forward(leaves, floors)
        return plain

    def _too_long(self, times: Sequence[float]) -> Iterator[tuple[int, float]]:
        for pickup, delivery in self.rides:
            call = self.calls[pickup]
            if (over := times[delivery] - times[pickup] - call.service - call.job.max_ride) > SLACK:
                yield pickup, over

    def _latest_leaving(self, earliest: Sequence[float]) -> float:
        time = earliest[-1]
        for k, call in reversed(list(enumerate(self.calls))):
            time = min(time - self.minutes[k + 1] - call.service, max(call.closes, earliest[k]))
        return max(self.shift.opens, time - self.minutes[0])

    @property
    def cost(self) -> float:
        rates = self.shift.rates
        return (
            rates.fixed + rates.per_km * self.km + rates.per_minute * (self.returns - self.leaves)
        )

    @cached_property
    def faults(self) -> list[Finding]:
        vehicle = Link("vehicles", self.shift.name)
        return [
            Finding(Level.BROKEN, text, links=(*([call.job.link] if call else []), vehicle))
            for text, call in (*self._order_faults(), *self._load_faults(), *self._time_faults())
        ]

    def _order_faults(self) -> Iterator[tuple[str, Call | None]]:
        name = self.shift.name
        sites = self.case.data.sites
        for origin, goal in self.blocked:
            yield f"{name} has no way from {sites[origin].name} to {sites[goal].name}.", None
        paired = {place for ride in self.rides for place in ride}
        for place, call in enumerate(self.calls):
            job = call.job
            if len(job.calls) > 1 and place not in paired:
                lacking = "bring it later" if call.action is Action.PICKUP else "fetch it first"
                yield f"{name} stops for the ride {job.title}, but does not {lacking}.", call
            if job.pin not in (None, self.shift) and call.action is not Action.DELIVERY:
                yield f"{job.title} is pinned to another vehicle than {name}.", call

    def _load_faults(self) -> Iterator[tuple[str, Call | None]]:
        shift = self.shift
        load = max(self.loads)
        if load > shift.capacity + SLACK:
            text = f"{shift.name} would carry {figure(load)}, and holds {figure(shift.capacity)}."
            yield text, None
        chairs = max(accumulate((call.chairs for call in self.calls), initial=0))
        if chairs > (places := shift.vehicle.chairs or 0):
            many = count(chairs, "wheelchair")
            yield f"{shift.name} would carry {many}, and has {count(places, 'place')}.", None

    def _time_faults(self) -> Iterator[tuple[str, Call | None]]:
        shift = self.shift
        name = self.shift.name
        for call, start in zip(self.calls, self.starts, strict=True):
            if (late := start - call.closes) > SLACK:
                what = f"{call.verb.lower()} {call.job.title}"
                yield (
                    f"{name} comes {_span(late)} too late to {what}, at {time_of_day(start)}.",
                    call,
                )
        for pickup, over in self._too_long(self.starts):
            call = self.calls[pickup]
            text = f"{call.job.title} rides {_span(over)} beyond its {_span(call.job.max_ride)}."
            yield text, call
        if (late := self.returns - shift.closes) > SLACK:
            yield (
                f"{name} is back {_span(late)} too late, at {time_of_day(self.returns)}.",
                None,
            )
        if (over := self.returns - self.leaves - shift.max_duration) > SLACK:
            yield (
                f"{name} is out {_span(over)} beyond its {shift.max_duration / 60:.3g} hours.",
                None,
            )


def _span(minutes: float) -> str:
    return count(round(minutes) if minutes >= 10 else float(f"{minutes:.2g}"), "minute")


def tours_of(case: DeliveryCase, plan: Sequence[Visit]) -> dict[Shift, Tour]:
    """Of the vehicles that are used, in their order."""
    lists: dict[Shift, list[Call]] = {shift: [] for shift in case.shifts.values()}
    for visit, call in case.identified(plan):
        lists[case.shifts[visit.vehicle]] += [call] if call else []
    return {shift: Tour(case, shift, calls) for shift, calls in lists.items() if calls}


def plan_of(tours: Iterable[Tour]) -> Plan:
    ordered = sorted(tours, key=lambda tour: tour.shift.index)
    return tuple(tour.case.visit(tour.shift, call) for tour in ordered for call in tour.calls)
