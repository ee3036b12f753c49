"""The recency memory of tabu search (Glover, 1989): which move attributes are forbidden for now."""

import numpy as np

from planner.search.compiled import Longs, Struct, inline


class TabuMemory(Struct):
    """For each attribute, the step from which it is allowed again.

    Attributes are numbered from 0. No list is searched or shifted, so a test takes constant time,
    and each attribute can have a tenure of its own.
    """

    free_at: Longs
    step: int = 0

    @inline
    def is_tabu(self, attribute: int) -> bool:
        return bool(self.free_at[attribute] > self.step)

    @inline
    def forbid(self, attribute: int, tenure: int) -> None:
        """For the rest of this step, and `tenure` more."""
        self.free_at[attribute] = self.step + 1 + tenure

    @inline
    def next_step(self) -> None:
        self.step += 1


def empty_tabu_memory(attributes: int) -> TabuMemory:
    return TabuMemory(free_at=np.zeros(attributes, np.int64))
