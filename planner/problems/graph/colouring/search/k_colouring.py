"""The fixed-k strategy: look for a colouring in k colours, and lower k each time one is found."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.problems.graph.colouring.search import tabucol
from planner.problems.graph.colouring.search.instance import COLOURS, INTERFERENCE
from planner.problems.graph.colouring.search.parameters import CommonParameters, TabucolParameters
from planner.problems.graph.colouring.search.problem import ColouringSearch
from planner.search.compiled import Ints
from planner.search.core.gains import NO_LOG


class Individual(NamedTuple):
    """A colouring in k colours, which may have conflicts."""

    conflicts: int
    colours: Ints


class KColouring:
    """The search for a legal colouring in `k` colours, one fewer than the best of all threads has.

    For the least interference, `k` is the number of channels, and the search lasts the whole run.
    """

    def __init__(self, search: ColouringSearch, tabu: tabucol.Tabucol) -> None:
        instance = search.problem.instance
        self.search = search
        self.tabu = tabu
        self.size = instance.size
        self._minimises_conflicts = instance.goal == INTERFERENCE
        self._to_beat, colours = search.leader
        self.k = int(self._to_beat.objective) - self._to_beat.legal
        self.start = colours
        """The best colouring so far. Its colours from `k` on are out of play."""
        if self._minimises_conflicts:
            self.k = instance.max_colours
        elif instance.goal == COLOURS:  # The smallest class goes last.
            rank_by_size = np.argsort(np.argsort(-np.bincount(colours))).astype(np.int32)
            self.start = rank_by_size[colours]
        else:
            self.start = colours - colours.min()

    @property
    def over(self) -> bool:
        """Whether any thread has found such a colouring, or the run has ended."""
        leading, _ = self.search.leader
        return self.search.over or (not self._minimises_conflicts and leading.beats(self._to_beat))

    def random_colours(self) -> Ints:
        return self.search.draws.integers(self.k, size=self.size).astype(np.int32)

    def improved(self, colours: Ints, steps: int) -> Individual:
        """The best of one run of Tabucol. What beats the search's best is handed in to it."""
        search = self.search
        tabu = self.tabu
        tabucol.restart(tabu, colours.astype(np.int32), self.k, search.rng)
        log = search.incumbent.log if self._minimises_conflicts else NO_LOG
        for moves in search.chunks():
            steps_before = tabu.step
            tabucol.advance(tabu, search.rng, moves, log, search.state.evaluations)
            search.state.evaluations += tabu.step - steps_before
            solved = not tabu.fewest_conflicts
            gained = self._minimises_conflicts and tabu.fewest_conflicts < search.best.objective
            if solved or gained:
                search.begin(tabu.best.copy())
            if solved or tabu.step >= steps or self.over:
                break
        return Individual(tabu.fewest_conflicts, tabu.best.copy())


def falling_k(search: ColouringSearch, parameters: CommonParameters) -> Iterator[KColouring]:
    """One task after another, until the run is over. They share one Tabucol, and so its tenure."""
    tabu = tabucol.new_tabucol(search.problem.instance, parameters.tenure, parameters.tenure_factor)
    while not search.over and (task := KColouring(search, tabu)).k > 1:
        yield task


def restart_tabucol(task: KColouring, parameters: TabucolParameters) -> None:
    """Ever longer runs, in turn from the best colouring and from a random one."""
    steps = parameters.first_run * task.size
    colours = task.start
    while not task.over:
        task.improved(colours, steps)
        colours = task.random_colours() if colours is task.start else task.start
        steps += int(parameters.run_growth * steps)
