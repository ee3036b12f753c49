"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A move that raises the energy by d is taken with probability exp(-d / temperature), and the
temperature falls geometrically.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.compiled import Struct, kernel
from planner.search.protocols import Method, State
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.walk import Walk

ADAPT_EVERY = 2000
"""Moves between two adaptations of the penalties."""
TRADES = (0.6, 0.7, 0.8, 0.9)
"""Shares of the budget at which a thread that has fallen behind takes over the best solution."""


@dataclass(frozen=True)
class Parameters:
    temperature: float | None = column(
        "First temperature", Number(), "In units of cost. Blank: scaled to the problem."
    )
    cooling: float | None = column(
        "Cooling",
        Number(0, 1),
        "The factor on the temperature after 100 moves for each decision. "
        "Blank: falls tenfold over the budget.",
    )


class Heat(Struct):
    temperature: float
    adapt_every: int = ADAPT_EVERY
    waited: int = 0


@kernel
def anneal(state: State, rng: Rng, best: Record, heat: Heat, moves: int) -> None:
    for _ in range(moves):
        # Drawing the threshold first lets the state give up early on a move that is too bad.
        limit = -heat.temperature * math.log(rng.unit())
        if state.propose(rng, limit) <= limit:
            state.commit()
            best.note(state)
        else:
            state.drop()
        heat.waited += 1
        if heat.waited >= heat.adapt_every:
            heat.waited = 0
            state.adapt()


def search(walk: Walk, parameters: Parameters) -> None:
    first = walk.problem.grain / 2 if parameters.temperature is None else parameters.temperature
    heat = Heat(temperature=first)
    for moves in walk.chunks():
        if parameters.cooling is None:
            heat.temperature = first * 0.1**walk.spent
        else:
            stage = walk.iterations // (100 * max(1, walk.problem.size))
            heat.temperature = first * parameters.cooling**stage
        if walk.is_due(*TRADES):
            walk.catch_up()
        anneal(walk.state, walk.rng, walk.record, heat, moves)


ANNEALING = Method(
    "annealing", "Takes worse moves too, less and less often as it cools.", Parameters, search
)
