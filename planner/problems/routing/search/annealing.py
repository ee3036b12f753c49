"""Simulated annealing around ruin and recreate: the loop that both kinds' `auto` is made of."""

from collections.abc import Callable, Iterator

from planner.search.core.search import Search
from planner.search.parts.cooling import GeometricCooling, Stage
from planner.search.parts.metropolis import Annealer, metropolis

MIN_CHUNKS = 100
"""An iteration budget is cut into about so many chunks at least, since the temperature only falls
between chunks."""


def chunks_until(search: Search, until: float) -> Iterator[int]:
    """As `Search.chunks`, but only until that share of the budget is used."""
    budget = search.iterations + search.iterations_left
    while search.progress < until and not search.over:
        chunks = search.chunks() if search.timed else search.chunks(1 + int(budget) // MIN_CHUNKS)
        for moves in chunks:
            yield moves
            if search.progress >= until:
                return


def anneal(
    search: Search,
    first_temperature: float,
    last_temperature: float,
    until: float = 1.0,
    sharing_points: tuple[float, ...] = (),
    after_chunk: Callable[[float], None] | None = None,
) -> None:
    """Cool once, geometrically, from now until a share of the budget is used.

    The temperatures are in typical deltas. At each of the `sharing_points`, which are shares of the
    whole budget, a thread that has fallen behind takes over the best solution. `after_chunk` is
    told how far the cooling had come at the chunk's start, from 0 to 1.
    """
    cooling = GeometricCooling(
        first=search.problem.typical_delta * first_temperature,
        factor=last_temperature / first_temperature,
    )
    stage = Stage(search, until)
    annealer = Annealer(temperature=cooling.first)
    for moves in chunks_until(search, until):
        progress = stage.progress
        annealer.temperature = cooling.temperature(progress)
        search.metrics["temperature"] = annealer.temperature
        if search.is_due(*sharing_points):
            search.catch_up()
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)
        if after_chunk:
            after_chunk(progress)
