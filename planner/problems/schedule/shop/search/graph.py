"""The disjunctive graph of a job shop, with its heads, tails and critical paths.

Its nodes are the steps, which the literature calls operations.
"""

from planner.problems.schedule.search.activity_list import ActivityList
from planner.search.compiled import Flags, Ints, Longs, Longs2, Struct, inline
from planner.search.compiled.rng import Rng


class DisjunctiveGraph(Struct):
    """Each machine takes its steps in the order of one activity list, so there is never a cycle.

    A missing predecessor or successor is `dummy`: a step of no duration at time 0, for which
    the arrays have one more entry. The machine arcs and heads are as `find_heads` last left them.
    """

    activities: ActivityList
    dummy: int
    """Also the number of real steps."""
    duration: Longs
    release: Longs
    machine: Ints
    job: Ints
    job_predecessor: Ints
    job_successor: Ints
    set_up_class: Ints
    """A step's machine and product, as a row and a column of `set_up_times`."""
    set_up_times: Longs2
    machine_predecessor: Ints
    machine_successor: Ints
    last_on_machine: Ints
    head: Longs
    """The longest path to a step, which is its earliest start."""
    tail: Longs
    """The longest path from a step's start, and so with its own duration."""
    path: Ints
    """A critical path, from its last step back."""
    job_stamps: Longs
    machine_stamps: Longs
    is_carried: Flags
    carried: Ints
    stamp: int = 0
    """These five are working space for `shift`."""
    makespan: int = 0

    @inline
    def end(self, step: int) -> int:
        return int(self.head[step] + self.duration[step])

    @inline
    def set_up(self, previous: int, step: int) -> int:
        return int(self.set_up_times[self.set_up_class[previous], self.set_up_class[step]])

    def find_heads(self) -> None:
        """Link the machines' steps in list order, and make the semi-active schedule."""
        for machine in range(len(self.last_on_machine)):
            self.last_on_machine[machine] = self.dummy
        self.makespan = 0
        for position in range(self.dummy):
            step = self.activities.order[position]
            previous = self.last_on_machine[self.machine[step]]
            self.machine_predecessor[step] = previous
            self.machine_successor[previous] = step
            self.machine_successor[step] = self.dummy
            self.last_on_machine[self.machine[step]] = step
            by_job = max(self.release[step], self.end(self.job_predecessor[step]))
            by_machine = self.end(previous) + self.set_up(previous, step)
            self.head[step] = max(by_job, by_machine)
            self.makespan = max(self.makespan, self.end(step))

    def find_tails(self) -> None:
        for position in range(self.dummy - 1, -1, -1):
            step = self.activities.order[position]
            following = self.machine_successor[step]
            by_job = self.tail[self.job_successor[step]]
            by_machine = self.tail[following] + self.set_up(step, following)
            self.tail[step] = self.duration[step] + max(by_job, by_machine)

    def last_to_end(self, rng: Rng) -> int:
        """Any of the steps that end at the makespan, each as likely."""
        chosen = self.dummy
        ties = 0
        for machine in range(len(self.last_on_machine)):
            step = self.last_on_machine[machine]
            if step != self.dummy and self.end(step) == self.makespan:
                ties += 1
                if rng.below(ties) == 0:
                    chosen = step
        return int(chosen)

    def find_critical_path(self, last: int, rng: Rng) -> int:
        """Fill `path` along tight arcs from `last`, with random ties. Returns its length."""
        length = 0
        step = last
        while step != self.dummy:
            self.path[length] = step
            length += 1
            in_job = self.job_predecessor[step]
            on_machine = self.machine_predecessor[step]
            job_is_tight = in_job != self.dummy and self.end(in_job) == self.head[step]
            machine_is_free = self.end(on_machine) + self.set_up(on_machine, step)
            machine_is_tight = on_machine != self.dummy and machine_is_free == self.head[step]
            if job_is_tight and machine_is_tight:
                step = on_machine if rng.below(2) else in_job
            elif job_is_tight:
                step = in_job
            elif machine_is_tight:
                step = on_machine
            else:
                step = self.dummy
        return length

    def shift(self, step: int, target: int) -> bool:
        """Take a step just past another on its machine, and carry along all that depend on it.

        Returns False, with nothing changed, if that would close a cycle.
        """
        activities = self.activities
        first = activities.position[step]
        last = activities.position[target]
        way = 1 if last > first else -1
        if not self._mark_dependants(step, last, way):
            return False
        self.carried[0] = step
        count = 1
        vacant = first
        for position in range(first + way, last + way, way):
            between = activities.order[position]
            if self.is_carried[between]:
                self.carried[count] = between
                count += 1
            else:
                activities.put(between, vacant)
                vacant += way
        for k in range(count):
            activities.put(self.carried[k], vacant + way * k)
        return True

    @inline
    def _mark_dependants(self, step: int, last: int, way: int) -> bool:
        """Those up to a position that a path joins to the step. False if one is on its machine."""
        self.stamp += 1
        self.job_stamps[self.job[step]] = self.stamp
        for position in range(self.activities.position[step] + way, last + way, way):
            between = self.activities.order[position]
            job = self.job[between]
            machine = self.machine[between]
            depends = self.stamp in (self.job_stamps[job], self.machine_stamps[machine])
            self.is_carried[between] = depends
            if depends:
                if machine == self.machine[step]:
                    return False
                self.job_stamps[job] = self.stamp
                self.machine_stamps[machine] = self.stamp
        return True
