"""What is free of each resource over time, as steps, so that long durations cost nothing."""

from planner.search.compiled import Ints, Longs, Longs2, Struct, inline
from planner.search.compiled.containers import Lists

_END = 1 << 60


class Profile(Struct):
    """Steps are linked in order of time. Step 0 begins at 0, and step 1 is the end of time."""

    duration: Longs
    uses: Lists
    """Each task's resources."""
    amounts: Longs
    capacity: Longs
    begins: Longs
    following: Ints
    free: Longs2
    ending: Ints
    """By task: the step that begins when it ends."""
    size: int = 0

    def clear(self) -> None:
        self.begins[0], self.begins[1], self.following[0], self.size = 0, _END, 1, 2
        for resource in range(len(self.capacity)):
            self.free[0, resource] = self.capacity[resource]

    @inline
    def step_at(self, time: int, earlier: int) -> int:
        """The step that begins then, made if need be. `earlier` begins no later."""
        step = earlier
        while self.begins[self.following[step]] <= time:
            step = self.following[step]
        if self.begins[step] == time:
            return int(step)
        new = self.size
        self.size += 1
        self.begins[new], self.following[new], self.following[step] = (
            time,
            self.following[step],
            new,
        )
        for resource in range(len(self.capacity)):
            self.free[new, resource] = self.free[step, resource]
        return new

    @inline
    def first_fit(self, task: int, earliest: int) -> int:
        """The first step, from one on, at which the task can start."""
        first = step = earliest
        while (
            self.begins[step] < self.begins[first] + self.duration[task]
            and self.following[step] != 1
        ):
            fits = True
            for k in self.uses.span(task):
                fits &= self.amounts[k] <= self.free[step, self.uses.items[k]]
            step = self.following[step]
            first = first if fits else step
        return int(first)

    @inline
    def book(self, task: int, first: int) -> None:
        self.ending[task] = self.step_at(self.begins[first] + self.duration[task], first)
        step = first
        while step != self.ending[task]:
            for k in self.uses.span(task):
                self.free[step, self.uses.items[k]] -= self.amounts[k]
            step = self.following[step]
