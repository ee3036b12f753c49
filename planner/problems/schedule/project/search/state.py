"""A project under search. Each task of a list in turn starts as early as it can."""

import math

import numpy as np

from planner.problems.schedule.project.search.profile import Profile
from planner.problems.schedule.search.listing import TaskList, task_list
from planner.problems.schedule.search.problem import OVER_TIME, ScheduleProblem
from planner.search.compiled import Ints, Longs, inline
from planner.search.compiled.containers import Lists, Table, lists_of
from planner.search.compiled.rng import Rng
from planner.search.core.state import State


class ProjectState(State):
    tasks: TaskList
    profile: Profile
    release: Longs
    deadline: Longs
    pin: Longs
    pinned: Ints
    start: Longs
    """Of the list that was last timed."""
    over: int = 0
    makespan: int = 0
    task: int = 0
    tried: bool = False

    def measure(self) -> None:
        profile = self.profile
        profile.clear()
        self.over = self.makespan = 0
        for k in range(len(self.pinned)):
            profile.book(self.pinned[k], profile.step_at(self.pin[self.pinned[k]], 0))
        for place in range(len(self.start)):
            task = self.tasks.order[place]
            if self.pin[task] < 0:
                step = self._ready(task, self.tasks.before)
                if self.release[task] > profile.begins[step]:
                    step = profile.step_at(self.release[task], step)
                step = profile.first_fit(task, step)
                profile.book(task, step)
                self.start[task] = profile.begins[step]
            else:
                self.start[task] = self.pin[task]
                self.over += max(0, self.release[task] - self.pin[task])
                for k in self.tasks.before.span(task):
                    self.over += max(0, self.end(self.tasks.before.items[k]) - self.pin[task])
            self.over += max(0, self.end(task) - self.deadline[task])
            self.makespan = max(self.makespan, self.end(task))

    @inline
    def end(self, task: int) -> int:
        return int(self.start[task] + self.profile.duration[task])

    @inline
    def _ready(self, task: int, earlier: Lists) -> int:
        profile, step = self.profile, 0
        for k in earlier.span(task):
            ending = profile.ending[earlier.items[k]]
            step = ending if profile.begins[ending] > profile.begins[step] else step
        return int(step)

    def justify(self) -> None:
        """Pack the schedule to its end, and then to its start (Valls and others, 2005)."""
        tasks, profile, size = self.tasks, self.profile, len(self.start)
        self._turn_round()
        profile.clear()
        for place in range(size):
            task = tasks.order[place]
            step = profile.first_fit(task, self._ready(task, tasks.followers))
            profile.book(task, step)
            self.start[task] = profile.begins[step]
        self._turn_round()
        self.measure()

    def _turn_round(self) -> None:
        """Sort the list from the latest end down. A task never passes one that it is tied to."""
        tasks, size = self.tasks, len(self.start)
        tasks.keep()
        for turn in range(size):
            task, place = tasks.kept[size - 1 - turn], turn
            while place and self.end(tasks.order[place - 1]) < self.end(task):
                if len(self.pinned) and self._tied(task, tasks.order[place - 1]):
                    break
                tasks.put(tasks.order[place - 1], place)
                place -= 1
            tasks.put(task, place)

    def _tied(self, one: int, other: int) -> bool:
        tied = False
        for k in self.tasks.followers.span(one):
            tied |= self.tasks.followers.items[k] == other
        return tied

    def propose(self, rng: Rng, limit: float) -> float:
        """A task goes to another place between those that it follows and those that follow it."""
        tasks, size = self.tasks, len(self.start)
        self.tried = False
        if size < 2:
            return math.inf
        self.task = rng.below(size)
        low, high, at = 0, size - 1, tasks.place[self.task]
        for k in tasks.before.span(self.task):
            low = max(low, tasks.place[tasks.before.items[k]] + 1)
        for k in tasks.followers.span(self.task):
            high = min(high, tasks.place[tasks.followers.items[k]] - 1)
        goal = low + rng.below(high - low + 1)
        if goal == at:
            return math.inf
        tasks.keep()
        way, self.tried = 1 if goal > at else -1, True
        for place in range(at, goal, way):
            tasks.put(tasks.order[place + way], place)
        tasks.put(self.task, goal)
        self.measure()
        return self.makespan - self.objective + OVER_TIME * (self.over - self.violation)

    def commit(self) -> None:
        self.violation, self.objective, self.tried = self.over, self.makespan, False

    def drop(self) -> None:
        if self.tried:
            self.tasks.take_back()

    def entering(self) -> int:
        return self.task

    def leaving(self) -> int:
        return self.task

    def weigh(self, table: Table) -> float:
        return self.tasks.weigh(table)

    def write(self, solution: Ints) -> None:
        self.tasks.write(solution)

    def read(self, solution: Ints) -> None:
        self.tasks.read(solution)
        if self.tasks.whole:
            self.settle()

    def construct(self, rng: Rng) -> None:
        if not self.tasks.whole:
            self.tasks.complete(rng)
            self.settle()

    def settle(self) -> None:
        self.tasks.arrange()
        self.measure()
        self.commit()


class ProjectProblem(ScheduleProblem):
    move_names: tuple[str, ...] = ("shift",)

    def new_state(self) -> ProjectState:
        tasks, steps = self.case.tasks, 3 * self.size + 2
        profile = Profile(
            duration=self.duration,
            uses=lists_of([[resource for resource, _ in task.needs] for task in tasks]),
            amounts=np.array([amount for task in tasks for _, amount in task.needs], np.int64),
            capacity=np.array([resource.capacity for resource in self.case.resources], np.int64),
            begins=np.zeros(steps, np.int64),
            following=np.zeros(steps, np.int32),
            free=np.zeros((steps, len(self.case.resources)), np.int64),
            ending=np.zeros(self.size, np.int32),
        )
        return ProjectState(
            tasks=task_list(self.case, self.usual),
            profile=profile,
            release=self.release,
            deadline=self.deadline,
            pin=self.pin,
            pinned=np.flatnonzero(self.pin >= 0).astype(np.int32),
            start=np.zeros(self.size, np.int64),
        )
