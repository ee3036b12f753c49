"""A job shop or a project with its names looked up: numbered tasks, and the resources they need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

from planner.problems.common.findings import Link
from planner.problems.schedule.clock import Calendar

Starts = dict[int, int]
"""By task. Those that are not scheduled are missing."""


class Price(NamedTuple):
    """For each unit of time by which a task ends after `due`, before it, or after `since`."""

    due: int
    late: float
    early: float
    flow: float
    since: int

    def of(self, end: int) -> float:
        off = self.late * max(0, end - self.due) + self.early * max(0, self.due - end)
        return off + self.flow * (end - self.since)


@dataclass(frozen=True)
class Task:
    title: str
    group: str
    """Its job, or its own name."""
    link: Link
    duration: int
    after: tuple[int, ...]
    needs: tuple[tuple[int, int], ...]
    """Resources, each with an amount."""
    release: int = 0
    deadline: int | None = None
    pin: int | None = None
    price: Price | None = None


class Resource(NamedTuple):
    name: str
    capacity: int
    link: Link


@dataclass(frozen=True, eq=False)
class Case:
    calendar: Calendar
    tasks: Sequence[Task]
    resources: Sequence[Resource]
    by_cost: bool = False
    """Whether the aim is the least cost, and not the earliest end."""
    set_up: Callable[[int | None, int], int] = field(default=lambda before, task: 0)
    """The time that a machine needs between two tasks, or before its first."""
    one_by_one: bool = False
    """Whether resources are machines, on which even a task of no duration has its turn."""

    @cached_property
    def in_order(self) -> list[int]:
        """Each task after all that it follows."""
        return list(TopologicalSorter(dict(enumerate(t.after for t in self.tasks))).static_order())

    @cached_property
    def followers(self) -> list[list[int]]:
        followers: list[list[int]] = [[] for _ in self.tasks]
        for index, task in enumerate(self.tasks):
            for before in task.after:
                followers[before].append(index)
        return followers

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
        for index in self.in_order:
            task = self.tasks[index]
            heads[index] = max(
                task.release, task.pin or 0, *(self.end(heads, k) for k in task.after), 0
            )
        return heads

    @cached_property
    def tails(self) -> dict[int, int]:
        """The longest chain of work from each task's start."""
        tails: dict[int, int] = {}
        for index in reversed(self.in_order):
            later = max((tails[k] for k in self.followers[index]), default=0)
            tails[index] = self.tasks[index].duration + later
        return tails

    def end(self, starts: Starts, task: int) -> int:
        return starts[task] + self.tasks[task].duration

    def dates(self, starts: Starts, task: int) -> tuple[str, str]:
        """When a task begins and finishes, as people read it.

        The end of one day and the start of the next are the same working time. A milestone takes
        the first if it marks the end of other work, and otherwise the second.
        """
        start = starts[task]
        told = self.calendar.told
        if self.tasks[task].duration:
            return told(start), told(self.end(starts, task), ending=True)
        moment = told(start, ending=self._follows_work(starts, task))
        return moment, moment

    def _follows_work(self, starts: Starts, milestone: int) -> bool:
        """Whether work that it waits for, perhaps through other milestones, ends just then."""
        waiting = [milestone]
        seen = {milestone}
        while waiting:
            for before in set(self.tasks[waiting.pop()].after) - seen:
                seen.add(before)
                if before in starts and self.end(starts, before) == starts[milestone]:
                    if self.tasks[before].duration:
                        return True
                    waiting.append(before)
        return False

    def makespan(self, starts: Starts) -> int:
        return max((self.end(starts, task) for task in starts), default=0)

    def queue(self, starts: Starts, resource: int) -> list[int]:
        """A resource's scheduled tasks, in order."""
        tasks = (task for task in self.users[resource] if task in starts)
        return sorted(tasks, key=lambda task: (starts[task], self.end(starts, task), task))

    def profile(self, starts: Starts, resource: int) -> list[tuple[int, int]]:
        """The times at which a resource's use changes, each with the use from then on."""
        changes: dict[int, int] = {}
        for task in self.queue(starts, resource):
            for time, sign in ((starts[task], 1), (self.end(starts, task), -1)):
                changes[time] = changes.get(time, 0) + sign * self.users[resource][task]
        use = 0
        return [(time, use := use + changes[time]) for time in sorted(changes)]
