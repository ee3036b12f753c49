"""The annealing and tabu hybrid of Osman (1993).

The temperature falls after every move, and so soon freezes. A whole cycle of moves with no change
then resets it: to half the last reset, but no lower than where the best solution was found.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Number, Whole
from planner.files.tables import column
from planner.search.compiled import Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import Choice
from planner.search.parts.metropolis import SHARING_POINTS

CYCLES = 50
"""The temperature halves in so many cycles at first, and ever more slowly."""
LOWEST_RESET = 1 / 4
"""Of the first temperature."""


@dataclass(frozen=True)
class Parameters:
    temperature: float | None = column(
        "First temperature", Number(1e-12), "In units of cost. Blank: scaled to the problem."
    )
    cycle: int | None = column(
        "Cycle", Whole(1, 10**9), "Moves with no change before a reset. Blank: 2 for each decision."
    )


class Furnace(Struct):
    pace: Choice
    first: float
    temperature: float
    reset: float
    cycle: int
    at_best: float = 0.0
    idle: int = 0
    resets: int = 0


@kernel
def oscillate(state: State, rng: Rng, best: Incumbent, annealer: Furnace, moves: int) -> None:
    annealer.pace.grant(state, moves)
    while annealer.pace.begin(state):
        limit = -annealer.temperature * math.log(rng.unit())
        change = state.propose(rng, limit)
        if change <= limit:
            state.commit()
            annealer.at_best = annealer.temperature if best.update(state) else annealer.at_best
        else:
            state.drop()
        annealer.idle = 0 if change <= limit and abs(change) > TOLERANCE else annealer.idle + 1
        annealer.temperature /= 1 + annealer.temperature / (
            annealer.first * CYCLES * annealer.cycle
        )
        if annealer.idle >= annealer.cycle:
            annealer.reset = max(annealer.reset / 2, LOWEST_RESET * annealer.first)
            annealer.temperature = max(annealer.reset, annealer.at_best)
            annealer.idle, annealer.resets = 0, annealer.resets + 1


def run_method(search: Search, parameters: Parameters) -> None:
    first, cycle = (
        parameters.temperature or search.problem.typical_delta,
        2 * search.problem.size + 100,
    )
    annealer = Furnace(
        pace=Choice(candidates=1),
        first=first,
        temperature=first,
        reset=first,
        cycle=parameters.cycle or cycle,
    )
    for moves in search.chunks():
        if search.is_due(*SHARING_POINTS):
            search.catch_up()
        oscillate(search.state, search.rng, search.incumbent, annealer, moves)
        search.metrics.update(temperature=annealer.temperature, resets=annealer.resets)


ANNEALING_TABU = Method(
    "annealing-tabu",
    "Cools after every move, and when frozen goes back to a temperature that it remembers.",
    Parameters,
    run_method,
)
