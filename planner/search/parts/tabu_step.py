"""One step of tabu search on any state, which the general tabu methods share."""

import math
from typing import Any

from planner.files.cells import Integer
from planner.files.tables import column
from planner.search.compiled import Struct, inline
from planner.search.compiled.containers import TABLE_SIZE, Table, empty_table
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.problem import Problem
from planner.search.core.score import TOLERANCE
from planner.search.core.state import State
from planner.search.parts.candidate_list import CandidateList, default_candidates
from planner.search.parts.tabu_memory import TabuMemory, empty_tabu_memory

BASE_TENURE = 5
"""A longer tenure breaks longer cycles, but forbids more good moves."""


def tenure_column() -> Any:
    return column(
        "Tenure",
        Integer(0, 10**6),
        "The reverse move is tabu for one to two times this many steps. "
        f"Blank: {BASE_TENURE} + √decisions.",
    )


class TabuStep(Struct):
    """Chooses the best admissible candidate, makes it, and forbids the reverse move.

    A move is admissible if what it brings in is not tabu, or if it meets the aspiration criterion.
    Attributes are hashed into the memory, so now and then a move is tabu on another's account.
    """

    sample: CandidateList
    memory: TabuMemory
    frequency: Table
    """How often each attribute has been brought in: the long-term memory."""
    tenure: float
    """Each move's own is drawn from one to two times this."""
    aspiration: bool = True
    frequency_penalty: float = 0.0
    """What a non-improving move is charged for each time that it has been made."""

    @inline
    def is_admissible(self, state: State, best: Incumbent, delta: float) -> bool:
        """Of the proposed move. Only between legal solutions does a delta tell a new best."""
        both_legal = state.violation == 0 and best.violation == 0
        if self.aspiration and both_legal and state.objective + delta < best.objective - TOLERANCE:
            return True
        return not self.memory.is_tabu(state.entering() % TABLE_SIZE)

    def choose(self, state: State, rng: Rng, best: Incumbent, weight: float) -> None:
        """The admissible candidate of the lowest `weight` × delta, with its frequency penalty."""
        sample = self.sample
        for _ in range(sample.candidates):
            bits = rng.bits
            limit = max(sample.value, 0.0) if weight > 0 else math.inf
            delta = state.propose(rng, limit)
            if delta < math.inf:
                value = weight * delta
                if self.frequency_penalty and delta > -TOLERANCE:
                    value += self.frequency_penalty * self.frequency.of(state.entering())
                if value < sample.value and self.is_admissible(state, best, delta):
                    sample.choose(bits, value)
            state.drop()

    def commit(self, state: State, rng: Rng, best: Incumbent) -> bool:
        """Make the move that `sample.propose_chosen` proposed. Says whether it gave a new best."""
        tenure = int(self.tenure * (1 + rng.unit()))
        self.memory.forbid(state.leaving() % TABLE_SIZE, tenure)
        attribute = state.entering()
        self.frequency.put(attribute, self.frequency.of(attribute) + 1)
        state.commit()
        return best.update(state)


def tabu_step(problem: Problem[Any], tenure: int | None, candidates: int | None) -> TabuStep:
    """With an empty memory. None stands for the default."""
    return TabuStep(
        sample=CandidateList(candidates=candidates or default_candidates(problem)),
        memory=empty_tabu_memory(TABLE_SIZE),
        frequency=empty_table(),
        tenure=BASE_TENURE + math.isqrt(problem.size) if tenure is None else tenure,
    )
