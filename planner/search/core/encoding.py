"""A solution as a set of components: a tour's legs, a lesson at a time, an open site.

Methods that cross, sample or build solutions need no more than this. A component is an integer.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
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

OPEN = -1
"""In a partial solution, a decision that is left to the state's `construct`."""

Crossover = Callable[[Ints, Ints, np.random.Generator], Ints]
"""Makes one child of two parents, and leaves them as they were. The child may be partial."""


def weighted_order(weights: Floats, draws: np.random.Generator) -> Longs:
    """Indices drawn by their weights, without replacement (Efraimidis and Spirakis, 2006)."""
    return np.argsort(draws.exponential(size=len(weights)) / weights)


class LocalSearch(Protocol):
    """A kind's own descent on one state, which can be broken off between chunks."""

    def restart(self, draws: np.random.Generator) -> None:
        """Begin a descent from the state's current solution."""

    def advance(self, incumbent: Incumbent, moves: int) -> int:
        """Returns the moves that were not needed, which are some once it is at a local optimum."""


class Encoding(ABC, Generic[EncodedState]):
    """One problem's solutions as sets of components. It is frozen, and all threads share it.

    A subclass must say how a solution is taken apart and put together. Everything else has a
    default in those terms. `search/encodings` has subclasses for the usual spaces.
    """

    candidates: Longs
    """The components from which solutions are built, in rising order."""
    appeal: Floats
    """How good each of those looks by itself: an ant colony's heuristic information. Above 0."""

    @abstractmethod
    def components(self, solution: Ints) -> Longs:
        """Those of a complete solution, each once. They need not be among the candidates."""

    @abstractmethod
    def assembled(self, ranked: Longs) -> Ints:
        """A solution of each component in turn that fits with those before. It may be partial."""

    def built(self, weights: Floats, draws: np.random.Generator, rng: Rng) -> Ints:
        """From the candidates, drawn by their weights."""
        return self.assembled(self.candidates[weighted_order(weights, draws)])

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """With about so many components taken out."""
        return self.assembled(draws.permutation(self.components(solution))[count:])

    def crossover(
        self, parents: Sequence[Ints], draws: np.random.Generator, votes: Floats | None = None
    ) -> Ints:
        """What all parents have, then the rest, drawn by how many have it or by their votes.

        Of two parents that is uniform crossover, and of many, gene pool recombination.
        """
        inherited = [self.components(self.aligned(parent, parents[0])) for parent in parents]
        gene_pool, gene = np.unique(np.concatenate(inherited), return_inverse=True)
        votes = np.ones(len(parents)) if votes is None else votes
        support = np.bincount(gene, np.repeat(votes, [len(each) for each in inherited]))
        keys = draws.exponential(size=len(gene_pool)) / support
        keys[np.bincount(gene) == len(parents)] = 0
        return self.assembled(gene_pool[np.argsort(keys)])

    def named_crossovers(self) -> Mapping[str, Crossover]:
        """The literature's crossovers for this space, by the names that a user chooses them by."""
        return {}

    def distance(self, one: Ints, other: Ints) -> float:
        """From 0 for the same solution to at most 1: the share of their signatures that differs."""
        ours = self.signature(one)
        theirs = self.signature(other)
        longest = max(len(ours), len(theirs))
        shared = len(np.intersect1d(ours, theirs, assume_unique=True))
        return 1 - shared / longest if longest else 0.0

    def aligned(self, solution: Ints, model: Ints) -> Ints:
        """The same solution, with any arbitrary labels chosen to be like the model's."""
        return solution

    def signature(self, solution: Ints) -> Longs:
        """Like the components, but free of arbitrary labels. The landscape plots compare these."""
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
