"""A job shop as the engine searches it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from planner.files.errors import InputError
from planner.problems.schedule.case import CompletionCost, ScheduleCase, Starts
from planner.problems.schedule.search.activity_list import activity_list
from planner.problems.schedule.search.problem import (
    NO_DEADLINE,
    NO_PIN,
    VIOLATION_WEIGHT,
    ScheduleProblem,
)
from planner.problems.schedule.shop.search import state
from planner.problems.schedule.shop.search.graph import DisjunctiveGraph
from planner.problems.schedule.shop.search.idle_time import CompletionCosts, IdleTimeInserter
from planner.problems.schedule.shop.search.state import ShopState
from planner.search.compiled import Ints, Longs2
from planner.search.compiled.rng import seeded
from planner.search.core.search import Search

MAX_SET_UP_CLASSES = 3000
"""The table of set-up times has the square of this many entries."""
_NO_COST = CompletionCost(due=0, late=0, early=0, flow=0, since=0)


class _SetUpClass(NamedTuple):
    """Steps that agree in these have the same set-up times."""

    machine: int
    product: str


class ShopProblem(ScheduleProblem):
    """Each task is a step on one machine, with at most one predecessor and one successor."""

    move_names = state.MOVE_NAMES

    def __init__(
        self,
        case: ScheduleCase,
        starts_of: Callable[[Sequence[Any]], Starts],
        plan_of: Callable[[Starts], tuple[Any, ...]],
        products: Sequence[str],
    ) -> None:
        """`products` has one for each step, or none if there are no set-ups."""
        super().__init__(case, starts_of, plan_of)
        tasks = case.tasks
        self.machine = np.array([*(task.machine for task in tasks), -1], np.int32)
        jobs, self._job = np.unique([task.group for task in tasks], return_inverse=True)
        self._job_predecessor = self._only_or_dummy([task.predecessors for task in tasks])
        self._job_successor = self._only_or_dummy(case.successors)
        self._set_up_class, self._set_up_times = self._set_up_table(products)
        by_pin = np.where(self.pin == NO_PIN, NO_DEADLINE, self.pin)
        self._latest_start = np.minimum(self.deadline - self.duration, by_pin)
        costs = [task.cost if case.by_cost and task.cost else _NO_COST for task in tasks]
        self._costs = _as_arrays(costs)
        rates = self._costs.late + self._costs.early + self._costs.flow
        self._penalty = VIOLATION_WEIGHT * max(1.0, float(rates.max(initial=0)))
        if case.by_cost:
            rate_per_job = float(rates.sum()) / max(1, len(jobs))
            self.typical_delta *= 2 * max(0.1, rate_per_job)
            self.bound = _cost_bound(case, costs)

    def _only_or_dummy(self, neighbours: Sequence[Sequence[int]]) -> Ints:
        dummy = self.size
        return np.array([*(each[0] if each else dummy for each in neighbours), dummy], np.int32)

    def _set_up_table(self, products: Sequence[str]) -> tuple[Ints, Longs2]:
        """Each step's class, and the times between classes. Class 0 is the dummy's."""
        classes = list(map(_SetUpClass, self.machine.tolist(), products))
        example = {each: step for step, each in enumerate(classes)}
        if len(example) > MAX_SET_UP_CLASSES:
            raise InputError(
                f"With set-ups, machines and products can make {MAX_SET_UP_CLASSES:,} pairs."
            )
        number = {each: k for k, each in enumerate(example, 1)}
        times = np.zeros((1 + len(example), 1 + len(example)), np.int64)
        for new, step in example.items():
            times[0, number[new]] = self.case.set_up(None, step)
            for old, previous in example.items():
                if old.machine == new.machine:
                    times[number[old], number[new]] = self.case.set_up(previous, step)
        class_of_step = np.zeros(self.size + 1, np.int32)
        class_of_step[: len(classes)] = [number[each] for each in classes]
        return class_of_step, times

    def _idle_time(self) -> int:
        waiting_pays = (self._costs.early > self._costs.flow).any()
        if not waiting_pays:
            return state.NO_IDLE_TIME
        machines_in_use = len(np.unique(self.machine[: self.size]))
        return state.TIME_ONE_MACHINE if machines_in_use == 1 else state.SHIFT_RIGHT

    def _new_graph(self) -> DisjunctiveGraph:
        nodes = self.size + 1
        machines = len(self.case.resources)
        return DisjunctiveGraph(
            activities=activity_list(self.case, self.by_rule),
            dummy=self.size,
            duration=np.append(self.duration, 0),
            release=np.maximum(self.release, self.pin),
            machine=self.machine,
            job=self._job.astype(np.int32),
            job_predecessor=self._job_predecessor,
            job_successor=self._job_successor,
            set_up_class=self._set_up_class,
            set_up_times=self._set_up_times,
            machine_predecessor=np.zeros(nodes, np.int32),
            machine_successor=np.zeros(nodes, np.int32),
            last_on_machine=np.zeros(machines, np.int32),
            head=np.zeros(nodes, np.int64),
            tail=np.zeros(nodes, np.int64),
            path=np.zeros(nodes, np.int32),
            job_stamps=np.zeros(nodes, np.int64),
            machine_stamps=np.zeros(machines, np.int64),
            is_carried=np.zeros(nodes, np.uint8),
            carried=np.zeros(nodes, np.int32),
        )

    def new_state(self) -> ShopState:
        nodes = self.size + 1
        graph = self._new_graph()
        max_breakpoints = 3 * nodes
        inserter = IdleTimeInserter(
            graph=graph,
            costs=self._costs,
            latest_start=self._latest_start,
            breakpoints=np.zeros(max_breakpoints, np.int64),
            slope_changes=np.zeros(max_breakpoints),
            best_idle=np.zeros(nodes, np.int64),
        )
        return ShopState(
            start=np.zeros(nodes, np.int64),
            pin=self.pin,
            deadline=self.deadline,
            penalty=self._penalty,
            graph=graph,
            costs=self._costs,
            inserter=inserter,
            machine_predecessor=np.zeros(nodes, np.int32),
            machine_successor=np.zeros(nodes, np.int32),
            path=np.zeros(nodes, np.int32),
            path_rng=seeded(0),
            by_cost=self.case.by_cost,
            makespan_only=self.makespan_only,
            idle_time=self._idle_time(),
        )


ShopSearch = Search[ShopProblem, ShopState]


def _as_arrays(costs: Sequence[CompletionCost]) -> CompletionCosts:
    return CompletionCosts(
        due=np.array([cost.due for cost in costs], np.int64),
        late=np.array([cost.late for cost in costs], float),
        early=np.array([cost.early for cost in costs], float),
        flow=np.array([cost.flow for cost in costs], float),
        since=np.array([cost.since for cost in costs], np.int64),
    )


def _cost_bound(case: ScheduleCase, costs: Sequence[CompletionCost]) -> float:
    """Were each job alone in the shop, it would end as early as it can, or when it is due."""
    bound = 0.0
    for step, cost in enumerate(costs):
        earliest_end = case.end(case.heads, step)
        bound += min(cost.at(earliest_end), cost.at(max(earliest_end, cost.due)))
    return bound
