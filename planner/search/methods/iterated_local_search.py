"""Iterated local search (Lourenço, Martin and Stützle, 2003).

Descend to a local optimum, keep it if it is no worse than the last one kept, kick the kept one
with a few random moves, and descend again.
"""

from dataclasses import dataclass

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.core.method import Method
from planner.search.core.search import TENTHS, Search
from planner.search.parts.local_search import descend, kick, patience_column


@dataclass(frozen=True)
class Parameters:
    kick: int = column("Kick", Whole(1, 10**6), "Random moves in each kick.", default=3)
    patience: int | None = patience_column()


def run_method(search: Search, parameters: Parameters) -> None:
    kept = descend(search, parameters.patience)
    for _ in search.rounds():
        if not (search.is_due(*TENTHS) and search.catch_up()):
            kick(search, parameters.kick)
        found = descend(search, parameters.patience)
        if kept.score.beats(found.score):
            search.begin(kept.solution)
        else:
            kept = found


ITERATED = Method(
    "iterated",
    "Iterated local search: descends, kicks the result at random, and descends again.",
    Parameters,
    run_method,
)
