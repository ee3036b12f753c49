"""The best of two tours, by partition crossover (Whitley, Hains and Howe, 2009).

Without the edges that they share, the two tours fall into components. Where both pass through a
component between the same nodes, either one's edges will do there, and the cheaper are taken.
"""

import numpy as np

from planner.arrays import Indices
from planner.problems.graph.pairs import adjacency_matrix, pair_keys
from planner.problems.graph.tour.search.costs import costs_at, edges_of
from planner.problems.graph.tour.search.instance import TourInstance
from planner.search.compiled import Ints


def partition_crossover(instance: TourInstance, one: Ints, other: Ints) -> Ints:
    """A child that is no worse than either parent."""
    from scipy.sparse.csgraph import connected_components, depth_first_order

    size = instance.size

    def keys(pairs: Indices) -> Indices:
        return pair_keys(pairs, size, instance.directed)

    ours = edges_of(one)
    theirs = edges_of(other)
    only_ours = ~np.isin(keys(ours), keys(theirs))
    only_theirs = ~np.isin(keys(theirs), keys(ours))
    unshared = np.vstack([ours[only_ours], theirs[only_theirs]])
    if not len(unshared):
        return one
    count, component = connected_components(adjacency_matrix(unshared, size), directed=False)

    # The components that the parents pass differently can only be taken all together, as one more.
    differs = np.bincount(unshared.ravel(), minlength=size) > 0
    our_passes = keys(_passes(one[differs[one]], component))
    their_passes = keys(_passes(other[differs[other]], component))
    unlike = component[np.setxor1d(our_passes, their_passes) // size]
    component[np.isin(component, unlike)] = count

    signs = np.repeat([1, -1], len(unshared) // 2)
    signed_costs = signs * costs_at(instance.costs, unshared)
    savings = np.bincount(component[unshared[:, 0]], signed_costs, count + 1)
    theirs_is_cheaper = savings[component] > instance.tolerance
    dropped = only_ours & theirs_is_cheaper[one]
    taken = only_theirs & theirs_is_cheaper[other]
    child = adjacency_matrix(np.vstack([ours[~dropped], theirs[taken]]), size)
    order = depth_first_order(child, 0, instance.directed, return_predecessors=False)
    return np.asarray(order, np.int32)


def _passes(nodes: Ints, component: Indices) -> Indices:
    """The entry and the exit of each pass that a round of these nodes makes through a component."""
    entries = np.flatnonzero(component[nodes] != np.roll(component[nodes], 1))
    exits = np.roll(entries, -1) - 1
    return np.column_stack([nodes[entries], nodes[exits]])
