"""The noising method (Charon and Hudry, 1993).

A uniform noise of either sign is added to each move's delta, and the move is accepted if the sum is
not positive. So it refuses some improving moves too. The noise falls linearly to nothing.

The first paper puts the noise on the data. Noise on each delta is the authors' variant of 1996,
which scans the neighbourhood in order. Here moves are sampled.
"""

from dataclasses import dataclass

from planner.search.compiled import kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.cooling import LinearSchedule, initial_level_column
from planner.search.parts.metropolis import SHARING_POINTS
from planner.search.parts.penalty_clock import PenaltyClock

INITIAL_NOISE = 2.5
"""In typical deltas. More explores further, but leaves less of the budget for converging."""


@dataclass(frozen=True)
class Parameters:
    """`noise` is the paper's noise rate: the largest size of a noise, at the start."""

    noise: float | None = initial_level_column("Initial noise")


@kernel
def noised_moves(
    state: State, rng: Rng, best: Incumbent, clock: PenaltyClock, rate: float, moves: int
) -> None:
    for _ in range(moves):
        clock.tick(state, 1)
        noise = rate * (1 - 2 * rng.unit())
        delta = state.propose(rng, max(0.0, -noise))
        if delta <= -noise:
            state.commit()
            best.update(state)
        else:
            state.drop()


def descend_with_noise(search: Search, parameters: Parameters) -> None:
    default = INITIAL_NOISE * search.problem.typical_delta
    initial = default if parameters.noise is None else parameters.noise
    schedule = LinearSchedule(search, initial)
    clock = PenaltyClock()
    for moves in search.chunks():
        search.catch_up_if_due(SHARING_POINTS)
        rate = schedule.temperature
        search.metrics["noise"] = rate
        noised_moves(search.state, search.rng, search.incumbent, clock, rate, moves)


NOISING = Method(
    "noising",
    "The noising method: descends on deltas that are blurred by a noise, which dies away.",
    Parameters,
    descend_with_noise,
)
