"""The annealing and tabu hybrid of Osman (1993).

The temperature falls after every move, and so soon freezes. A whole cycle of moves with no change
then resets it: to half the last reset, but no lower than where the best solution was found.

The paper scans the neighbourhood in order, and a cycle is one scan. Here moves are sampled, and a
cycle is a fixed number of them. Resets stop falling at a floor, and the budget ends the run.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Integer
from planner.files.tables import column
from planner.search.compiled import kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.cooling import (
    NonMonotonicSchedule,
    initial_level_column,
    non_monotonic_schedule,
)
from planner.search.parts.metropolis import SHARING_POINTS
from planner.search.parts.penalty_clock import PenaltyClock

BASE_CYCLE = 100
CYCLE_PER_DECISION = 2
"""A longer cycle is surer that the search is frozen, but cools more slowly too."""


@dataclass(frozen=True)
class Parameters:
    """Where the temperature begins, and how long a frozen search waits for its reset."""

    temperature: float | None = initial_level_column("Initial temperature", minimum=1e-12)
    cycle: int | None = column(
        "Cycle",
        Integer(1, 10**9),
        "Moves with no change before a reset. "
        f"Blank: {BASE_CYCLE}, and {CYCLE_PER_DECISION} for each decision.",
    )


@kernel
def cooling_moves(
    state: State,
    rng: Rng,
    best: Incumbent,
    schedule: NonMonotonicSchedule,
    clock: PenaltyClock,
    moves: int,
) -> None:
    """Metropolis steps, each at its own temperature."""
    for _ in range(moves):
        clock.tick(state, 1)
        limit = -schedule.temperature * math.log(rng.unit())
        delta = state.propose(rng, limit)
        accepted = delta <= limit
        if accepted:
            state.commit()
            if best.update(state):
                schedule.mark_best()
        else:
            state.drop()
        schedule.update(accepted and abs(delta) > TOLERANCE)


def anneal_with_resets(search: Search, parameters: Parameters) -> None:
    problem = search.problem
    schedule = non_monotonic_schedule(
        initial=parameters.temperature or problem.typical_delta,
        cycle=parameters.cycle or BASE_CYCLE + CYCLE_PER_DECISION * problem.size,
    )
    clock = PenaltyClock()
    for moves in search.chunks():
        search.catch_up_if_due(SHARING_POINTS)
        cooling_moves(search.state, search.rng, search.incumbent, schedule, clock, moves)
        search.metrics.update(temperature=schedule.temperature, resets=schedule.resets)


ANNEALING_TABU = Method(
    "annealing-tabu",
    "Cools after every move, and when frozen reheats to a temperature that it remembers.",
    Parameters,
    anneal_with_resets,
)
