"""The project's own methods.

`auto` breeds lists. A child keeps a stretch of one parent's schedule and takes the other's order
around it (Debels and Vanhoucke, 2007), and is then packed backward and forward.
"""

from typing import cast

import numpy as np

from planner.problems.schedule.project.search.state import ProjectProblem, ProjectState
from planner.problems.schedule.search.problem import DISPATCH, OVER_TIME, Dispatching, by_rules
from planner.search.compiled import Floats, Ints2, Longs, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search, lone_search

FIRST_POOL, LARGEST_POOL, GROWTH = 30, 600, 2
STALL = 60
"""Children for each member with no gain, after which a new pool is begun."""
MUTATIONS = 2
"""The most in a child, and more as the pool stalls."""
LONGEST_RUN, SHUFFLES = 4, 20


class Pool(Struct):
    places: Ints2
    energy: Floats
    marks: Longs
    """A number that tells a member's schedule from others."""
    size: int = 0
    least: float = np.inf
    waited: int = 0

    def parent(self, rng: Rng) -> int:
        one, other = rng.below(self.size), rng.below(self.size)
        return one if self.energy[one] < self.energy[other] else other

    def admit(self, state: ProjectState, rng: Rng) -> None:
        """In the place of the worst of a few, unless it is worse or there already."""
        mark, energy = 0, state.objective + OVER_TIME * state.violation
        for task in range(len(state.start)):
            mark = mark * 1_000_003 + state.start[task]
        self.waited = 0 if energy < self.least else self.waited + 1
        self.least, at = min(self.least, energy), self.size
        for member in range(self.size):
            if self.marks[member] == mark and self.size == len(self.energy):
                return
        if self.size == len(self.energy):
            one, other = rng.below(self.size), rng.below(self.size)
            at = one if self.energy[one] > self.energy[other] else other
            if energy > self.energy[at]:
                return
        self.size, self.energy[at], self.marks[at] = max(self.size, at + 1), energy, mark
        for task in range(len(state.start)):
            self.places[at, task] = state.tasks.place[task]


@kernel
def pack(state: ProjectState, best: Incumbent) -> None:
    state.measure()
    state.justify()
    state.violation, state.objective = state.over, state.makespan
    best.update(state)


@kernel
def breed(state: ProjectState, pool: Pool, rng: Rng, best: Incumbent, children: int) -> None:
    tasks, size = state.tasks, len(state.start)
    for _ in range(children):
        if pool.size < len(pool.energy):
            for task in range(size):
                tasks.keys[task] = tasks.usual[task] + rng.below(size // 2 + 2)
        else:
            father, mother = pool.parent(rng), pool.parent(rng)
            length = size // 4 + rng.below(size // 2 + 1)
            first = rng.below(size - length + 1)
            for task in range(size):
                own = pool.places[father, task]
                part = 0 if own < first else 1 if own < first + length else 2
                tasks.keys[task] = part * size + (own if part == 1 else pool.places[mother, task])
            for _ in range(rng.below(MUTATIONS + 1 + 4 * pool.waited // (STALL * pool.size))):
                tasks.keys[rng.below(size)] = tasks.keys[rng.below(size)]
        state.settle()
        state.evaluations += 1
        best.update(state)
        if state.violation == 0:
            state.justify()
            state.violation, state.objective = state.over, state.makespan
            best.update(state)
        pool.admit(state, rng)


def _auto(search: Search, parameters: NoParameters) -> None:
    """Each pool is larger than the last."""
    state, members = cast(ProjectState, search.state), FIRST_POOL
    while search.problem.size and not search.over:
        pool = Pool(
            places=np.zeros((members, search.problem.size), np.int32),
            energy=np.zeros(members),
            marks=np.zeros(members, np.int64),
        )
        for children in search.chunks():
            breed(state, pool, search.rng, search.incumbent, children)
            if pool.waited > STALL * members:
                break
        members = min(LARGEST_POOL, GROWTH * members)


def _forward_backward(search: Search, parameters: Dispatching) -> None:
    by_rules(search, parameters)
    search.begin(search.incumbent.solution.copy())
    for _ in search.rounds(2):
        before = search.best
        pack(cast(ProjectState, search.state), search.incumbent)
        if not search.best.beats(before):
            return


def _by_blocks(search: Search, parameters: Dispatching) -> None:
    """Blocks lie between times that no task spans (Mausser and Lawrence, 1996)."""
    problem = cast(ProjectProblem, search.problem)
    by_rules(search, parameters)
    for turn in search.rounds(SHUFFLES):
        best = search.incumbent.solution.copy()
        starts = problem.times(best)
        order = np.argsort(starts * problem.size + best)
        ended = np.maximum.accumulate((starts + problem.duration)[order])
        cuts = [0, *(1 + np.flatnonzero(ended[:-1] <= starts[order][1:])).tolist(), problem.size]
        run = min(1 + turn % LONGEST_RUN, len(cuts) - 1)
        first = int(search.draws.integers(len(cuts) - run))
        for _ in range(SHUFFLES):
            search.draws.shuffle(order[cuts[first] : cuts[first + run]])
            search.begin(np.argsort(order).astype(np.int32))


def _rehearse(problem: ProjectProblem) -> None:
    search = lone_search(problem)
    pack(cast(ProjectState, search.state), search.incumbent)


_METHODS = (
    Method(
        "auto", "Breeds lists of tasks, and packs each schedule both ways.", NoParameters, _auto
    ),
    DISPATCH,
    Method(
        "forward-backward",
        "Packs a dispatched schedule to its end and back, while that gains.",
        Dispatching,
        _forward_backward,
        rehearse=_rehearse,
    ),
    Method(
        "blocks",
        "Schedules anew the stretches between times that no task spans.",
        Dispatching,
        _by_blocks,
    ),
)
METHODS = {method.name: method for method in _METHODS}
