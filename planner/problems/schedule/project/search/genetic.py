"""A steady-state genetic algorithm on activity lists, after Debels and Vanhoucke (2007).

A child keeps a segment of one parent's list and takes the other's order around it, and is then
justified. Their crossover takes the segment that uses the resources best, and this one any.
"""

import math

import numpy as np

from planner.problems.schedule.project.search.state import ProjectState
from planner.search.compiled import Floats, Ints2, Longs, Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent

STALL_MUTATIONS = 4
"""A child can have so many more mutations by the time that its population has stalled."""
_HASH_FACTOR = 1_000_003


class Population(Struct):
    """Once it is full, it takes no schedule that it has already, and no member gets worse.

    It is compiled, and no `ElitePool`, as a child takes less time than a call to Python.
    """

    positions: Ints2
    """By member and task."""
    energy: Floats
    hashes: Longs
    """Of the members' start times, as many lists give one schedule."""
    mutations: int
    """The most in a child, while the population gains."""
    patience: int
    """Children with no gain, after which it counts as stalled."""
    size: int = 0
    best_energy: float = math.inf
    since_gain: int = 0

    @inline
    def is_full(self) -> bool:
        return self.size == len(self.energy)

    def select(self, rng: Rng) -> int:
        """By a binary tournament."""
        one = rng.below(self.size)
        other = rng.below(self.size)
        return one if self.energy[one] < self.energy[other] else other

    @inline
    def cross(self, state: ProjectState, rng: Rng) -> None:
        """Set the state's keys to a child's. The segment is 25% to 75% of the father's list."""
        size = len(state.start)
        keys = state.activities.keys
        father = self.select(rng)
        mother = self.select(rng)
        length = size // 4 + rng.below(size // 2 + 1)
        first = rng.below(size - length + 1)
        for task in range(size):
            in_father = self.positions[father, task]
            if in_father < first:
                keys[task] = self.positions[mother, task]
            elif in_father < first + length:
                keys[task] = size + in_father
            else:
                keys[task] = 2 * size + self.positions[mother, task]

    @inline
    def mutate(self, state: ProjectState, rng: Rng) -> None:
        """Each mutation gives a task the key of another."""
        keys = state.activities.keys
        added = STALL_MUTATIONS * self.since_gain // self.patience
        for _ in range(rng.below(self.mutations + added + 1)):
            key = keys[rng.below(len(keys))]
            keys[rng.below(len(keys))] = key

    def admit(self, state: ProjectState, rng: Rng) -> None:
        """In the place of a binary tournament's loser, unless it is worse or there already."""
        energy = state.objective + state.penalty * state.violation
        schedule_hash = 0
        for task in range(len(state.start)):
            schedule_hash = schedule_hash * _HASH_FACTOR + state.start[task]
        self.since_gain = 0 if energy < self.best_energy else self.since_gain + 1
        self.best_energy = min(self.best_energy, energy)
        if self.is_full():
            for member in range(self.size):
                if self.hashes[member] == schedule_hash:
                    return
            one = rng.below(self.size)
            other = rng.below(self.size)
            slot = one if self.energy[one] > self.energy[other] else other
            if energy > self.energy[slot]:
                return
        else:
            slot = self.size
            self.size += 1
        self.energy[slot] = energy
        self.hashes[slot] = schedule_hash
        for task in range(len(state.start)):
            self.positions[slot, task] = state.activities.position[task]


def empty_population(members: int, tasks: int, mutations: int, patience: int) -> Population:
    """`patience` is in children for each member."""
    return Population(
        positions=np.zeros((members, tasks), np.int32),
        energy=np.zeros(members),
        hashes=np.zeros(members, np.int64),
        mutations=mutations,
        patience=patience * members,
    )


@kernel
def breed(
    state: ProjectState, population: Population, rng: Rng, best: Incumbent, children: int
) -> None:
    """Until the population is full, a child is a dispatch rule's list with noise on its keys."""
    activities = state.activities
    size = len(state.start)
    for _ in range(children):
        if population.is_full():
            population.cross(state, rng)
            population.mutate(state, rng)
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
        population.admit(state, rng)
