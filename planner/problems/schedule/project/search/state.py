"""A project under search: an activity list, decoded by the serial schedule generation scheme."""

import math

from planner.problems.schedule.project.search.profile import FIRST_INTERVAL, ResourceProfile
from planner.problems.schedule.search.activity_list import ActivityList
from planner.problems.schedule.search.problem import NO_PIN, ScheduleState
from planner.search.compiled import Ints, Longs, inline
from planner.search.compiled.containers import Lists, Table
from planner.search.compiled.rng import Rng


class ProjectState(ScheduleState):
    """`start`, `overrun` and `makespan` are of the last list decoded, even if it was dropped."""

    activities: ActivityList
    profile: ResourceProfile
    release: Longs
    pinned: Ints
    """The tasks that have a pin."""
    overrun: int = 0
    """The time by which deadlines are missed, and by which pins are too early."""
    makespan: int = 0
    moved_task: int = 0
    needs_undo: bool = False

    def generate_schedule(self) -> None:
        """Book the pinned tasks, and then each other one in turn as early as it fits."""
        profile = self.profile
        profile.clear()
        self.overrun = 0
        self.makespan = 0
        for k in range(len(self.pinned)):
            task = self.pinned[k]
            profile.book(task, profile.split_at(self.pin[task], FIRST_INTERVAL))
        for position in range(len(self.start)):
            task = self.activities.order[position]
            if self.pin[task] == NO_PIN:
                ready = self._ready(task, self.activities.predecessors)
                if self.release[task] > profile.begins[ready]:
                    ready = profile.split_at(self.release[task], ready)
                self._book_earliest(task, ready)
            else:
                self._start_at_pin(task)
            self.overrun += max(0, self.end(task) - self.deadline[task])
            self.makespan = max(self.makespan, self.end(task))

    @inline
    def end(self, task: int) -> int:
        return int(self.start[task] + self.profile.duration[task])

    @inline
    def _ready(self, task: int, awaited: Lists) -> int:
        """The interval that begins when the last of the task's awaited ones ends."""
        profile = self.profile
        ready = FIRST_INTERVAL
        for k in awaited.span(task):
            after = profile.interval_after[awaited.items[k]]
            ready = after if profile.begins[after] > profile.begins[ready] else ready
        return int(ready)

    @inline
    def _book_earliest(self, task: int, ready: int) -> None:
        interval = self.profile.first_fit(task, ready)
        self.profile.book(task, interval)
        self.start[task] = self.profile.begins[interval]

    @inline
    def _start_at_pin(self, task: int) -> None:
        predecessors = self.activities.predecessors
        pin = self.pin[task]
        self.start[task] = pin
        self.overrun += max(0, self.release[task] - pin)
        for k in predecessors.span(task):
            self.overrun += max(0, self.end(predecessors.items[k]) - pin)

    def justify(self) -> None:
        """Double justification (Valls and others, 2005): to the right, and then to the left.

        The right pass is the serial scheme in reversed time. It ignores releases and pins.
        """
        activities = self.activities
        self._sort_by_falling_end()
        self.profile.clear()
        for position in range(len(self.start)):
            task = activities.order[position]
            self._book_earliest(task, self._ready(task, activities.successors))
        self._sort_by_falling_end()
        self.generate_schedule()

    def _sort_by_falling_end(self) -> None:
        """An insertion sort of the reversed list, which is nearly in order already."""
        activities = self.activities
        size = len(self.start)
        activities.save()
        for turn in range(size):
            task = activities.saved[size - 1 - turn]
            position = turn
            while position and self.end(activities.order[position - 1]) < self.end(task):
                ahead = activities.order[position - 1]
                # Only a pin can make a task end before its predecessor.
                if len(self.pinned) and self._precedes(task, ahead):
                    break
                activities.put(ahead, position)
                position -= 1
            activities.put(task, position)

    def _precedes(self, task: int, other: int) -> bool:
        successors = self.activities.successors
        found = False
        for k in successors.span(task):
            found |= successors.items[k] == other
        return found

    def propose(self, rng: Rng, limit: float) -> float:
        """Shift a task to any position between its last predecessor and its first successor."""
        activities = self.activities
        size = len(self.start)
        self.needs_undo = False
        if size < 2:
            return math.inf
        task = rng.below(size)
        self.moved_task = task
        origin = activities.position[task]
        goal = self._draw_position(task, rng)
        if goal == origin:
            return math.inf
        activities.save()
        self.needs_undo = True
        way = 1 if goal > origin else -1
        for position in range(origin, goal, way):
            activities.put(activities.order[position + way], position)
        activities.put(task, goal)
        self.generate_schedule()
        return self.makespan - self.objective + self.penalty * (self.overrun - self.violation)

    @inline
    def _draw_position(self, task: int, rng: Rng) -> int:
        activities = self.activities
        first = 0
        for k in activities.predecessors.span(task):
            first = max(first, activities.position[activities.predecessors.items[k]] + 1)
        last = len(self.start) - 1
        for k in activities.successors.span(task):
            last = min(last, activities.position[activities.successors.items[k]] - 1)
        return first + rng.below(last - first + 1)

    @inline
    def commit(self) -> None:
        self.violation = self.overrun
        self.objective = self.makespan
        self.needs_undo = False

    def drop(self) -> None:
        if self.needs_undo:
            self.activities.undo()

    def entering(self) -> int:
        return self.moved_task

    def leaving(self) -> int:
        return self.moved_task

    def weigh(self, table: Table) -> float:
        return self.activities.weigh(table)

    def write(self, solution: Ints) -> None:
        self.activities.write(solution)

    def read(self, solution: Ints) -> None:
        self.activities.read(solution)
        if self.activities.is_complete:
            self.schedule_keys()

    def construct(self, rng: Rng) -> None:
        if not self.activities.is_complete:
            self.activities.complete(rng)
            self.schedule_keys()

    def schedule_keys(self) -> None:
        """Commit to the list that the keys of `activities` stand for."""
        self.activities.sort()
        self.generate_schedule()
        self.commit()
