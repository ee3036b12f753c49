"""Descent, which takes only moves that make nothing worse, and descent from many starts."""

from dataclasses import dataclass

from planner.files.cells import Flag, Whole
from planner.files.tables import choice_column, column
from planner.search.compiled import kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts import local_search
from planner.search.parts.candidate_list import Choice, choice_for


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
    patience: int | None = local_search.patience_column()


@kernel
def descend(
    state: State, rng: Rng, best: Incumbent, choice: Choice, limit: float, moves: int
) -> None:
    choice.grant(state, moves)
    while choice.begin(state):
        if choice.candidates > 1:
            choice.sample(state, rng)
            if choice.value <= limit:
                choice.make(state, rng, best)
        elif state.propose(rng, limit) <= limit:
            state.commit()
            best.update(state)
        else:
            state.drop()


def run_method(search: Search, parameters: Parameters) -> None:
    limit = TOLERANCE if parameters.sideways else -TOLERANCE
    choice = choice_for(search, parameters.candidates if parameters.improvement == "best" else 1)
    choice.adapting = False  # Or it would be no descent.
    for moves in search.chunks():
        descend(search.state, search.rng, search.incumbent, choice, limit, moves)


def start_often(search: Search, parameters: Starts) -> None:
    for number in search.rounds():
        if number:
            search.spend(search.problem.size)
            search.begin(search.problem.encode(()))
            local_search.kick(search, search.problem.size)
        local_search.descend(search, parameters.patience)
        search.metrics["starts"] = number + 1


DESCENT = Method(
    "descent",
    "Takes only moves that make nothing worse. Quick, but gets stuck.",
    Parameters,
    run_method,
)
MULTI_START = Method(
    "multi-start",
    "Descends again and again, each time from a new random start.",
    Starts,
    start_often,
)
