"""A plan as each load's and each home's successor. Times are found anew each time."""

import numpy as np

from planner.problems.haulage.search.instance import Instance
from planner.problems.routing.search import NONE
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.compiled.containers import Groups, single_groups
from planner.search.core.encoding import Encoding
from planner.search.core.state import State

CANDIDATE_SUCCESSORS = 12
"""The nearest loads that a built plan tries after each node. More give more varied, worse plans."""
DISTANCE_NOISE = 0.05
"""Many loads are alike. Stretching distances by up to this share gives them other candidates."""
RUIN_SPREAD = 3
"""A ruin chooses among so many times as many neighbours as it removes."""


@kernel
def _link(ranked: Longs, loads: int, chains: Groups, solution: Ints) -> None:
    """An arc to a home ends a chain. A chain that no home leads to is left over."""
    nodes = len(chains.leader)
    following = np.full(nodes, NONE)
    has_predecessor = np.zeros(nodes, np.bool_)
    for arc in ranked:
        tail = arc // nodes
        head = arc % nodes
        if following[tail] == NONE and (
            head >= loads or (not has_predecessor[head] and chains.join(tail, head))
        ):
            following[tail] = head
            has_predecessor[head] = True
    for home in range(loads, nodes):
        node = home
        while 0 <= following[node] < loads:
            solution[node] = following[node]
            node = following[node]
        solution[node] = home


class Successors(Encoding):
    """A component is an arc between two nodes, numbered `tail * nodes + head`.

    Whatever is assembled has the loads that have begun where they are.
    """

    def __init__(self, instance: Instance, typical_delta: float, only_begun: Ints) -> None:
        """`only_begun` is the solution that has no other loads."""
        self._instance = instance
        self._nodes = len(instance.origin)
        self.candidates = self._shortest_arcs()
        appeal = 1 / (self._distances(self.candidates) + typical_delta)
        self.appeal = np.nan_to_num(appeal).clip(1e-12)
        arcs = self.components(only_begun)
        self._begun_arcs = arcs[arcs % self._nodes < instance.loads]

    def components(self, solution: Ints) -> Longs:
        tails = np.flatnonzero(solution[: self._nodes] != NONE)
        return np.asarray(tails * self._nodes + solution[tails])

    def assembled(self, ranked: Longs) -> Ints:
        solution = np.full(3 * self._nodes, NONE, np.int32)
        arcs = np.append(self._begun_arcs, ranked)
        _link(arcs, self._instance.loads, single_groups(self._nodes), solution)
        return solution

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Loads near one another. The routes that lose none keep their times."""
        instance = self._instance
        partial = solution.copy()
        if not len(instance.free):
            return partial
        seed = draws.choice(instance.free)
        lists = instance.neighbours
        neighbours = lists.items[lists.first[seed] : lists.first[seed + 1]]
        removed = set(draws.permutation(neighbours[: RUIN_SPREAD * count])[:count].tolist())
        for home in range(instance.loads, self._nodes):
            node = home
            while (load := partial[node]) != home:
                if load in removed:
                    partial[node] = partial[load]
                    partial[self._nodes + 2 * home] = NONE  # No departure, so no times.
                else:
                    node = load
        return partial

    def costs(self, state: State, components: Longs) -> Floats:
        return self._distances(components)

    def _shortest_arcs(self) -> Longs:
        """From each free load and each home, to free loads of the same day."""
        instance = self._instance
        free = instance.free
        tails = np.append(free, np.arange(instance.loads, self._nodes)).astype(np.int64)
        distance = instance.distance[np.ix_(instance.destination[tails], instance.origin[free])]
        distance[instance.day[tails][:, None] != instance.day[free]] = np.inf
        distance *= np.random.default_rng(0).uniform(1, 1 + DISTANCE_NOISE, distance.shape)
        heads = free[np.argsort(distance, axis=1)[:, :CANDIDATE_SUCCESSORS]]
        return np.unique(tails[:, None] * self._nodes + heads)

    def _distances(self, arcs: Longs) -> Floats:
        instance = self._instance
        tails, heads = np.divmod(arcs, self._nodes)
        return np.asarray(instance.distance[instance.destination[tails], instance.origin[heads]])
