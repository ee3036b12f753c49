"""The two steps that many methods are made of: a descent to a local optimum, and a kick."""

import math
from typing import Any

from planner.files.cells import Integer
from planner.files.tables import column
from planner.search.compiled import Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.problem import Problem
from planner.search.core.score import TOLERANCE, rounded_score
from planner.search.core.search import Search, lone_search
from planner.search.core.shared import ScoredSolution
from planner.search.core.state import State
from planner.search.parts.penalty_clock import ADAPT_EVERY

PATIENCE_PER_DECISION = 20
"""More makes it surer that a descent ends at a local optimum, but leaves time for fewer."""
MAX_PATIENCES = 30
"""The longest descent. Penalties that adapt could keep one going for ever."""
MAX_TRIES_PER_MOVE = 50
"""Of a kick, which must end even where nearly every move comes to nothing."""
KICK_BATCH = 20
"""Moves of a kick between two looks at the budget and at Stop."""

Member = ScoredSolution
"""What a population calls one."""


def patience_column() -> Any:
    return column(
        "Patience",
        Integer(1, 10**9),
        "A descent ends after this many non-improving moves. "
        f"Blank: {PATIENCE_PER_DECISION} for each decision.",
    )


class _Descent(Struct):
    """One descent, from chunk to chunk. It is over when `idle` reaches `patience`."""

    lowest: Incumbent
    """The best solution on the way, which is not the last if the penalties have changed."""
    patience: int
    idle: int = 0
    """Moves since the last improving one."""
    tried: int = 0


@kernel
def _descend(state: State, rng: Rng, best: Incumbent, descent: _Descent, moves: int) -> int:
    """Returns the moves that were not needed."""
    descent.lowest.update(state)
    while moves and descent.idle < descent.patience:
        delta = state.propose(rng, TOLERANCE)
        if delta <= TOLERANCE:
            state.commit()
            descent.lowest.update(state)
        else:
            state.drop()
        descent.idle = 0 if delta < -TOLERANCE else descent.idle + 1
        descent.tried += 1
        moves -= 1
        if descent.tried % ADAPT_EVERY == 0 or descent.idle == descent.patience:
            state.adapt()
    best.take(descent.lowest)
    return moves


def descend(search: Search, patience: int | None = None) -> ScoredSolution:
    """First improvement with sideways moves, until `patience` moves in a row have not improved.

    Returns the best solution on the way. Moves are sampled, so it is only likely a local optimum.
    """
    lowest = Incumbent(solution=search.solution(), log=search.incumbent.log)
    patience = patience or PATIENCE_PER_DECISION * max(1, search.problem.size)
    descent = _Descent(lowest=lowest, patience=patience)
    # With no moves, this scores the start, in case the budget allows no chunk.
    _descend(search.state, search.rng, search.incumbent, descent, 0)
    for moves in search.chunks(MAX_PATIENCES * patience):
        if unused := _descend(search.state, search.rng, search.incumbent, descent, moves):
            search.spend(-unused)
            break
    return ScoredSolution(rounded_score(lowest.violation, lowest.objective), lowest.solution)


@kernel
def _kick(state: State, rng: Rng, best: Incumbent, moves: int) -> int:
    """Returns how many it tried."""
    max_tries = MAX_TRIES_PER_MOVE * moves
    tried = 0
    while moves and tried < max_tries:
        tried += 1
        if state.propose(rng, math.inf) < math.inf:
            state.commit()
            best.update(state)
            moves -= 1
        else:
            state.drop()
    return tried


def kick(search: Search, moves: int) -> None:
    """Perturb the current solution by so many random moves, whatever they cost."""
    for made in range(0, moves, KICK_BATCH):
        if not search.over:
            batch = min(KICK_BATCH, moves - made)
            search.spend(_kick(search.state, search.rng, search.incumbent, batch))
    search.publish()


def rehearse(problem: Problem[Any]) -> None:
    """Compile both kernels, which a method's short warm-up run might not reach."""
    search = lone_search(problem, iterations=20)
    kick(search, 1)
    descend(search)
