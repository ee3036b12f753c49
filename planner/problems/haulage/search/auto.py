"""Log transport's own method: ruin and recreate under annealing.

It follows the string removals of Christiaens and Vanden Berghe (2020).
"""

from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search
from planner.search.parts.metropolis import Annealer, metropolis

HOTTEST, COLDEST = 0.6, 0.02
"""In grains."""
SMALL = 60
SMALL_ROUNDS = 8
"""A day of few loads is soon cooled, and gains more from being cooled several times."""
TRADES = (0.6, 0.75, 0.9)


def run_method(search: Search, parameters: NoParameters) -> None:
    rounds = SMALL_ROUNDS if search.problem.size <= SMALL else 1
    annealer = Annealer(temperature=0)
    for moves in search.chunks():
        cooled = search.progress * rounds % 1
        annealer.temperature = (
            search.problem.typical_delta * HOTTEST * (COLDEST / HOTTEST) ** cooled
        )
        if search.is_due(*TRADES):
            search.catch_up()
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)


AUTO = Method(
    "auto",
    "Takes out loads that lie near one another and puts them back, as it cools.",
    NoParameters,
    run_method,
)
