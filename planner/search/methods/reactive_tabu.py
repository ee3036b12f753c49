"""Reactive tabu search (Battiti and Tecchiolli, 1994).

It remembers every solution by a hash. The tenure grows when one comes back, and shrinks when none
has for as long as a usual cycle. When several have come back often, it escapes by a random walk.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.compiled import Struct, kernel
from planner.search.compiled.containers import TABLE_SIZE, Table, empty_table
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import TENTHS, Search
from planner.search.core.state import State
from planner.search.methods.tabu_search import Memory, candidates_column, memory_for
from planner.search.parts.local_search import kick

OFTEN, CHAOS = 3, 3


@dataclass(frozen=True)
class Parameters:
    increase: float = column(
        "Increase", Number(1, 10), "The factor on the tenure at a repeat.", default=1.1
    )
    decrease: float = column("Decrease", Number(0, 1), "And after a spell with none.", default=0.9)
    candidates: int | None = candidates_column()


class History(Struct):
    """A solution's hash is the sum of a random number for each component (Zobrist, 1970)."""

    codes: Table
    held: Table
    """The hash that each place of the next two tables is about."""
    seen_at: Table
    visits: Table
    increase: float
    decrease: float
    longest: float
    hash: int = 0
    cycle: float = 10.0
    changed_at: int = 0
    chaos: int = 0

    def react(self, memory: Memory) -> None:
        key, step = self.hash, memory.step
        known = self.held.of(key) == key and self.visits.of(key) > 0
        if known:
            self.cycle += 0.1 * (step - self.seen_at.of(key) - self.cycle)
            self.chaos += self.visits.of(key) == OFTEN
            memory.tenure, self.changed_at = min(self.longest, memory.tenure * self.increase), step
        elif step - self.changed_at > self.cycle:
            memory.tenure, self.changed_at = max(1.0, memory.tenure * self.decrease), step
        self.held.put(key, key)
        self.seen_at.put(key, step)
        self.visits.put(key, self.visits.of(key) * known + 1)


@kernel
def reactive_steps(
    state: State, rng: Rng, best: Incumbent, memory: Memory, history: History, moves: int
) -> None:
    """Ends early if it is time to escape."""
    memory.choice.grant(state, moves)
    while history.chaos < CHAOS and memory.choice.begin(state):
        memory.choose(state, rng, best, 1)
        if memory.choice.again(state, rng):
            history.hash += int(state.weigh(history.codes))
            memory.commit(state, rng, best)
            history.react(memory)
        memory.step += 1


def run_method(search: Search, parameters: Parameters) -> None:
    memory = memory_for(search, 1, parameters.candidates)
    history = History(
        codes=Table(values=search.draws.integers(1 << 30, size=TABLE_SIZE).astype(float)),
        held=empty_table(),
        seen_at=empty_table(),
        visits=empty_table(),
        increase=parameters.increase,
        decrease=parameters.decrease,
        longest=max(10, search.problem.size),
    )
    escapes = 0
    for moves in search.chunks():
        reactive_steps(search.state, search.rng, search.incumbent, memory, history, moves)
        if history.chaos >= CHAOS or (search.is_due(*TENTHS) and search.catch_up()):
            steps = min(history.cycle, math.sqrt(history.longest)) * (1 + search.draws.random()) / 2
            kick(search, (1 + int(steps)) * (history.chaos >= CHAOS))
            history.hash, history.chaos, escapes = (
                int(search.draws.integers(1 << 40)),
                0,
                escapes + 1,
            )
        search.metrics.update(tenure=memory.tenure, escapes=escapes)


REACTIVE_TABU = Method(
    "reactive-tabu",
    "Tabu search that lengthens its tenure when solutions come back, and shortens it when not.",
    Parameters,
    run_method,
    needs_components=True,
)
