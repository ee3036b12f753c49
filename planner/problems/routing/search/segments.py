"""Time-window segments (Vidal, Crainic, Gendreau and Prins, 2013).

With the segments before and after each node at hand, an insertion is tested in constant time. The
paper lets a route be late, at a penalty for its time warp. Here a late segment is infeasible.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba.extending import register_jitable

from planner.search.compiled import Floats2, Struct, inline

Function = TypeVar("Function", bound=Callable[..., Any])

EPSILON = 1e-7
"""By how much a sum of floats may pass its limit. Times that are integers stay exact."""


class Segment(NamedTuple):
    """Consecutive stops of a route, in any one unit of time. Compiled code must give it floats."""

    duration: float
    """The least time from its start to its end, with waiting. Infinite if it cannot be on time."""
    earliest: float
    """The earliest start that gives that duration."""
    latest: float
    """The latest start that is on time at every stop."""


INFEASIBLE = Segment(math.inf, 0.0, 0.0)


def _inlined(function: Function) -> Function:
    """Let compiled code call a plain function, which is then written out in its caller."""
    register_jitable(forceinline=True)(function)
    return function


@_inlined
def concatenate(first: Segment, drive: float, second: Segment) -> Segment:
    """One segment, a drive, and then another. It is infeasible if either of them is."""
    offset = first.duration + drive
    if first.earliest + offset > second.latest + EPSILON:
        return INFEASIBLE
    wait = max(second.earliest - offset - first.latest, 0.0)
    return Segment(
        offset + second.duration + wait,
        max(second.earliest - offset, first.earliest) - wait,
        min(second.latest - offset, first.latest),
    )


class Segments(Struct):
    """A segment for each node, with its three figures side by side in memory."""

    rows: Floats2

    @inline
    def get(self, node: int) -> Segment:
        return Segment(self.rows[node, 0], self.rows[node, 1], self.rows[node, 2])

    @inline
    def put(self, node: int, segment: Segment) -> None:
        self.rows[node, 0], self.rows[node, 1], self.rows[node, 2] = segment


def empty_segments(nodes: int) -> Segments:
    return Segments(rows=np.zeros((nodes, len(Segment._fields))))
