"""Threshold accepting (Dueck and Scheuer, 1990).

Every move is accepted that raises the energy by no more than a threshold, which falls to nothing.

The paper steps through a list of thresholds. Here the threshold falls linearly with the budget.
"""

from dataclasses import dataclass

from planner.search.compiled import kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.cooling import LinearSchedule, initial_level_column
from planner.search.parts.metropolis import SHARING_POINTS
from planner.search.parts.penalty_clock import PenaltyClock

INITIAL_THRESHOLD = 1.5
"""In typical deltas. Higher explores more, but leaves less of the budget for converging."""


@dataclass(frozen=True)
class Parameters:
    """The threshold falls from here to 0 at the end of the budget."""

    threshold: float | None = initial_level_column("Initial threshold")


@kernel
def threshold_moves(
    state: State, rng: Rng, best: Incumbent, clock: PenaltyClock, threshold: float, moves: int
) -> None:
    for _ in range(moves):
        clock.tick(state, 1)
        if state.propose(rng, threshold) <= threshold:
            state.commit()
            best.update(state)
        else:
            state.drop()


def accept_within_threshold(search: Search, parameters: Parameters) -> None:
    default = INITIAL_THRESHOLD * search.problem.typical_delta
    initial = default if parameters.threshold is None else parameters.threshold
    schedule = LinearSchedule(search, initial)
    clock = PenaltyClock()
    for moves in search.chunks():
        search.catch_up_if_due(SHARING_POINTS)
        threshold = schedule.temperature
        search.metrics["threshold"] = threshold
        threshold_moves(search.state, search.rng, search.incumbent, clock, threshold, moves)


THRESHOLD = Method(
    "threshold",
    "Threshold accepting: accepts any move that is worse by less than a falling threshold.",
    Parameters,
    accept_within_threshold,
)
