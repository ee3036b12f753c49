"""Late acceptance hill climbing (Burke and Bykov, 2017).

A move is accepted if it leaves the energy no higher than it is now, or than it was some moves ago.

The paper leaves the history's length to the user, and fills the history with the first cost. Here
the default length is fitted to the budget, whose start is a descent that measures the pace. The
history is then filled with a cost above that local optimum's, which it could otherwise never leave.
Also, every move overwrites its place in the history, and not only one that lowers it.
"""

from dataclasses import dataclass

import numpy as np

from planner.files.cells import Integer
from planner.files.tables import column
from planner.search.compiled import Floats, Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.metropolis import SHARING_POINTS
from planner.search.parts.penalty_clock import PenaltyClock

DESCENT_LENGTH = 1
"""With a history of one, no move is accepted that is worse than the current solution."""
MEASURING_SHARE = 0.02
"""Of the budget, after which the number of moves in all of it is estimated."""
MOVES_TO_CONVERGE = 100
"""It converges after about this many moves for each decision and each place in the history."""
MIN_LENGTH = 2
MAX_LENGTH = 10**6
MAX_SLACK = 10
"""In typical deltas times √decisions. More explores further, but takes longer to come down."""


@dataclass(frozen=True)
class Parameters:
    """A longer history converges later, and to a better solution."""

    history: int | None = column(
        "History length",
        Integer(1, 10**7),
        "How many moves it looks back. Blank: scaled to the budget.",
    )


class EnergyHistory(Struct):
    """A ring of the energies after the last moves, measured from where the history began."""

    energies: Floats
    clock: PenaltyClock
    current: float = 0.0
    oldest: int = 0
    """The place of the energy that the next move is compared with."""

    @inline
    def threshold(self) -> float:
        """By how much the next move may raise the energy."""
        return max(float(self.energies[self.oldest]) - self.current, 0.0)

    @inline
    def advance(self) -> None:
        self.energies[self.oldest] = self.current
        self.oldest = (self.oldest + 1) % len(self.energies)


@kernel
def late_acceptance_moves(
    state: State, rng: Rng, best: Incumbent, history: EnergyHistory, moves: int
) -> None:
    for _ in range(moves):
        history.clock.tick(state, 1)
        limit = history.threshold() + TOLERANCE
        delta = state.propose(rng, limit)
        if delta <= limit:
            state.commit()
            best.update(state)
            history.current += delta
        else:
            state.drop()
        history.advance()


def accept_late(search: Search, parameters: Parameters) -> None:
    """With no length given, it begins as a descent, which measures the pace of the moves."""
    history = _filled_history(parameters.history or DESCENT_LENGTH, slack=0)
    for moves in search.chunks():
        if not parameters.history and search.is_due(MEASURING_SHARE):
            history = _history_for_budget(search)
        search.catch_up_if_due(SHARING_POINTS)
        late_acceptance_moves(search.state, search.rng, search.incumbent, history, moves)
        thresholds = (history.energies - history.current).clip(0)
        search.metrics["mean threshold"] = float(thresholds.mean())


def _filled_history(length: int, slack: float) -> EnergyHistory:
    """All its energies are `slack` above the current one."""
    return EnergyHistory(energies=np.full(length, slack), clock=PenaltyClock())


def _history_for_budget(search: Search) -> EnergyHistory:
    """One so long that the search converges about when the budget ends."""
    size = max(1, search.problem.size)
    moves_in_all = search.iterations / search.progress
    length = min(MAX_LENGTH, MIN_LENGTH + int(moves_in_all / (MOVES_TO_CONVERGE * size)))
    slack = search.problem.typical_delta * size**0.5 * min(MAX_SLACK, length**0.5)
    return _filled_history(length, slack)


LATE_ACCEPTANCE = Method(
    "late-acceptance",
    "Late acceptance: accepts a move whose cost is no worse than the cost some moves ago.",
    Parameters,
    accept_late,
)
