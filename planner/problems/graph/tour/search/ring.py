"""A tour in which any stretch is reversed in about √n steps.

The nodes stand in a line, which is cut into blocks. The tour is an order of the blocks, each
forward or turned, and a reversal cuts at most two blocks and reorders some. When the blocks are
many, the line is laid anew. This is close to the segment tree of Applegate et al. (1990).
"""

import math

import numpy as np

from planner.search.compiled import Ints, Ints2, Struct, inline

BACK, ON = 0, 1
MAX_LOGGED = 20_000


class Ring(Struct):
    line: Ints
    spare: Ints
    index: Ints
    block: Ints
    sides: Ints2
    """A node's two neighbours: back and on, unless its block is turned."""
    first: Ints
    last: Ints
    turned: Ints
    rank: Ints
    ranked: Ints
    log: Ints2
    """The reversals since `logged` was last set to 0, for `undo`."""
    width: int
    blocks: int = 0
    mirrored: int = 0
    logged: int = 0

    @inline
    def step(self, node: int, way: int) -> int:
        return int(self.sides[node, way ^ self.mirrored ^ self.turned[self.block[node]]])

    @inline
    def touches(self, node: int, other: int) -> bool:
        return bool(self.sides[node, 0] == other or self.sides[node, 1] == other)

    @inline
    def place(self, node: int) -> int:
        block = self.block[node]
        within = self.index[node] * (1 - 2 * self.turned[block])
        return int(self.rank[block] * 2 * len(self.line) + within)

    @inline
    def between(self, start: int, node: int, end: int, way: int) -> bool:
        """Whether going this way from `start` meets the node no later than `end`."""
        low, at, high = self.place(start), self.place(node), self.place(end)
        if way == self.mirrored:
            low, high = high, low
        return low <= at <= high if low <= high else at >= low or at <= high

    def write(self, order: Ints) -> None:
        at = 0
        for k in range(self.blocks):
            block = self.ranked[self.blocks - 1 - k if self.mirrored else k]
            first, last = self.first[block], self.last[block]
            for j in range(last - first + 1):
                order[at] = self.line[last - j if self.turned[block] ^ self.mirrored else first + j]
                at += 1

    def lay(self, order: Ints) -> None:
        size = len(self.line)
        self.blocks, self.mirrored = (size + self.width - 1) // self.width, 0
        before = order[size - 1]
        for block in range(self.blocks):
            self.first[block] = block * self.width
            self.last[block] = min(size, (block + 1) * self.width) - 1
            self.turned[block], self.rank[block], self.ranked[block] = 0, block, block
            for at in range(self.first[block], self.last[block] + 1):
                node = order[at]
                self.line[at], self.index[node], self.block[node] = node, at, block
                self.sides[node, BACK], self.sides[before, ON] = before, node
                before = node

    def turn(self, start: int, end: int, way: int) -> None:
        """Reverse the stretch that goes this way from `start` to `end`."""
        if way == BACK:
            start, end = end, start
        if start != end:
            self.log[self.logged, 0], self.log[self.logged, 1] = start, end
            self.logged += 1
            self.reverse(start, end)

    def undo(self, kept: int) -> None:
        while self.logged > kept:
            self.logged -= 1
            self.reverse(self.log[self.logged, 1], self.log[self.logged, 0])

    def reverse(self, start: int, end: int) -> None:
        if self.blocks + 2 > len(self.ranked):
            self.write(self.spare)
            self.lay(self.spare)
        before, after = self.step(start, BACK), self.step(end, ON)
        if after == start:
            self.mirrored ^= 1
            return
        if self.mirrored:
            before, start, end, after = after, end, start, before
        self.cut(before, start)
        self.cut(end, after)
        self.sides[before, ON ^ self.turned[self.block[before]]] = end
        self.sides[after, BACK ^ self.turned[self.block[after]]] = start
        self.sides[start, BACK ^ self.turned[self.block[start]]] = after
        self.sides[end, ON ^ self.turned[self.block[end]]] = before
        low, high = self.rank[self.block[start]], self.rank[self.block[end]]
        many = high - low + 1 + self.blocks * (high < low)
        if 2 * many > self.blocks:  # Reversing the rest gives the same tour, seen in a mirror.
            low, high = self.rank[self.block[after]], self.rank[self.block[before]]
            many, self.mirrored = self.blocks - many, self.mirrored ^ 1
        for _ in range(many // 2):
            one, other = self.ranked[low], self.ranked[high]
            self.ranked[low], self.ranked[high] = other, one
            self.rank[one], self.rank[other] = high, low
            self.turned[one] ^= 1
            self.turned[other] ^= 1
            low = low + 1 if low + 1 < self.blocks else 0
            high = high - 1 if high else self.blocks - 1
        self.turned[self.ranked[low]] ^= many & 1

    @inline
    def cut(self, node: int, following: int) -> None:
        """See that a block ends between two neighbours. The shorter part becomes a new block."""
        old, new = self.block[node], self.blocks
        if old != self.block[following] or abs(self.index[node] - self.index[following]) != 1:
            return
        if self.place(following) < self.place(node):
            return
        at = min(self.index[node], self.index[following])
        lower = at - self.first[old] < self.last[old] - at
        if lower:
            self.first[new], self.last[new], self.first[old] = self.first[old], at, at + 1
        else:
            self.first[new], self.last[new], self.last[old] = at + 1, self.last[old], at
        for k in range(self.first[new], self.last[new] + 1):
            self.block[self.line[k]] = new
        rank = self.rank[old] + (lower == self.turned[old])
        for k in range(self.blocks, rank, -1):
            self.ranked[k] = self.ranked[k - 1]
            self.rank[self.ranked[k]] = k
        self.ranked[rank], self.rank[new], self.turned[new] = new, rank, self.turned[old]
        self.blocks += 1


def new_ring(size: int) -> Ring:
    root = math.isqrt(size)
    line, spare, index, block = np.zeros((4, size), np.int32)
    first, last, turned, rank, ranked = np.zeros((5, 2 * root + 20), np.int32)
    return Ring(
        line=line,
        spare=spare,
        index=index,
        block=block,
        sides=np.zeros((size, 2), np.int32),
        first=first,
        last=last,
        turned=turned,
        rank=rank,
        ranked=ranked,
        log=np.zeros((MAX_LOGGED, 2), np.int32),
        width=4 * root,
    )
