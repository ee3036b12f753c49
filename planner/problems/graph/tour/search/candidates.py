"""Candidate sets: the few nodes to which a move may join each node."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Indices, Values
from planner.problems.graph.pairs import with_each


class CandidateSet(NamedTuple):
    """Each node's most promising next nodes, the best first, and the multipliers that chose them.

    A tour leaves and enters each node once, so adding the multipliers to the costs changes all
    tours alike. But it makes a partial gain a better guide (Helsgaun, 2000).
    """

    nodes: Indices
    on_leaving: Values
    on_entering: Values


def best_heads(arcs: Indices, size: int, max_count: int, *keys: Values) -> Indices:
    """Where each node's best few arcs lead, by the keys, of which the last counts most.

    All nodes get as many, so fewer than `max_count` if any node has fewer arcs.
    """
    tails, heads = arcs[np.lexsort((*keys, arcs[:, 0]))].T
    first = np.searchsorted(tails, np.arange(size + 1))
    count = min(max_count, np.diff(first).min())
    return np.asarray(heads[first[:-1, None] + np.arange(count)])


def cheapest_in(table: Values, max_count: int) -> Indices:
    """Pairs of each row with its cheapest columns. Ties fall at random."""
    noise = np.random.default_rng(0).random(table.shape, np.float32)
    blurred = table + noise * (1e-9 * np.abs(table).max() + 1e-12)
    np.fill_diagonal(blurred, np.inf)
    max_count = min(max_count, len(table) - 1)
    return with_each(np.argpartition(blurred, max_count, axis=1)[:, :max_count])
