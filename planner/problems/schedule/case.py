"""A job shop or a project with its names looked up: numbered tasks, and the resources they need."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate
from typing import NamedTuple

from planner.problems.common.findings import Link
from planner.problems.schedule.calendar import Calendar

Starts = dict[int, int]
"""By task. Those that are not scheduled are missing."""


class CompletionCost(NamedTuple):
    """Weighted tardiness, earliness and flow time, as rates for each unit of time.

    The first two count from `due`, and the flow time from `since`.
    """

    due: int
    late: float
    early: float
    flow: float
    since: int

    def at(self, end: int) -> float:
        return self.off_due(end) + self.flow * (end - self.since)

    def off_due(self, end: int) -> float:
        """The part for tardiness or earliness."""
        return self.late * max(0, end - self.due) + self.early * max(0, self.due - end)


class Need(NamedTuple):
    """What a task holds of one resource from its start to its end."""

    resource: int
    amount: int


@dataclass(frozen=True)
class Activity:
    """A project's task or a job's step. It runs unbroken, once all its predecessors have ended."""

    title: str
    group: str
    """Its job, or its own name."""
    link: Link
    duration: int
    predecessors: tuple[int, ...]
    needs: tuple[Need, ...]
    release: int = 0
    deadline: int | None = None
    pin: int | None = None
    """The start that it must keep."""
    cost: CompletionCost | None = None
    """Only a job's last step has one."""

    @property
    def machine(self) -> int:
        """Of a job's step, which needs no other resource."""
        return self.needs[0].resource


class RenewableResource(NamedTuple):
    """It has the same capacity at all times. A machine is one of capacity 1."""

    name: str
    capacity: int
    link: Link


class Usage(NamedTuple):
    """A step of a resource's profile: the amount that is in use from a time on."""

    time: int
    amount: int


@dataclass(frozen=True, eq=False)
class ScheduleCase:
    """Tasks and resources are known by their indices, and the precedences have no cycle."""

    calendar: Calendar
    tasks: Sequence[Activity]
    resources: Sequence[RenewableResource]
    by_cost: bool = False
    """Whether the objective is the tasks' costs, and not the makespan."""
    set_up: Callable[[int | None, int], int] = field(default=lambda previous, task: 0)
    """The time that a machine needs between two tasks, or before its first."""
    is_disjunctive: bool = False
    """Whether resources are machines, on which even a task of no duration has its turn."""

    @cached_property
    def topological_order(self) -> list[int]:
        predecessors = {index: task.predecessors for index, task in enumerate(self.tasks)}
        return list(TopologicalSorter(predecessors).static_order())

    @cached_property
    def successors(self) -> list[list[int]]:
        successors: list[list[int]] = [[] for _ in self.tasks]
        for index, task in enumerate(self.tasks):
            for predecessor in task.predecessors:
                successors[predecessor].append(index)
        return successors

    @cached_property
    def users(self) -> list[dict[int, int]]:
        """By resource: the tasks that need it, with their amounts."""
        users: list[dict[int, int]] = [{} for _ in self.resources]
        for index, task in enumerate(self.tasks):
            for resource, amount in task.needs:
                users[resource][index] = amount
        return users

    @cached_property
    def heads(self) -> Starts:
        """The earliest starts, were there no limit on resources."""
        heads: Starts = {}
        for index in self.topological_order:
            task = self.tasks[index]
            heads[index] = max(task.release, task.pin or 0, self.ready_time(heads, index))
        return heads

    @cached_property
    def tails(self) -> dict[int, int]:
        """The longest chain of work from each task's start."""
        tails: dict[int, int] = {}
        for index in reversed(self.topological_order):
            later = max((tails[k] for k in self.successors[index]), default=0)
            tails[index] = self.tasks[index].duration + later
        return tails

    def end(self, starts: Starts, task: int) -> int:
        return starts[task] + self.tasks[task].duration

    def ready_time(self, starts: Starts, task: int) -> int:
        """When the last of a task's scheduled predecessors ends, or 0."""
        scheduled = (each for each in self.tasks[task].predecessors if each in starts)
        return max((self.end(starts, each) for each in scheduled), default=0)

    def tight_predecessors(self, starts: Starts, task: int) -> list[int]:
        """Those that end just when the task starts."""
        scheduled = (each for each in self.tasks[task].predecessors if each in starts)
        return [each for each in scheduled if self.end(starts, each) == starts[task]]

    def dates(self, starts: Starts, task: int) -> tuple[str, str]:
        """When a task begins and finishes, as people read it.

        The end of one day and the start of the next are the same working time. A milestone takes
        the first if it marks the end of other work, and otherwise the second.
        """
        start = starts[task]
        time_text = self.calendar.time_text
        if self.tasks[task].duration:
            return time_text(start), time_text(self.end(starts, task), ending=True)
        moment = time_text(start, ending=self._follows_work(starts, task))
        return moment, moment

    def _follows_work(self, starts: Starts, milestone: int) -> bool:
        """Whether work that it waits for, perhaps through other milestones, ends just then."""
        waiting = [milestone]
        seen = {milestone}
        while waiting:
            for task in set(self.tight_predecessors(starts, waiting.pop())) - seen:
                if self.tasks[task].duration:
                    return True
                seen.add(task)
                waiting.append(task)
        return False

    def makespan(self, starts: Starts) -> int:
        return max((self.end(starts, task) for task in starts), default=0)

    def sequence(self, starts: Starts, resource: int) -> list[int]:
        """A resource's scheduled tasks, in order."""
        tasks = (task for task in self.users[resource] if task in starts)
        return sorted(tasks, key=lambda task: (starts[task], self.end(starts, task), task))

    def profile(self, starts: Starts, resource: int) -> list[Usage]:
        """A step for each time at which one of the resource's tasks starts or ends."""
        changes = Counter[int]()
        for task in self.sequence(starts, resource):
            changes[starts[task]] += self.users[resource][task]
            changes[self.end(starts, task)] -= self.users[resource][task]
        times = sorted(changes)
        return list(map(Usage, times, accumulate(changes[time] for time in times)))
