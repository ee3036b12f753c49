"""The activity list: an order of the tasks that respects their precedences."""

import numpy as np

from planner.problems.schedule.case import ScheduleCase
from planner.search.compiled import Ints, Struct, inline
from planner.search.compiled.containers import Lists, Table, lists_of
from planner.search.compiled.rng import Rng

KEYS_PER_TASK = 3
"""Keys are below this times the number of tasks, which leaves room for a crossover's segments."""


class ActivityList(Struct):
    """Each task stands after all its predecessors, and `position` is the inverse of `order`.

    It is built from a key for each task, so any vector of keys stands for a valid list.
    """

    predecessors: Lists
    successors: Lists
    by_rule: Ints
    """Each task's position under a good dispatch rule."""
    order: Ints
    position: Ints
    saved: Ints
    """The order before the move that is being tried."""
    keys: Ints
    """By task, or -1 where a partial solution leaves it open."""
    key_counts: Ints
    blockers: Ints
    stack: Ints
    """These three are working space for `sort`."""
    is_complete: bool = False
    """Whether every task has a key."""

    def read(self, keys: Ints) -> None:
        self.is_complete = True
        for task in range(len(self.order)):
            self.keys[task] = keys[task]
            self.is_complete &= keys[task] >= 0

    def complete(self, rng: Rng) -> None:
        """A task with no key gets one within about a sixteenth of the list from `by_rule`."""
        size = len(self.order)
        for task in range(size):
            if self.keys[task] < 0:
                noise = rng.below(size // 8 + 3) - size // 16 - 1
                self.keys[task] = max(0, self.by_rule[task] + noise)
        self.is_complete = True

    def sort(self) -> None:
        """By key. A task whose key is too low comes right after its last predecessor."""
        size = len(self.order)
        self._counting_sort(self.saved)
        for task in range(size):
            # One blocker for each predecessor, and one until its key has had its turn.
            self.blockers[task] = 1 + self.predecessors.size(task)
        listed = 0
        for turn in range(size):
            ready = self._unblock(self.saved[turn], 0)
            while ready:
                ready -= 1
                task = self.stack[ready]
                self.put(task, listed)
                listed += 1
                for k in self.successors.span(task):
                    ready = self._unblock(self.successors.items[k], ready)

    @inline
    def _counting_sort(self, by_key: Ints) -> None:
        counts = self.key_counts
        for key in range(len(counts)):
            counts[key] = 0
        for task in range(len(self.order)):
            counts[self.keys[task] + 1] += 1
        for key in range(1, len(counts)):
            counts[key] += counts[key - 1]
        for task in range(len(self.order)):
            by_key[counts[self.keys[task]]] = task
            counts[self.keys[task]] += 1

    @inline
    def _unblock(self, task: int, ready: int) -> int:
        """Stack the task if this was its last blocker. Returns the stack's new height."""
        self.blockers[task] -= 1
        self.stack[ready] = task
        return int(ready + (self.blockers[task] == 0))

    @inline
    def put(self, task: int, position: int) -> None:
        self.order[position] = task
        self.position[task] = position

    def save(self) -> None:
        for position in range(len(self.order)):
            self.saved[position] = self.order[position]

    def undo(self) -> None:
        for position in range(len(self.order)):
            self.put(self.saved[position], position)

    def write(self, solution: Ints) -> None:
        for task in range(len(self.order)):
            solution[task] = self.position[task]

    def weigh(self, table: Table) -> float:
        """`State.weigh` for the changes since `save`. A component is a task at a position."""
        size = len(self.order)
        total = 0.0
        for position in range(size):
            if self.order[position] != self.saved[position]:
                total += table.of(self.order[position] * size + position)
                total -= table.of(self.saved[position] * size + position)
        return total


def activity_list(case: ScheduleCase, by_rule: Ints) -> ActivityList:
    """It has no order until it has read keys and been sorted."""
    size = len(case.tasks)
    return ActivityList(
        predecessors=lists_of([task.predecessors for task in case.tasks]),
        successors=lists_of(case.successors),
        by_rule=by_rule,
        order=np.zeros(size, np.int32),
        position=np.zeros(size, np.int32),
        saved=np.zeros(size, np.int32),
        keys=np.zeros(size, np.int32),
        key_counts=np.zeros(KEYS_PER_TASK * size + 4, np.int32),
        blockers=np.zeros(size, np.int32),
        stack=np.zeros(size + 1, np.int32),
    )
