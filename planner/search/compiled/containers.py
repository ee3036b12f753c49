"""Compiled containers that search states share."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from planner.search.compiled import Floats, Ints, Struct, inline
from planner.search.compiled.rng import Rng

TABLE_SIZE = 262_139
"""A prime just under 2¹⁸, so that keys with a common stride still spread over the table."""


class Lists(Struct):
    """Lists of integers, end to end, as in a compressed sparse row matrix.

    An owner's items are `lists.items[k] for k in lists.span(owner)`.
    """

    first: Ints
    """Where each owner's list begins, and at the end, where the last one ends."""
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
    """A sparse set of small integers: adding, removing and drawing one take constant time."""

    items: Ints
    """The first `size` are the members, in no order."""
    position: Ints
    """Each member's place in `items`, and -1 for the others."""
    size: int = 0

    @inline
    def put(self, item: int, present: bool) -> None:
        """Add or remove it, unless that is so already."""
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
    """An indexed binary heap of small integers, the lowest key first. A key can be changed."""

    items: Ints
    keys: Floats
    """Those of `items`, in the same order."""
    position: Ints
    """Each member's place in `items`, and -1 for the others."""
    size: int = 0

    def put(self, item: int, key: float) -> None:
        """Add it, or change its key."""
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
        """Put the item into the hole at `at`, after sifting the hole up or down."""
        while at > 0 and key < self.keys[(at - 1) >> 1]:
            parent = (at - 1) >> 1
            self.place(at, self.items[parent], self.keys[parent])
            at = parent
        while 2 * at + 1 < self.size:
            child = 2 * at + 1
            right_is_lower = child + 1 < self.size and self.keys[child + 1] < self.keys[child]
            child += right_is_lower
            if self.keys[child] >= key:
                break
            self.place(at, self.items[child], self.keys[child])
            at = child
        self.place(at, item, key)

    @inline
    def place(self, at: int, item: int, key: float) -> None:
        self.items[at] = item
        self.keys[at] = key
        self.position[item] = at


def empty_heap(capacity: int) -> Heap:
    return Heap(
        items=np.zeros(capacity, np.int32),
        keys=np.zeros(capacity),
        position=np.full(capacity, -1, np.int32),
    )


class Groups(Struct):
    """Disjoint sets of small integers: union-find, with path halving."""

    leader: Ints
    """Each item's parent. The root of a set is its own."""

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
        root = self.find(one)
        other_root = self.find(other)
        self.leader[root] = other_root
        return root != other_root


def single_groups(size: int) -> Groups:
    return Groups(leader=np.arange(size, dtype=np.int32))


class Table(Struct):
    """A hash table from integers to floats that ignores collisions: two keys can share a value."""

    values: Floats

    @inline
    def of(self, key: int) -> float:
        return float(self.values[key % TABLE_SIZE])

    @inline
    def put(self, key: int, value: float) -> None:
        self.values[key % TABLE_SIZE] = value


def empty_table() -> Table:
    return Table(values=np.zeros(TABLE_SIZE))
