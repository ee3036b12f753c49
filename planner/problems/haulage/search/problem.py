"""A haulier's work as the engine searches it, and plans as solutions and back."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from planner.problems.haulage.model import Plan, Trip
from planner.problems.haulage.roster import Roster
from planner.problems.haulage.rules import faults, queue_faults
from planner.problems.haulage.schedule import Day, plan_of
from planner.problems.haulage.search.arrays import empty_routes, fleet_of
from planner.problems.haulage.search.bound import assignment_bound
from planner.problems.haulage.search.fleet import MILLISECONDS_AN_HOUR, NONE
from planner.problems.haulage.search.state import HaulageState
from planner.problems.haulage.timing import Bookings, Route, timed
from planner.problems.haulage.work import Load, Shift, Work
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_bag
from planner.search.core.encoding import Encoding
from planner.search.core.problem import Problem

GRAIN_SHARE = 0.3
"""Of what a typical empty drive costs."""
WAITING_GRAINS = 0.5
"""The energy of an hour's waiting, where trucks queue."""


class HaulageProblem(Problem[Trip]):
    sample_size = 12
    move_names: tuple[str, ...] = ("one route", "two routes", "three routes", "more routes")

    def __init__(self, work: Work) -> None:
        self.work, self.fleet = work, fleet_of(work)
        self.size = len(self.fleet.free)
        self.bound = assignment_bound(work, self.fleet)
        self.typical_delta = GRAIN_SHARE * self._typical_drive()

    @cached_property
    def encoding(self) -> Encoding:
        from planner.problems.haulage.search.encoding import Successors

        return Successors(self)

    def new_state(self) -> HaulageState:
        nodes, shifts = len(self.fleet.origin), len(self.work.shifts)
        return HaulageState(
            fleet=self.fleet,
            routes=empty_routes(self.work, self.fleet),
            left_over=empty_bag(self.fleet.loads),
            pool=np.zeros(self.fleet.loads, np.int32),
            touched=np.zeros(shifts, np.int32),
            touched_in=np.zeros(shifts, np.int64),
            old_next=np.zeros(nodes, np.int32),
            old_times=np.zeros((nodes, 2), np.int32),
            old_shift=np.zeros(self.fleet.loads, np.int32),
            wait_price=any(self.work.bays)
            * WAITING_GRAINS
            * self.typical_delta
            / MILLISECONDS_AN_HOUR,
        )

    def encode(self, plan: Sequence[Trip]) -> Ints:
        """A legal route keeps its times. A replan with no plan starts from the agreed one."""
        roster = Roster(self.work, plan or self.work.data.agreed)
        solution = self.from_lists(
            {shift: roster.loads(shift) for shift in self.work.shifts.values()}
        )
        times = solution[len(self.fleet.origin) :].reshape(-1, 2)
        crowded = any(queue_faults(self.work, roster.days.values()))
        for shift, day in roster.days.items():
            if not crowded and not any(faults(day)):
                times[self.fleet.loads + shift.index] = np.round(
                    [1000 * day.route.leaves, 1000 * day.steps[-1].end]
                )
                times[[x.index for x in day.route.loads]] = np.round(
                    1000 * np.reshape(day.route.starts, (-1, 2))
                )
        return solution

    def from_lists(self, lists: Mapping[Shift, Sequence[Load]]) -> Ints:
        """A solution with no times. What has begun is put first, wherever the lists have it."""
        solution = np.full(3 * len(self.fleet.origin), NONE, np.int32)
        for shift in self.work.shifts.values():
            loads = [*shift.begun, *(load for load in lists.get(shift, ()) if not load.begun)]
            ring = [self.fleet.loads + shift.index, *(load.index for load in loads)]
            solution[ring] = np.roll(ring, -1)
        return solution

    def decode(self, solution: Ints) -> Plan:
        days = list(self._days(solution))
        return self._with_agreed_times(days) if self.work.data.replan else plan_of(days)

    def _days(self, solution: Ints) -> Iterator[Day]:
        work, nodes = self.work, len(self.fleet.origin)
        following, times = (
            solution[:nodes].tolist(),
            (solution[nodes:].reshape(-1, 2) / 1000).tolist(),
        )
        for shift in work.shifts.values():
            home = node = self.fleet.loads + shift.index
            loads = []
            while (node := following[node]) != home:
                loads.append(work.loads[node])
            if loads and (self.fleet.exact_spans or loads == shift.begun):
                yield Day(work, timed(work, shift, loads, Bookings(work))[0])
            elif loads:
                starts = tuple(time for load in loads for time in times[load.index])
                yield Day(work, Route(shift, tuple(loads), times[home][0], starts))

    def _with_agreed_times(self, days: list[Day]) -> Plan:
        """A truck whose loads are unchanged gets back its agreed times, if the bays allow it."""
        bookings = Bookings(self.work)
        for day in days:
            bookings.add(day.route)
        agreed = Roster(self.work, self.work.data.agreed).days
        for index, day in enumerate(days):
            old = agreed.get(day.shift)
            if old and old.route.loads == day.route.loads and not any(faults(old)):
                bookings.remove(day.route)
                days[index] = old if bookings.admits(old.route) else day
                bookings.add(days[index].route)
        return plan_of(days)

    def _typical_drive(self) -> float:
        """The cost of the drive from a mill to one of the nearer landings."""
        fleet = self.fleet
        if not self.size:
            return 1.0
        loads = fleet.free[:: self.size // 300 + 1]
        origins = np.concatenate([fleet.goal[loads], fleet.goal[fleet.loads :]])
        drives = np.ix_(origins, fleet.origin[loads])
        costs = (
            fleet.empty_rate.mean() * fleet.measure[drives]
            + fleet.hour_rate.mean() * fleet.drive[drives] / MILLISECONDS_AN_HOUR
        )
        return float(np.quantile(costs, 0.15)) or float(fleet.fixed_cost.mean()) or 1.0
