"""Schedules made task by task: by a priority rule, or as near as can be to some wanted starts."""

import heapq
from collections.abc import Callable

from planner.problems.schedule.case import Case, Starts
from planner.problems.schedule.clock import LATEST

Priority = Callable[[Case, int], float]


def _slack(case: Case, task: int) -> float:
    """The latest start that keeps the due date or deadline of its job."""
    last = task
    while case.one_by_one and case.followers[last]:
        (last,) = case.followers[last]
    price = case.tasks[last].price
    deadline = case.tasks[last].deadline
    due = min(
        price.due if price and price.late else LATEST, LATEST if deadline is None else deadline
    )
    return due - case.tails[task]


RULES: dict[str, Priority] = {
    "most-work-left": lambda case, task: -case.tails[task],
    "least-slack": _slack,
    "shortest": lambda case, task: case.tasks[task].duration,
    "longest": lambda case, task: -case.tasks[task].duration,
    "first-come": lambda case, task: case.heads[task],
    "most-followers": lambda case, task: -len(case.followers[task]),
    "greatest-need": lambda case, task: (
        -case.tasks[task].duration * sum(amount for _, amount in case.tasks[task].needs)
    ),
}
"""The lowest goes first."""


class _Floor:
    """Tasks are added in the order of their starts on each resource."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.starts = Starts()
        self._running: list[list[int]] = [[] for _ in case.resources]

    def earliest(self, task: int, time: int) -> int:
        case = self.case
        starts = self.starts
        own = self.case.tasks[task]
        time = max(time, own.release, own.pin or 0, *(case.end(starts, k) for k in own.after))
        for resource, amount in own.needs if own.duration or case.one_by_one else ():
            running = self._running[resource]
            users = case.users[resource]
            last = running[-1] if running else None
            if case.one_by_one:
                time = max(
                    time, (0 if last is None else case.end(starts, last)) + case.set_up(last, task)
                )
                continue
            time = max(time, 0 if last is None else starts[last])
            over = amount + sum(users[k] for k in running) - case.resources[resource].capacity
            for other in sorted(running, key=lambda each: case.end(starts, each)):
                if over > 0:
                    time = max(time, case.end(starts, other))
                    over = over - users[other]
        return time

    def add(self, task: int, start: int) -> None:
        self.starts[task] = start
        for resource, _ in self.case.tasks[task].needs:
            still = (k for k in self._running[resource] if self.case.end(self.starts, k) > start)
            self._running[resource] = [*still, task]


def _listed(case: Case, key: Callable[[_Floor, int], tuple[float, ...]], wanted: Starts) -> Starts:
    """Always the ready task with the lowest key, which may rise as others are added."""
    floor = _Floor(case)
    waits = [len(task.after) for task in case.tasks]
    ready = sorted((key(floor, task), task) for task, left in enumerate(waits) if not left)
    while ready:
        known, task = heapq.heappop(ready)
        if (now := key(floor, task)) > known:
            heapq.heappush(ready, (now, task))
            continue
        floor.add(task, floor.earliest(task, wanted.get(task, 0)))
        for follower in case.followers[task]:
            waits[follower] -= 1
            if not waits[follower]:
                heapq.heappush(ready, (key(floor, follower), follower))
    return floor.starts


def dispatched(case: Case, rule: str) -> Starts:
    """No resource idles while a task could start on it. The rule chooses among those that can."""
    priorities = [RULES[rule](case, task) for task in range(len(case.tasks))]
    return _listed(case, lambda floor, task: (floor.earliest(task, 0), priorities[task]), {})


def moved(case: Case, starts: Starts, task: int, time: int) -> Starts:
    """The task goes to that time if it can, and pushes later whatever is in its way."""
    time = max(time, 0, *(case.end(starts, k) for k in case.tasks[task].after if k in starts))
    wanted = case.heads | starts | {task: time}
    middle = time + case.tasks[task].duration * (time > starts.get(task, time))

    def key(floor: _Floor, each: int) -> tuple[float, ...]:
        """Moved later, it goes behind what it has passed. Moved earlier, before what it meets."""
        if each == task:
            return time, 0
        met = middle == time and wanted[each] <= time < case.end(wanted, each)
        return time if met else wanted[each], 1

    return _listed(case, key, wanted)
