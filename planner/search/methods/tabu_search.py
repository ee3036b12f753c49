"""Tabu search (Glover, 1989) on a candidate list.

Each step takes the best of a sample of moves, even a worse one. For a while it forbids the move
back, unless that would give the best solution yet. Frequency memory charges a move that gains
nothing for how often it has been made. Strategic oscillation answers a long stall by counting the
moves' changes for nothing, then the wrong way, then for nothing again (Martí, 1996).
"""

import math
from dataclasses import dataclass
from typing import Any

from planner.files.cells import Flag, Number, Whole
from planner.files.tables import column
from planner.search.compiled import Struct, inline, kernel
from planner.search.compiled.containers import Table, empty_table
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import TENTHS, Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import Choice, choice_for

SWING = 2
"""Steps in each of an oscillation's three phases."""


def tenure_column() -> Any:
    help = "A move back is tabu for one to two times this many steps. Blank: 5 + √decisions."
    return column("Tenure", Whole(0, 10**6), help)


def candidates_column() -> Any:
    help = "Moves sampled for each step. Blank: scaled to the problem."
    return column("Candidates", Whole(1, 10**6), help)


@dataclass(frozen=True)
class Parameters:
    tenure: int | None = tenure_column()
    candidates: int | None = candidates_column()
    aspiration: bool = column(
        "Aspiration", Flag(), "Allow a tabu move that gives a new best.", default=True
    )
    frequency: float = column(
        "Frequency memory", Number(0, 1000), "The charge on moves often made. Try 0.1.", default=0
    )
    oscillation: int | None = column(
        "Oscillation",
        Whole(1, 10**9),
        "Swing uphill after so many steps with no new best. Blank: never.",
    )


class Memory(Struct):
    choice: Choice
    free_at: Table
    made: Table
    tenure: float
    aspiration: bool = True
    charge: float = 0.0
    step: int = 0

    @inline
    def forbids(self, state: State, best: Incumbent, change: float) -> bool:
        both_legal = state.violation == 0 and best.violation == 0
        if self.aspiration and both_legal and state.objective + change < best.objective - TOLERANCE:
            return False
        return self.free_at.of(state.entering()) > self.step

    def choose(self, state: State, rng: Rng, best: Incumbent, factor: float) -> None:
        """The best allowed move, with its change multiplied by the factor."""
        choice = self.choice
        for _ in range(choice.candidates):
            bits = rng.bits
            change = state.propose(rng, max(choice.value, 0.0) if factor > 0 else math.inf)
            if change < math.inf:
                value = factor * change
                if self.charge and change > -TOLERANCE:
                    value += self.charge * self.made.of(state.entering())
                if value < choice.value and not self.forbids(state, best, change):
                    choice.bits, choice.value = bits, value
            state.drop()

    def commit(self, state: State, rng: Rng, best: Incumbent) -> bool:
        """Make the move that `choice.again` proposed. Says whether it gave a new best."""
        self.free_at.put(state.leaving(), self.step + 1 + self.tenure * (1 + rng.unit()) // 1)
        self.made.put(state.entering(), self.made.of(state.entering()) + 1)
        state.commit()
        return best.update(state)


def memory_for(search: Search, tenure: int | None, candidates: int | None) -> Memory:
    return Memory(
        choice=choice_for(search, candidates),
        free_at=empty_table(),
        made=empty_table(),
        tenure=5 + math.isqrt(search.problem.size) if tenure is None else tenure,
    )


class Swing(Struct):
    patience: int
    idle: int = 0


@kernel
def tabu_steps(
    state: State, rng: Rng, best: Incumbent, memory: Memory, swing: Swing, moves: int
) -> None:
    memory.choice.grant(state, moves)
    while memory.choice.begin(state):
        phase = (swing.idle - swing.patience) // SWING
        memory.choose(state, rng, best, 1 if phase < 0 else -1 if phase == 1 else 0)
        gained = memory.choice.again(state, rng) and memory.commit(state, rng, best)
        memory.step += 1
        swing.idle = 0 if gained else (swing.idle + 1) % (swing.patience + 3 * SWING)


def run_method(search: Search, parameters: Parameters) -> None:
    memory = memory_for(search, parameters.tenure, parameters.candidates)
    memory.aspiration, swing = (
        parameters.aspiration,
        Swing(patience=parameters.oscillation or 1 << 60),
    )
    for moves in search.chunks():
        if search.is_due(*TENTHS):
            search.catch_up()
        usual = 1 + memory.step / max(1, search.problem.size)  # How often a move has been made.
        memory.charge = parameters.frequency * search.problem.typical_delta / usual**0.5
        tabu_steps(search.state, search.rng, search.incumbent, memory, swing, moves)
        search.metrics.update({"tenure": memory.tenure, "steps since the best": swing.idle})


TABU = Method(
    "tabu",
    "Always takes the best move in sight, and for a while forbids undoing it.",
    Parameters,
    run_method,
)
