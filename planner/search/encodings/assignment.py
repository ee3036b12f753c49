"""Solutions that give each decision one of some values."""

import numpy as np

from planner.search.compiled import Ints, Longs
from planner.search.core.encoding import EncodedState, Encoding


class Assignment(Encoding[EncodedState]):
    """For solutions that begin with a value for each of some decisions, or -1."""

    def __init__(self, decisions: int, values: int, blank: Ints) -> None:
        self.decisions, self.values, self.blank = decisions, values, blank
        self.candidates, self.appeal = np.arange(decisions * values), np.ones(decisions * values)

    def components(self, solution: Ints) -> Longs:
        return np.arange(self.decisions) * self.values + solution[: self.decisions]

    def assembled(self, ranked: Longs) -> Ints:
        solution = self.blank.copy()
        decisions, values = np.divmod(ranked[::-1], self.values)
        solution[decisions] = values
        return solution


class Grouping(Assignment[EncodedState]):
    """An assignment whose values only say which decisions go together."""

    def aligned(self, solution: Ints, model: Ints) -> Ints:
        from scipy.optimize import linear_sum_assignment

        own, used = (
            solution[: self.decisions],
            1 + max(each[: self.decisions].max() for each in (solution, model)),
        )
        shared = np.bincount(own * used + model[: self.decisions], minlength=used * used)
        labels = linear_sum_assignment(shared.reshape(used, used), maximize=True)[1]
        return np.concatenate([labels[own], solution[self.decisions :]]).astype(np.int32)

    def signature(self, solution: Ints) -> Longs:
        """Each decision with the next of its group."""
        order = np.argsort(solution[: self.decisions], kind="stable")
        following = np.where(np.diff(solution[order], append=-1), order, np.roll(order, -1))
        return np.asarray(order * self.decisions + following)
