"""A plan as each load's and each home's successor. Times are found anew each time."""

import numpy as np

from planner.problems.haulage.search.fleet import NONE
from planner.problems.haulage.search.problem import HaulageProblem
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.compiled.containers import Groups, single_groups
from planner.search.core.encoding import Encoding
from planner.search.core.state import State

SUCCESSORS = 12
"""The nearest loads that a built plan tries after each node."""


@kernel
def _link(ranked: Longs, loads: int, groups: Groups, solution: Ints) -> None:
    """A step to a home ends a chain. A chain that no home leads to is left over."""
    nodes = len(groups.leader)
    following, entered = np.full(nodes, NONE), np.zeros(nodes, np.bool_)
    for component in ranked:
        one, other = component // nodes, component % nodes
        if following[one] == NONE and (
            other >= loads or (not entered[other] and groups.join(one, other))
        ):
            following[one], entered[other] = other, True
    for home in range(loads, nodes):
        node = home
        while 0 <= following[node] < loads:
            solution[node], node = following[node], following[node]
        solution[node] = home


class Successors(Encoding):
    def __init__(self, problem: HaulageProblem) -> None:
        self._problem, self._fleet = problem, problem.fleet
        self._nodes, free = len(self._fleet.origin), self._fleet.free
        ones = np.append(free, np.arange(self._fleet.loads, self._nodes)).astype(np.int64)
        far = self._fleet.measure[np.ix_(self._fleet.goal[ones], self._fleet.origin[free])]
        far[self._fleet.day[ones][:, None] != self._fleet.day[free]] = np.inf
        far = far * np.random.default_rng(0).uniform(1, 1.05, far.shape)  # Many loads are alike.
        nearest = free[np.argsort(far, axis=1)[:, :SUCCESSORS]]
        self.candidates = np.unique(ones[:, None] * self._nodes + nearest)
        self.appeal = 1 / (self._drives(self.candidates) + problem.typical_delta)
        self.appeal = np.nan_to_num(self.appeal).clip(1e-12)
        self._begun = self.components(problem.from_lists({}))
        self._begun = self._begun[self._begun % self._nodes < self._fleet.loads]

    def components(self, solution: Ints) -> Longs:
        ones = np.flatnonzero(solution[: self._nodes] != NONE)
        return np.asarray(ones * self._nodes + solution[ones])

    def assembled(self, ranked: Longs) -> Ints:
        solution = np.full(3 * self._nodes, NONE, np.int32)
        _link(
            np.append(self._begun, ranked), self._fleet.loads, single_groups(self._nodes), solution
        )
        return solution

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Loads near one another. The routes that lose none keep their times."""
        fleet, partial = self._fleet, solution.copy()
        if not len(fleet.free):
            return partial
        seed = draws.choice(fleet.free)
        near = fleet.near.items[fleet.near.first[seed] : fleet.near.first[seed + 1]]
        gone = set(draws.permutation(near[: 3 * count])[:count].tolist())
        for home in range(fleet.loads, self._nodes):
            node = home
            while (load := partial[node]) != home:
                if load in gone:
                    partial[node], partial[self._nodes + 2 * home] = partial[load], NONE
                else:
                    node = load
        return partial

    def costs(self, state: State, components: Longs) -> Floats:
        return self._drives(components)

    def _drives(self, components: Longs) -> Floats:
        one, other = np.divmod(components, self._nodes)
        return np.asarray(self._fleet.measure[self._fleet.goal[one], self._fleet.origin[other]])
