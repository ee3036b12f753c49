"""The best of two tours, by partition crossover (Whitley, Hains and Howe, 2009).

The legs on which they differ fall into regions. Where both tours pass through a region between the
same gates, either one's legs will do there, and the cheaper are taken.
"""

import numpy as np

from planner.problems.common.highs import Indices
from planner.problems.graph.tour.search.costs import costs_at
from planner.problems.graph.tour.search.problem import TourProblem
from planner.search.compiled import Ints


def merged(problem: TourProblem, one: Ints, other: Ints) -> Ints:
    """No worse than either."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components, depth_first_order

    size, directed = problem.size, problem.directed

    def joined(pairs: Indices) -> coo_array:
        return coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(size, size))

    def keys(pairs: Indices) -> Indices:
        return np.asarray((pairs if directed else np.sort(pairs, axis=1)) @ (size, 1))

    def passes(order: Ints) -> Indices:
        """The gates of each pass through a region."""
        nodes = order[differing[order]]
        first = np.flatnonzero(region[nodes] != np.roll(region[nodes], 1))
        return keys(np.column_stack([nodes[first], nodes[np.roll(first, -1) - 1]]))

    legs = [np.column_stack([order, np.roll(order, -1)]).astype(np.intp) for order in (one, other)]
    own = [~np.isin(keys(legs[k]), keys(legs[1 - k])) for k in (0, 1)]
    unshared = np.vstack([legs[0][own[0]], legs[1][own[1]]])
    if not len(unshared):
        return one
    regions, region = connected_components(joined(unshared), False)
    differing = np.bincount(unshared.ravel(), minlength=size) > 0
    # The regions in which the gates differ can only be taken all together.
    unlike = region[np.setxor1d(passes(one), passes(other)) // size]
    region[np.isin(region, unlike)] = regions
    signs = np.repeat([1, -1], len(unshared) // 2)
    savings = np.bincount(
        region[unshared[:, 0]], signs * costs_at(problem.costs, unshared), regions + 1
    )
    changed = [own[k] & (savings[region[legs[k][:, 0]]] > problem.tolerance) for k in (0, 1)]
    child = joined(np.vstack([legs[0][~changed[0]], legs[1][changed[1]]]))
    return np.asarray(depth_first_order(child, 0, directed, False), np.int32)
