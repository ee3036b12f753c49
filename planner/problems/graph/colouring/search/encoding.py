"""A colouring as each node's colour."""

import numpy as np

from planner.problems.graph.colouring.search.palette import NONE
from planner.problems.graph.colouring.search.problem import ColouringProblem
from planner.problems.graph.colouring.search.state import COLOURS, INTERFERENCE, Painting
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.compiled.containers import Lists
from planner.search.core.score import Score
from planner.search.encodings.assignment import Grouping


@kernel
def _paint(
    around: Lists, apart: Ints, ranked: Longs, width: int, strict: bool, colours: Ints
) -> None:
    for component in ranked:
        node, colour = component // width, component % width
        if colours[node] != NONE:
            continue
        colours[node] = colour
        for k in around.span(node):
            other = colours[around.items[k]]
            if strict and other != NONE and abs(other - colour) < apart[k]:
                colours[node] = NONE
                break


class Colours(Grouping[Painting]):
    def __init__(self, problem: ColouringProblem) -> None:
        super().__init__(problem.size, problem.width, problem.encode(()))
        self._problem, self._labelled = problem, problem.aim == COLOURS
        nodes, colours = np.divmod(self.candidates, self.values)
        if (
            problem.aim != INTERFERENCE
        ):  # Low colours and busy nodes first, as in a greedy colouring.
            busy = 1 + np.diff(problem.around.first) / max(1, np.diff(problem.around.first).max())
            self.appeal = busy[nodes] * 0.001 ** (colours / min(self.values, 12)) + 1e-100

    def assembled(self, ranked: Longs) -> Ints:
        problem, solution = self._problem, self.blank.copy()
        _paint(
            problem.around,
            problem.apart,
            np.ascontiguousarray(ranked),
            self.values,
            problem.aim != INTERFERENCE,
            solution,
        )
        if problem.sorts:
            self._give_sorts(solution)
        return solution

    def _give_sorts(self, solution: Ints) -> None:
        """Each colour, the largest first, becomes the sort that most of its nodes may have."""
        own, left, barred = (
            solution[: self.decisions],
            np.array(self._problem.copies),
            self._problem.barred,
        )
        old, own[:] = own.copy(), NONE
        for new, colour in enumerate(np.argsort(-np.bincount(old[old != NONE]), kind="stable")):
            if left.any() and (nodes := np.flatnonzero(old == colour)).size:
                sort = np.where(left > 0, barred[nodes].sum(axis=0), np.inf).argmin()
                own[nodes[barred[nodes, sort] == 0]] = new
                solution[self.decisions + new], left[sort] = sort, left[sort] - 1

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Without the colours of some nodes, and those of the last colour."""
        partial, own = solution.copy(), solution[: self.decisions]
        partial[draws.integers(self.decisions, size=count)] = NONE
        if self._problem.aim != INTERFERENCE and not self._problem.sorts:
            partial[: self.decisions][own == own.max()] = NONE
        return partial

    def aligned(self, solution: Ints, model: Ints) -> Ints:
        return super().aligned(solution, model) if self._labelled else solution

    def signature(self, solution: Ints) -> Longs:
        return super().signature(solution) if self._labelled else self.components(solution)

    def costs(self, state: Painting, components: Longs) -> Floats:
        return np.asarray(state.palette.clash.ravel()[components] + 0.01)

    def standing(self, score: Score, solution: Ints) -> Score:
        """The fewer nodes its scarcest or highest colour has, the nearer it is to losing that."""
        sizes = np.bincount(solution[: self.decisions])
        last = sizes[sizes > 0].min() if self._labelled else sizes[-1]
        tie = last / (self.decisions + 1) * (self._problem.aim != INTERFERENCE)
        return Score(score.violation, score.objective + float(tie))
