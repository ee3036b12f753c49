"""A plan with times for every truck: its own where they still hold, and else new ones."""

from collections import defaultdict
from collections.abc import Sequence

from planner.files.memo import last_results
from planner.problems.haulage.model import Haulage, Plan, Trip
from planner.problems.haulage.rules import time_faults
from planner.problems.haulage.schedule import Day, plan_of
from planner.problems.haulage.timing import Bookings, Route, timed
from planner.problems.haulage.work import Load, Shift, Work, work_of


class Roster:
    """Each used shift's day. A load is on one shift at most, and all days are in `bookings`."""

    def __init__(self, work: Work, plan: Sequence[Trip]) -> None:
        self.work = work
        self.bookings = Bookings(work)
        self.days: dict[Shift, Day] = {}
        self.surplus: list[Trip] = []
        """Trips beyond what their orders have."""
        self.retimed: list[Shift] = []
        """The shifts whose times in the plan did not hold."""
        planned: dict[Shift, list[tuple[Trip, Load]]] = defaultdict(list)
        for trip, load, shift in work.identified(plan):
            if load:
                planned[shift].append((load.begun or trip, load))
            else:
                self.surplus.append(trip)
        # What has begun holds its bays before anything else is given one.
        begun = {
            shift: _as_given(shift, [(x.begun, x) for x in shift.begun if x.begun])
            for shift in planned
        }
        for facts in filter(None, begun.values()):
            self.bookings.add(facts)
        waiting = []
        for shift, trips in planned.items():
            route = _as_given(shift, trips)
            if (
                route
                and self.bookings.admits(route)
                and not any(time_faults(day := Day(work, route)))
            ):
                self._settle(day, begun[shift])
            else:
                waiting.append(shift)
                self.retimed += [shift] * bool(route)
        for shift in waiting:
            route = timed(work, shift, [load for _, load in planned[shift]], self.bookings).route
            self._settle(Day(work, route), begun[shift])
        self.shift_of = {
            load: shift for shift, day in self.days.items() for load in day.route.loads
        }
        self.left_over = [load for load in work.loads if load not in self.shift_of]

    def loads(self, shift: Shift) -> tuple[Load, ...]:
        return self.days[shift].route.loads if shift in self.days else ()

    def bookings_without(self, *shifts: Shift) -> Bookings:
        bookings = self.bookings.copy()
        for shift in shifts:
            if shift in self.days:
                bookings.remove(self.days[shift].route)
        return bookings

    def plan(self) -> Plan:
        return plan_of(self.days.values())

    def _settle(self, day: Day, begun: Route | None) -> None:
        if begun:
            self.bookings.remove(begun)
        self.bookings.add(day.route)
        self.days[day.shift] = day


def _as_given(shift: Shift, trips: Sequence[tuple[Trip, Load]]) -> Route | None:
    starts = [
        time for trip, _ in trips for time in (trip.loading, trip.unloading) if time is not None
    ]
    if not trips or trips[0][0].leaves is None or len(starts) < 2 * len(trips):
        return None
    return Route(shift, tuple(load for _, load in trips), trips[0][0].leaves, tuple(starts))


@last_results
def roster_of(data: Haulage, plan: Sequence[Trip]) -> Roster:
    return Roster(work_of(data), plan)
