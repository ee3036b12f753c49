"""Exact p-values of the rank tests, given the ties that were seen (Lehmann, 1975).

Each counts the ways in which the ranks could have fallen if the methods were alike. The usual
approximations are poor where few values differ, which is where counting is cheap. Each returns None
if it would take too long. Mid-ranks are doubled, so that they are integers.
"""

import math

import numpy as np
from numpy.typing import NDArray

from planner.arrays import Values

Integers = NDArray[np.int64]

MAX_SIGNED_RANKS = 300
MAX_RANK_SUM_ADDITIONS = 30_000_000
MAX_FRIEDMAN_ROWS = 1_000_000
"""The first two keep a test to some hundredths of a second, as every pair of methods has one."""


def signed_rank_p(ranks: Values, positive: NDArray[np.bool_]) -> float | None:
    """Two-sided. Each rank is as likely to be of a positive difference as of a negative one."""
    if len(ranks) > MAX_SIGNED_RANKS:
        return None
    doubled = _doubled(ranks)
    total = int(doubled.sum())
    chances = np.zeros(total + 1)  # Of each sum of the positive ranks.
    chances[0] = 1
    for rank in doubled.tolist():
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    seen = int(doubled[positive].sum())
    return min(1.0, 2 * float(chances[: min(seen, total - seen) + 1].sum()))


def rank_sum_p(ranks: Values, size: int) -> float | None:
    """Two-sided, where the first `size` ranks are of one sample. Any so many are as likely to be.

    Ranks are measured from the commonest one. Its holders then add nothing to a sum, and need not
    be gone through one by one.
    """
    from scipy.stats import hypergeom

    doubled = _doubled(ranks)
    offsets = doubled - np.bincount(doubled).argmax()
    offsets //= max(1, int(np.gcd.reduce(offsets)))
    others = offsets[offsets != 0]
    most_taken = min(size, len(others))
    sums = np.arange(others[others < 0].sum(), others[others > 0].sum() + 1)
    if len(others) * most_taken * len(sums) > MAX_RANK_SUM_ADDITIONS:
        return None
    ways = np.zeros((most_taken + 1, len(sums)))  # To take so many of the others, with each sum.
    ways[0, sums == 0] = 1
    for offset in others.tolist():
        ways[1:] += np.roll(ways[:-1], offset, axis=1)
    # Multiplied by the number of ranks, a sum's distance from its mean is an integer.
    mean = size * offsets.sum()
    extreme = abs(sums * len(ranks) - mean) >= abs(offsets[:size].sum() * len(ranks) - mean)
    chance_of_taking = hypergeom.pmf(np.arange(most_taken + 1), len(ranks), len(others), size)
    return min(1.0, float(chance_of_taking @ (ways[:, extreme].sum(axis=1) / ways.sum(axis=1))))


def friedman_p(ranks: Values) -> float | None:
    """`ranks` has a row for each block. Every order of a row is as likely as any other.

    The statistic grows with the squares of the methods' rank sums, whoever has which. So the sums
    are kept sorted, which merges most of the possibilities.
    """
    blocks = _doubled(ranks[np.ptp(ranks, axis=1) > 0])
    methods = ranks.shape[1]
    sums = np.zeros((1, methods), np.int64)
    chances: np.ndarray = np.ones(1)
    rows = 0
    orders_left = sum(map(_count_of_orders, blocks))
    for block in blocks:
        # The sums never get fewer, so a hopeless count is given up early.
        if rows + len(sums) * orders_left > MAX_FRIEDMAN_ROWS:
            return None
        orders = _orders(block)
        orders_left -= len(orders)
        rows += len(sums) * len(orders)
        reached = np.sort((sums[:, None] + orders).reshape(-1, methods), axis=1)
        sums, merged_into = _distinct_rows(reached)
        chances = np.bincount(merged_into, np.repeat(chances / len(orders), len(orders)))
    extreme = (sums**2).sum(axis=1) >= (blocks.sum(axis=0) ** 2).sum()
    return min(1.0, float(chances[extreme].sum()))


def _doubled(ranks: Values) -> Integers:
    return np.rint(2 * ranks).astype(np.int64)


def _count_of_orders(block: Integers) -> int:
    _, ties = np.unique(block, return_counts=True)
    return math.factorial(len(block)) // math.prod(map(math.factorial, ties.tolist()))


def _orders(block: Integers) -> Integers:
    """Each different one once."""
    orders = np.zeros((1, 0), np.int64)
    for rank in np.sort(block):
        longer = [np.insert(orders, place, rank, axis=1) for place in range(orders.shape[1] + 1)]
        orders, _ = _distinct_rows(np.vstack(longer))
    return orders


def _distinct_rows(rows: Integers) -> tuple[Integers, Integers]:
    """And which of them each row is. `np.unique` along an axis takes ten times as long."""
    order = np.lexsort(rows.T)
    ordered = rows[order]
    is_new = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = is_new.cumsum() - 1
    return ordered[is_new], numbers
