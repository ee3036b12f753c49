"""The timetable's own method: first find a feasible timetable, then anneal the soft constraints.

Both stages take Metropolis steps under breakout weights (Morris, 1993). In the first, soft terms
are not even measured. In the second they count for more and more, and the search strays through
infeasible timetables until the weights press it back.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.files.words import listing
from planner.problems.timetable.search import ejection_chains
from planner.problems.timetable.search.penalties import DECAY_EVERY, HARD_INCREMENT
from planner.problems.timetable.search.problem import TimetableProblem
from planner.problems.timetable.search.state import TimetableState
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.cooling import GeometricCooling, Stage, temperature_column
from planner.search.parts.metropolis import Annealer, metropolis

TimetableSearch = Search[TimetableProblem, TimetableState]


class BreakoutSetting(NamedTuple):
    """A setting for Metropolis steps under breakout weights."""

    temperature: float
    """In typical deltas."""
    adapt_every: int
    decay: float


PORTFOLIO = (
    BreakoutSetting(temperature=0.34, adapt_every=600, decay=0.994),
    BreakoutSetting(temperature=0.4, adapt_every=1000, decay=0.97),
    BreakoutSetting(temperature=0.44, adapt_every=1000, decay=0.997),
    BreakoutSetting(temperature=0.3, adapt_every=200, decay=0.97),
)
"""No one setting suits all schools, so the first stage goes on to the next when it stalls."""
TIE_BREAKING_SCALE = 0.01
"""In the first stage, soft constraints only choose among free rooms."""
SHARING_POINTS = (0.7, 0.85)
"""The shares of an annealing at which a thread that has fallen behind takes over the best."""

_DECAY_HELP = f"the share of a penalty's rise that is left after {DECAY_EVERY} adaptations."


def _first_stage(help: str, values: Iterable[float]) -> str:
    """The help of a parameter that `PORTFOLIO` sets by default."""
    in_turn = listing([f"{value:g}" for value in values])
    return f"Until a timetable is feasible: {help} Blank: {in_turn}, in turn."


@dataclass(frozen=True)
class Parameters:
    """The first four steer the search for a feasible timetable, and the rest the annealing."""

    feasibility_temperature: float | None = column(
        "Feasibility temperature",
        Number(1e-9, 1e6),
        _first_stage("the temperature, in typical deltas.", (s.temperature for s in PORTFOLIO)),
    )
    feasibility_adapt_every: int | None = column(
        "Feasibility adaptation",
        Integer(1),
        _first_stage("the moves between adaptations.", (s.adapt_every for s in PORTFOLIO)),
    )
    feasibility_decay: float | None = column(
        "Feasibility decay", Number(0, 1), _first_stage(_DECAY_HELP, (s.decay for s in PORTFOLIO))
    )
    stall_moves: int = column(
        "Stall",
        Integer(1),
        "Until a timetable is feasible: after so many moves for each lesson with no progress, "
        "the three parameters above take their next values.",
        default=1000,
    )
    hard_increment: float = column(
        "Hard increment",
        Number(0, 1e3),
        "At each adaptation, the penalty of every violated hard constraint rises by so much.",
        default=HARD_INCREMENT,
    )
    soft_increment: float = column(
        "Soft increment",
        Number(0, 1e3),
        "The rise in a violated soft constraint's penalty. It applies only in a feasible "
        "timetable that violates few.",
        default=0.1,
    )
    temperature: float = temperature_column("First temperature", 0.3)
    min_temperature: float = temperature_column(
        "Lowest temperature", 0.14, "It is reached only if some soft constraints are much cheaper."
    )
    adapt_every: int = column(
        "Adaptation", Integer(1), "While annealing: the moves between adaptations.", default=700
    )
    decay: float = column("Decay", Number(0, 1), f"While annealing: {_DECAY_HELP}", default=0.998)
    first_soft_scale: float = column(
        "First soft scale",
        Number(1e-9, 1e6),
        "The energy of the dearest soft violation as an annealing begins. A hard one starts at 1.",
        default=0.3,
    )
    last_soft_scale: float = column(
        "Last soft scale",
        Number(1e-9, 1e6),
        "The energy of the dearest soft violation as an annealing ends. Higher meets more soft "
        "constraints, but is feasible less often.",
        default=3.5,
    )
    first_annealing: float = column(
        "First annealing",
        Number(0, 1),
        "The share of the budget left for a short annealing, which gives a good timetable early.",
        default=0.05,
    )
    patience: float = column(
        "Patience",
        Number(0, 1),
        "The share of what is left of an annealing that may pass with no feasible timetable.",
        default=0.1,
    )
    strictness_factor: float = column(
        "Strictness factor",
        Number(1, 10),
        "Once Patience has run out, each chunk of moves divides the temperature and the soft "
        "scale by this, until a timetable is feasible again.",
        default=1.03,
    )
    max_strictness: float = column(
        "Maximum strictness",
        Number(1, 1e6),
        "Strictness never divides by more than this in all.",
        default=8,
    )


def run_method(search: TimetableSearch, parameters: Parameters) -> None:
    penalties = search.state.penalties
    penalties.hard_increment = parameters.hard_increment
    _find_feasible(search, parameters)
    penalties.hard_only = False
    began = search.progress
    for share in (parameters.first_annealing, 1.0):
        _anneal(search, parameters, Stage(search, until=began + (1 - began) * share))


def _annealer(search: TimetableSearch, setting: BreakoutSetting) -> Annealer:
    search.state.penalties.decay = setting.decay
    temperature = setting.temperature * search.problem.typical_delta
    return Annealer(temperature=temperature, adapt_every=setting.adapt_every)


def _portfolio(parameters: Parameters, thread: int) -> list[BreakoutSetting]:
    """With what the parameters fix. Each thread begins with another setting."""
    first = thread % len(PORTFOLIO)
    decay = parameters.feasibility_decay
    return [
        BreakoutSetting(
            parameters.feasibility_temperature or usual.temperature,
            parameters.feasibility_adapt_every or usual.adapt_every,
            usual.decay if decay is None else decay,
        )
        for usual in PORTFOLIO[first:] + PORTFOLIO[:first]
    ]


def _find_feasible(search: TimetableSearch, parameters: Parameters) -> None:
    """Search until only unavoidable violations are left, here or in another thread."""
    state = search.state
    state.penalties.hard_only = state.penalties.violated.size > 0
    state.penalties.soft_scale = TIE_BREAKING_SCALE / search.problem.soft_weights[-1]
    for setting in cycle(_portfolio(parameters, search.index)):
        annealer = _annealer(search, setting)
        min_violation = math.inf
        stall_at = 0
        for moves in search.chunks():
            metropolis(state, search.rng, search.incumbent, annealer, moves)
            if search.best.violation <= state.unavoidable:
                return
            if search.sibling_is_legal and search.catch_up():
                return
            if state.violation < min_violation:
                min_violation = state.violation
                stall_at = search.iterations + parameters.stall_moves * search.problem.size
            elif search.iterations > stall_at:
                break
        if search.over:
            return


class _Strictness:
    """A factor in favour of the hard constraints, which rises while no timetable is feasible."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        self._last_feasible = 0.0
        self.value = 1.0

    def update(self, progress: float, was_feasible: bool) -> None:
        parameters = self._parameters
        if was_feasible:
            self._last_feasible = progress
            self.value = max(1, self.value / parameters.strictness_factor)
        elif progress > self._last_feasible + parameters.patience * (1 - progress):
            self.value = min(parameters.max_strictness, self.value * parameters.strictness_factor)


def _cooling(problem: TimetableProblem, parameters: Parameters) -> GeometricCooling:
    """Soft constraints may not come to outweigh hard ones, so cheap ones are reached by cooling."""
    cheapness = min(1, 2 * problem.soft_weights[0] / problem.soft_weights[-1])
    lowest = min(parameters.min_temperature, parameters.temperature)
    last = max(lowest, parameters.temperature * cheapness)
    return GeometricCooling.between(
        parameters.temperature * problem.typical_delta, last * problem.typical_delta
    )


def _anneal(search: TimetableSearch, parameters: Parameters, stage: Stage) -> None:
    """Lower the temperature and raise the soft constraints' scale, over one stage."""
    penalties = search.state.penalties
    penalties.soft_increment = parameters.soft_increment
    setting = BreakoutSetting(parameters.temperature, parameters.adapt_every, parameters.decay)
    annealer = _annealer(search, setting)
    cooling = _cooling(search.problem, parameters)
    soft_scale = GeometricCooling.between(parameters.first_soft_scale, parameters.last_soft_scale)
    dearest = search.problem.soft_weights[-1]
    strictness = _Strictness(parameters)
    sharing_points = list(SHARING_POINTS)
    for moves in search.chunks():
        progress = stage.progress
        strictness.update(progress, penalties.was_feasible)
        penalties.was_feasible = False
        penalties.soft_scale = soft_scale.temperature(progress) / dearest / strictness.value
        annealer.temperature = cooling.temperature(progress) / strictness.value
        if sharing_points and progress >= sharing_points[0]:
            del sharing_points[0]
            search.catch_up()
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)
        if progress >= 1:
            return


AUTO = Method(
    "auto",
    "Finds a legal timetable, then meets as many wishes as it can.",
    Parameters,
    run_method,
    rehearse=ejection_chains.rehearse,
)
