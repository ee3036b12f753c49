"""Iterated local search (Lourenço, Martin and Stützle, 2003).

Descend to a local optimum, keep it if it is no worse than the last one kept, kick the kept one
with a few random moves, and descend again.
"""

from dataclasses import dataclass

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.methods.climbing import descend, kick, patience_column
from planner.search.protocols import Method
from planner.search.walk import TENTHS, Walk


@dataclass(frozen=True)
class Parameters:
    kick: int = column("Kick", Whole(1, 10**6), "Random moves in each kick.", default=3)
    patience: int | None = patience_column()


def search(walk: Walk, parameters: Parameters) -> None:
    kept = descend(walk, parameters.patience)
    for _ in walk.rounds():
        if not (walk.is_due(*TENTHS) and walk.catch_up()):
            kick(walk, parameters.kick)
        found = descend(walk, parameters.patience)
        if kept.score.beats(found.score):
            walk.begin(kept.solution)
        else:
            kept = found


ITERATED = Method(
    "iterated",
    "Iterated local search: descends, kicks the result at random, and descends again.",
    Parameters,
    search,
)
