"""HEAD, the hybrid evolutionary algorithm in duet (Moalic and Gondran, 2018).

Two colourings are crossed both ways, and Tabucol improves the children. After each cycle, the best
of the cycle before takes the place of one. Unlike the paper, this restarts when they have become
the same, with runs of another length, and it chooses between two tenures by trial.
"""

from operator import attrgetter

import numpy as np

from planner.problems.graph.colouring.search.instance import NONE
from planner.problems.graph.colouring.search.k_colouring import Individual, KColouring
from planner.problems.graph.colouring.search.parameters import MemeticParameters
from planner.problems.graph.colouring.search.tabucol import MAX_CONFLICTS
from planner.search.compiled import Ints


def evolve_duet(task: KColouring, parameters: MemeticParameters) -> None:
    """Run cycles until the task is over."""
    draws = task.search.draws

    def are_same(one: Ints, other: Ints) -> bool:
        return _shared_nodes(one, other, task.k) > parameters.similarity * task.size

    steps = parameters.steps * task.size
    one = task.improved(task.start, steps)
    other = task.improved(task.random_colours(), steps)
    earlier_elite = task.random_colours()
    while not task.over:
        elite = one
        for generation in range(parameters.cycle):
            if task.over or are_same(one.colours, other.colours):
                break
            children = (
                greedy_partition_crossover(one.colours, other.colours, task.k, draws),
                greedy_partition_crossover(other.colours, one.colours, task.k, draws),
            )
            one, other = (task.improved(child, steps) for child in children)
            rivals = (one, other, elite) if generation else (one, other)
            elite = min(rivals, key=attrgetter("conflicts"))
        if not task.over and draws.random() < parameters.trial_rate:
            _choose_tenure(task, parameters)
        if are_same(other.colours, earlier_elite):  # No diversity is left, so restart.
            low, high = np.log(sorted((parameters.min_steps, parameters.max_steps)))
            steps = int(task.size * np.exp(draws.uniform(low, high)))
            other = task.improved(task.random_colours(), steps)
            earlier_elite = task.random_colours()
            elite = Individual(MAX_CONFLICTS, task.random_colours())
        one = Individual(MAX_CONFLICTS, earlier_elite)
        earlier_elite = elite.colours


def greedy_partition_crossover(one: Ints, other: Ints, k: int, draws: np.random.Generator) -> Ints:
    """GPX (Galinier and Hao, 1999): the parents take turns to give their largest class.

    A class counts only its nodes that have no colour yet. Those left at the end get any colour.
    """
    child = np.full(len(one), NONE, np.int32)
    for colour in range(k):
        parent = other if colour % 2 else one
        uncoloured = child == NONE
        sizes = np.bincount(parent[uncoloured], minlength=k) + draws.random(k)
        child[uncoloured & (parent == sizes.argmax())] = colour
    return np.where(child == NONE, draws.integers(k, size=len(one)), child).astype(np.int32)


def _choose_tenure(task: KColouring, parameters: MemeticParameters) -> None:
    """Run the short one and the long one from the same start, and go on with the better."""
    start = task.random_colours()

    def conflicts_with(tenure: int) -> int:
        task.tabu.tenure = tenure
        return task.improved(start, parameters.trial_steps * task.size).conflicts

    long_tenure = 1 + int(parameters.long_tenure * task.size)
    task.tabu.tenure = min((parameters.tenure, long_tenure), key=conflicts_with)


def _shared_nodes(one: Ints, other: Ints, k: int) -> int:
    """Those that each class of the one shares with its likest class of the other."""
    overlap = np.bincount(one * k + other, minlength=k * k).reshape(k, k)
    return int(overlap.max(axis=1).sum())
