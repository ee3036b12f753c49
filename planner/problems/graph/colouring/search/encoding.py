"""A colouring as each node's colour."""

import numpy as np

from planner.problems.graph.colouring.search.instance import (
    COLOURS,
    INTERFERENCE,
    NONE,
    ColouringInstance,
)
from planner.problems.graph.colouring.search.state import ColouringState
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.compiled.containers import Lists
from planner.search.core.score import Score
from planner.search.encodings.assignment import Grouping

APPEAL_FALL = 0.001
APPEAL_COLOURS = 12
"""Over so many colours, appeal falls by that factor. A steeper fall is nearer to first fit."""
MIN_APPEAL = 1e-100
MIN_COST = 0.01
"""So that guided local search can penalise a node that has no conflict too."""


class ColourEncoding(Grouping[ColouringState]):
    """A component is a node in a colour. Colours are only labels, but channels are not."""

    def __init__(self, instance: ColouringInstance) -> None:
        super().__init__(instance.size, instance.max_colours, instance.blank())
        self._instance = instance
        self._are_labels = instance.goal == COLOURS
        self._bars_conflicts = instance.goal != INTERFERENCE
        if self._bars_conflicts:  # Low colours and high degrees first, as in a greedy colouring.
            nodes, colours = np.divmod(self.candidates, self.values)
            by_degree = 1 + instance.degrees / max(1, instance.degrees.max())
            by_colour = APPEAL_FALL ** (colours / min(self.values, APPEAL_COLOURS))
            self.appeal = by_degree[nodes] * by_colour + MIN_APPEAL

    def assembled(self, ranked: Longs) -> Ints:
        instance = self._instance
        solution = self.blank.copy()
        _colour_in_order(
            instance.adjacency,
            instance.separation,
            np.ascontiguousarray(ranked),
            self.values,
            self._bars_conflicts,
            solution,
        )
        if instance.types:
            self._choose_types(solution)
        return solution

    def _choose_types(self, solution: Ints) -> None:
        """Each class, the largest first, gets the type that most of its nodes may have."""
        barred = self._instance.barred
        copies_left = np.array(self._instance.copies)
        before = solution[: self.decisions].copy()
        solution[: self.decisions] = NONE
        largest_first = np.argsort(-np.bincount(before[before != NONE]), kind="stable")
        for new, old in enumerate(largest_first):
            nodes = np.flatnonzero(before == old)
            if copies_left.any() and len(nodes):
                colour_type = np.where(copies_left > 0, barred[nodes].sum(axis=0), np.inf).argmin()
                solution[nodes[barred[nodes, colour_type] == 0]] = new
                solution[self.decisions + new] = colour_type
                copies_left[colour_type] -= 1

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Without the colours of some nodes, and of all nodes in the last colour."""
        partial = solution.copy()
        colours = solution[: self.decisions]
        partial[draws.integers(self.decisions, size=count)] = NONE
        if self._bars_conflicts and not self._instance.types:
            partial[colours == colours.max()] = NONE
        return partial

    def aligned(self, solution: Ints, model: Ints) -> Ints:
        return super().aligned(solution, model) if self._are_labels else solution

    def signature(self, solution: Ints) -> Longs:
        return super().signature(solution) if self._are_labels else self.components(solution)

    def costs(self, state: ColouringState, components: Longs) -> Floats:
        return np.asarray(state.colouring.conflicts.ravel()[components] + MIN_COST)

    def standing(self, score: Score, solution: Ints) -> Score:
        """The fewer nodes its scarcest colour or top channel has, the sooner it may lose that."""
        if not self._bars_conflicts:
            return score
        sizes = np.bincount(solution[: self.decisions])
        next_to_go = sizes[sizes > 0].min() if self._are_labels else sizes[-1]
        return Score(score.violation, score.objective + float(next_to_go / (self.decisions + 1)))


@kernel
def _colour_in_order(
    adjacency: Lists,
    separation: Ints,
    ranked: Longs,
    max_colours: int,
    bars_conflicts: bool,
    colours: Ints,
) -> None:
    """Each node takes its first component that fits with its neighbours' colours so far."""
    for component in ranked:
        node, colour = divmod(component, max_colours)
        if colours[node] != NONE:
            continue
        colours[node] = colour
        for k in adjacency.span(node):
            other = colours[adjacency.items[k]]
            if bars_conflicts and other != NONE and abs(other - colour) < separation[k]:
                colours[node] = NONE
                break
