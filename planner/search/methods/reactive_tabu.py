"""Reactive tabu search (Battiti and Tecchiolli, 1994).

It remembers every solution by a hash. The tenure grows when one is repeated, and shrinks when none
has been for as long as a mean cycle. When several are repeated often, it escapes by a random walk.

The paper scans the whole neighbourhood, and makes the moves of an escape tabu. Here moves are
sampled, and each one's tenure is drawn around the reactive one. An escape has a cap on its length,
and leaves the tabu memory as it is.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.compiled import Struct, inline, kernel
from planner.search.compiled.containers import TABLE_SIZE, Table, empty_table
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import candidates_column
from planner.search.parts.local_search import kick
from planner.search.parts.tabu_step import TabuStep, tabu_step

REPETITIONS = 3
"""The paper's REP: a solution that comes back so many times is often repeated."""
CHAOS = 3
"""So many often repeated solutions show that the search is trapped."""
CYCLE_SMOOTHING = 0.1
"""The weight of the latest cycle in the moving average of their lengths."""
MAX_TENURE_FLOOR = 10
"""The tenure may grow to the number of decisions, or to this on a smaller problem."""
_CODE_RANGE = 1 << 30
_HASH_RANGE = 1 << 40
"""Both are small enough for a hash to stay exact as a float, which is what a Table holds."""


@dataclass(frozen=True)
class Parameters:
    """How strongly the tenure reacts. It begins at 1."""

    increase: float = column(
        "Tenure increase", Number(1, 10), "The factor on the tenure at a repetition.", default=1.1
    )
    decrease: float = column(
        "Tenure decrease", Number(0, 1), "The factor after a mean cycle with none.", default=0.9
    )
    candidates: int | None = candidates_column()


class VisitedSolutions(Struct):
    """When and how often each solution was visited. A later one evicts any other in its slot.

    A solution's hash is the sum of a random code for each component (Zobrist, 1970), so a move
    updates it by what enters and leaves.
    """

    codes: Table
    hashes: Table
    """Whose each slot of the next two tables is."""
    last_steps: Table
    counts: Table
    hash: int = 0
    """Of the current solution."""

    @inline
    def follow(self, state: State) -> None:
        """Take the proposed move into the hash."""
        self.hash += int(state.weigh(self.codes))

    @inline
    def visits(self) -> float:
        """The earlier ones to the current solution."""
        return self.counts.of(self.hash) if self.hashes.of(self.hash) == self.hash else 0.0

    @inline
    def last_step(self) -> float:
        return self.last_steps.of(self.hash)

    @inline
    def add_visit(self, step: int) -> None:
        self.counts.put(self.hash, self.visits() + 1)
        self.hashes.put(self.hash, self.hash)
        self.last_steps.put(self.hash, step)


class Reaction(Struct):
    """The feedback from repetitions to the tenure, which stays from 1 to `max_tenure`."""

    visited: VisitedSolutions
    increase: float
    decrease: float
    max_tenure: float
    mean_cycle: float = 10.0
    """Steps between two visits to a solution, as a moving average."""
    changed_at: int = 0
    """The step at which the tenure last changed."""
    often_repeated: int = 0
    """Such solutions since the last escape."""

    def update(self, tabu: TabuStep) -> None:
        """React to the solution that the last move reached."""
        step = tabu.memory.step
        visits = self.visited.visits()
        if visits:
            cycle = step - self.visited.last_step()
            self.mean_cycle += CYCLE_SMOOTHING * (cycle - self.mean_cycle)
            self.often_repeated += visits == REPETITIONS
            tabu.tenure = min(self.max_tenure, tabu.tenure * self.increase)
            self.changed_at = step
        elif step - self.changed_at > self.mean_cycle:
            tabu.tenure = max(1.0, tabu.tenure * self.decrease)
            self.changed_at = step
        self.visited.add_visit(step)


@kernel
def reactive_steps(
    state: State, rng: Rng, best: Incumbent, tabu: TabuStep, reaction: Reaction, moves: int
) -> bool:
    """Says whether the search is trapped, which ends the chunk early."""
    tabu.sample.grant(state, moves)
    while reaction.often_repeated < CHAOS and tabu.sample.begin(state):
        tabu.choose(state, rng, best, 1.0)
        if tabu.sample.propose_chosen(state, rng):
            reaction.visited.follow(state)
            tabu.commit(state, rng, best)
            reaction.update(tabu)
        tabu.memory.next_step()
    return reaction.often_repeated >= CHAOS


def reactive_tabu_search(search: Search, parameters: Parameters) -> None:
    tabu = tabu_step(search.problem, tenure=1, candidates=parameters.candidates)
    reaction = Reaction(
        visited=_no_visits(search.draws),
        increase=parameters.increase,
        decrease=parameters.decrease,
        max_tenure=max(MAX_TENURE_FLOOR, search.problem.size),
    )
    escapes = 0
    for moves in search.chunks():
        trapped = reactive_steps(search.state, search.rng, search.incumbent, tabu, reaction, moves)
        if trapped or search.catch_up_if_due():  # Taking a migrant is an escape too.
            random_moves = _escape_length(reaction, search.draws)
            kick(search, random_moves if trapped else 0)
            # The hash has not followed the escape. From a new one, no earlier solution is known.
            reaction.visited.hash = int(search.draws.integers(_HASH_RANGE))
            reaction.often_repeated = 0
            escapes += 1
        search.metrics.update(tenure=tabu.tenure, escapes=escapes)


def _no_visits(draws: np.random.Generator) -> VisitedSolutions:
    return VisitedSolutions(
        codes=Table(values=draws.integers(_CODE_RANGE, size=TABLE_SIZE).astype(float)),
        hashes=empty_table(),
        last_steps=empty_table(),
        counts=empty_table(),
    )


def _escape_length(reaction: Reaction, draws: np.random.Generator) -> int:
    """The paper's 1 + (1 + r) × mean cycle / 2, with the cycle capped at √max_tenure."""
    cycle = min(reaction.mean_cycle, math.sqrt(reaction.max_tenure))
    return 1 + int(cycle * (1 + draws.random()) / 2)


REACTIVE_TABU = Method(
    "reactive-tabu",
    "Tabu search that lengthens its tenure when solutions are repeated, and shortens it when not.",
    Parameters,
    reactive_tabu_search,
    needs_components=True,
)
