"""Real rooms for a virtual one."""

from collections.abc import Sequence

import numpy as np


def one_from_each(sets: Sequence[Sequence[str]], rooms: Sequence[str]) -> tuple[str, ...]:
    """Another of `rooms` for each set, by preference the earlier ones. Empty if there is no way."""
    if not sets or len(rooms) < len(sets):
        return ()
    from scipy.optimize import linear_sum_assignment

    inside = np.array([[room in each for room in rooms] for each in sets])
    rows, columns = linear_sum_assignment(np.where(inside, np.arange(len(rooms)), inside.size**2))
    return tuple(rooms[k] for k in columns) if inside[rows, columns].all() else ()
