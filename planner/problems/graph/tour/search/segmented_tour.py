"""A tour in which any path is reversed in about √n steps.

The nodes stand in a line, which is cut into segments. The tour is an order of the segments, each
forward or reversed, and a reversal splits at most two segments and reorders some. When the segments
are many, the line is laid anew. This is close to the segment tree of Applegate et al. (1990).
"""

import math

import numpy as np

from planner.search.compiled import Ints, Ints2, Struct, inline

BACKWARD, FORWARD = range(2)
"""The two ways round the tour. `way ^ 1` is the other one."""
MAX_LOGGED = 20_000
"""The flips that can be undone."""


class SegmentedTour(Struct):
    """A cycle through all nodes, with the operations that Lin-Kernighan needs.

    Those are `step` (next and previous), `between` and `flip`. It knows nothing of costs.
    """

    line: Ints
    """The nodes in the order in which they were last laid. A segment is a range of it."""
    scratch: Ints
    index: Ints
    """Each node's place in `line`."""
    segment: Ints
    """Each node's segment."""
    sides: Ints2
    """A node's two neighbours: backward and forward, unless its segment is reversed."""
    first: Ints
    last: Ints
    """With `first`, each segment's range in `line`."""
    is_reversed: Ints
    rank: Ints
    """Each segment's place on the tour."""
    by_rank: Ints
    flip_starts: Ints
    flip_ends: Ints
    """With `flip_starts`, the flips since `logged` was last set to 0, for `undo`."""
    segment_size: int
    """That of a newly laid one."""
    segments: int = 0
    mirrored: int = 0
    """1 if the whole tour runs against the ranks."""
    logged: int = 0

    @inline
    def step(self, node: int, way: int) -> int:
        return int(self.sides[node, way ^ self.mirrored ^ self.is_reversed[self.segment[node]]])

    @inline
    def are_adjacent(self, node: int, other: int) -> bool:
        return bool(self.sides[node, BACKWARD] == other or self.sides[node, FORWARD] == other)

    @inline
    def sequence_number(self, node: int) -> int:
        """It rises along the tour, or falls if that is mirrored. It has gaps."""
        segment = self.segment[node]
        within = self.index[node] * (1 - 2 * self.is_reversed[segment])
        return int(self.rank[segment] * 2 * len(self.line) + within)

    @inline
    def between(self, start: int, node: int, end: int, way: int) -> bool:
        """Whether going this way from `start` meets the node no later than `end`."""
        low = self.sequence_number(start)
        at = self.sequence_number(node)
        high = self.sequence_number(end)
        if way == self.mirrored:
            low, high = high, low
        return low <= at <= high if low <= high else at >= low or at <= high

    def write(self, order: Ints) -> None:
        at = 0
        for rank in range(self.segments):
            segment = self.by_rank[self.segments - 1 - rank if self.mirrored else rank]
            first = self.first[segment]
            last = self.last[segment]
            backward = self.is_reversed[segment] ^ self.mirrored
            for k in range(last - first + 1):
                order[at] = self.line[last - k if backward else first + k]
                at += 1

    def lay(self, order: Ints) -> None:
        """Become the tour that visits the nodes in this order, in segments of equal size."""
        size = len(self.line)
        self.segments = (size + self.segment_size - 1) // self.segment_size
        self.mirrored = 0
        before = order[size - 1]
        for segment in range(self.segments):
            self.first[segment] = segment * self.segment_size
            self.last[segment] = min(size, (segment + 1) * self.segment_size) - 1
            self.is_reversed[segment] = 0
            self.put_at_rank(segment, segment)
            for at in range(self.first[segment], self.last[segment] + 1):
                node = order[at]
                self.line[at] = node
                self.index[node] = at
                self.segment[node] = segment
                self.sides[node, BACKWARD] = before
                self.sides[before, FORWARD] = node
                before = node

    def flip(self, start: int, end: int, way: int) -> None:
        """Reverse the path that goes this way from `start` to `end`, and log it."""
        if way == BACKWARD:
            start, end = end, start
        if start != end:
            self.flip_starts[self.logged] = start
            self.flip_ends[self.logged] = end
            self.logged += 1
            self.reverse(start, end)

    def undo(self, kept: int) -> None:
        """Take back all logged flips but the first so many."""
        while self.logged > kept:
            self.logged -= 1
            self.reverse(self.flip_ends[self.logged], self.flip_starts[self.logged])

    def reverse(self, start: int, end: int) -> None:
        if self.segments + 2 > len(self.by_rank):  # There is no room for two more splits.
            self.write(self.scratch)
            self.lay(self.scratch)
        before = self.step(start, BACKWARD)
        after = self.step(end, FORWARD)
        if after == start:  # The path is the whole tour.
            self.mirrored ^= 1
            return
        if self.mirrored:
            before, start, end, after = after, end, start, before
        self.split(before, start)
        self.split(end, after)
        self.set_side(before, FORWARD, end)
        self.set_side(after, BACKWARD, start)
        self.set_side(start, BACKWARD, after)
        self.set_side(end, FORWARD, before)
        low = self.rank[self.segment[start]]
        high = self.rank[self.segment[end]]
        count = high - low + 1 + self.segments * (high < low)
        if 2 * count > self.segments:  # Reversing the rest gives the same tour, seen in a mirror.
            low = self.rank[self.segment[after]]
            high = self.rank[self.segment[before]]
            count = self.segments - count
            self.mirrored ^= 1
        self.reverse_segments(low, high, count)

    @inline
    def set_side(self, node: int, way: int, neighbour: int) -> None:
        """`way` is by the ranks, whether or not the tour is mirrored."""
        self.sides[node, way ^ self.is_reversed[self.segment[node]]] = neighbour

    @inline
    def put_at_rank(self, segment: int, rank: int) -> None:
        self.by_rank[rank] = segment
        self.rank[segment] = rank

    @inline
    def reverse_segments(self, low: int, high: int, count: int) -> None:
        """Those `count` from the rank `low` to the rank `high`, which may wrap around."""
        for _ in range(count // 2):
            one = self.by_rank[low]
            other = self.by_rank[high]
            self.put_at_rank(other, low)
            self.put_at_rank(one, high)
            self.is_reversed[one] ^= 1
            self.is_reversed[other] ^= 1
            low = low + 1 if low + 1 < self.segments else 0
            high = high - 1 if high else self.segments - 1
        self.is_reversed[self.by_rank[low]] ^= count & 1  # The middle one stays where it is.

    @inline
    def split(self, node: int, following: int) -> None:
        """See that a segment ends between two neighbours. The shorter part becomes a new one."""
        old = self.segment[node]
        if old != self.segment[following] or abs(self.index[node] - self.index[following]) != 1:
            return
        if self.sequence_number(following) < self.sequence_number(node):
            return
        new = self.segments
        at = min(self.index[node], self.index[following])
        lower_is_new = at - self.first[old] < self.last[old] - at
        if lower_is_new:
            self.first[new] = self.first[old]
            self.last[new] = at
            self.first[old] = at + 1
        else:
            self.first[new] = at + 1
            self.last[new] = self.last[old]
            self.last[old] = at
        for k in range(self.first[new], self.last[new] + 1):
            self.segment[self.line[k]] = new
        new_comes_after = lower_is_new == self.is_reversed[old]
        rank = self.rank[old] + new_comes_after
        for k in range(self.segments, rank, -1):
            self.put_at_rank(self.by_rank[k - 1], k)
        self.put_at_rank(new, rank)
        self.is_reversed[new] = self.is_reversed[old]
        self.segments += 1


def new_segmented_tour(size: int) -> SegmentedTour:
    """It is no tour until `lay` is called."""
    root = math.isqrt(size)
    # More segments make each reversal slower, and the laying of the line rarer.
    max_segments = 2 * root + 20
    line, scratch, index, segment = np.zeros((4, size), np.int32)
    first, last, is_reversed, rank, by_rank = np.zeros((5, max_segments), np.int32)
    return SegmentedTour(
        line=line,
        scratch=scratch,
        index=index,
        segment=segment,
        sides=np.zeros((size, 2), np.int32),
        first=first,
        last=last,
        is_reversed=is_reversed,
        rank=rank,
        by_rank=by_rank,
        flip_starts=np.zeros(MAX_LOGGED, np.int32),
        flip_ends=np.zeros(MAX_LOGGED, np.int32),
        segment_size=4 * root,
    )
