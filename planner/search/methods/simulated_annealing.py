"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A move that raises the energy by d is accepted with probability exp(-d / temperature), and a cooling
schedule lowers the temperature.

The paper begins hot enough to melt the solution, and cools until it freezes. Here the initial
temperature is scaled to the problem's typical delta, and the budget ends the run.
"""

from dataclasses import dataclass

from planner.files.cells import Number
from planner.files.tables import choice_column, column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.cooling import (
    AdaptiveSchedule,
    ContinuousSchedule,
    GeometricSchedule,
    ReheatingSchedule,
    Schedule,
    StepwiseSchedule,
    initial_level_column,
)
from planner.search.parts.metropolis import SHARING_POINTS, Annealer, metropolis

INITIAL_TEMPERATURE = 0.5
"""In typical deltas. Hotter explores more, but forgets more of the first solution."""
COOLING_OVER_BUDGET = 0.1
"""What is left of the temperature at the end."""
PLATEAU_PER_DECISION = 100
"""Moves at one temperature, where a cooling factor is given."""
REHEATING_SPEED = 8
"""So many coolings would fit the budget. More of them escape more often, but each is cruder."""


@dataclass(frozen=True)
class Parameters:
    """The cooling schedule. The adaptive one takes no `cooling`."""

    temperature: float | None = initial_level_column("Initial temperature")
    cooling: float | None = column(
        "Cooling factor",
        Number(0, 1),
        f"The factor on the temperature after {PLATEAU_PER_DECISION} moves for each decision. "
        "Blank: falls tenfold over the budget.",
    )
    schedule: str = choice_column(
        "Cooling schedule",
        ("geometric", "reheating", "adaptive"),
        "reheating starts again when frozen. adaptive steers the acceptance rate of uphill moves.",
    )


def anneal(search: Search, parameters: Parameters) -> None:
    """Take Metropolis steps while the schedule lowers the temperature."""
    schedule = cooling_schedule(search, parameters)
    annealer = Annealer(temperature=schedule.temperature)
    for moves in search.chunks():
        annealer.temperature = schedule.temperature
        search.catch_up_if_due(SHARING_POINTS)
        search.metrics["temperature"] = annealer.temperature
        uphill = metropolis(search.state, search.rng, search.incumbent, annealer, moves)
        schedule.update(moves, uphill)


def cooling_schedule(search: Search, parameters: Parameters) -> Schedule:
    initial = parameters.temperature
    if initial is None:
        initial = INITIAL_TEMPERATURE * search.problem.typical_delta
    if parameters.schedule == "adaptive":
        return AdaptiveSchedule(search, initial)

    reheats = parameters.schedule == "reheating"
    cooling: GeometricSchedule
    if parameters.cooling is None:
        speed = REHEATING_SPEED if reheats else 1
        cooling = ContinuousSchedule(search, initial, COOLING_OVER_BUDGET, speed)
    else:
        plateau = PLATEAU_PER_DECISION * max(1, search.problem.size)
        cooling = StepwiseSchedule(search, initial, parameters.cooling, plateau)
    return ReheatingSchedule(search, cooling) if reheats else cooling


ANNEALING = Method(
    "annealing",
    "Simulated annealing: accepts worsening moves, less and less often as it cools.",
    Parameters,
    anneal,
)
