"""A tour as its legs."""

import math
from dataclasses import dataclass

import numpy as np

from planner.problems.graph.search.adjacency import neighbours
from planner.problems.graph.tour.search.costs import Costs, costs_at
from planner.problems.graph.tour.search.kicks import settle
from planner.problems.graph.tour.search.lin_kernighan import Improver, improver_for
from planner.problems.graph.tour.search.problem import TourProblem
from planner.problems.graph.tour.search.starts import strung
from planner.problems.graph.tour.search.state import OPEN, Tour
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.compiled.containers import Bag, Lists, empty_bag
from planner.search.compiled.rng import Rng
from planner.search.core.encoding import Encoding, LocalSearch
from planner.search.core.incumbent import Incumbent


@kernel
def _wander(costs: Costs, around: Lists, weights: Floats, left: Bag, rng: Rng, order: Ints) -> None:
    """From a random node to one of its near ones by weight, or else to the nearest that is left."""
    for node in range(len(order)):
        left.put(node, True)
    node = left.pick(rng)
    for at in range(len(order)):
        order[at], total, following, least = node, 0.0, OPEN, math.inf
        left.put(node, False)
        for k in around.span(node):
            if left.position[around.items[k]] >= 0:
                total += weights[k]
                following = around.items[k] if rng.unit() * total <= weights[k] else following
        for k in range(left.size if following == OPEN else 0):
            cost = costs.of(node, left.items[k])
            if cost < least:
                following, least = left.items[k], cost
        node = following


class Legs(Encoding[Tour]):
    def __init__(self, problem: TourProblem) -> None:
        self._problem, size = problem, problem.size
        self.candidates = problem.pairs @ (size, 1)
        self.appeal = 1 / (
            problem.pair_costs
            - min(0, problem.pair_costs.min(initial=0))
            + problem.typical_delta / 10
        )
        self._around, self._pair_of = neighbours(problem.pairs, size, problem.directed)

    def components(self, solution: Ints) -> Longs:
        legs = np.column_stack([solution, np.roll(solution, -1)]).astype(np.int64)
        return np.asarray((legs if self._problem.directed else np.sort(legs)) @ (len(solution), 1))

    def assembled(self, ranked: Longs) -> Ints:
        return strung(self._problem, np.column_stack(np.divmod(ranked, self._problem.size)))

    def built(self, weights: Floats, draws: np.random.Generator, rng: Rng) -> Ints:
        order = np.zeros(self._problem.size, np.int32)
        _wander(
            self._problem.costs,
            self._around,
            weights[self._pair_of],
            empty_bag(len(order)),
            rng,
            order,
        )
        return order

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Without the nodes that are nearest to one."""
        spokes = np.column_stack([np.full(len(solution), draws.choice(solution)), solution])
        kept = np.delete(solution, np.argsort(costs_at(self._problem.costs, spokes))[:count])
        return np.append(kept, [OPEN] * (len(solution) - len(kept))).astype(np.int32)

    def costs(self, state: Tour, components: Longs) -> Floats:
        legs = np.column_stack(np.divmod(components, self._problem.size))
        return costs_at(self._problem.costs, legs).clip(0)

    def local_search(self, state: Tour) -> LocalSearch:
        return LinKernighan(improver_for(self._problem, state, self._problem.plain))


@dataclass(frozen=True)
class LinKernighan:
    """A descent that begins with every node awake, in a random order."""

    improver: Improver

    def restart(self, draws: np.random.Generator) -> None:
        size = len(self.improver.awake)
        self.improver.awake[:] = draws.permutation(size)
        self.improver.is_awake[:] = True
        self.improver.waiting = size

    def advance(self, incumbent: Incumbent, moves: int) -> int:
        return settle(self.improver, incumbent, moves)
