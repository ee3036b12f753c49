"""The tour's own method: chained Lin-Kernighan, guided by the Held-Karp prices.

When kicks have long gained nothing, the tour is merged with the best of all threads, which keeps
what one found in this region and another in that. It is then shaken hard, or built anew.
"""

import importlib
import itertools
from typing import cast

import numpy as np

from planner.problems.graph.tour.search import kicks
from planner.problems.graph.tour.search.bound import MAX_TWINNED, Ascent
from planner.problems.graph.tour.search.costs import costs_at
from planner.problems.graph.tour.search.lin_kernighan import improver_for
from planner.problems.graph.tour.search.merging import merged
from planner.problems.graph.tour.search.problem import TourProblem
from planner.problems.graph.tour.search.starts import greedy
from planner.problems.graph.tour.search.state import Tour
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import TENTHS, Search, lone_search

MAX_ENUMERATED = 8
SHAKE = 0.1
"""The most kicks in a shake, for each node."""
AFRESH = 3
"""Every so many stalls without a gain, a new tour is built."""


def run_method(search: Search, parameters: NoParameters) -> None:
    problem, tour = cast(TourProblem, search.problem), cast(Tour, search.state)
    if problem.size <= MAX_ENUMERATED:
        _enumerate(search, problem)
        return
    guide = problem.plain
    chain = kicks.chain_for(improver_for(problem, tour, guide))
    for moves in search.chunks():
        if kicks.settle(chain.improver, search.incumbent, moves):
            break
    if (
        search.index == 0
        and not search.over
        and not (problem.directed and problem.size > MAX_TWINNED)
    ):
        priced = Ascent(search, problem.unclustered or problem).guide()
        search.common["guide"] = problem.plain if problem.unclustered else priced
    stalls, record = 0, search.best
    for moves in search.chunks():
        if guide is not search.common.get("guide", guide):
            guide = search.common["guide"]
            chain = kicks.chain_for(improver_for(problem, tour, guide))
        if chain.improver.waiting:
            moves = kicks.settle(chain.improver, search.incumbent, moves)
        kicks.kick_and_improve(chain, search.rng, search.incumbent, moves)
        stalled = chain.idle >= problem.size
        if stalled or (search.is_due(*TENTHS) and not stalls):
            search.begin(merged(problem, search.solution(), search.leader[1]))
        if stalled:
            stalls, record = stalls + 1 if search.best == record else 1, search.best
            if stalls % AFRESH:
                kicks.shake(
                    chain, search.rng, 2 + int(SHAKE * search.draws.random() * problem.size)
                )
            else:
                search.begin(problem.encode(()))
                chain = kicks.chain_for(improver_for(problem, tour, guide))


def _enumerate(search: Search, problem: TourProblem) -> None:
    orders = np.array([(0, *rest) for rest in itertools.permutations(range(1, problem.size))])
    legs = np.stack([orders, np.roll(orders, -1, axis=1)], axis=2).reshape(-1, 2)
    totals = costs_at(problem.costs, legs).reshape(orders.shape).sum(axis=1)
    search.begin(orders[totals.argmin()].astype(np.int32))
    search.prove(search.best.objective if search.best.legal else np.inf)


def rehearse(problem: TourProblem) -> None:
    """A short run may end at the bound, or before its first stall."""
    importlib.import_module("scipy.optimize")
    search = lone_search(problem)
    search.begin(greedy(problem))
    tour = cast(Tour, search.state)
    chain = kicks.chain_for(improver_for(problem, tour, Ascent(search, problem).guide()))
    kicks.kick_and_improve(chain, search.rng, search.incumbent, 1)
    kicks.shake(chain, search.rng, 1)
    merged(problem, search.solution(), search.start)


AUTO = Method(
    "auto",
    "Chained Lin-Kernighan with double-bridge kicks, and the Held-Karp bound.",
    NoParameters,
    run_method,
    greedy,
    rehearse,
)
