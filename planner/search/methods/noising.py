"""The noising method (Charon and Hudry, 1993).

A uniform noise of either sign is added to each move's delta, and the move is accepted if the sum is
not positive. So it refuses some improving moves too. The noise falls linearly to nothing.

The first paper puts the noise on the data. Noise on each delta is the authors' variant of 1996,
which scans the neighbourhood in order. Here moves are sampled.
"""

from dataclasses import dataclass

from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.cooling import initial_level_column
from planner.search.parts.falling_threshold import accept_within_threshold

INITIAL_NOISE = 2.5
"""In typical deltas. More explores further, but leaves less of the budget for converging."""


@dataclass(frozen=True)
class Parameters:
    """`noise` is the paper's noise rate: the largest size of a noise, at the start."""

    noise: float | None = initial_level_column("Initial noise")


def noising(search: Search, parameters: Parameters) -> None:
    initial = parameters.noise
    if initial is None:
        initial = INITIAL_NOISE * search.problem.typical_delta
    accept_within_threshold(search, initial, metric="noise", noisy=True)


NOISING = Method(
    "noising",
    "The noising method: descends on deltas that are blurred by a noise, which dies away.",
    Parameters,
    noising,
)
