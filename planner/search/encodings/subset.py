"""Solutions that choose a given number of some items. For any number of them, see `bits`."""

from collections.abc import Mapping

import numpy as np

from planner.search.compiled import Floats, Ints, Longs, Struct, inline
from planner.search.compiled.containers import Table
from planner.search.core.encoding import OPEN, Crossover, EncodedState, Encoding


class Selection(Struct):
    """A subset under search. `size` is always the number of items that are chosen."""

    chosen: Ints
    """For each item, 1 or 0."""
    size: int = 0

    @inline
    def add(self, item: int) -> None:
        """The item must not be chosen yet. `drop` undoes it."""
        self.chosen[item] = 1
        self.size += 1

    @inline
    def drop(self, item: int) -> None:
        """The item must be chosen. `add` undoes it."""
        self.chosen[item] = 0
        self.size -= 1

    @inline
    def exchange(self, leaving: int, entering: int) -> None:
        """A call with the two the other way round undoes it."""
        self.drop(leaving)
        self.add(entering)

    @inline
    def weigh_exchange(self, table: Table, leaving: int, entering: int) -> float:
        """The table's value of the component that would come in, less that of the other."""
        return table.of(entering) - table.of(leaving)

    def clear(self) -> None:
        for item in range(len(self.chosen)):
            self.chosen[item] = 0
        self.size = 0


def empty_selection(items: int) -> Selection:
    return Selection(chosen=np.zeros(items, np.int32))


class Subset(Encoding[EncodedState]):
    """For solutions that list their items in any order, in `slots` places, with OPEN in the rest.

    A component is an item. So the inherited crossover keeps what the parents share and fills up
    from the rest of theirs, and the inherited distance is Hamming's.
    """

    def __init__(self, slots: int, item_appeal: Floats, candidates: Longs | None = None) -> None:
        """Every item has an appeal. By default, every item is also a candidate."""
        self.slots = slots
        self._item_appeal = item_appeal
        self.candidates = np.arange(len(item_appeal)) if candidates is None else candidates
        self.appeal = item_appeal[self.candidates]

    def components(self, solution: Ints) -> Longs:
        return np.sort(solution[solution != OPEN]).astype(np.int64)

    def assembled(self, ranked: Longs) -> Ints:
        _, first_seen = np.unique(ranked, return_index=True)
        items = ranked[np.sort(first_seen)][: self.slots]
        solution = np.full(self.slots, OPEN, np.int32)
        solution[: len(items)] = items
        return solution

    def named_crossovers(self) -> Mapping[str, Crossover]:
        return {"greedy": self._greedy_crossover}

    def _greedy_crossover(self, one: Ints, other: Ints, draws: np.random.Generator) -> Ints:
        """What the parents share, then the rest of theirs, the most appealing first.

        That is the heuristic recombination of Raidl and Julstrom (2003), with random ties.
        """
        ours = self.components(one)
        theirs = self.components(other)
        unshared = draws.permutation(np.setxor1d(ours, theirs))
        by_appeal = unshared[np.argsort(-self._item_appeal[unshared], kind="stable")]
        return self.assembled(np.concatenate([np.intersect1d(ours, theirs), by_appeal]))
