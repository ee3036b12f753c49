"""The population of a steady-state search whose children take less time than a call to Python.

Any other search has an `ElitePool`.
"""

import numpy as np

from planner.search.compiled import Flags, Floats, Ints, Ints2, Longs, Struct, inline
from planner.search.compiled.rng import Rng
from planner.search.core.score import Score

_TIE = 1e-9
"""Objectives that are nearer than this differ only by rounding."""


class CompiledPool(Struct):
    """Solutions with their scores, on one or more islands of one capacity.

    All methods but `clear` see only the current island. A member is known by its row, and is never
    replaced by a worse one. The `replace_` methods use a vacant row while there is one.
    """

    solutions: Ints2
    violations: Floats
    objectives: Floats
    signatures: Longs
    """For `replace_loser`, where different solutions can stand for the same thing."""
    sizes: Ints
    """By island."""
    capacity: int
    island: int = 0

    @inline
    def members(self) -> range:
        first = self.island * self.capacity
        return range(first, first + int(self.sizes[self.island]))

    @inline
    def is_full(self) -> bool:
        return bool(self.sizes[self.island] == self.capacity)

    @inline
    def score(self, member: int) -> Score:
        return Score(self.violations[member], self.objectives[member])

    def clear(self) -> None:
        for island in range(len(self.sizes)):
            self.sizes[island] = 0

    @inline
    def _draw(self, rng: Rng) -> int:
        return self.island * self.capacity + rng.below(self.sizes[self.island])

    def select(self, rng: Rng) -> int:
        """The winner of a binary tournament."""
        one = self._draw(rng)
        other = self._draw(rng)
        return one if self.score(one) < self.score(other) else other

    def best(self) -> int:
        best = self.island * self.capacity
        for member in self.members():
            if self.score(member) < self.score(best):
                best = member
        return best

    def replace_loser(self, child: Ints, score: Score, signature: int, rng: Rng) -> None:
        """Of a binary tournament, unless the child is worse or a member has its signature."""
        if self.is_full():
            for member in self.members():
                if self.signatures[member] == signature:
                    return
            one = self._draw(rng)
            other = self._draw(rng)
            row = one if self.score(one) > self.score(other) else other
            if score > self.score(row):
                return
        else:
            row = self._take_vacant()
        self._put(row, child, score)
        self.signatures[row] = signature

    def replace_worst(self, child: Ints, score: Score) -> None:
        """Unless the child is no better, or a member has its score (Whitley, 1989)."""
        for member in self.members():
            if self.score(member) == score:
                return
        if self.is_full():
            row = self._worst()
            if score > self.score(row):
                return
        else:
            row = self._take_vacant()
        self._put(row, child, score)

    def replace_near(self, child: Flags, score: Score, min_distance: int) -> bool:
        """A member within a Hamming distance of the child, or else the worst. Says whether.

        The child must be better than all that are so near, which keeps the members apart.
        """
        worst = self._worst()
        if self.is_full() and self._is_no_worse(worst, score):
            return False
        row = -1
        for member in self.members():
            distance = 0
            for k in range(len(child)):
                distance += child[k] != self.solutions[member, k]
            if distance < min_distance:
                if self._is_no_worse(member, score):
                    return False
                row = member
        if row < 0:
            row = worst if self.is_full() else self._take_vacant()
        self._put(row, child, score)
        return True

    @inline
    def _is_no_worse(self, member: int, score: Score) -> bool:
        return self.score(member) <= Score(score.violation, score.objective + _TIE)

    def _worst(self) -> int:
        worst = self.island * self.capacity
        for member in self.members():
            if self._is_no_worse(worst, self.score(member)):
                worst = member
        return worst

    @inline
    def _take_vacant(self) -> int:
        self.sizes[self.island] += 1
        return int(self.island * self.capacity + self.sizes[self.island] - 1)

    def _put(self, row: int, solution: Ints | Flags, score: Score) -> None:
        self.violations[row] = score.violation
        self.objectives[row] = score.objective
        for k in range(len(solution)):
            self.solutions[row, k] = solution[k]


def empty_pool(capacity: int, length: int, islands: int = 1) -> CompiledPool:
    """For solutions of so many numbers."""
    rows = islands * capacity
    return CompiledPool(
        solutions=np.zeros((rows, length), np.int32),
        violations=np.zeros(rows),
        objectives=np.zeros(rows),
        signatures=np.zeros(rows, np.int64),
        sizes=np.zeros(islands, np.int32),
        capacity=capacity,
    )
