"""Compiled containers that search states share."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from planner.search.compiled import Ints, Struct, inline
from planner.search.rng import Rng


class Lists(Struct):
    """Lists of whole numbers, end to end: `for k in lists.span(owner): lists.items[k]`."""

    first: Ints
    items: Ints

    @inline
    def span(self, owner: int) -> range:
        return range(int(self.first[owner]), int(self.first[owner + 1]))

    @inline
    def size(self, owner: int) -> int:
        return int(self.first[owner + 1] - self.first[owner])

    @inline
    def head(self, owner: int) -> int:
        return int(self.items[self.first[owner]])

    @inline
    def pick(self, owner: int, rng: Rng) -> int:
        return int(self.items[self.first[owner] + rng.below(self.size(owner))])


def lists_of(lists: Sequence[Sequence[int]]) -> Lists:
    first = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    return Lists(first=first, items=np.fromiter(chain.from_iterable(lists), np.int32))


class Bag(Struct):
    """A set of small whole numbers, from which one can be drawn at random."""

    items: Ints
    position: Ints
    size: int = 0

    @inline
    def put(self, item: int, present: bool) -> None:
        at = self.position[item]
        if present and at < 0:
            self.items[self.size] = item
            self.position[item] = self.size
            self.size += 1
        elif not present and at >= 0:
            self.size -= 1
            last = self.items[self.size]
            self.items[at] = last
            self.position[last] = at
            self.position[item] = -1

    @inline
    def pick(self, rng: Rng) -> int:
        return int(self.items[rng.below(self.size)])


def empty_bag(capacity: int) -> Bag:
    return Bag(items=np.zeros(capacity, np.int32), position=np.full(capacity, -1, np.int32))
