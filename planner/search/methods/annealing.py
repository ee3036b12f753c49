"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A move that raises the energy by d is taken with probability exp(-d / temperature). The temperature
falls geometrically; or quickly, to be raised when the search freezes (Abramson, Krishnamoorthy and
Dang, 1999); or as it must for a falling share of moves to go uphill (Charon and Hudry, 1996).
"""

import math
from dataclasses import dataclass

from planner.files.cells import Number
from planner.files.tables import choice_column, column
from planner.search.compiled import Struct, kernel
from planner.search.methods.choosing import ADAPT_EVERY
from planner.search.protocols import Method
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE
from planner.search.state import State
from planner.search.walk import Walk

TRADES = (0.6, 0.7, 0.8, 0.9)
"""Shares of the budget at which a thread that has fallen behind takes over the best solution."""
FIRST_UPHILL, LAST_UPHILL = 1e-2, 1e-4
"""The adaptive schedule's shares of moves that go uphill. At the last, a search is frozen."""
QUICKER = 8
"""How much faster the reheating schedule cools."""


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
    schedule: str = choice_column(
        "Schedule",
        ("geometric", "reheating", "adaptive"),
        "reheating warms up again when frozen. adaptive steers the share of uphill moves.",
    )


class Heat(Struct):
    temperature: float
    adapt_every: int = ADAPT_EVERY
    waited: int = 0
    uphill: int = 0


@kernel
def anneal(state: State, rng: Rng, best: Record, heat: Heat, moves: int) -> None:
    for _ in range(moves):
        # Drawing the threshold first lets the state give up early on a move that is too bad.
        limit = -heat.temperature * math.log(rng.unit())
        change = state.propose(rng, limit)
        if change <= limit:
            state.commit()
            best.note(state)
            heat.uphill += change > TOLERANCE
        else:
            state.drop()
        heat.waited += 1
        if heat.waited >= heat.adapt_every:
            heat.waited = 0
            state.adapt()


def search(walk: Walk, parameters: Parameters) -> None:
    first = walk.problem.grain / 2 if parameters.temperature is None else parameters.temperature
    heat, schedule, stage = (
        Heat(temperature=first),
        parameters.schedule,
        100 * max(1, walk.problem.size),
    )
    hottest, lit, tried = first, (0.0, 0), 0
    for moves in walk.chunks():
        if parameters.cooling is None:
            cooled = 0.1 ** ((walk.spent - lit[0]) * (QUICKER if schedule == "reheating" else 1))
        else:
            cooled = parameters.cooling ** ((walk.iterations - lit[1]) // stage)
        if schedule != "adaptive":
            heat.temperature = hottest * cooled
        if walk.is_due(*TRADES):
            walk.catch_up()
        walk.gauges["temperature"], tried = heat.temperature, tried + moves
        anneal(walk.state, walk.rng, walk.record, heat, moves)
        wanted = FIRST_UPHILL * (LAST_UPHILL / FIRST_UPHILL) ** walk.spent
        if schedule == "adaptive" and tried * wanted >= 10:
            heat.temperature *= min(1.2, max(0.7, (tried * wanted / (heat.uphill + 0.5)) ** 0.2))
            heat.uphill = tried = 0
        elif schedule == "reheating" and tried * LAST_UPHILL >= 1:
            if heat.uphill <= tried * LAST_UPHILL:
                hottest, lit = first * (1 - walk.spent / 2), (walk.spent, walk.iterations)
            heat.uphill = tried = 0


ANNEALING = Method(
    "annealing", "Takes worse moves too, less and less often as it cools.", Parameters, search
)
