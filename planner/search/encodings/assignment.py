"""Solutions that give each decision one of some values."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray

from planner.search.compiled import Ints, Longs, kernel
from planner.search.compiled.containers import Table
from planner.search.core.encoding import Crossover, EncodedState, Encoding

Mask = NDArray[np.bool_]
"""For each decision, whether a child has it from the first parent."""


@kernel
def weigh_reassign(table: Table, decision: int, values: int, old: int, new: int) -> float:
    """`State.weigh` for giving one decision a new value, where each has so many `values`."""
    return table.of(decision * values + new) - table.of(decision * values + old)


def uniform_mask(size: int, draws: np.random.Generator) -> Mask:
    """Each decision from either parent, by the toss of a coin (Syswerda, 1989)."""
    return draws.random(size) < 0.5


def cut_mask(cuts: int, size: int, draws: np.random.Generator) -> Mask:
    """The parents take turns, and change at so many cuts (Holland, 1975; De Jong, 1975).

    The cuts fall in different gaps between decisions, as far as there are enough of those.
    """
    gaps = np.arange(1, size)
    chosen = np.sort(draws.choice(gaps, min(cuts, len(gaps)), replace=False))
    cuts_passed = np.searchsorted(chosen, np.arange(size), side="right")
    return np.asarray(cuts_passed % 2 == 0)


class Assignment(Encoding[EncodedState]):
    """For solutions that begin with a value for each of some decisions, or OPEN.

    A component is `decision * values + value`, so the inherited distance is Hamming's. `blank` is
    the solution in which all is open. It may go on after the decisions.
    """

    def __init__(self, decisions: int, values: int, blank: Ints) -> None:
        self.decisions = decisions
        self.values = values
        self.blank = blank
        self.candidates = np.arange(decisions * values)
        self.appeal = np.ones(decisions * values)

    def components(self, solution: Ints) -> Longs:
        return np.arange(self.decisions) * self.values + solution[: self.decisions]

    def assembled(self, ranked: Longs) -> Ints:
        solution = self.blank.copy()
        # Backward, so that a decision's first component is written last.
        decisions, values = np.divmod(ranked[::-1], self.values)
        solution[decisions] = values
        return solution

    def named_crossovers(self) -> Mapping[str, Crossover]:
        return {
            "uniform": partial(self._masked, uniform_mask),
            "one-point": partial(self._masked, partial(cut_mask, 1)),
            "two-point": partial(self._masked, partial(cut_mask, 2)),
        }

    def _masked(
        self,
        draw_mask: Callable[[int, np.random.Generator], Mask],
        one: Ints,
        other: Ints,
        draws: np.random.Generator,
    ) -> Ints:
        """The child goes through `assembled`, so that a subclass can leave out what clashes."""
        first = self.components(one)
        second = self.components(self.aligned(other, one))
        return self.assembled(np.where(draw_mask(self.decisions, draws), first, second))


class Grouping(Assignment[EncodedState]):
    """An assignment whose values only say which decisions go together."""

    def aligned(self, solution: Ints, model: Ints) -> Ints:
        """Groups are matched to the model's so that most decisions keep their label."""
        from scipy.optimize import linear_sum_assignment

        own = solution[: self.decisions]
        wanted = model[: self.decisions]
        groups = 1 + max(own.max(), wanted.max())
        overlap = np.bincount(own * groups + wanted, minlength=groups * groups)
        _, labels = linear_sum_assignment(overlap.reshape(groups, groups), maximize=True)
        return np.concatenate([labels[own], solution[self.decisions :]]).astype(np.int32)

    def signature(self, solution: Ints) -> Longs:
        """Each decision with the next of its group, and the last of a group with itself."""
        order = np.argsort(solution[: self.decisions], kind="stable")
        ends_group = np.diff(solution[order], append=-1) != 0
        following = np.where(ends_group, order, np.roll(order, -1))
        return np.asarray(order * self.decisions + following)
