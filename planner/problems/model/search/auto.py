"""The methods for models. `auto` runs the heuristic that suits, by turns with branch and bound."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from planner.files.cells import Number
from planner.files.tables import column
from planner.problems.model.check import check
from planner.problems.model.model import Model
from planner.problems.model.search.branch_and_bound import BranchAndBound
from planner.problems.model.search.heuristics.choice import (
    Heuristic,
    HeuristicParameters,
    heuristic_for,
)
from planner.problems.model.search.heuristics.covering import CoveringParameters
from planner.problems.model.search.heuristics.knapsack.heuristic import (
    CriticalEventParameters,
    KnapsackScatterParameters,
)
from planner.problems.model.search.heuristics.partitioning import PartitioningParameters
from planner.problems.model.search.problem import ModelProblem, ModelSearch
from planner.problems.model.search.structure import Structure
from planner.problems.model.text import from_text
from planner.search.core.method import Method
from planner.search.core.search import Search, lone_search
from planner.search.parts.local_search import descend

FULL_START_SIZE = 50
"""A model of fewer integers gets a shorter head start, as branch and bound settles it at once."""
LARGE_COVERING_SHARE = 0.5
MIN_BRANCHING_SECONDS = 20
"""A large covering's heuristic gets this share first, and all if less time would be left."""
TURN_SECONDS = 0.05
MAX_IDLE_TURNS = 6
"""Each turn with no gain adds half to the wait for the next, up to so many times."""


@dataclass(frozen=True)
class Parameters(HeuristicParameters):
    """Of `auto`. What the heuristic takes finds solutions sooner, and puts off the proof."""

    first_share: float = column(
        "First share",
        Number(0, 1),
        "Of the budget, for the heuristic before branch and bound.",
        default=0.05,
    )
    first_seconds: float = column(
        "First seconds", Number(0, 1e6), "The most time that this may come to.", default=0.5
    )
    later_share: float = column(
        "Later share",
        Number(0.001, 0.9),
        "Of the time during branch and bound, for the heuristic while it gains.",
        default=0.1,
    )


def _run(
    search: ModelSearch,
    heuristic: Heuristic,
    until: Callable[[], bool] = lambda: False,
    share: float = 1,
) -> None:
    """A time budget heeds `until`, and an iteration budget the `share` of what is left of it."""
    is_limited = share < 1 and not search.timed
    chunks = search.chunks(int(share * search.iterations_left)) if is_limited else search.chunks()
    for moves in chunks:
        heuristic.advance(moves)
        if search.timed and until():
            return


class _HeuristicTurns:
    """Gives the heuristic its share of the time while branch and bound runs."""

    def __init__(self, search: ModelSearch, heuristic: Heuristic, share: float) -> None:
        self._search = search
        self._heuristic = heuristic
        self._share = share
        self._due = search.seconds + TURN_SECONDS / share
        self._idle_turns = 0

    def take_if_due(self) -> None:
        search = self._search
        began = search.seconds
        if not search.timed or began <= self._due:
            return
        before = search.best
        _run(search, self._heuristic, until=lambda: search.seconds > began + TURN_SECONDS)
        self._idle_turns = 0 if search.best.beats(before) else self._idle_turns + 1
        period = (search.seconds - began) / self._share
        self._due = began + period * (1 + min(self._idle_turns, MAX_IDLE_TURNS) / 2)


def _auto(search: ModelSearch, parameters: Parameters) -> None:
    """Further threads run only the heuristic."""
    problem = search.problem
    heuristic = heuristic_for(search, parameters)
    if not (problem.size or len(problem.formulation.rows.reals)):
        _judge_only_point(search)
    elif problem.formulation.is_linear and search.index == 0:
        _give_head_start(search, heuristic, parameters)
        if not search.over:
            turns = _HeuristicTurns(search, heuristic, parameters.later_share)
            BranchAndBound(search, turns.take_if_due).run()
    _run(search, heuristic)


def _judge_only_point(search: ModelSearch) -> None:
    problem = search.problem
    arrays = problem.formulation.arrays
    # The search keeps integers within a billion of 0, which may be what leaves it no choice.
    if (arrays.lower >= arrays.upper).all():
        score = check(problem.data, problem.decode(search.incumbent.solution)).score
        search.prove(score.objective if score.legal else math.inf)


def _give_head_start(search: ModelSearch, heuristic: Heuristic, parameters: Parameters) -> None:
    problem = search.problem
    seconds = parameters.first_seconds * min(1, problem.size / FULL_START_SIZE)

    def has_had_start() -> bool:
        return search.progress > parameters.first_share or search.seconds > seconds

    def is_time_to_branch() -> bool:
        has_time = search.seconds_left > MIN_BRANCHING_SECONDS
        return search.progress > LARGE_COVERING_SHARE and has_time

    if problem.formulation.is_large and _structure(problem) is Structure.COVERING:
        _run(search, heuristic, is_time_to_branch, LARGE_COVERING_SHARE)
    elif problem.size:
        _run(search, heuristic, has_had_start, parameters.first_share)


def _structure(problem: ModelProblem) -> Structure | None:
    return problem.binary.structure if problem.binary else None


def _heuristic_alone(search: ModelSearch, parameters: HeuristicParameters) -> None:
    _run(search, heuristic_for(search, parameters))


def _rehearse(problem: ModelProblem) -> None:
    """The problem is a knapsack. These are the other structures."""
    sets = "minimize a + b + 3 c\na + c {0} 1\nb + c {0} 1\nbinary a, b, c"
    nonlinear = "minimize (a - y) ^ 2\na + y = 1\ninteger a\nreal y"
    texts = (sets.format(">="), sets.format("="), nonlinear, "minimize a\na >= 1\ninteger a")
    for each in (*(ModelProblem(from_text(text, Model())) for text in texts), problem):
        search: Search[Any, Any] = lone_search(each)
        heuristic = heuristic_for(search, HeuristicParameters())
        for _ in range(3):
            heuristic.advance(50)
    descend(search, 1)


def _for_structure(
    name: str, about: str, structure: Structure, parameters: type, **fixed: Any
) -> Method:
    """The heuristic with only that structure's parameters, and some others fixed."""

    def run(search: ModelSearch, given: Any) -> None:
        if _structure(search.problem) is structure:
            _heuristic_alone(search, HeuristicParameters(**asdict(given) | fixed))

    def objection(problem: ModelProblem) -> str:
        text = f"The method {name} is for {structure} models, and this is none. Use auto."
        return "" if _structure(problem) is structure else text

    return Method(name, about, parameters, run, rehearse=_rehearse, objection=objection)


_METHODS = (
    Method(
        "auto",
        "The heuristic that suits the model, and for a linear one also branch and bound.",
        Parameters,
        _auto,
        rehearse=_rehearse,
    ),
    Method(
        "heuristic",
        "As auto, without branch and bound.",
        HeuristicParameters,
        _heuristic_alone,
        rehearse=_rehearse,
    ),
    _for_structure(
        "critical-event",
        "For knapsacks: tabu search that oscillates across the limits.",
        Structure.KNAPSACK,
        CriticalEventParameters,
        tabu_share=1,
    ),
    _for_structure(
        "knapsack-scatter",
        "For knapsacks: scatter search on a reference set of good and diverse solutions.",
        Structure.KNAPSACK,
        KnapsackScatterParameters,
        tabu_share=0,
    ),
    _for_structure(
        "primal-dual",
        "For set covering: Lagrange multipliers choose a core for tabu search.",
        Structure.COVERING,
        CoveringParameters,
    ),
    _for_structure(
        "row-repair",
        "For set partitioning: a genetic algorithm on islands that repairs row by row.",
        Structure.PARTITIONING,
        PartitioningParameters,
    ),
)
METHODS = {method.name: method for method in _METHODS}
