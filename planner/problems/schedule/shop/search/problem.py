"""A job shop as the engine searches it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from planner.files.errors import InputError
from planner.problems.schedule.case import Case, Price, Starts
from planner.problems.schedule.search.listing import task_list
from planner.problems.schedule.search.problem import NEVER, OVER_TIME, ScheduleProblem
from planner.problems.schedule.shop.search import state
from planner.problems.schedule.shop.search.floor import Floor
from planner.problems.schedule.shop.search.waiting import Prices, Waiting
from planner.search.compiled import Ints, Longs2
from planner.search.compiled.rng import seeded

MAX_SET_UP = 3000
"""Kinds of step, by machine and product, between which there can be set-ups."""
_FREE = Price(0, 0, 0, 0, 0)


class ShopProblem(ScheduleProblem):
    move_names: tuple[str, ...] = ("in a critical block", "shift", "swap")

    def __init__(
        self,
        case: Case,
        starts_of: Callable[[Sequence[Any]], Starts],
        plan_of: Callable[[Starts], tuple[Any, ...]],
        products: Sequence[str],
    ) -> None:
        """`products` has one for each step, or none if there are no set-ups."""
        super().__init__(case, starts_of, plan_of)
        tasks, none = case.tasks, self.size
        self.machine = np.array([*(task.needs[0][0] for task in tasks), -1], np.int32)
        self._job = np.unique([task.group for task in tasks], return_inverse=True)[1]
        self.job_before = np.array(
            [*((task.after or (none,))[0] for task in tasks), none], np.int32
        )
        self.job_after = np.array(
            [*((each or [none])[0] for each in case.followers), none], np.int32
        )
        self._product, self._set_ups = self._set_up_table(products)
        prices = [(task.price if case.by_cost else None) or _FREE for task in tasks]
        due, late, early, flow, since = np.array(prices, float).reshape(-1, 5).T.copy()
        latest = np.minimum(self.deadline - self.duration, np.where(self.pin < 0, NEVER, self.pin))
        self._prices = Prices(
            due=due.astype(np.int64),
            late=late,
            early=early,
            flow=flow,
            since=since.astype(np.int64),
            latest_start=latest,
        )
        self.plain = not (case.by_cost or self.has_musts)
        self._dearest = max(1.0, float((late + early + flow).max(initial=0)))
        self._waits = state.NO_WAITING
        if (early > flow).any():
            self._waits = state.IN_A_SHOP if self.machine[:-1].std() else state.ON_ONE_MACHINE
        if case.by_cost:
            self.typical_delta *= 2 * max(
                0.1, float((late + early + flow).sum()) / max(1, len(set(self._job)))
            )
            ends = (case.end(case.heads, task) for task in range(none))
            self.bound = sum(
                min(p.of(end), p.of(max(end, p.due))) for p, end in zip(prices, ends, strict=True)
            )

    def _set_up_table(self, products: Sequence[str]) -> tuple[Ints, Longs2]:
        """Row and column 0 are for no step."""
        sorts = list(zip(self.machine.tolist(), products, strict=False))
        examples = {sort: step for step, sort in enumerate(sorts)}
        if len(examples) > MAX_SET_UP:
            raise InputError(f"With set-ups, machines and products can make {MAX_SET_UP:,} pairs.")
        rows, table = (
            {sort: k for k, sort in enumerate(examples, 1)},
            np.zeros((1 + len(examples),) * 2, np.int64),
        )
        for sort, step in examples.items():
            table[0, rows[sort]] = self.case.set_up(None, step)
            for other in (each for each in examples if each[0] == sort[0]):
                table[rows[other], rows[sort]] = self.case.set_up(examples[other], step)
        product = np.zeros(self.size + 1, np.int32)
        product[: len(sorts)] = [rows[sort] for sort in sorts]
        return product, table

    def new_state(self) -> state.ShopState:
        size, machines = self.size + 1, len(self.case.resources)
        floor = Floor(
            tasks=task_list(self.case, self.usual),
            none=self.size,
            duration=np.append(self.duration, 0),
            release=np.maximum(self.release, self.pin),
            machine=self.machine,
            job=self._job.astype(np.int32),
            job_before=self.job_before,
            job_after=self.job_after,
            product=self._product,
            set_ups=self._set_ups,
            start=np.zeros(size, np.int64),
            tail=np.zeros(size, np.int64),
            before=np.zeros(size, np.int32),
            after=np.zeros(size, np.int32),
            last=np.zeros(machines, np.int32),
            job_marks=np.zeros(size, np.int64),
            machine_marks=np.zeros(machines, np.int64),
            path=np.zeros(size, np.int32),
        )
        waiting = Waiting(
            floor=floor,
            prices=self._prices,
            corners=np.zeros(3 * size, np.int64),
            bends=np.zeros(3 * size),
            best=np.zeros(size, np.int64),
        )
        return state.ShopState(
            floor=floor,
            prices=self._prices,
            waiting=waiting,
            start=np.zeros(size, np.int64),
            pin=self.pin,
            deadline=self.deadline,
            before=np.zeros(size, np.int32),
            after=np.zeros(size, np.int32),
            path=np.zeros(size, np.int32),
            tracer=seeded(0),
            by_cost=self.case.by_cost,
            plain=self.plain,
            waits=self._waits,
            penalty=OVER_TIME * self._dearest,
        )
