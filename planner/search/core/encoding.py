"""A solution as a set of components: a tour's legs, a lesson at a time, an open site.

Methods that breed, blend or build solutions need no more than this. A component is a whole number.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

import numpy as np

from planner.search.compiled import Floats, Ints, Longs
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.score import Score
from planner.search.core.state import State

if TYPE_CHECKING:  # Python has defaults for type variables only from 3.13.
    import typing_extensions

    EncodedState = typing_extensions.TypeVar("EncodedState", bound=State, default=Any)
else:
    EncodedState = TypeVar("EncodedState")


class LocalSearch(Protocol):
    """A kind's own descent on one state, which can be broken off between chunks."""

    def restart(self, draws: np.random.Generator) -> None:
        """Begin a descent from the state's current solution."""

    def advance(self, incumbent: Incumbent, moves: int) -> int:
        """Returns the moves that were not needed, which are some once it is at a local optimum."""


class Encoding(ABC, Generic[EncodedState]):
    """One problem's solutions as sets of components. It is frozen, and all threads share it."""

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

    def built(self, weights: Floats, draws: np.random.Generator, rng: Rng) -> Ints:
        """From the candidates, drawn by their weights."""
        order = np.argsort(draws.exponential(size=len(weights)) / weights)
        return self.assembled(self.candidates[order])

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """With about so many components taken out."""
        return self.assembled(draws.permutation(self.components(solution))[count:])

    def aligned(self, solution: Ints, model: Ints) -> Ints:
        """The same solution, with any arbitrary labels chosen to be like the model's."""
        return solution

    def signature(self, solution: Ints) -> Longs:
        """Like the components, but free of arbitrary labels. Distances are measured by it."""
        return self.components(solution)

    def other_signatures(self) -> Mapping[str, Callable[[Ints], Longs]]:
        """Further ways to measure distances in the landscape plots, by what they count."""
        return {}

    def costs(self, state: EncodedState, components: Longs) -> Floats:
        """How much each of the current solution's components is to blame for its score."""
        return np.ones(len(components))

    def standing(self, score: Score, solution: Ints) -> Score:
        """The score, with any tie broken toward the more promising solution."""
        return score

    def local_search(self, state: EncodedState) -> LocalSearch | None:
        """The kind's own way to take the state to a local optimum, if it has a quicker one."""
        return None
