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
from planner.search.core.gains import NO_LOG
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search, lone_search
from planner.search.parts.metropolis import Annealer, metropolis

POOL, PATIENCE = 12, 4000
"""A tabu search ends after so many turns with no gain."""
TENURE = 5
NEAR, SPREAD = 0.004, 0.08
"""The least share of pairs on machines in which members differ: at last, and added at first."""


class Member(NamedTuple):
    makespan: int
    starts: Longs


class Relinking:
    def __init__(self, search: Search) -> None:
        self.search, self.problem = search, cast(ShopProblem, search.problem)
        self.state = cast(ShopState, search.state)
        crowd = self.problem.size // max(1, len(self.problem.case.resources)) ** 2
        self.tabu = blocks.block_tabu(self.state.floor, TENURE + min(crowd, 5))
        one, other = search.draws.integers(max(1, self.problem.size), size=(2, 40_000))
        alike = (self.problem.machine[one] == self.problem.machine[other]) & (one != other)
        self._pairs = one[alike], other[alike]

    def improved(self, solution: Ints, patience: int = PATIENCE) -> Member:
        search, tabu = self.search, self.tabu
        search.begin(solution)
        blocks.restart(tabu)
        tabu.best[:] = search.solution()
        log = search.incumbent.log if self.problem.plain else NO_LOG  # Is the makespan the score?
        for turns in search.chunks():
            blocks.improve(tabu, search.rng, turns, log, self.state.evaluations)
            self.state.evaluations += turns
            if tabu.least < search.best.objective:
                here = search.solution()
                search.begin(tabu.best.copy())
                search.begin(here)
            if tabu.turn > tabu.improved_at + patience:
                break
        search.begin(tabu.best.copy())
        return Member(tabu.least, self.state.start[: self.problem.size].copy())

    def between(self, one: Member, other: Member) -> Ints:
        """Starts that are blended keep every order that the two agree on."""
        share = self.search.draws.uniform(0.3, 0.7)
        return _places(share * one.starts + (1 - share) * other.starts)

    def apart(self, one: Member, other: Member) -> float:
        first, second = self._pairs
        differ = (one.starts[first] < one.starts[second]) != (
            other.starts[first] < other.starts[second]
        )
        return float(differ.sum() / max(1, len(differ)))

    def run(self) -> None:
        search, draws = self.search, self.search.draws
        pool = [self.improved(search.incumbent.solution.copy())]
        while not search.over:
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
            least = NEAR + SPREAD * max(0, 1 - 1.2 * self.search.progress)
            crowded = (
                k
                for k in range(POOL, 0, -1)
                if any(self.apart(pool[k], each) < least for each in pool[:k])
            )
            del pool[next(crowded, POOL)]


def _places(keys: np.ndarray) -> Ints:
    return np.argsort(np.argsort(keys, kind="stable")).astype(np.int32)


def _annealings(search: Search) -> None:
    """Each is longer than the last, and goes on from the best."""
    length, typical_delta = 100 * search.problem.size + 100, search.problem.typical_delta
    while not search.over:
        began, hottest = search.iterations, typical_delta * 8 ** search.draws.uniform(-0.5, 1)
        for moves in search.chunks(length):
            cooled = (search.iterations - moves - began) / length
            metropolis(
                search.state,
                search.rng,
                search.incumbent,
                Annealer(temperature=hottest * (typical_delta / 30 / hottest) ** cooled),
                moves,
            )
        length = min(length * 3 // 2, 10_000 * search.problem.size + 100)
        search.begin(search.leader[1])


def _auto(search: Search, parameters: NoParameters) -> None:
    problem = cast(ShopProblem, search.problem)
    Relinking(search).run() if problem.plain and problem.size else _annealings(search)


def _tabu(search: Search, parameters: NoParameters) -> None:
    if search.problem.size:
        relinking = Relinking(search)
        while not search.over:
            relinking.improved(search.leader[1], 10 * PATIENCE)


def _rehearse(problem: ShopProblem) -> None:
    search = lone_search(problem, 10)
    Relinking(search).improved(search.solution())
    metropolis(search.state, search.rng, search.incumbent, Annealer(temperature=0), 0)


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
        bottleneck.run_method,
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
