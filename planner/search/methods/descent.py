"""Descent, which takes only moves that make nothing worse, and descent from many starts."""

from dataclasses import dataclass

from planner.files.cells import Flag, Whole
from planner.files.tables import choice_column, column
from planner.search.compiled import kernel
from planner.search.methods import climbing
from planner.search.methods.choosing import Choice, choice_for
from planner.search.protocols import Method
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE
from planner.search.state import State
from planner.search.walk import Walk


@dataclass(frozen=True)
class Parameters:
    sideways: bool = column(
        "Sideways moves", Flag(), "Also take moves that change the cost by nothing.", default=True
    )
    improvement: str = choice_column(
        "Improvement", ("first", "best"), "Take the first move that gains, or the best of a sample."
    )
    candidates: int | None = column(
        "Candidates", Whole(1, 10**6), "The sample, for best. Blank: scaled to the problem."
    )


@dataclass(frozen=True)
class Starts:
    patience: int | None = climbing.patience_column()


@kernel
def descend(state: State, rng: Rng, best: Record, choice: Choice, limit: float, moves: int) -> None:
    choice.grant(state, moves)
    while choice.begin(state):
        if choice.candidates > 1:
            choice.sample(state, rng)
            if choice.value <= limit:
                choice.make(state, rng, best)
        elif state.propose(rng, limit) <= limit:
            state.commit()
            best.note(state)
        else:
            state.drop()


def search(walk: Walk, parameters: Parameters) -> None:
    limit = TOLERANCE if parameters.sideways else -TOLERANCE
    choice = choice_for(walk, parameters.candidates if parameters.improvement == "best" else 1)
    choice.adapting = False  # Or it would be no descent.
    for moves in walk.chunks():
        descend(walk.state, walk.rng, walk.record, choice, limit, moves)


def start_often(walk: Walk, parameters: Starts) -> None:
    for number in walk.rounds():
        if number:
            walk.spend(walk.problem.size)
            walk.begin(walk.problem.encode(()))
            climbing.kick(walk, walk.problem.size)
        climbing.descend(walk, parameters.patience)
        walk.gauges["starts"] = number + 1


DESCENT = Method(
    "descent",
    "Takes only moves that make nothing worse. Quick, but gets stuck.",
    Parameters,
    search,
)
MULTI_START = Method(
    "multi-start",
    "Descends again and again, each time from a new random start.",
    Starts,
    start_often,
)
