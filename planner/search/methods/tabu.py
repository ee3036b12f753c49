"""Tabu search (Glover, 1989) on a candidate list.

Each step takes the best of a sample of moves, even a worse one. For a while it forbids the move
back, unless that would give the best solution yet.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.compiled import Longs, Struct, inline, kernel
from planner.search.methods.annealing import ADAPT_EVERY
from planner.search.protocols import Method, State
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE
from planner.search.walk import TENTHS, Walk

MEMORY_BITS = 16


@dataclass(frozen=True)
class Parameters:
    tenure: int | None = column(
        "Tenure",
        Whole(0, 10**6),
        "A move back is forbidden for one to two times this many steps. Blank: scaled to the size.",
    )
    candidates: int = column(
        "Candidates", Whole(1, 10**6), "Moves sampled for each step.", default=100
    )


class Memory(Struct):
    """The tabu list, and the step under way, which may span chunks."""

    free_at: Longs
    tenure: int
    candidates: int
    step: int = 0
    tried: int = 0
    chosen_bits: int = 0
    chosen_change: float = math.inf

    @inline
    def place(self, attribute: int) -> int:
        return (attribute * 0x9E3779B1 >> 16) & (len(self.free_at) - 1)

    @inline
    def forbids(self, attribute: int) -> bool:
        return bool(self.free_at[self.place(attribute)] > self.step)

    @inline
    def forbid(self, attribute: int, rng: Rng) -> None:
        self.free_at[self.place(attribute)] = self.step + self.tenure + rng.below(self.tenure + 1)


@kernel
def tabu_moves(state: State, rng: Rng, best: Record, memory: Memory, moves: int) -> None:
    for _ in range(moves):
        bits = rng.bits
        change = state.propose(rng, memory.chosen_change)
        if change < memory.chosen_change:
            both_legal = state.violation == 0 and best.violation == 0
            aspires = both_legal and state.objective + change < best.objective - TOLERANCE
            if aspires or not memory.forbids(state.entering()):
                memory.chosen_bits, memory.chosen_change = bits, change
        state.drop()
        memory.tried += 1
        if memory.tried % memory.candidates:
            continue
        if memory.chosen_change < math.inf:
            # The generator's bits stand for the move: with them, the state proposes it again.
            bits, rng.bits = rng.bits, memory.chosen_bits
            state.propose(rng, math.inf)
            rng.bits = bits
            memory.step += 1
            memory.forbid(state.leaving(), rng)
            state.commit()
            best.note(state)
        memory.chosen_change = math.inf
        if memory.tried >= ADAPT_EVERY:
            memory.tried = 0
            state.adapt()


def search(walk: Walk, parameters: Parameters) -> None:
    scaled = 5 + math.isqrt(walk.problem.size)
    memory = Memory(
        free_at=np.zeros(1 << MEMORY_BITS, np.int64),
        tenure=scaled if parameters.tenure is None else parameters.tenure,
        candidates=parameters.candidates,
    )
    for moves in walk.chunks():
        if walk.is_due(*TENTHS) and walk.catch_up():
            memory.chosen_change = math.inf
        tabu_moves(walk.state, walk.rng, walk.record, memory, moves)


TABU = Method(
    "tabu",
    "Always takes the best move in sight, and for a while forbids undoing it.",
    Parameters,
    search,
)
