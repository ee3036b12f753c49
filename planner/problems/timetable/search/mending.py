"""The search for a legal timetable near an old one.

Each moved lesson costs energy, and the weights of broken musts rise until moving pays. They then
fade, the lessons fall back to where they were, and another way is tried.
"""

from planner.problems.timetable.search.state import TimetableState
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search
from planner.search.parts.metropolis import Annealer, metropolis

TEMPERATURE, MOVE_ENERGY = 0.12, 0.7
ADAPT_EVERY, FADE = 300, 0.97
GAIN = 0.98
"""While no timetable is legal, the factor on the energy of a moved lesson after each chunk."""


def _run_method(search: Search, parameters: NoParameters) -> None:
    state, annealer = search.state, Annealer(temperature=TEMPERATURE, adapt_every=ADAPT_EVERY)
    assert isinstance(state, TimetableState)
    state.ledger.wish_scale, state.ledger.fade = MOVE_ENERGY, FADE
    for moves in search.chunks():
        metropolis(state, search.rng, search.incumbent, annealer, moves)
        scale = state.ledger.wish_scale * (1 / GAIN if search.best.legal else GAIN)
        state.ledger.wish_scale = min(MOVE_ENERGY, scale)


MENDING = Method("mending", "Moves as few lessons as it can.", NoParameters, _run_method)
