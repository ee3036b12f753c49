"""Each node's neighbours."""

import numpy as np

from planner.problems.common.highs import Indices
from planner.search.compiled import Ints
from planner.search.compiled.containers import Lists, lists_by


def neighbours(pairs: Indices, size: int, directed: bool = False) -> tuple[Lists, Ints]:
    """The lists, and for each place in them the number of its pair."""
    arcs = pairs if directed else np.vstack([pairs, pairs[:, ::-1]])
    lists, order = lists_by(arcs[:, 0], arcs[:, 1], size)
    return lists, order % max(1, len(pairs))
