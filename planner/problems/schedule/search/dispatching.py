"""The method `dispatch`: one non-delay schedule for each priority rule."""

from dataclasses import dataclass

from planner.files.tables import choice_column
from planner.problems.schedule.dispatch import RULES, dispatched
from planner.problems.schedule.search.problem import ScheduleProblem, ScheduleSearch
from planner.search.compiled import Ints
from planner.search.core.method import Method

ALL_RULES = "best"


@dataclass(frozen=True)
class DispatchParameters:
    """Also those of the methods that improve a dispatched schedule."""

    rule: str = choice_column(
        "Rule", (ALL_RULES, *RULES), "Which ready task goes first. best tries all."
    )


def dispatch(search: ScheduleSearch, parameters: DispatchParameters) -> None:
    """The incumbent keeps the best of the rules' schedules."""
    problem = search.problem
    rules = list(RULES) if parameters.rule == ALL_RULES else [parameters.rule]
    for rule, _ in zip(rules, search.rounds(), strict=False):
        search.begin(problem.positions(dispatched(problem.case, rule)))


def _first_come(problem: ScheduleProblem) -> Ints:
    return problem.positions(dispatched(problem.case, "first-come"))


DISPATCH = Method(
    "dispatch",
    "Starts whatever can start, in the order of a rule.",
    DispatchParameters,
    dispatch,
    first=_first_come,
)
