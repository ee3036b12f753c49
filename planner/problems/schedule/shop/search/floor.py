"""Timing a list of steps, in which each machine takes its own in their order."""

from planner.problems.schedule.search.listing import TaskList
from planner.search.compiled import Ints, Longs, Longs2, Struct, inline
from planner.search.compiled.rng import Rng


class Floor(Struct):
    """Arrays by step have one more entry, for `none`: a step of no duration at time 0."""

    tasks: TaskList
    none: int
    duration: Longs
    release: Longs
    machine: Ints
    job: Ints
    job_before: Ints
    job_after: Ints
    product: Ints
    """With its machine, as a row and column of `set_ups`."""
    set_ups: Longs2
    start: Longs
    tail: Longs
    """The longest chain of work from a step's start."""
    before: Ints
    """On its machine."""
    after: Ints
    last: Ints
    job_marks: Longs
    machine_marks: Longs
    path: Ints
    """A critical path, from its last step back."""
    marks: int = 0
    makespan: int = 0

    @inline
    def end(self, step: int) -> int:
        return int(self.start[step] + self.duration[step])

    @inline
    def set_up(self, before: int, step: int) -> int:
        return int(self.set_ups[self.product[before], self.product[step]])

    def time(self) -> None:
        """Every step as early as it can be."""
        for machine in range(len(self.last)):
            self.last[machine] = self.none
        self.makespan = 0
        for place in range(self.none):
            step = self.tasks.order[place]
            before = self.last[self.machine[step]]
            self.before[step], self.after[before], self.after[step] = before, step, self.none
            self.last[self.machine[step]] = step
            ready = max(self.release[step], self.end(self.job_before[step]))
            self.start[step] = max(ready, self.end(before) + self.set_up(before, step))
            self.makespan = max(self.makespan, self.end(step))

    def find_tails(self) -> None:
        for place in range(self.none - 1, -1, -1):
            step = self.tasks.order[place]
            on_machine = self.tail[self.after[step]] + self.set_up(step, self.after[step])
            self.tail[step] = self.duration[step] + max(self.tail[self.job_after[step]], on_machine)

    def latest(self, rng: Rng) -> int:
        """One of the steps that end last."""
        chosen, ties = self.none, 0
        for machine in range(len(self.last)):
            if self.last[machine] != self.none and self.end(self.last[machine]) == self.makespan:
                ties += 1
                chosen = self.last[machine] if rng.below(ties) == 0 else chosen
        return int(chosen)

    def trace(self, last: int, rng: Rng) -> int:
        """Fill `path` with the steps that one has waited for. Returns their number."""
        length, step = 0, last
        while step != self.none:
            self.path[length] = step
            length += 1
            in_job, before = self.job_before[step], self.before[step]
            by_job = in_job != self.none and self.end(in_job) == self.start[step]
            by_machine = self.end(before) + self.set_up(before, step) == self.start[step]
            if by_job and not (by_machine and before != self.none and rng.below(2)):
                step = in_job
            else:
                step = before if by_machine else self.none
        return length

    def shift(self, step: int, other: int) -> bool:
        """Take a step just past another on its machine, with all between that depend on it.

        Returns False, with nothing changed, if one that it passes on its machine depends on it.
        """
        tasks, machine = self.tasks, self.machine[step]
        first, last = tasks.place[step], tasks.place[other]
        way = 1 if last > first else -1
        self.marks += 1
        self.job_marks[self.job[step]] = self.marks
        for place in range(first + way, last + way, way):
            between = tasks.order[place]
            job, its = self.job[between], self.machine[between]
            tasks.waits[between] = self.marks in (self.job_marks[job], self.machine_marks[its])
            if tasks.waits[between]:
                if its == machine:
                    return False
                self.job_marks[job] = self.machine_marks[its] = self.marks
        tasks.stack[0], taken, free = step, 1, first
        for place in range(first + way, last + way, way):
            between = tasks.order[place]
            if tasks.waits[between]:
                tasks.stack[taken] = between
                taken += 1
            else:
                tasks.put(between, free)
                free += way
        for k in range(taken):
            tasks.put(tasks.stack[k], free + way * k)
        return True
