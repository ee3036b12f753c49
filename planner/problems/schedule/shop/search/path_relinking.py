"""Tabu search with path relinking for the makespan, after Peng, Lü and Cheng (2015).

They walk from one parent to the other by swaps. Here a point on the path is reached at once, by
interpolating the parents' start times.
"""

from typing import NamedTuple

import numpy as np

from planner.problems.schedule.shop.search import tabu_search
from planner.problems.schedule.shop.search.problem import ShopSearch
from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.gains import NO_LOG
from planner.search.core.score import Score
from planner.search.parts.elite_pool import ElitePool

MAX_ADDED_TENURE = 5
"""Many jobs on few machines make long blocks, which need a longer tenure: by up to this much."""
SAMPLED_PAIRS = 40_000
"""Distances are measured on those of so many random pairs of steps that share a machine."""
PATH_MIDDLE = (0.3, 0.7)
"""The part of the path where a child lies. Nearer a parent, tabu search tends to go back to it."""
FINAL_DISTANCE = 0.004
"""The least distance between members at the end, which only keeps near copies out."""
DIVERSITY_DECAY = 1.2
"""The added distance is gone after five sixths of the budget, so that the pool can converge."""


class Elite(NamedTuple):
    """The best schedule of one tabu search."""

    makespan: int
    starts: Longs

    def score(self) -> Score:
        return Score(0, self.makespan)


class TabuImprover:
    """Runs tabu searches on a thread's state, and leaves it at the best schedule of each."""

    def __init__(self, search: ShopSearch, tenure: int) -> None:
        problem = search.problem
        jobs_per_machine = problem.size // max(1, len(problem.case.resources)) ** 2
        tenure += min(jobs_per_machine, MAX_ADDED_TENURE)
        self._search = search
        self._tabu = tabu_search.n7_tabu(search.state.graph, tenure)

    def improve(self, solution: Ints, patience: int) -> Elite:
        """It ends after `patience` iterations with no shorter makespan."""
        search = self._search
        state = search.state
        tabu = self._tabu
        search.begin(solution)
        tabu_search.restart(tabu)
        tabu.best[:] = search.solution()
        log = search.incumbent.log if search.problem.makespan_only else NO_LOG
        for iterations in search.chunks():
            tabu_search.iterate(tabu, search.rng, iterations, log, state.evaluations)
            state.evaluations += iterations
            if tabu.best_makespan < search.best.objective:
                self._offer_best()
            if tabu.memory.step > tabu.improved_at + patience:
                break
        search.begin(tabu.best.copy())
        return Elite(tabu.best_makespan, state.start[: search.problem.size].copy())

    def _offer_best(self) -> None:
        """Only the state can score it in full, so the state goes there and back."""
        current = self._search.solution()
        self._search.begin(self._tabu.best.copy())
        self._search.begin(current)


class DisjunctiveDistance:
    """The share of disjunctive arcs that two schedules orient differently, from a fixed sample."""

    def __init__(self, search: ShopSearch) -> None:
        machine = search.problem.machine
        first, second = search.draws.integers(max(1, search.problem.size), size=(2, SAMPLED_PAIRS))
        is_arc = (machine[first] == machine[second]) & (first != second)
        self._first = first[is_arc]
        self._second = second[is_arc]

    def __call__(self, one: Elite, other: Elite) -> float:
        in_one = one.starts[self._first] < one.starts[self._second]
        in_other = other.starts[self._first] < other.starts[self._second]
        return float((in_one != in_other).sum() / max(1, len(in_one)))


def relink_paths(
    search: ShopSearch, *, pool_size: int, diversity: float, tenure: int, patience: int
) -> None:
    """Fill a pool from random schedules, and then breed from pairs of its members."""
    draws = search.draws
    improver = TabuImprover(search, tenure)
    distance = DisjunctiveDistance(search)
    first = improver.improve(search.incumbent.solution.copy(), patience)
    pool = ElitePool(pool_size, Elite.score, distance, [first])
    while not search.over:
        if pool.is_full:
            one, other = draws.choice(pool_size, 2, replace=False)
            keys = _on_path(pool[one], pool[other], draws.uniform(*PATH_MIDDLE))
        else:
            keys = draws.random(search.problem.size)
        child = improver.improve(_ranks(keys), patience)
        added_distance = diversity * max(0, 1 - DIVERSITY_DECAY * search.progress)
        pool.replace_crowded(child, FINAL_DISTANCE + added_distance)


def _on_path(one: Elite, other: Elite, share: float) -> Floats:
    """Interpolated start times keep every arc on which the parents agree."""
    return share * one.starts + (1 - share) * other.starts


def _ranks(keys: Floats) -> Ints:
    return np.argsort(np.argsort(keys, kind="stable")).astype(np.int32)
