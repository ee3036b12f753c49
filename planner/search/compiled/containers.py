"""Compiled containers that search states share."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from planner.search.compiled import Floats, Ints, Struct, inline
from planner.search.compiled.rng import Rng

TABLE_SIZE = 262_139
"""A prime."""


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


def lists_by(owners: ArrayLike, items: ArrayLike, size: int) -> tuple[Lists, Ints]:
    """Each item in its owner's list, and for each place there, the pair that it came from."""
    order = np.argsort(owners, kind="stable").astype(np.int32)
    first = np.searchsorted(np.asarray(owners)[order], np.arange(size + 1)).astype(np.int32)
    return Lists(first=first, items=np.asarray(items)[order]), order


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


class Heap(Struct):
    """Small whole numbers by their keys, the lowest first. A key can be changed."""

    items: Ints
    keys: Floats
    """Those of `items`, in the same order."""
    position: Ints
    size: int = 0

    def put(self, item: int, key: float) -> None:
        at = int(self.position[item])
        if at < 0:
            at = self.size
            self.size += 1
        self.settle(at, item, key)

    def remove(self, item: int) -> None:
        at = self.position[item]
        self.position[item] = -1
        self.size -= 1
        if at < self.size:
            self.settle(at, self.items[self.size], self.keys[self.size])

    def pop(self) -> int:
        item = int(self.items[0])
        self.remove(item)
        return item

    def clear(self) -> None:
        for at in range(self.size):
            self.position[self.items[at]] = -1
        self.size = 0

    @inline
    def settle(self, at: int, item: int, key: float) -> None:
        while at > 0 and key < self.keys[(at - 1) >> 1]:
            self.place(at, self.items[(at - 1) >> 1], self.keys[(at - 1) >> 1])
            at = (at - 1) >> 1
        while 2 * at + 1 < self.size:
            child = 2 * at + 1
            child += child + 1 < self.size and self.keys[child + 1] < self.keys[child]
            if self.keys[child] >= key:
                break
            self.place(at, self.items[child], self.keys[child])
            at = child
        self.place(at, item, key)

    @inline
    def place(self, at: int, item: int, key: float) -> None:
        self.items[at], self.keys[at], self.position[item] = item, key, at


def empty_heap(capacity: int) -> Heap:
    items, position = np.zeros(capacity, np.int32), np.full(capacity, -1, np.int32)
    return Heap(items=items, keys=np.zeros(capacity), position=position)


class Groups(Struct):
    """Disjoint sets of small whole numbers."""

    leader: Ints

    def reset(self) -> None:
        for item in range(len(self.leader)):
            self.leader[item] = item

    def find(self, item: int) -> int:
        while self.leader[item] != item:
            self.leader[item] = self.leader[self.leader[item]]
            item = int(self.leader[item])
        return item

    def join(self, one: int, other: int) -> bool:
        """Says whether they were apart."""
        one, other = self.find(one), self.find(other)
        self.leader[one] = other
        return one != other


def single_groups(size: int) -> Groups:
    return Groups(leader=np.arange(size, dtype=np.int32))


class Table(Struct):
    """A number for each whole-number key. Two keys can now and then share one."""

    values: Floats

    @inline
    def of(self, key: int) -> float:
        return float(self.values[key % TABLE_SIZE])

    @inline
    def put(self, key: int, value: float) -> None:
        self.values[key % TABLE_SIZE] = value


def empty_table() -> Table:
    return Table(values=np.zeros(TABLE_SIZE))
