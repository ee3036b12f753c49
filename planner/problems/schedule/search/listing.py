"""A list of tasks in which each comes after all that it follows."""

import numpy as np

from planner.problems.schedule.case import Case
from planner.search.compiled import Ints, Struct, inline
from planner.search.compiled.containers import Lists, Table, lists_of
from planner.search.compiled.rng import Rng

KEYS_A_TASK = 3
"""Keys are below this times the number of tasks."""


class TaskList(Struct):
    before: Lists
    followers: Lists
    usual: Ints
    """Each task's place by a good dispatch rule."""
    order: Ints
    place: Ints
    kept: Ints
    """The order before the move that is being tried."""
    keys: Ints
    counts: Ints
    waits: Ints
    stack: Ints
    whole: bool = False

    def read(self, keys: Ints) -> None:
        self.whole = True
        for task in range(len(self.order)):
            self.keys[task] = keys[task]
            self.whole &= keys[task] >= 0

    def complete(self, rng: Rng) -> None:
        """A task with no key gets one near its usual place."""
        size = len(self.order)
        for task in range(size):
            if self.keys[task] < 0:
                self.keys[task] = max(
                    0, self.usual[task] + rng.below(size // 8 + 3) - size // 16 - 1
                )
        self.whole = True

    def arrange(self) -> None:
        """By key. A task whose key is too low comes right after the last that it follows."""
        size = len(self.order)
        for key in range(len(self.counts)):
            self.counts[key] = 0
        for task in range(size):
            self.counts[self.keys[task] + 1] += 1
            self.waits[task] = 1 + self.before.size(task)
        for key in range(1, len(self.counts)):
            self.counts[key] += self.counts[key - 1]
        for task in range(size):
            self.kept[self.counts[self.keys[task]]] = task
            self.counts[self.keys[task]] += 1
        listed = 0
        for turn in range(size):
            freed = self._free(self.kept[turn], 0)
            while freed:
                freed -= 1
                task = self.stack[freed]
                self.put(task, listed)
                listed += 1
                for k in self.followers.span(task):
                    freed = self._free(self.followers.items[k], freed)

    @inline
    def _free(self, task: int, freed: int) -> int:
        self.waits[task] -= 1
        self.stack[freed] = task
        return int(freed + (self.waits[task] == 0))

    @inline
    def put(self, task: int, place: int) -> None:
        self.order[place], self.place[task] = task, place

    def keep(self) -> None:
        for place in range(len(self.order)):
            self.kept[place] = self.order[place]

    def take_back(self) -> None:
        for place in range(len(self.order)):
            self.put(self.kept[place], place)

    def write(self, solution: Ints) -> None:
        for task in range(len(self.order)):
            solution[task] = self.place[task]

    def weigh(self, table: Table) -> float:
        size, total = len(self.order), 0.0
        for place in range(size):
            if self.order[place] != self.kept[place]:
                total += table.of(self.order[place] * size + place)
                total -= table.of(self.kept[place] * size + place)
        return total


def task_list(case: Case, usual: Ints) -> TaskList:
    size = len(case.tasks)
    return TaskList(
        before=lists_of([task.after for task in case.tasks]),
        followers=lists_of(case.followers),
        usual=usual,
        order=np.zeros(size, np.int32),
        place=np.zeros(size, np.int32),
        kept=np.zeros(size, np.int32),
        keys=np.zeros(size, np.int32),
        counts=np.zeros(KEYS_A_TASK * size + 4, np.int32),
        waits=np.zeros(size, np.int32),
        stack=np.zeros(size + 1, np.int32),
    )
