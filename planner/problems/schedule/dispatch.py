"""Schedules made task by task: by a priority rule, or as near as can be to some wanted starts."""

import heapq
from collections.abc import Callable

from planner.problems.schedule.calendar import MAX_TIME
from planner.problems.schedule.case import Need, ScheduleCase, Starts

Priority = Callable[[ScheduleCase, int], float]


def _latest_start(case: ScheduleCase, task: int) -> float:
    """That keeps the due date or deadline of its job. At any one time it ranks as slack does."""
    last = task
    while case.is_disjunctive and case.successors[last]:
        (last,) = case.successors[last]
    cost = case.tasks[last].cost
    deadline = case.tasks[last].deadline
    due = cost.due if cost and cost.late else MAX_TIME
    return min(due, MAX_TIME if deadline is None else deadline) - case.tails[task]


def _resource_demand(case: ScheduleCase, task: int) -> float:
    return case.tasks[task].duration * sum(need.amount for need in case.tasks[task].needs)


RULES: dict[str, Priority] = {
    "most-work-left": lambda case, task: -case.tails[task],
    "least-slack": _latest_start,
    "shortest": lambda case, task: case.tasks[task].duration,
    "longest": lambda case, task: -case.tasks[task].duration,
    "first-come": lambda case, task: case.heads[task],
    "most-followers": lambda case, task: -len(case.successors[task]),
    "greatest-need": lambda case, task: -_resource_demand(case, task),
}
"""The lowest goes first."""


class _PartialSchedule:
    """Tasks are added after their predecessors, and on each resource by rising start."""

    def __init__(self, case: ScheduleCase) -> None:
        self.case = case
        self.starts = Starts()
        self._running: list[list[int]] = [[] for _ in case.resources]
        """By resource: its last task, after those that had not ended when that started."""

    def earliest_start(self, task: int, time: int = 0) -> int:
        case = self.case
        own = case.tasks[task]
        time = max(time, own.release, own.pin or 0, case.ready_time(self.starts, task))
        if case.is_disjunctive:
            return max(time, self._machine_ready(task))
        return max([time, *(self._resource_ready(need) for need in own.needs if own.duration)])

    def _machine_ready(self, task: int) -> int:
        case = self.case
        running = self._running[case.tasks[task].machine]
        if not running:
            return case.set_up(None, task)
        return case.end(self.starts, running[-1]) + case.set_up(running[-1], task)

    def _resource_ready(self, need: Need) -> int:
        case = self.case
        running = self._running[need.resource]
        amounts = case.users[need.resource]
        time = self.starts[running[-1]] if running else 0
        free = case.resources[need.resource].capacity - sum(amounts[task] for task in running)
        for task in sorted(running, key=lambda each: case.end(self.starts, each)):
            if free < need.amount:
                time = max(time, case.end(self.starts, task))
                free += amounts[task]
        return time

    def add(self, task: int, start: int) -> None:
        self.starts[task] = start
        for need in self.case.tasks[task].needs:
            running = self._running[need.resource]
            running[:] = [each for each in running if self.case.end(self.starts, each) > start]
            running.append(task)


_Key = Callable[[_PartialSchedule, int], tuple[float, ...]]


def _list_schedule(case: ScheduleCase, key: _Key, wanted: Starts) -> Starts:
    """Always the eligible task with the lowest key, which may rise as others are added."""
    schedule = _PartialSchedule(case)
    awaited = [len(task.predecessors) for task in case.tasks]
    eligible = sorted((key(schedule, task), task) for task, left in enumerate(awaited) if not left)
    while eligible:
        old_key, task = heapq.heappop(eligible)
        if (new_key := key(schedule, task)) > old_key:
            heapq.heappush(eligible, (new_key, task))
            continue
        schedule.add(task, schedule.earliest_start(task, wanted.get(task, 0)))
        for successor in case.successors[task]:
            awaited[successor] -= 1
            if not awaited[successor]:
                heapq.heappush(eligible, (key(schedule, successor), successor))
    return schedule.starts


def dispatched(case: ScheduleCase, rule: str) -> Starts:
    """A non-delay schedule: no resource idles while a task could start. The rule breaks ties."""
    priorities = [RULES[rule](case, task) for task in range(len(case.tasks))]

    def key(schedule: _PartialSchedule, task: int) -> tuple[float, ...]:
        return schedule.earliest_start(task), priorities[task]

    return _list_schedule(case, key, {})


def moved(case: ScheduleCase, starts: Starts, task: int, time: int) -> Starts:
    """The task goes to that time if it can, and pushes later whatever is in its way."""
    time = max(time, case.ready_time(starts, task))
    wanted = case.heads | starts | {task: time}
    yields = time > starts.get(task, time) and case.tasks[task].duration > 0

    def key(schedule: _PartialSchedule, each: int) -> tuple[float, ...]:
        """Moved later, it goes behind what it has passed. Moved earlier, before what it meets."""
        if each == task:
            return time, 0
        is_pushed = not yields and wanted[each] <= time < case.end(wanted, each)
        return time if is_pushed else wanted[each], 1

    return _list_schedule(case, key, wanted)
