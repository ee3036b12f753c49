"""Iterated local search (Lourenço, Martin and Stützle, 2003).

Descend to a local optimum, perturb it, descend again, and accept the result if it is no worse.

The paper leaves the perturbation and the acceptance criterion open, and advises a perturbation that
the descent cannot simply undo. Here it is a few random moves of the descent's own neighbourhood.
"""

from dataclasses import dataclass

from planner.files.cells import Integer
from planner.files.tables import column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import descend, kick, patience_column


@dataclass(frozen=True)
class Parameters:
    """A weak kick falls back into the same local optimum, and a strong one is a restart."""

    kick: int = column(
        "Kick strength", Integer(1, 10**6), "Random moves in each perturbation.", default=3
    )
    patience: int | None = patience_column()


def iterated_local_search(search: Search, parameters: Parameters) -> None:
    current = descend(search, parameters.patience)
    for _ in search.rounds():
        if not search.catch_up_if_due():  # A migrant takes the place of a perturbation.
            kick(search, parameters.kick)
        candidate = descend(search, parameters.patience)
        if current.score.beats(candidate.score):
            search.begin(current.solution)
        else:
            current = candidate


ITERATED = Method(
    "iterated",
    "Iterated local search: descends, perturbs the local optimum at random, and descends again.",
    Parameters,
    iterated_local_search,
)
