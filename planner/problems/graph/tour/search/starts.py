"""The greedy start: the shortest edges that can all be on one tour, joined end to nearest end."""

import math

import numpy as np

from planner.problems.common.highs import Indices
from planner.problems.graph.tour.search.costs import Costs
from planner.problems.graph.tour.search.problem import TourProblem
from planner.search.compiled import Ints, Ints2, kernel
from planner.search.compiled.containers import Bag, Groups, empty_bag, single_groups

NONE = -1


@kernel
def _match(pairs: Ints2, directed: bool, groups: Groups, beside: Ints2) -> None:
    """`beside` gets each node's neighbours. If directed, the one before it comes second."""
    for k in range(len(pairs)):
        one, other = pairs[k, 0], pairs[k, 1]
        here = 0 if directed else int(beside[one, 0] != NONE)
        there = 1 if directed else int(beside[other, 0] != NONE)
        if beside[one, here] == NONE and beside[other, there] == NONE and groups.join(one, other):
            beside[one, here], beside[other, there] = other, one


@kernel
def _string(costs: Costs, beside: Ints2, starts: Bag, order: Ints) -> None:
    for node in range(len(order)):
        starts.put(node, beside[node, 1] == NONE)
    before, node = NONE, starts.items[0]
    for at in range(len(order)):
        order[at] = node
        starts.put(node, False)
        following = beside[node, 0] if beside[node, 0] != before else beside[node, 1]
        before = node
        if following == NONE:
            before, least = NONE, math.inf
            for k in range(starts.size):
                cost = costs.of(node, starts.items[k])
                if cost < least:
                    following, least = starts.items[k], cost
        node = following


def greedy(problem: TourProblem) -> Ints:
    return strung(problem, np.zeros((0, 2), np.intp))


def strung(problem: TourProblem, first: Indices) -> Ints:
    """The greedy tour that takes these legs first, as far as they fit."""
    size = problem.size
    beside, order = np.full((size, 2), NONE, np.int32), np.zeros(size, np.int32)
    pairs = np.vstack([first, problem.cheapest_first]).astype(np.int32)
    _match(pairs, problem.directed, single_groups(size), beside)
    _string(problem.costs, beside, empty_bag(size), order)
    return order
