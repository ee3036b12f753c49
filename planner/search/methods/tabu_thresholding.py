"""Tabu thresholding (Glover, 1995), which needs no memory.

An improving phase takes the best of each small block of moves if it gains, down to a local optimum.
A mixed phase takes it whether it gains or not, for a random number of steps or until a new best.
"""

from dataclasses import dataclass

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.compiled import Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import TENTHS, Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import Choice


@dataclass(frozen=True)
class Parameters:
    block: int = column("Block", Whole(1, 10**6), "Moves sampled for each step.", default=50)
    mixed: int | None = column(
        "Mixed phase",
        Whole(1, 10**6),
        "It lasts from half to all of this many steps. Blank: 5 and one for 20 decisions.",
    )


class Phases(Struct):
    choice: Choice
    patience: int
    longest: int
    idle: int = 0
    mixing: int = 0
    """The steps that are left of the mixed phase."""
    turns: int = 0


@kernel
def alternate(state: State, rng: Rng, best: Incumbent, phases: Phases, moves: int) -> None:
    choice = phases.choice
    choice.grant(state, moves)
    while choice.begin(state):
        choice.sample(state, rng)
        if phases.mixing:
            phases.mixing = 0 if choice.make(state, rng, best) else phases.mixing - 1
        elif choice.value < -TOLERANCE:
            choice.make(state, rng, best)
            phases.idle = 0
        else:
            phases.idle += choice.candidates
        if phases.idle >= phases.patience:
            phases.idle, phases.turns = 0, phases.turns + 1
            phases.mixing = phases.longest - rng.below(phases.longest // 2 + 1)


def run_method(search: Search, parameters: Parameters) -> None:
    size = search.problem.size
    phases = Phases(
        choice=Choice(candidates=parameters.block),
        patience=10 * size + parameters.block,
        longest=parameters.mixed or 5 + size // 20,
    )
    for moves in search.chunks():
        if search.is_due(*TENTHS):
            search.catch_up()
        alternate(search.state, search.rng, search.incumbent, phases, moves)
        search.metrics["mixed phases"] = phases.turns


TABU_THRESHOLDING = Method(
    "tabu-thresholding",
    "Alternates a descent with a spell in which the best move in sight is always taken.",
    Parameters,
    run_method,
)
