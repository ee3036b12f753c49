"""The tour's own method: chained Lin-Kernighan, guided by the Held-Karp prices.

When kicks have long gained nothing, the tour is merged with the best of all threads, which keeps
what one found in this region and another in that. It is then shaken hard, or built anew.
"""

import importlib
import itertools
from typing import cast

import numpy as np

from planner.problems.graph.tour.search import kicks
from planner.problems.graph.tour.search.bound import MOST_TWINNED, Ascent
from planner.problems.graph.tour.search.costs import costs_at
from planner.problems.graph.tour.search.lin_kernighan import improver_for
from planner.problems.graph.tour.search.merging import merged
from planner.problems.graph.tour.search.problem import TourProblem
from planner.problems.graph.tour.search.starts import greedy
from planner.problems.graph.tour.search.state import Tour
from planner.search.protocols import Method, NoParameters
from planner.search.walk import TENTHS, Walk, lone_walk

MOST_ENUMERATED = 8
SHAKE = 0.1
"""The most kicks in a shake, for each node."""
AFRESH = 3
"""Every so many stalls without a gain, a new tour is built."""


def search(walk: Walk, parameters: NoParameters) -> None:
    problem, tour = cast(TourProblem, walk.problem), cast(Tour, walk.state)
    if problem.size <= MOST_ENUMERATED:
        _enumerate(walk, problem)
        return
    guide = problem.plain
    chain = kicks.chain_for(improver_for(problem, tour, guide))
    for moves in walk.chunks():
        if kicks.settle(chain.improver, walk.record, moves):
            break
    if walk.index == 0 and not walk.over and not (problem.directed and problem.size > MOST_TWINNED):
        priced = Ascent(walk, problem.unclustered or problem).guide()
        walk.common["guide"] = problem.plain if problem.unclustered else priced
    stalls, record = 0, walk.best
    for moves in walk.chunks():
        if guide is not walk.common.get("guide", guide):
            guide = walk.common["guide"]
            chain = kicks.chain_for(improver_for(problem, tour, guide))
        if chain.improver.waiting:
            moves = kicks.settle(chain.improver, walk.record, moves)
        kicks.kick_and_improve(chain, walk.rng, walk.record, moves)
        stalled = chain.idle >= problem.size
        if stalled or (walk.is_due(*TENTHS) and not stalls):
            walk.begin(merged(problem, walk.solution(), walk.leader[1]))
        if stalled:
            stalls, record = stalls + 1 if walk.best == record else 1, walk.best
            if stalls % AFRESH:
                kicks.shake(chain, walk.rng, 2 + int(SHAKE * walk.draws.random() * problem.size))
            else:
                walk.begin(problem.encode(()))
                chain = kicks.chain_for(improver_for(problem, tour, guide))


def _enumerate(walk: Walk, problem: TourProblem) -> None:
    orders = np.array([(0, *rest) for rest in itertools.permutations(range(1, problem.size))])
    legs = np.stack([orders, np.roll(orders, -1, axis=1)], axis=2).reshape(-1, 2)
    totals = costs_at(problem.costs, legs).reshape(orders.shape).sum(axis=1)
    walk.begin(orders[totals.argmin()].astype(np.int32))
    walk.prove(walk.best.objective if walk.best.legal else np.inf)


def rehearse(problem: TourProblem) -> None:
    """A short run may end at the bound, or before its first stall."""
    importlib.import_module("scipy.optimize")
    walk = lone_walk(problem)
    walk.begin(greedy(problem))
    tour = cast(Tour, walk.state)
    chain = kicks.chain_for(improver_for(problem, tour, Ascent(walk, problem).guide()))
    kicks.kick_and_improve(chain, walk.rng, walk.record, 1)
    kicks.shake(chain, walk.rng, 1)
    merged(problem, walk.solution(), walk.start)


AUTO = Method(
    "auto",
    "Chained Lin-Kernighan with double-bridge kicks, and the Held-Karp bound.",
    NoParameters,
    search,
    greedy,
    rehearse,
)
