"""The annealing and tabu hybrid of Osman (1993).

The temperature falls after every move, and so soon freezes. A whole cycle of moves with no change
then resets it: to half the last reset, but no lower than where the best solution was found.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Number, Whole
from planner.files.tables import column
from planner.search.compiled import Struct, kernel
from planner.search.methods.annealing import TRADES
from planner.search.methods.choosing import Choice
from planner.search.protocols import Method
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE
from planner.search.state import State
from planner.search.walk import Walk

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
def oscillate(state: State, rng: Rng, best: Record, heat: Furnace, moves: int) -> None:
    heat.pace.grant(state, moves)
    while heat.pace.begin(state):
        limit = -heat.temperature * math.log(rng.unit())
        change = state.propose(rng, limit)
        if change <= limit:
            state.commit()
            heat.at_best = heat.temperature if best.note(state) else heat.at_best
        else:
            state.drop()
        heat.idle = 0 if change <= limit and abs(change) > TOLERANCE else heat.idle + 1
        heat.temperature /= 1 + heat.temperature / (heat.first * CYCLES * heat.cycle)
        if heat.idle >= heat.cycle:
            heat.reset = max(heat.reset / 2, LOWEST_RESET * heat.first)
            heat.temperature = max(heat.reset, heat.at_best)
            heat.idle, heat.resets = 0, heat.resets + 1


def search(walk: Walk, parameters: Parameters) -> None:
    first, cycle = parameters.temperature or walk.problem.grain, 2 * walk.problem.size + 100
    heat = Furnace(
        pace=Choice(candidates=1),
        first=first,
        temperature=first,
        reset=first,
        cycle=parameters.cycle or cycle,
    )
    for moves in walk.chunks():
        if walk.is_due(*TRADES):
            walk.catch_up()
        oscillate(walk.state, walk.rng, walk.record, heat, moves)
        walk.gauges.update(temperature=heat.temperature, resets=heat.resets)


ANNEALING_TABU = Method(
    "annealing-tabu",
    "Cools after every move, and when frozen goes back to a temperature that it remembers.",
    Parameters,
    search,
)
