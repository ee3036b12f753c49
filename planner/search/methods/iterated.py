"""Iterated local search (Lourenço, Martin and Stützle, 2003).

Descend to a local optimum, keep it if it is no worse than the last one kept, kick the kept one
with a few random moves, and descend again.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.compiled import Struct, kernel
from planner.search.protocols import Method, State
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE
from planner.search.walk import TENTHS, Walk


@dataclass(frozen=True)
class Parameters:
    kick: int = column("Kick", Whole(1, 10**6), "Random moves in each kick.", default=3)
    patience: int | None = column(
        "Patience",
        Whole(1, 10**9),
        "A descent ends after this many moves with no gain. Blank: 20 for each decision.",
    )


class Cycle(Struct):
    """Where the search stands between a kick and the next local optimum."""

    kept: Record
    kick: int
    patience: int
    kicks_left: int = 0
    idle: int = 0

    def settle(self, state: State) -> None:
        """Keep the local optimum, or go back to the one before."""
        state.adapt()
        if not self.kept.offer(state, -TOLERANCE):
            state.read(self.kept.solution)
        self.idle, self.kicks_left = 0, self.kick


@kernel
def iterate(state: State, rng: Rng, best: Record, cycle: Cycle, moves: int) -> None:
    for _ in range(moves):
        limit = math.inf if cycle.kicks_left else TOLERANCE
        change = state.propose(rng, limit)
        if change < limit:
            state.commit()
            best.note(state)
            cycle.kicks_left = max(0, cycle.kicks_left - 1)
        else:
            state.drop()
        cycle.idle = 0 if change < -TOLERANCE else cycle.idle + 1
        if cycle.idle >= cycle.patience:
            cycle.settle(state)


def search(walk: Walk, parameters: Parameters) -> None:
    cycle = Cycle(
        kept=Record(solution=walk.record.solution.copy()),
        kick=parameters.kick,
        patience=parameters.patience or 20 * max(1, walk.problem.size),
    )
    for moves in walk.chunks():
        if walk.is_due(*TENTHS):
            walk.catch_up()
        iterate(walk.state, walk.rng, walk.record, cycle, moves)


ITERATED = Method(
    "iterated",
    "Iterated local search: descends, kicks the result at random, and descends again.",
    Parameters,
    search,
)
