"""A steady-state genetic algorithm on activity lists, after Debels and Vanhoucke (2007).

A child keeps a segment of one parent's list and takes the other's order around it, and is then
justified. Their crossover takes the segment that uses the resources best, and this one any.
"""

import math

from planner.problems.schedule.project.search.state import ProjectState
from planner.search.compiled import Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.score import Score
from planner.search.parts.compiled_pool import CompiledPool

STALL_MUTATIONS = 4
"""A child can have so many more mutations by the time that its population has stalled."""
_HASH_FACTOR = 1_000_003


class Breeder(Struct):
    """One run of the algorithm. Its pool has the tasks' positions, ranked by energy."""

    pool: CompiledPool
    mutations: int
    """The most in a child, while the population gains."""
    patience: int
    """Children with no gain, after which it counts as stalled."""
    best_energy: float = math.inf
    since_gain: int = 0

    @inline
    def cross(self, state: ProjectState, rng: Rng) -> None:
        """Set the state's keys to a child's. The segment is 25% to 75% of the father's list."""
        size = len(state.start)
        keys = state.activities.keys
        positions = self.pool.solutions
        father = self.pool.select(rng)
        mother = self.pool.select(rng)
        length = size // 4 + rng.below(size // 2 + 1)
        first = rng.below(size - length + 1)
        for task in range(size):
            in_father = positions[father, task]
            if in_father < first:
                keys[task] = positions[mother, task]
            elif in_father < first + length:
                keys[task] = size + in_father
            else:
                keys[task] = 2 * size + positions[mother, task]

    @inline
    def mutate(self, state: ProjectState, rng: Rng) -> None:
        """Each mutation gives a task the key of another."""
        keys = state.activities.keys
        added = STALL_MUTATIONS * self.since_gain // self.patience
        for _ in range(rng.below(self.mutations + added + 1)):
            key = keys[rng.below(len(keys))]
            keys[rng.below(len(keys))] = key

    def admit(self, state: ProjectState, rng: Rng) -> None:
        """Many lists give one schedule, so members are told apart by their start times."""
        energy = state.objective + state.penalty * state.violation
        schedule_hash = 0
        for task in range(len(state.start)):
            schedule_hash = schedule_hash * _HASH_FACTOR + state.start[task]
        self.since_gain = 0 if energy < self.best_energy else self.since_gain + 1
        self.best_energy = min(self.best_energy, energy)
        self.pool.replace_loser(state.activities.position, Score(0.0, energy), schedule_hash, rng)


@kernel
def breed(state: ProjectState, breeder: Breeder, rng: Rng, best: Incumbent, children: int) -> None:
    """Until the population is full, a child is a dispatch rule's list with noise on its keys."""
    activities = state.activities
    size = len(state.start)
    for _ in range(children):
        if breeder.pool.is_full():
            breeder.cross(state, rng)
            breeder.mutate(state, rng)
        else:
            for task in range(size):
                activities.keys[task] = activities.by_rule[task] + rng.below(size // 2 + 2)
        state.schedule_keys()
        state.evaluations += 1
        best.update(state)
        if state.violation == 0:
            state.justify()
            state.commit()
            best.update(state)
        breeder.admit(state, rng)
