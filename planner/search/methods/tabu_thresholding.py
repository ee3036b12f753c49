"""Tabu thresholding (Glover, 1995), which needs no memory.

An improving phase takes the best of each small block of moves if it improves, down to a local
optimum. A mixed phase takes it in any case, for a random number of steps or until a new best.

The paper divides the neighbourhood into fixed subsets, and scans them in a block-random order. Here
a block is a random sample, and a long run of non-improving blocks counts as a local optimum.
"""

from dataclasses import dataclass

from planner.files.cells import Integer
from planner.files.tables import column
from planner.search.compiled import Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import CandidateList

PATIENCE_PER_DECISION = 10
"""Non-improving moves that end an improving phase. More are surer of a local optimum, but slow."""
BASE_MIXED_STEPS = 5
DECISIONS_PER_MIXED_STEP = 20
"""A longer mixed phase leaves deeper valleys, but loses more of the solution."""


@dataclass(frozen=True)
class Parameters:
    """A larger block makes the mixed phase greedier, and a longer phase takes it further."""

    block: int = column("Block size", Integer(1, 10**6), "Moves sampled for each step.", default=50)
    mixed: int | None = column(
        "Mixed phase",
        Integer(1, 10**6),
        "It lasts from half to all of this many steps. "
        f"Blank: {BASE_MIXED_STEPS}, and one for {DECISIONS_PER_MIXED_STEP} decisions.",
    )


class Phases(Struct):
    """Which phase the search is in: the mixed one while that has steps left."""

    patience: int
    max_mixed_steps: int
    idle: int = 0
    """Moves of the improving phase since it last improved."""
    mixed_steps_left: int = 0
    mixed_phases: int = 0

    @inline
    def begin_mixed(self, rng: Rng) -> None:
        self.mixed_steps_left = self.max_mixed_steps - rng.below(self.max_mixed_steps // 2 + 1)
        self.mixed_phases += 1
        self.idle = 0


@kernel
def thresholding_steps(
    state: State, rng: Rng, best: Incumbent, block: CandidateList, phases: Phases, moves: int
) -> None:
    block.grant(state, moves)
    while block.begin(state):
        block.choose_best(state, rng)
        if phases.mixed_steps_left:
            new_best = block.commit_chosen(state, rng, best)
            phases.mixed_steps_left = 0 if new_best else phases.mixed_steps_left - 1
        elif block.value < -TOLERANCE:
            block.commit_chosen(state, rng, best)
            phases.idle = 0
        else:
            phases.idle += block.candidates
            if phases.idle >= phases.patience:
                phases.begin_mixed(rng)


def alternate_phases(search: Search, parameters: Parameters) -> None:
    size = search.problem.size
    block = CandidateList(candidates=parameters.block)
    phases = Phases(
        patience=PATIENCE_PER_DECISION * size + parameters.block,
        max_mixed_steps=parameters.mixed or BASE_MIXED_STEPS + size // DECISIONS_PER_MIXED_STEP,
    )
    for moves in search.chunks():
        search.catch_up_if_due()
        thresholding_steps(search.state, search.rng, search.incumbent, block, phases, moves)
        search.metrics["mixed phases"] = phases.mixed_phases


TABU_THRESHOLDING = Method(
    "tabu-thresholding",
    "Alternates an improving phase with a mixed phase, which always takes the best of a sample.",
    Parameters,
    alternate_phases,
)
