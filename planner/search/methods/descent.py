"""Descent: take random moves that make nothing worse."""

from dataclasses import dataclass

from planner.files.cells import Flag
from planner.files.tables import column
from planner.search.compiled import kernel
from planner.search.protocols import Method, State
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE
from planner.search.walk import Walk


@dataclass(frozen=True)
class Parameters:
    sideways: bool = column(
        "Sideways moves", Flag(), "Also take moves that change the cost by nothing.", default=True
    )


@kernel
def descend(state: State, rng: Rng, best: Record, limit: float, moves: int) -> None:
    for _ in range(moves):
        if state.propose(rng, limit) <= limit:
            state.commit()
            best.note(state)
        else:
            state.drop()


def search(walk: Walk, parameters: Parameters) -> None:
    limit = TOLERANCE if parameters.sideways else -TOLERANCE
    for moves in walk.chunks():
        descend(walk.state, walk.rng, walk.record, limit, moves)


DESCENT = Method(
    "descent",
    "Takes only moves that make nothing worse. Quick, but gets stuck.",
    Parameters,
    search,
)
