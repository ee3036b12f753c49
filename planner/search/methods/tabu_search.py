"""Tabu search (Glover, 1989) on a candidate list.

Each step takes the best admissible move of a sample, even a worsening one, and makes the reverse
move tabu for a while. Frequency memory penalises a non-improving move by how often it has been
made. Strategic oscillation answers a long stall by ignoring the deltas, then maximising them, then
ignoring them again (Martí, 1996).

The paper's simple form scans the whole neighbourhood, and keeps a list of fixed length. Here moves
are sampled, and each one's tenure is drawn at random. There is no intensification phase.
"""

from dataclasses import dataclass

from planner.files.cells import Flag, Integer, Number
from planner.files.tables import column
from planner.search.compiled import Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.budget import NO_LIMIT
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import candidates_column
from planner.search.parts.tabu_step import TabuStep, tabu_step, tenure_column

PHASE_STEPS = 2
"""In each of an oscillation's three phases. More go further, but lose more of the solution."""


@dataclass(frozen=True)
class Parameters:
    """By default only the short-term memory is used."""

    tenure: int | None = tenure_column()
    candidates: int | None = candidates_column()
    aspiration: bool = column(
        "Aspiration", Flag(), "Allow a tabu move that gives a new best.", default=True
    )
    frequency: float = column(
        "Frequency memory", Number(0, 1000), "The penalty on moves often made. Try 0.1.", default=0
    )
    oscillation: int | None = column(
        "Strategic oscillation",
        Integer(1, 10**9),
        "Go uphill after so many steps with no new best. Blank: never.",
    )


class StrategicOscillation(Struct):
    """After `patience` steps with no new best, three phases lead uphill and turn back."""

    patience: int
    idle: int = 0
    """Steps since the last new best, or since the last oscillation ended."""

    @inline
    def weight(self) -> float:
        """On the deltas of this step: 1 as a rule, and 0, -1 and 0 in the three phases."""
        if self.idle < self.patience:
            return 1.0
        phase = (self.idle - self.patience) // PHASE_STEPS
        return -1.0 if phase == 1 else 0.0

    @inline
    def update(self, new_best: bool) -> None:
        self.idle = 0 if new_best else (self.idle + 1) % (self.patience + 3 * PHASE_STEPS)


@kernel
def tabu_steps(
    state: State,
    rng: Rng,
    best: Incumbent,
    tabu: TabuStep,
    oscillation: StrategicOscillation,
    moves: int,
) -> None:
    tabu.sample.grant(state, moves)
    while tabu.sample.begin(state):
        tabu.choose(state, rng, best, oscillation.weight())
        new_best = tabu.sample.propose_chosen(state, rng) and tabu.commit(state, rng, best)
        oscillation.update(new_best)
        tabu.memory.next_step()


def tabu_search(search: Search, parameters: Parameters) -> None:
    problem = search.problem
    tabu = tabu_step(problem, parameters.tenure, parameters.candidates)
    tabu.aspiration = parameters.aspiration
    oscillation = StrategicOscillation(patience=parameters.oscillation or NO_LIMIT)
    for moves in search.chunks():
        search.catch_up_if_due()
        # Counts spread as the root of their mean, so this keeps the penalty's effect steady.
        mean_frequency = 1 + tabu.memory.step / max(1, problem.size)
        tabu.frequency_penalty = parameters.frequency * problem.typical_delta / mean_frequency**0.5
        tabu_steps(search.state, search.rng, search.incumbent, tabu, oscillation, moves)
        search.metrics.update({"tenure": tabu.tenure, "steps since the best": oscillation.idle})


TABU = Method(
    "tabu",
    "Tabu search: takes the best admissible move of a sample, and for a while forbids its reverse.",
    Parameters,
    tabu_search,
)
