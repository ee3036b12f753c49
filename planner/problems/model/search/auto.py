"""The methods for models. `auto` runs the heuristic that suits, by turns with branch and bound."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from planner.problems.model.check import check
from planner.problems.model.model import Model
from planner.problems.model.search.covering import Covering
from planner.problems.model.search.exact import BranchAndBound
from planner.problems.model.search.general import Dives, RowWeighting
from planner.problems.model.search.knapsacks import Knapsacks
from planner.problems.model.search.partitioning import Partitioning
from planner.problems.model.search.problem import ModelProblem
from planner.problems.model.search.structure import Binary, Searcher
from planner.problems.model.text import from_text
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search, lone_search
from planner.search.parts.local_search import descend

FIRST_SHARE = 0.05
FIRST_SECONDS = 0.5
"""The heuristic begins with the lesser of these, and with less for a few variables."""
LATER_SHARE = 0.1
TURN_SECONDS = 0.05
"""While branch and bound runs, its part of the time while it gains, and the length of its turns."""
LARGE_SHARE = 0.5
LEAST_SECONDS = 20
"""A large covering's heuristic gets this share, and all if less time than this would be left."""
_SEARCHERS: dict[str, Callable[[Search, Binary], Searcher]] = {
    "knapsack": partial(Knapsacks, tabu_share=0.1),
    "covering": Covering,
    "partitioning": Partitioning,
}


def _structure(problem: Any) -> str:
    binary = cast(ModelProblem, problem).binary
    return binary.structure if binary else ""


def _searcher(search: Search) -> Searcher:
    problem = cast(ModelProblem, search.problem)
    if problem.binary and problem.binary.structure:
        return _SEARCHERS[problem.binary.structure](search, problem.binary)
    plain = problem.arrays.model.is_linear and problem.size and not len(problem.rows.reals)
    return RowWeighting(search) if plain else Dives(search)


def _advance(
    search: Search, searcher: Searcher, enough: Callable[[], bool] = lambda: False, share: float = 1
) -> None:
    """`share` limits it under an iteration budget."""
    for moves in (
        search.chunks()
        if search.timed or share == 1
        else search.chunks(int(share * search.iterations_left))
    ):
        searcher.work(moves)
        if search.timed and enough():
            return


def _heuristic(search: Search, parameters: NoParameters) -> None:
    _advance(search, _searcher(search))


def _auto(search: Search, parameters: NoParameters) -> None:
    """Further threads run only the heuristic."""
    problem = cast(ModelProblem, search.problem)
    searcher = _searcher(search)
    if not (problem.size or len(problem.rows.reals)):
        only = check(problem.data, problem.decode(search.incumbent.solution)).score
        # The search keeps integers within a billion of 0, which may be what leaves it no choice.
        if (problem.arrays.lower >= problem.arrays.upper).all():
            search.prove(only.objective if only.legal else float("inf"))
    elif problem.arrays.model.is_linear and search.index == 0:
        if problem.large and _structure(problem) == "covering":
            _advance(
                search,
                searcher,
                lambda: search.progress > LARGE_SHARE and search.seconds_left > LEAST_SECONDS,
                LARGE_SHARE,
            )
        elif problem.size:
            _advance(
                search,
                searcher,
                lambda: (
                    search.progress > FIRST_SHARE
                    or search.seconds > FIRST_SECONDS * min(1, problem.size / 50)
                ),
                FIRST_SHARE,
            )
        due = search.seconds + TURN_SECONDS / LATER_SHARE
        idle = 0

        def meanwhile() -> None:
            nonlocal due, idle
            if search.timed and (began := search.seconds) > due:
                before = search.best
                _advance(search, searcher, lambda: search.seconds > began + TURN_SECONDS)
                idle = 0 if search.best.beats(before) else idle + 1
                due = began + (search.seconds - began) / LATER_SHARE * (1 + min(idle, 6) / 2)

        if not search.over:
            BranchAndBound(search, meanwhile).run()
    _advance(search, searcher)


def _rehearse(problem: ModelProblem) -> None:
    sets = "minimize a + b + 3 c\na + c {0} 1\nb + c {0} 1\nbinary a, b, c"
    curved = "minimize (a - y) ^ 2\na + y = 1\ninteger a\nreal y"
    for text in (sets.format(">="), sets.format("="), curved, "minimize a\na >= 1\ninteger a"):
        searcher = _searcher(search := lone_search(ModelProblem(from_text(text, Model()))))
        for _ in range(3):
            searcher.work(50)
    descend(search, 1)
    _searcher(lone_search(problem)).work(1)


def _special(
    name: str, about: str, structure: str, make: Callable[[Search, Binary], Searcher]
) -> Method:
    def search(search: Search, parameters: NoParameters) -> None:
        binary = cast(ModelProblem, search.problem).binary
        if binary and binary.structure == structure:
            _advance(search, make(search, binary))

    def objection(problem: ModelProblem) -> str:
        text = f"The method {name} is for {structure} models, and this is none. Use auto."
        return "" if _structure(problem) == structure else text

    return Method(name, about, NoParameters, search, rehearse=_rehearse, objection=objection)


AUTO = Method(
    "auto",
    "The heuristic that suits the model, and for a linear one also branch and bound.",
    NoParameters,
    _auto,
    rehearse=_rehearse,
)
_OWN = (
    Method(
        "heuristic",
        "As auto, without branch and bound.",
        NoParameters,
        _heuristic,
        rehearse=_rehearse,
    ),
    _special(
        "critical-event",
        "For knapsacks: adds and drops items in swings across the limits.",
        "knapsack",
        partial(Knapsacks, tabu_share=1),
    ),
    _special(
        "knapsack-scatter",
        "For knapsacks: combines the pairs of a set of good and unlike solutions.",
        "knapsack",
        partial(Knapsacks, tabu_share=0),
    ),
    _special(
        "primal-dual",
        "For set covering: Lagrangian prices choose a core for tabu search.",
        "covering",
        Covering,
    ),
    _special(
        "row-repair",
        "For set partitioning: a genetic algorithm on islands that repairs row by row.",
        "partitioning",
        Partitioning,
    ),
)
OWN_METHODS = {method.name: method for method in _OWN}
