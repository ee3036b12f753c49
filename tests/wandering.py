"""Random moves on any state."""

import math

from planner.search.compiled import kernel
from planner.search.core.state import State


@kernel
def wander(state: State, rng, last, moves):
    """Take or drop moves at random. Returns the worst error of a predicted change."""
    error = 0.0
    for _ in range(moves):
        before = state.violation + state.objective
        change = state.propose(rng, math.inf)
        if change < math.inf and rng.below(2):
            state.commit()
            error = max(error, abs(state.violation + state.objective - before - change))
        else:
            state.drop()
    state.write(last.solution)
    return error
