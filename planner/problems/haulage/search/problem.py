"""A haulier's work as the engine searches it, and plans as solutions and back."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from planner.problems.haulage.model import Plan, Trip
from planner.problems.haulage.roster import Roster
from planner.problems.haulage.rules import faults, queue_faults
from planner.problems.haulage.schedule import Day, plan_of
from planner.problems.haulage.search.arrays import empty_routes, instance_of
from planner.problems.haulage.search.bound import assignment_bound
from planner.problems.haulage.search.encoding import Successors
from planner.problems.haulage.search.instance import DEPARTURE, MILLISECONDS_AN_HOUR
from planner.problems.haulage.search.state import MOVE_NAMES, HaulageState
from planner.problems.haulage.timing import Bookings, Route, timed
from planner.problems.haulage.work import Load, Shift, Work
from planner.problems.routing.search import NONE
from planner.problems.routing.search.string_removal import StringRemoval
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_bag
from planner.search.core.problem import Problem

TYPICAL_DELTA_SHARE = 0.3
"""Of what a typical empty drive costs."""
TYPICAL_DRIVE_QUANTILE = 0.15
"""A good plan drives to the nearer landings, so a typical drive is a short one among them all."""
MAX_SAMPLED_LOADS = 300
WAITING_HOUR_ENERGY = 0.5
"""In typical deltas, where trucks queue. More of it spreads arrivals, at the cost of distance."""
SKIP_ONE_IN = 4
"""Of a seed's neighbours. Many loads are alike, and the same routes would always be ruined."""


class HaulageProblem(Problem[Trip]):
    """Its decisions are the loads that some truck can take, and that have not begun."""

    sample_size = 12
    move_names: tuple[str, ...] = MOVE_NAMES

    def __init__(self, work: Work) -> None:
        self.work = work
        self.instance = instance_of(work)
        self.size = len(self.instance.free)
        self.bound = assignment_bound(work, self.instance)
        self.typical_delta = TYPICAL_DELTA_SHARE * self._typical_drive()

    @cached_property
    def encoding(self) -> Successors:
        return Successors(self.instance, self.typical_delta, only_begun=self.from_lists({}))

    def new_state(self) -> HaulageState:
        instance = self.instance
        nodes = len(instance.origin)
        shifts = len(self.work.shifts)
        waiting_hour = WAITING_HOUR_ENERGY * self.typical_delta if any(self.work.bays) else 0
        removal = StringRemoval(
            neighbours=instance.neighbours,
            nodes=np.zeros(instance.loads, np.int32),
            splits=False,
            slides=False,
            skip_one_in=SKIP_ONE_IN,
        )
        return HaulageState(
            instance=instance,
            routes=empty_routes(self.work, instance),
            removal=removal,
            left_over=empty_bag(instance.loads),
            wait_price=waiting_hour / MILLISECONDS_AN_HOUR,
            removed=np.zeros(instance.loads, np.int32),
            touched=np.zeros(shifts, np.int32),
            touched_in=np.zeros(shifts, np.int64),
            old_next=np.zeros(nodes, np.int32),
            old_times=np.zeros((nodes, 2), np.int32),
            old_shift=np.zeros(instance.loads, np.int32),
        )

    def encode(self, plan: Sequence[Trip]) -> Ints:
        """A legal route keeps its times. A replan with no plan starts from the agreed one."""
        work = self.work
        roster = Roster(work, plan or work.data.agreed)
        solution = self.from_lists({shift: roster.loads(shift) for shift in work.shifts.values()})
        if any(queue_faults(work, roster.days.values())):
            return solution
        times = solution[len(self.instance.origin) :].reshape(-1, 2)
        for shift, day in roster.days.items():
            if not any(faults(day)):
                home = self.instance.loads + shift.index
                loads = [load.index for load in day.route.loads]
                times[home] = np.round([1000 * day.route.leaves, 1000 * day.steps[-1].end])
                times[loads] = np.round(1000 * np.reshape(day.route.starts, (-1, 2)))
        return solution

    def from_lists(self, lists: Mapping[Shift, Sequence[Load]]) -> Ints:
        """A solution with no times. What has begun is put first, wherever the lists have it."""
        solution = np.full(3 * len(self.instance.origin), NONE, np.int32)
        for shift in self.work.shifts.values():
            loads = [*shift.begun, *(load for load in lists.get(shift, ()) if not load.begun)]
            ring = [self.instance.loads + shift.index, *(load.index for load in loads)]
            solution[ring] = np.roll(ring, -1)
        return solution

    def decode(self, solution: Ints) -> Plan:
        days = list(self._days(solution))
        return self._with_agreed_times(days) if self.work.data.replan else plan_of(days)

    def _days(self, solution: Ints) -> Iterator[Day]:
        work = self.work
        nodes = len(self.instance.origin)
        following = solution[:nodes].tolist()
        times = (solution[nodes:].reshape(-1, 2) / 1000).tolist()
        for shift in work.shifts.values():
            home = node = self.instance.loads + shift.index
            loads = []
            while (node := following[node]) != home:
                loads.append(work.loads[node])
            if loads and (self.instance.segments_suffice or loads == shift.begun):
                yield Day(work, timed(work, shift, loads, Bookings(work)).route)
            elif loads:
                starts = tuple(time for load in loads for time in times[load.index])
                yield Day(work, Route(shift, tuple(loads), times[home][DEPARTURE], starts))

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
        """The cost of the drive from a mill or a home to one of the nearer landings."""
        instance = self.instance
        if not self.size:
            return 1.0
        loads = instance.free[:: self.size // MAX_SAMPLED_LOADS + 1]
        homes = instance.destination[instance.loads :]
        drives = np.ix_(np.append(instance.destination[loads], homes), instance.origin[loads])
        costs = (
            instance.empty_rate.mean() * instance.distance[drives]
            + instance.hour_rate.mean() * instance.drive_time[drives] / MILLISECONDS_AN_HOUR
        )
        typical = float(np.quantile(costs, TYPICAL_DRIVE_QUANTILE))
        return typical or float(instance.fixed_cost.mean()) or 1.0
