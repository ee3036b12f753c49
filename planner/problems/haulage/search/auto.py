"""Log transport's own method: ruin and recreate under annealing.

It follows the string removals of Christiaens and Vanden Berghe (2020).
"""

from planner.search.methods.annealing import Heat, anneal
from planner.search.protocols import Method, NoParameters
from planner.search.walk import Walk

HOTTEST, COLDEST = 0.6, 0.02
"""In grains."""
SMALL = 60
SMALL_ROUNDS = 8
"""A day of few loads is soon cooled, and gains more from being cooled several times."""
TRADES = (0.6, 0.75, 0.9)


def search(walk: Walk, parameters: NoParameters) -> None:
    rounds = SMALL_ROUNDS if walk.problem.size <= SMALL else 1
    heat = Heat(temperature=0)
    for moves in walk.chunks():
        cooled = walk.spent * rounds % 1
        heat.temperature = walk.problem.grain * HOTTEST * (COLDEST / HOTTEST) ** cooled
        if walk.is_due(*TRADES):
            walk.catch_up()
        anneal(walk.state, walk.rng, walk.record, heat, moves)


AUTO = Method(
    "auto",
    "Takes out loads that lie near one another and puts them back, as it cools.",
    NoParameters,
    search,
)
