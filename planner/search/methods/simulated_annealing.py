"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A move that raises the energy by d is taken with probability exp(-d / temperature). The temperature
falls geometrically; or quickly, to be raised when the search freezes (Abramson, Krishnamoorthy and
Dang, 1999); or as it must for a falling share of moves to go uphill (Charon and Hudry, 1996).
"""

from dataclasses import dataclass

from planner.files.cells import Number
from planner.files.tables import choice_column, column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.metropolis import SHARING_POINTS, Annealer, metropolis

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


def run_method(search: Search, parameters: Parameters) -> None:
    first = (
        search.problem.typical_delta / 2
        if parameters.temperature is None
        else parameters.temperature
    )
    annealer, schedule, stage = (
        Annealer(temperature=first),
        parameters.schedule,
        100 * max(1, search.problem.size),
    )
    hottest, lit, tried = first, (0.0, 0), 0
    for moves in search.chunks():
        if parameters.cooling is None:
            cooled = 0.1 ** (
                (search.progress - lit[0]) * (QUICKER if schedule == "reheating" else 1)
            )
        else:
            cooled = parameters.cooling ** ((search.iterations - lit[1]) // stage)
        if schedule != "adaptive":
            annealer.temperature = hottest * cooled
        if search.is_due(*SHARING_POINTS):
            search.catch_up()
        search.metrics["temperature"], tried = annealer.temperature, tried + moves
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)
        wanted = FIRST_UPHILL * (LAST_UPHILL / FIRST_UPHILL) ** search.progress
        if schedule == "adaptive" and tried * wanted >= 10:
            annealer.temperature *= min(
                1.2, max(0.7, (tried * wanted / (annealer.uphill + 0.5)) ** 0.2)
            )
            annealer.uphill = tried = 0
        elif schedule == "reheating" and tried * LAST_UPHILL >= 1:
            if annealer.uphill <= tried * LAST_UPHILL:
                hottest, lit = (
                    first * (1 - search.progress / 2),
                    (search.progress, search.iterations),
                )
            annealer.uphill = tried = 0


ANNEALING = Method(
    "annealing", "Takes worse moves too, less and less often as it cools.", Parameters, run_method
)
