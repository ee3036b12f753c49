"""A tour as its edges."""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Indices
from planner.problems.graph.pairs import pair_keys, pairs_at
from planner.problems.graph.search.adjacency import neighbours
from planner.problems.graph.tour.search.costs import NONE, Costs, costs_at, edges_of
from planner.problems.graph.tour.search.greedy import greedy_tour
from planner.problems.graph.tour.search.instance import TourInstance
from planner.problems.graph.tour.search.lin_kernighan import (
    LinKernighan,
    descend,
    new_lin_kernighan,
)
from planner.problems.graph.tour.search.state import OPEN, TourState
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.compiled.containers import Bag, Lists, empty_bag
from planner.search.compiled.rng import Rng
from planner.search.core.encoding import Encoding, LocalSearch
from planner.search.core.incumbent import Incumbent


class EdgeEncoding(Encoding[TourState]):
    """A component is an edge, numbered `one * size + other`. If undirected, `one` is the lower."""

    def __init__(self, instance: TourInstance) -> None:
        self._instance = instance
        self.candidates = pair_keys(instance.pairs, instance.size, instance.directed)
        # The inverse of the cost, as in an ant system, once all costs are raised above 0.
        raised = instance.pair_costs - min(0, instance.pair_costs.min(initial=0))
        self.appeal = 1 / (raised + instance.typical_delta / 10)
        self._adjacency, self._pair_of = neighbours(
            instance.pairs, instance.size, instance.directed
        )

    def components(self, solution: Ints) -> Longs:
        return pair_keys(edges_of(solution), len(solution), self._instance.directed)

    def assembled(self, ranked: Longs) -> Ints:
        return greedy_tour(self._instance, self._edges(ranked))

    def built(self, weights: Floats, draws: np.random.Generator, rng: Rng) -> Ints:
        """Node by node, as an ant does."""
        order = np.zeros(self._instance.size, np.int32)
        unvisited = empty_bag(len(order))
        arc_weights = weights[self._pair_of]
        _ant_tour(self._instance.costs, self._adjacency, arc_weights, unvisited, rng, order)
        return order

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Without the nodes that are nearest to one."""
        centre = draws.choice(solution)
        spokes = np.column_stack([np.full(len(solution), centre), solution])
        nearest = np.argsort(costs_at(self._instance.costs, spokes))[:count]
        kept = np.delete(solution, nearest)
        return np.append(kept, [OPEN] * (len(solution) - len(kept))).astype(np.int32)

    def costs(self, state: TourState, components: Longs) -> Floats:
        return costs_at(self._instance.costs, self._edges(components)).clip(0)

    def local_search(self, state: TourState) -> LocalSearch:
        return _FullDescent(new_lin_kernighan(self._instance, state, self._instance.nearest))

    def _edges(self, components: Longs) -> Indices:
        return pairs_at(components, self._instance.size)


@dataclass(frozen=True)
class _FullDescent:
    """Lin-Kernighan that begins with every node active, in a random order."""

    descent: LinKernighan

    def restart(self, draws: np.random.Generator) -> None:
        size = len(self.descent.queue)
        self.descent.queue[:] = draws.permutation(size)
        self.descent.is_active[:] = True
        self.descent.active = size

    def advance(self, incumbent: Incumbent, moves: int) -> int:
        return descend(self.descent, incumbent, moves)


@kernel
def _ant_tour(
    costs: Costs, adjacency: Lists, weights: Floats, unvisited: Bag, rng: Rng, order: Ints
) -> None:
    """From a random node to one of its near ones by weight, or else to the nearest that is left."""
    for node in range(len(order)):
        unvisited.put(node, True)
    node = unvisited.pick(rng)
    for at in range(len(order)):
        order[at] = node
        unvisited.put(node, False)
        following = NONE
        total = 0.0
        for k in adjacency.span(node):
            if unvisited.position[adjacency.items[k]] >= 0:
                total += weights[k]
                if rng.unit() * total <= weights[k]:  # A roulette wheel in one pass.
                    following = adjacency.items[k]
        node = following if following != NONE else costs.nearest_among(unvisited, node)
