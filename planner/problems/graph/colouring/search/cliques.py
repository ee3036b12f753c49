"""Nodes that are all joined to one another, which is what bounds a colouring."""

import numpy as np

from planner.search.compiled import Ints, kernel
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng


@kernel
def find_clique(around: Lists, apart: Ints, rng: Rng, work: int) -> tuple[int, int]:
    """The most colours and the widest span that some clique needs, in about so many steps.

    A clique grows by a node that is joined to all of it, or else swaps in one that lacks one edge.
    Its channels, in order, are a path through it, so they span no less than its cheapest tree.
    """
    size = len(around.first) - 1
    joined, inside = np.zeros(size, np.int32), np.zeros(size, np.bool_)
    members, most, widest, last = np.zeros(size, np.int32), 1, 1, -1
    while work > 0:
        seed = rng.below(size)
        many, node, out = 0, seed, -1
        for _ in range(4 * most + 20):
            for sign in (-1, 1):
                each = node if sign > 0 else out
                if each >= 0:
                    inside[each] = sign > 0
                    for k in around.span(each):
                        joined[around.items[k]] += sign
            members[many], many = node, many + 1
            node, out, ties, grows = -1, -1, 0, False
            for k in around.span(seed):
                other = around.items[k]
                if not inside[other] and other != last and joined[other] >= many - 1:
                    if joined[other] == many and not grows:
                        ties, grows = 0, True
                    if grows == (joined[other] == many):
                        ties += 1
                        node = other if rng.below(ties) == 0 else node
            work -= 3 * around.size(seed) + 1
            if not grows:
                most = max(most, many)
                if many + 3 >= most:
                    widest = max(widest, 1 + _cheapest_tree(around, apart, members[:many]))
                    work -= many * around.size(seed)
            if node < 0:
                break
            if not grows:
                for at in range(1, many):
                    if not _separation(around, apart, node, members[at]):
                        out, last, members[at], many = (
                            members[at],
                            members[at],
                            members[many - 1],
                            many - 1,
                        )
                        break
        for each in np.append(members[:many], out):
            if each >= 0:
                inside[each] = False
                for k in around.span(each):
                    joined[around.items[k]] = 0
    return most, widest


@kernel
def _separation(around: Lists, apart: Ints, one: int, other: int) -> int:
    """0 if they are not joined. Each list is in order."""
    low, high = around.first[one], around.first[one + 1]
    while low < high:
        middle = (low + high) // 2
        if around.items[middle] == other:
            return int(apart[middle])
        low, high = (middle + 1, high) if around.items[middle] < other else (low, middle)
    return 0


@kernel
def _cheapest_tree(around: Lists, apart: Ints, members: Ints) -> int:
    reach, total, latest = np.full(len(members), 1 << 30), 0, 0
    for _ in range(len(members) - 1):
        reach[latest], best = 0, -1
        for at in range(len(members)):
            if reach[at]:
                reach[at] = min(reach[at], _separation(around, apart, members[latest], members[at]))
                best = at if best < 0 or reach[at] < reach[best] else best
        total, latest = total + reach[best], best
    return total
