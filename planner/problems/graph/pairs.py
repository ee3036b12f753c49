"""Arrays of pairs of nodes, with a pair in each row."""

from typing import Any

import numpy as np

from planner.arrays import Indices


def both_ways(pairs: Indices) -> Indices:
    """The pairs, and after them the same pairs reversed."""
    return np.vstack([pairs, pairs[:, ::-1]])


def pair_keys(pairs: Indices, size: int, directed: bool) -> Indices:
    """`one * size + other` for each pair. If undirected, `one` is the lower node."""
    return np.asarray((pairs if directed else np.sort(pairs, axis=1)) @ (size, 1))


def pairs_at(keys: Indices, size: int) -> Indices:
    """The inverse of `pair_keys`."""
    return np.column_stack(np.divmod(keys, size))


def distinct_pairs(size: int, *groups: Indices, directed: bool = False) -> Indices:
    """Each pair of any group once, without loops, in order of key."""
    pairs = np.vstack(groups).astype(np.intp)
    keys = np.sort(pair_keys(pairs[pairs[:, 0] != pairs[:, 1]], size, directed))
    return pairs_at(keys[np.diff(keys, prepend=-1) > 0], size)


def with_each(near: Indices) -> Indices:
    """Pairs of each row's number and the entries of that row."""
    return np.column_stack([np.arange(len(near)).repeat(near.shape[1]), near.ravel()])


def adjacency_matrix(pairs: Indices, size: int) -> Any:
    """As SciPy's graph routines take it."""
    from scipy.sparse import coo_array

    return coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(size, size))
