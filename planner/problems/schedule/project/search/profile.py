"""The resource profile: what is free of each resource over time."""

from planner.search.compiled import Ints, Longs, Longs2, Struct, inline
from planner.search.compiled.containers import Lists

FIRST_INTERVAL = 0
_END_MARKER = 1
_END_OF_TIME = 1 << 60


class ResourceProfile(Struct):
    """A linked list of intervals, in each of which the free amounts are constant.

    Its work grows with the number of tasks and not with their durations. The first interval
    begins at 0, and nothing is booked in the last one before the end marker.
    """

    duration: Longs
    resources: Lists
    """Those that each task needs."""
    amounts: Longs
    """Beside `resources.items`."""
    capacity: Longs
    begins: Longs
    following: Ints
    free: Longs2
    """By interval and resource."""
    interval_after: Ints
    """By booked task: the interval that begins when it ends."""
    size: int = 0

    def clear(self) -> None:
        self.begins[FIRST_INTERVAL] = 0
        self.begins[_END_MARKER] = _END_OF_TIME
        self.following[FIRST_INTERVAL] = _END_MARKER
        self.size = 2
        for resource in range(len(self.capacity)):
            self.free[FIRST_INTERVAL, resource] = self.capacity[resource]

    @inline
    def split_at(self, time: int, earlier: int) -> int:
        """The interval that begins then, made if need be. `earlier` begins no later."""
        interval = earlier
        while self.begins[self.following[interval]] <= time:
            interval = self.following[interval]
        if self.begins[interval] == time:
            return int(interval)
        new = self.size
        self.size += 1
        self.begins[new] = time
        self.following[new] = self.following[interval]
        self.following[interval] = new
        for resource in range(len(self.capacity)):
            self.free[new, resource] = self.free[interval, resource]
        return new

    @inline
    def first_fit(self, task: int, earliest: int) -> int:
        """The first interval, from one on, at whose beginning the task can start."""
        first = interval = earliest
        while (
            self.begins[interval] < self.begins[first] + self.duration[task]
            and self.following[interval] != _END_MARKER
        ):
            fits = True
            for k in self.resources.span(task):
                fits &= self.amounts[k] <= self.free[interval, self.resources.items[k]]
            interval = self.following[interval]
            first = first if fits else interval
        return int(first)

    @inline
    def book(self, task: int, first: int) -> None:
        """Take the task's needs from the beginning of an interval on, whether or not they fit."""
        end = self.begins[first] + self.duration[task]
        self.interval_after[task] = self.split_at(end, first)
        interval = first
        while interval != self.interval_after[task]:
            for k in self.resources.span(task):
                self.free[interval, self.resources.items[k]] -= self.amounts[k]
            interval = self.following[interval]
