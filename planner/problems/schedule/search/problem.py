"""A case as the engine searches it, and the method of dispatch rules."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np

from planner.files.tables import choice_column
from planner.problems.schedule.case import Case, Starts
from planner.problems.schedule.dispatch import RULES, dispatched
from planner.search.compiled import Ints, Longs
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from planner.search.core.method import Method
from planner.search.core.problem import Problem
from planner.search.core.search import Search
from planner.search.encodings.assignment import Assignment

NEVER = 1 << 50
"""The deadline of a task that has none."""
OVER_TIME = 20
"""The energy of a unit of time beyond a deadline or a pin, in the dearest price."""


class ScheduleProblem(Problem[Any]):
    move_names: tuple[str, ...]

    def __init__(
        self,
        case: Case,
        starts_of: Callable[[Sequence[Any]], Starts],
        plan_of: Callable[[Starts], tuple[Any, ...]],
    ) -> None:
        self.case, self.size = case, len(case.tasks)
        self._starts_of, self._plan_of = starts_of, plan_of
        tasks = case.tasks
        self.duration = np.array([task.duration for task in tasks], np.int64)
        self.release = np.array([task.release for task in tasks], np.int64)
        self.pin = np.array([-1 if task.pin is None else task.pin for task in tasks], np.int64)
        self.deadline = np.array(
            [NEVER if t.deadline is None else t.deadline for t in tasks], np.int64
        )
        self.has_musts = bool((self.pin >= 0).any() or (self.deadline < NEVER).any())
        by_dates = case.by_cost or self.has_musts
        self.usual = self.places(dispatched(case, "least-slack" if by_dates else "most-work-left"))
        self.typical_delta = max(0.2, float(self.duration.mean()) / 3) if tasks else 1.0
        self.bound: float | None = self._least_makespan()

    @abstractmethod
    def new_state(self) -> Any: ...

    @cached_property
    def encoding(self) -> Assignment:
        return Assignment(self.size, self.size, self.encode(()))

    def places(self, starts: Starts) -> Ints:
        """By start. A task that has none gets -1."""
        listed = [task for task in self.case.in_order if task in starts]
        listed.sort(key=lambda task: (starts[task], self.case.end(starts, task)))
        places = np.full(self.size, -1, np.int32)
        places[listed] = np.arange(len(listed)) * self.size // max(1, len(listed))
        return places

    def encode(self, plan: Sequence[Any]) -> Ints:
        return self.places(self._starts_of(plan))

    def decode(self, solution: Ints) -> tuple[Any, ...]:
        return self._plan_of(dict(enumerate(self.times(solution).tolist())))

    def times(self, solution: Ints) -> Longs:
        state = self.new_state()
        restore(state, Incumbent(solution=solution), Incumbent(solution=solution.copy()), seeded(0))
        return np.asarray(state.start[: self.size])

    def _least_makespan(self) -> int:
        """The longest chain, or the work of one resource with what must come before and after."""
        case = self.case
        bounds = [case.heads[task] + case.tails[task] for task in range(self.size)]
        for users, resource in zip(case.users, case.resources, strict=True):
            work, tail = 0, NEVER
            for task in sorted(users, key=lambda each: -case.heads[each]):
                work += users[task] * case.tasks[task].duration
                tail = min(tail, case.tails[task] - case.tasks[task].duration)
                bounds.append(case.heads[task] - (-work // max(1, resource.capacity)) + tail)
        return max(bounds, default=0)


@dataclass(frozen=True)
class Dispatching:
    rule: str = choice_column(
        "Rule", ("best", *RULES), "Which ready task goes first. best tries all."
    )


def by_rules(search: Search, parameters: Dispatching) -> None:
    problem = cast(ScheduleProblem, search.problem)
    for rule, _ in zip(
        RULES if parameters.rule == "best" else [parameters.rule], search.rounds(), strict=False
    ):
        search.begin(problem.places(dispatched(problem.case, rule)))


def _usual(problem: ScheduleProblem) -> Ints:
    return problem.places(dispatched(problem.case, "first-come"))


DISPATCH = Method(
    "dispatch", "Starts whatever can start, in the order of a rule.", Dispatching, by_rules, _usual
)
