"""Two rivals to annealing, whose allowance for a worse move falls evenly to nothing.

Threshold accepting (Dueck and Scheuer, 1990) takes every move that is within the allowance. Noising
(Charon and Hudry, 1993) adds a noise of up to that size, of either sign, to the move's change, and
takes it if the sum is negative. So it refuses some gains too.
"""

from dataclasses import dataclass
from functools import partial

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.compiled import kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import Choice
from planner.search.parts.metropolis import SHARING_POINTS


@dataclass(frozen=True)
class Threshold:
    threshold: float | None = column(
        "First threshold", Number(), "In units of cost. Blank: scaled to the problem."
    )


@dataclass(frozen=True)
class Noise:
    noise: float | None = column(
        "First noise", Number(), "In units of cost. Blank: scaled to the problem."
    )


@kernel
def accept(
    state: State, rng: Rng, best: Incumbent, pace: Choice, allowance: float, noisy: bool, moves: int
) -> None:
    pace.grant(state, moves)
    while pace.begin(state):
        limit = allowance * (2 * rng.unit() - 1) if noisy else allowance
        if state.propose(rng, max(0.0, limit)) <= limit:
            state.commit()
            best.update(state)
        else:
            state.drop()


def run_method(name: str, grains: float, search: Search, parameters: Threshold | Noise) -> None:
    given, pace = getattr(parameters, name), Choice(candidates=1)
    first = grains * search.problem.typical_delta if given is None else given
    for moves in search.chunks():
        if search.is_due(*SHARING_POINTS):
            search.catch_up()
        allowance = search.metrics[name] = first * (1.0 - search.progress)
        accept(search.state, search.rng, search.incumbent, pace, allowance, name == "noise", moves)


THRESHOLD = Method(
    "threshold",
    "Threshold accepting: takes any move that is worse by less than a falling threshold.",
    Threshold,
    partial(run_method, "threshold", 1.5),
)
NOISING = Method(
    "noising",
    "Descends on costs that are blurred by a noise, which dies away.",
    Noise,
    partial(run_method, "noise", 2.5),
)
