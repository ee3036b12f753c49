"""The timetable's own method: first make it legal, then anneal the wishes.

Both stages take Metropolis steps under weights that rise on broken musts. In the first, the wishes
are not even measured. In the second they count for more and more, and the search strays through
illegal timetables until the weights press it back.
"""

from itertools import cycle
from typing import NamedTuple

from planner.problems.timetable.search import chains
from planner.problems.timetable.search.problem import TimetableProblem
from planner.problems.timetable.search.state import TimetableState
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search
from planner.search.parts.metropolis import Annealer, metropolis


class Temper(NamedTuple):
    temperature: float
    adapt_every: int
    fade: float


TEMPERS = (
    Temper(0.17, 600, 0.994),
    Temper(0.2, 1000, 0.97),
    Temper(0.22, 1000, 0.997),
    Temper(0.15, 200, 0.97),
)
"""No one setting suits all schools, so the first stage goes on to the next when it stalls."""
ROOM_WISH_SCALE = 0.01
"""In the first stage, wishes only choose among free rooms."""
STALL_MOVES = 1000
"""For each unit: moves with no progress that count as a stall."""

WISH_TEMPER = Temper(0.15, 700, 0.998)
FIRST_WISH_SCALE, LAST_WISH_SCALE = 0.3, 3.5
WISH_RISE = 0.1
COLDEST = 0.07
ROUNDS = (0.05, 1.0)
"""Where each annealing ends, in the time left. A short one gives a good timetable early."""
PATIENCE, STRICTER, STRICTEST = 0.1, 1.03, 8
"""After that share of the time left with no legal timetable, the musts count for ever more."""
TRADES = (0.7, 0.85)


def run_method(search: Search, parameters: NoParameters) -> None:
    state, problem = search.state, search.problem
    assert isinstance(state, TimetableState) and isinstance(problem, TimetableProblem)
    _make_legal(search, state, problem)
    state.ledger.careless = False
    began = search.progress
    for end in ROUNDS:
        _meet_wishes(search, state, problem, until=began + (1 - began) * end)


def _annealer(state: TimetableState, temper: Temper) -> Annealer:
    state.ledger.fade = temper.fade
    return Annealer(temperature=temper.temperature, adapt_every=temper.adapt_every)


def _make_legal(search: Search, state: TimetableState, problem: TimetableProblem) -> None:
    state.ledger.careless = state.ledger.broken.size > 0
    state.ledger.wish_scale = ROOM_WISH_SCALE / problem.prices[-1]
    # Each thread begins with another temper.
    first = search.index % len(TEMPERS)
    for temper in cycle(TEMPERS[first:] + TEMPERS[:first]):
        annealer = _annealer(state, temper)
        least, stall_at = float("inf"), 0
        for moves in search.chunks():
            metropolis(state, search.rng, search.incumbent, annealer, moves)
            if search.best.violation <= state.unavoidable or (
                search.sibling_is_legal and search.catch_up()
            ):
                return
            if state.violation < least:
                least, stall_at = state.violation, search.iterations + STALL_MOVES * problem.size
            elif search.iterations > stall_at:
                break
        if search.over:
            return


def _meet_wishes(
    search: Search, state: TimetableState, problem: TimetableProblem, until: float
) -> None:
    cheapest, dearest = problem.prices[0], problem.prices[-1]
    annealer, began = _annealer(state, WISH_TEMPER), search.progress
    state.ledger.wish_rise = WISH_RISE
    # Wishes may not come to outweigh musts, so cheap ones are reached by cooling instead.
    last_temperature = max(COLDEST, WISH_TEMPER.temperature * min(1, 2 * cheapest / dearest))
    trades, strictness, last_legal = list(TRADES), 1.0, 0.0
    for moves in search.chunks():
        done = min(1, (search.progress - began) / max(until - began, 1e-9))
        if state.ledger.was_legal:
            state.ledger.was_legal, last_legal = False, done
            strictness = max(1, strictness / STRICTER)
        elif done > last_legal + PATIENCE * (1 - done):
            strictness = min(STRICTEST, strictness * STRICTER)
        scale = _between(FIRST_WISH_SCALE, LAST_WISH_SCALE, done)
        state.ledger.wish_scale = scale / dearest / strictness
        annealer.temperature = (
            _between(WISH_TEMPER.temperature, last_temperature, done) / strictness
        )
        if trades and done >= trades[0]:
            del trades[0]
            search.catch_up()
        metropolis(state, search.rng, search.incumbent, annealer, moves)
        if done >= 1:
            return


def _between(first: float, last: float, done: float) -> float:
    return float(first * (last / first) ** done)


AUTO = Method(
    "auto",
    "Finds a legal timetable, then meets as many wishes as it can.",
    NoParameters,
    run_method,
    rehearse=chains.rehearse,
)
