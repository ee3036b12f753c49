"""A solution as a set of components: a tour's legs, a lesson at a time, an open site.

Methods that breed, blend or build solutions need no more than this. A component is a whole number.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.score import Score

if TYPE_CHECKING:
    from planner.search.core.search import Search


class Encoding(ABC):
    candidates: Longs
    """The components from which solutions are built, in rising order."""
    appeal: Floats
    """How good each of those looks by itself. Above 0."""

    @abstractmethod
    def components(self, solution: Ints) -> Longs:
        """Each once."""

    @abstractmethod
    def assembled(self, ranked: Longs) -> Ints:
        """A solution of each component in turn that fits with those before. It may be partial."""

    def built(self, search: "Search", weights: Floats) -> Ints:
        """From the candidates, drawn by their weights."""
        order = np.argsort(search.draws.exponential(size=len(weights)) / weights)
        return self.assembled(self.candidates[order])

    def ruined(self, search: "Search", solution: Ints, count: int) -> Ints:
        """With about so many components taken out."""
        return self.assembled(search.draws.permutation(self.components(solution))[count:])

    def aligned(self, solution: Ints, model: Ints) -> Ints:
        """The same solution, with any arbitrary labels chosen to be like the model's."""
        return solution

    def signature(self, solution: Ints) -> Longs:
        """Like the components, but free of arbitrary labels. Distances are measured by it."""
        return self.components(solution)

    def other_signatures(self) -> Mapping[str, Callable[[Ints], Longs]]:
        """Further ways to measure distances in the landscape plots, by what they count."""
        return {}

    def costs(self, search: "Search", components: Longs) -> Floats:
        """How much each of the current solution's components is to blame for its score."""
        return np.ones(len(components))

    def standing(self, score: Score, solution: Ints) -> Score:
        """The score, with any tie broken toward the more promising solution."""
        return score

    def local_search(self, search: "Search") -> Callable[[], None] | None:
        """The kind's own way to take the search to a local optimum, if it has a quicker one."""
        return None


class Assignment(Encoding):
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


class Grouping(Assignment):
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
