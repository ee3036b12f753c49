"""The job shop's own methods.

For the makespan, `auto` relinks the schedules of a pool and improves each child by tabu search
(Peng, Lü and Cheng, 2015). With costs, deadlines or pins it anneals again and again.
"""

from typing import NamedTuple, cast

import numpy as np

from planner.problems.schedule.search.problem import DISPATCH
from planner.problems.schedule.shop.search import blocks, bottleneck
from planner.problems.schedule.shop.search.problem import ShopProblem
from planner.problems.schedule.shop.search.state import ShopState
from planner.search.compiled import Ints, Longs
from planner.search.gains import NO_LOG
from planner.search.methods.annealing import Heat, anneal
from planner.search.protocols import Method, NoParameters
from planner.search.walk import Walk, lone_walk

POOL, PATIENCE = 12, 4000
"""A tabu search ends after so many turns with no gain."""
TENURE = 5
NEAR, SPREAD = 0.004, 0.08
"""The least share of pairs on machines in which members differ: at last, and added at first."""


class Member(NamedTuple):
    makespan: int
    starts: Longs


class Relinking:
    def __init__(self, walk: Walk) -> None:
        self.walk, self.problem = walk, cast(ShopProblem, walk.problem)
        self.state = cast(ShopState, walk.state)
        crowd = self.problem.size // max(1, len(self.problem.case.resources)) ** 2
        self.tabu = blocks.block_tabu(self.state.floor, TENURE + min(crowd, 5))
        one, other = walk.draws.integers(max(1, self.problem.size), size=(2, 40_000))
        alike = (self.problem.machine[one] == self.problem.machine[other]) & (one != other)
        self._pairs = one[alike], other[alike]

    def improved(self, solution: Ints, patience: int = PATIENCE) -> Member:
        walk, tabu = self.walk, self.tabu
        walk.begin(solution)
        blocks.restart(tabu)
        tabu.best[:] = walk.solution()
        log = walk.record.log if self.problem.plain else NO_LOG  # Is the makespan the score?
        for turns in walk.chunks():
            blocks.improve(tabu, walk.rng, turns, log, self.state.evaluations)
            self.state.evaluations += turns
            if tabu.least < walk.best.objective:
                here = walk.solution()
                walk.begin(tabu.best.copy())
                walk.begin(here)
            if tabu.turn > tabu.improved_at + patience:
                break
        walk.begin(tabu.best.copy())
        return Member(tabu.least, self.state.start[: self.problem.size].copy())

    def between(self, one: Member, other: Member) -> Ints:
        """Starts that are blended keep every order that the two agree on."""
        share = self.walk.draws.uniform(0.3, 0.7)
        return _places(share * one.starts + (1 - share) * other.starts)

    def apart(self, one: Member, other: Member) -> float:
        first, second = self._pairs
        differ = (one.starts[first] < one.starts[second]) != (
            other.starts[first] < other.starts[second]
        )
        return float(differ.sum() / max(1, len(differ)))

    def run(self) -> None:
        walk, draws = self.walk, self.walk.draws
        pool = [self.improved(walk.record.solution.copy())]
        while not walk.over:
            if len(pool) < POOL:
                child = self.improved(_places(draws.random(self.problem.size)))
            else:
                child = self.improved(
                    self.between(*(pool[k] for k in draws.choice(POOL, 2, replace=False)))
                )
            self._admit(pool, child)

    def _admit(self, pool: list[Member], child: Member) -> None:
        """The pool keeps its members apart, and less so as time runs out."""
        pool.append(child)
        pool.sort(key=lambda member: member.makespan)
        if len(pool) > POOL:
            least = NEAR + SPREAD * max(0, 1 - 1.2 * self.walk.spent)
            crowded = (
                k
                for k in range(POOL, 0, -1)
                if any(self.apart(pool[k], each) < least for each in pool[:k])
            )
            del pool[next(crowded, POOL)]


def _places(keys: np.ndarray) -> Ints:
    return np.argsort(np.argsort(keys, kind="stable")).astype(np.int32)


def _annealings(walk: Walk) -> None:
    """Each is longer than the last, and goes on from the best."""
    length, grain = 100 * walk.problem.size + 100, walk.problem.grain
    while not walk.over:
        began, hottest = walk.iterations, grain * 8 ** walk.draws.uniform(-0.5, 1)
        for moves in walk.chunks(length):
            cooled = (walk.iterations - moves - began) / length
            anneal(
                walk.state,
                walk.rng,
                walk.record,
                Heat(temperature=hottest * (grain / 30 / hottest) ** cooled),
                moves,
            )
        length = min(length * 3 // 2, 10_000 * walk.problem.size + 100)
        walk.begin(walk.leader[1])


def _auto(walk: Walk, parameters: NoParameters) -> None:
    problem = cast(ShopProblem, walk.problem)
    Relinking(walk).run() if problem.plain and problem.size else _annealings(walk)


def _tabu(walk: Walk, parameters: NoParameters) -> None:
    if walk.problem.size:
        relinking = Relinking(walk)
        while not walk.over:
            relinking.improved(walk.leader[1], 10 * PATIENCE)


def _rehearse(problem: ShopProblem) -> None:
    walk = lone_walk(problem, 10)
    Relinking(walk).improved(walk.solution())
    anneal(walk.state, walk.rng, walk.record, Heat(temperature=0), 0)


_METHODS = (
    Method(
        "auto",
        "Tabu search with path relinking, or annealing for costs.",
        NoParameters,
        _auto,
        rehearse=_rehearse,
    ),
    DISPATCH,
    Method(
        "shifting-bottleneck",
        "Sequences the most pressed machine first, for the makespan.",
        NoParameters,
        bottleneck.search,
    ),
    Method(
        "block-tabu",
        "Tabu search on the critical path's blocks, for the makespan.",
        NoParameters,
        _tabu,
        rehearse=_rehearse,
    ),
)
METHODS = {method.name: method for method in _METHODS}
