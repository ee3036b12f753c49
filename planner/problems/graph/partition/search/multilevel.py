"""Multilevel bisection (Hendrickson and Leland, 1995).

Nodes are merged along heavy edges until few are left. Those are halved, and the halves are refined
as the merges are undone. Given parents, only nodes that are together in all of them are merged, so
the child can take either parent's cut in any place (Sanders and Schulz, 2012).
"""

from collections.abc import Callable, Sequence

import numpy as np

from planner.problems.graph.partition.search.problem import PartitionProblem
from planner.problems.graph.partition.search.refining import Pass, pass_for, refine
from planner.problems.graph.partition.search.state import NONE, Level, halves_of
from planner.search.compiled import Floats, Ints, kernel
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng

COARSEST = 40
JOINING = 0.5
"""How much less a pair attracts a third node than a single node does."""
LOOSE, LEEWAY = 0.15, 0.1
"""The roots of the most tilt, as a share of all, at a coarse level and in the middle of a pass."""
LONGEST_PASS, PATIENCE = 20_000, 300


@kernel
def _match(
    around: Lists, weight: Floats, size: Floats, camp: Ints, order: Ints, most: float, rng: Rng
) -> Ints:
    """Each node's coarse node. A node with no free neighbour may join a pair."""
    coarse, totals, count = np.full(len(size), NONE, np.int32), np.zeros(len(size)), 0
    for node in order:
        if coarse[node] != NONE:
            continue
        best, merit = NONE, 0.0
        for k in around.span(node):
            other = around.items[k]
            heavy = size[other] if coarse[other] == NONE else totals[coarse[other]]
            if camp[other] == camp[node] and heavy + size[node] <= most:
                rating = weight[k] ** 2 / (heavy + 1e-9) * (1 + rng.unit())
                rating *= 1 if coarse[other] == NONE else JOINING
                if rating > merit:
                    best, merit = other, rating
        if best != NONE and coarse[best] != NONE:
            coarse[node] = coarse[best]
        else:
            coarse[node], count = count, count + 1
            if best != NONE:
                coarse[best], totals[coarse[node]] = coarse[node], size[best]
        totals[coarse[node]] += size[node]
    return coarse


@kernel
def _contract(
    around: Lists, weight: Floats, coarse: Ints, order: Ints
) -> tuple[Ints, Ints, Floats]:
    """The coarse graph's lists and weights. `order` has the nodes by their coarse nodes."""
    count, filled = coarse[order[-1]] + 1, 0
    first, place = np.zeros(count + 1, np.int32), np.full(count, NONE)
    items, weights = np.zeros(len(weight), np.int32), np.zeros(len(weight))
    for node in order:
        own = coarse[node]
        for k in around.span(node):
            other = coarse[around.items[k]]
            if other != own:
                if place[other] < first[own]:
                    place[other], items[filled] = filled, other
                    filled += 1
                weights[place[other]] += weight[k]
        first[own + 1] = filled
    return first, items[:filled], weights[:filled]


def bisect(
    problem: PartitionProblem, rng: Rng, parents: Sequence[Ints], stopped: Callable[[], bool]
) -> Pass:
    """The result's halves are those of the whole graph. The first parent is where it starts."""
    draws, total = np.random.default_rng(abs(rng.bits)), problem.level.size.sum()
    levels, merges = [problem.level], list[Ints]()
    camp = sum((parent << k for k, parent in enumerate(parents)), np.zeros(problem.size, np.int32))
    most = total / draws.uniform(8, 60)
    while len(camp) > COARSEST:
        level, order = levels[-1], draws.permutation(len(camp)).astype(np.int32)
        coarse = _match(*level, camp, order, most, rng)
        if coarse.max() > 0.95 * len(camp):
            break
        order = np.argsort(coarse).astype(np.int32)
        first, items, weights = _contract(level.around, level.weight, coarse, order)
        levels.append(
            Level(
                Lists(first=first, items=items),
                weights,
                np.bincount(coarse, level.size).astype(float),
            )
        )
        merges.append(coarse)
        finer, camp = camp, np.zeros(len(first) - 1, np.int32)
        camp[coarse] = finer
    side, loose = (
        camp & 1 if parents else draws.integers(2, size=len(camp)),
        draws.uniform(0, LOOSE) ** 2,
    )
    for level in reversed(levels):
        slack = level.size.max() + loose * total if merges else problem.slack
        run = pass_for(halves_of(level, slack), problem.typical_delta, LONGEST_PASS)
        run.halves.side[:] = side
        leeway = slack + draws.uniform(0, LEEWAY) ** 2 * total
        for tenure in (len(side), int(draws.integers(3, 5 + min(100, len(side) // 8)))):
            while refine(run, rng, leeway, min(PATIENCE, 4 * len(side)), tenure) and not stopped():
                pass
        side = run.halves.side[merges.pop()] if merges else side
    return run
