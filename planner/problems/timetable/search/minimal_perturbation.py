"""The minimal perturbation problem: a feasible timetable that is near an old one.

Each moved lesson costs energy, and the weights of hard violations rise until moving pays. They then
decay, the lessons fall back to where they were, and another way is tried.
"""

from planner.problems.timetable.search.auto import TimetableSearch
from planner.search.core.method import Method, NoParameters
from planner.search.parts.metropolis import Annealer, metropolis

TEMPERATURE = 0.12
"""Low beside MOVE_ENERGY, so that few lessons stray for no reason."""
MOVE_ENERGY = 0.7
"""The most that a moved lesson costs. It is below a new violation's 1, so that mending one pays."""
ADAPT_EVERY = 300
DECAY = 0.97
"""Quick, as is ADAPT_EVERY, so that many ways are tried and none for long."""
RELAXATION = 0.98
"""While no timetable is feasible, the factor on the energy of a moved lesson after each chunk."""


def _run_method(search: TimetableSearch, parameters: NoParameters) -> None:
    annealer = Annealer(temperature=TEMPERATURE, adapt_every=ADAPT_EVERY)
    penalties = search.state.penalties
    penalties.soft_scale = MOVE_ENERGY
    penalties.decay = DECAY
    for moves in search.chunks():
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)
        factor = 1 / RELAXATION if search.best.legal else RELAXATION
        penalties.soft_scale = min(MOVE_ENERGY, penalties.soft_scale * factor)


MINIMAL_PERTURBATION = Method(
    "minimal-perturbation", "Moves as few lessons as it can.", NoParameters, _run_method
)
