"""The two steps that many methods are made of: a descent to a local optimum, and a kick."""

import math
from typing import Any, NamedTuple

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.compiled import Ints, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.problem import Problem
from planner.search.core.score import TOLERANCE, Score
from planner.search.core.search import Search, lone_search
from planner.search.core.state import State
from planner.search.parts.candidate_list import ADAPT_EVERY

PATIENCE = 20
LONGEST = 30
"""In patiences. Penalties that adapt could keep a descent going for ever."""
TRIES_A_KICK = 50


class Member(NamedTuple):
    score: Score
    solution: Ints


def patience_column() -> Any:
    help = (
        f"A descent ends after this many moves with no gain. Blank: {PATIENCE} for each decision."
    )
    return column("Patience", Whole(1, 10**9), help)


class Slope(Struct):
    lowest: Incumbent
    patience: int
    idle: int = 0
    tried: int = 0


@kernel
def _descend(state: State, rng: Rng, best: Incumbent, slope: Slope, moves: int) -> int:
    """Returns the moves that were not needed."""
    slope.lowest.update(state)
    while moves and slope.idle < slope.patience:
        change = state.propose(rng, TOLERANCE)
        if change <= TOLERANCE:
            state.commit()
            slope.lowest.update(state)
        else:
            state.drop()
        slope.idle, moves = 0 if change < -TOLERANCE else slope.idle + 1, moves - 1
        slope.tried += 1
        if slope.tried % ADAPT_EVERY == 0 or slope.idle == slope.patience:
            state.adapt()
    best.take(slope.lowest)
    return moves


def descend(search: Search, patience: int | None = None) -> Member:
    """The best solution on the way down, with sideways moves."""
    lowest = Incumbent(solution=search.solution(), log=search.incumbent.log)
    slope = Slope(lowest=lowest, patience=patience or PATIENCE * max(1, search.problem.size))
    _descend(search.state, search.rng, search.incumbent, slope, 0)
    for moves in search.chunks(LONGEST * slope.patience):
        if unused := _descend(search.state, search.rng, search.incumbent, slope, moves):
            search.spend(-unused)
            break
    return Member(Score(lowest.violation, round(lowest.objective, 8)), lowest.solution)


@kernel
def _kick(state: State, rng: Rng, best: Incumbent, kicks: int) -> int:
    """Returns the moves that it tried."""
    tried, most = 0, TRIES_A_KICK * kicks
    while kicks and tried < most:
        tried += 1
        if state.propose(rng, math.inf) < math.inf:
            state.commit()
            best.update(state)
            kicks -= 1
        else:
            state.drop()
    return tried


def kick(search: Search, kicks: int) -> None:
    """Make so many moves, whatever they cost."""
    for done in range(0, kicks, 20):
        if not search.over:
            search.spend(_kick(search.state, search.rng, search.incumbent, min(20, kicks - done)))
    search.publish()


def rehearse(problem: Problem[Any]) -> None:
    search = lone_search(problem, 20)
    kick(search, 1)
    descend(search)
