"""Metropolis steps (Metropolis and others, 1953), which every annealer is made of."""

import math

from planner.search.compiled import Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.score import TOLERANCE
from planner.search.core.state import State
from planner.search.parts.penalty_clock import ADAPT_EVERY

SHARING_POINTS = (0.6, 0.7, 0.8, 0.9)
"""Shares of the budget at which a thread that has fallen behind takes over the best solution.

They are late, as an annealer that is still hot would soon lose what it took over.
"""


class Annealer(Struct):
    """What Metropolis steps need from one chunk to the next. A schedule sets the temperature."""

    temperature: float
    adapt_every: int = ADAPT_EVERY
    """Moves between two adaptations of the state's penalties."""
    waited: int = 0
    """Moves since the last of those."""


@kernel
def metropolis(state: State, rng: Rng, best: Incumbent, annealer: Annealer, moves: int) -> int:
    """Accept a move that raises the energy by d with probability exp(-d / temperature).

    Returns how many such uphill moves it accepted.
    """
    uphill = 0
    for _ in range(moves):
        # Drawing the threshold first lets the state give up early on a move that is too bad.
        limit = -annealer.temperature * math.log(rng.unit())
        delta = state.propose(rng, limit)
        if delta <= limit:
            state.commit()
            best.update(state)
            uphill += delta > TOLERANCE
        else:
            state.drop()
        annealer.waited += 1
        if annealer.waited >= annealer.adapt_every:
            annealer.waited = 0
            state.adapt()
    return uphill
