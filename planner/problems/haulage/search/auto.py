"""Log transport's own method: ruin and recreate under simulated annealing.

It follows SISR (Christiaens and Vanden Berghe, 2020), but the number of strings does not depend on
the routes' lengths, no string is split, and loads are put back by priority.
"""

from dataclasses import dataclass

from planner.files.cells import Integer
from planner.files.tables import column
from planner.problems.haulage.search.problem import HaulageProblem
from planner.problems.haulage.search.state import MAX_STRING_LENGTH, MAX_STRINGS, HaulageState
from planner.problems.routing.search.annealing import anneal
from planner.problems.routing.search.string_removal import string_length_column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.cooling import temperature_column

MAX_SMALL_LOADS = 60
SMALL_COOLINGS = 8
"""A day of few loads is soon cooled, and gains more from being cooled several times."""
SHARING_POINTS = (0.6, 0.75, 0.9)


@dataclass(frozen=True)
class Parameters:
    """The cooling schedule, and the size of a ruin."""

    first_temperature: float = temperature_column("First temperature", 0.6)
    last_temperature: float = temperature_column("Last temperature", 0.02)
    coolings: int | None = column(
        "Coolings",
        Integer(1, 1000),
        f"How often it cools. Blank: {SMALL_COOLINGS} times for up to {MAX_SMALL_LOADS} loads, "
        "and else once.",
    )
    strings: int = column(
        "Strings", Integer(1, 100), "The most routes that a move ruins.", default=MAX_STRINGS
    )
    string_length: int = string_length_column(MAX_STRING_LENGTH)


def _auto(search: Search[HaulageProblem, HaulageState], parameters: Parameters) -> None:
    search.state.max_strings = parameters.strings
    search.state.max_string_length = parameters.string_length
    is_small = search.problem.size <= MAX_SMALL_LOADS
    coolings = parameters.coolings or (SMALL_COOLINGS if is_small else 1)
    for cooling in range(coolings):
        anneal(
            search,
            parameters.first_temperature,
            parameters.last_temperature,
            until=(cooling + 1) / coolings,
            sharing_points=SHARING_POINTS,
        )


AUTO = Method(
    "auto",
    "Takes out loads that lie near one another and puts them back, as it cools.",
    Parameters,
    _auto,
)
