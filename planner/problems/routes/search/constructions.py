"""The methods that build one plan of routes, and stop."""

from planner.problems.routes.search.problem import RoutesProblem
from planner.search.compiled import Ints
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search


def savings_solution(problem: RoutesProblem) -> Ints:
    return problem.encoding.by_savings()


def _keep_first(search: Search, parameters: NoParameters) -> None:
    """The first solution is all."""


SAVINGS = Method(
    "savings",
    "Joins routes end to end, the greatest saving first, and stops.",
    NoParameters,
    _keep_first,
    first=savings_solution,
    rehearse=savings_solution,
)
INSERTION = Method(
    "insertion",
    "Puts each stop in turn at its cheapest place, and stops.",
    NoParameters,
    _keep_first,
)
