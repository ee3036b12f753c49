"""What job shops and projects share as problems for the engine."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from planner.problems.schedule.case import ScheduleCase, Starts
from planner.problems.schedule.dispatch import dispatched
from planner.search.compiled import Ints, Longs
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from planner.search.core.problem import Problem
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.encodings.assignment import Assignment

NO_DEADLINE = 1 << 50
NO_PIN = -1
VIOLATION_WEIGHT = 20
"""A unit of time beyond a deadline or a pin weighs as much as this many of the dearest cost.

A lower weight lets a search cross illegal schedules more freely, and stay among them for longer.
"""


class ScheduleState(State):
    """The fields that both kinds' states have. The energy is objective + penalty × violation."""

    start: Longs
    """By task."""
    pin: Longs
    deadline: Longs
    penalty: float


class ScheduleProblem(Problem[Any]):
    """A solution is each task's position in an activity list, or -1 where that is open."""

    def __init__(
        self,
        case: ScheduleCase,
        starts_of: Callable[[Sequence[Any]], Starts],
        plan_of: Callable[[Starts], tuple[Any, ...]],
    ) -> None:
        """`starts_of` and `plan_of` convert between the kind's plan rows and start times."""
        tasks = case.tasks
        self.case = case
        self.size = len(tasks)
        self._starts_of = starts_of
        self._plan_of = plan_of
        self.duration = np.array([task.duration for task in tasks], np.int64)
        self.release = np.array([task.release for task in tasks], np.int64)
        self.pin = np.array([NO_PIN if task.pin is None else task.pin for task in tasks], np.int64)
        deadlines = [NO_DEADLINE if task.deadline is None else task.deadline for task in tasks]
        self.deadline = np.array(deadlines, np.int64)
        has_musts = (self.pin != NO_PIN).any() or (self.deadline < NO_DEADLINE).any()
        self.makespan_only = not (case.by_cost or has_musts)
        """Whether the makespan is the whole score, with no cost, deadline or pin."""
        rule = "most-work-left" if self.makespan_only else "least-slack"
        self.by_rule = self.positions(dispatched(case, rule))
        self.typical_delta = max(0.2, float(self.duration.mean()) / 3) if tasks else 1.0
        self.bound = _makespan_bound(case)

    @abstractmethod
    def new_state(self) -> ScheduleState: ...

    @cached_property
    def encoding(self) -> Assignment:
        return Assignment(self.size, self.size, self.encode(()))

    def positions(self, starts: Starts) -> Ints:
        """The solution that lists tasks by start. A partial one is spread over the whole list."""
        listed = [task for task in self.case.topological_order if task in starts]
        listed.sort(key=lambda task: (starts[task], self.case.end(starts, task)))
        positions = np.full(self.size, -1, np.int32)
        positions[listed] = np.arange(len(listed)) * self.size // max(1, len(listed))
        return positions

    def start_times(self, solution: Ints) -> Longs:
        """By task, as a state schedules the solution."""
        state = self.new_state()
        restore(state, Incumbent(solution=solution), Incumbent(solution=solution.copy()), seeded(0))
        return state.start[: self.size]

    def encode(self, plan: Sequence[Any]) -> Ints:
        return self.positions(self._starts_of(plan))

    def decode(self, solution: Ints) -> tuple[Any, ...]:
        return self._plan_of(dict(enumerate(self.start_times(solution).tolist())))


ScheduleSearch = Search[ScheduleProblem, ScheduleState]


def _makespan_bound(case: ScheduleCase) -> int:
    """The longest chain, or for some tasks of one resource: least head + work + least tail."""
    bounds = [case.heads[task] + case.tails[task] for task in range(len(case.tasks))]
    for users, resource in zip(case.users, case.resources, strict=True):
        work = 0
        least_tail = NO_DEADLINE
        for task in sorted(users, key=lambda each: -case.heads[each]):
            duration = case.tasks[task].duration
            work += users[task] * duration
            least_tail = min(least_tail, case.tails[task] - duration)
            busy_time = -(-work // max(1, resource.capacity))  # Rounded up.
            bounds.append(case.heads[task] + busy_time + least_tail)
    return max(bounds, default=0)
