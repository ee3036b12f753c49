"""The two steps that many methods are made of: a descent to a local optimum, and a kick."""

import math
from typing import Any, NamedTuple

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.compiled import Ints, Struct, kernel
from planner.search.methods.choosing import ADAPT_EVERY
from planner.search.protocols import Problem
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE, Score
from planner.search.state import State
from planner.search.walk import Walk, lone_walk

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
    lowest: Record
    patience: int
    idle: int = 0
    tried: int = 0


@kernel
def _descend(state: State, rng: Rng, best: Record, slope: Slope, moves: int) -> int:
    """Returns the moves that were not needed."""
    slope.lowest.note(state)
    while moves and slope.idle < slope.patience:
        change = state.propose(rng, TOLERANCE)
        if change <= TOLERANCE:
            state.commit()
            slope.lowest.note(state)
        else:
            state.drop()
        slope.idle, moves = 0 if change < -TOLERANCE else slope.idle + 1, moves - 1
        slope.tried += 1
        if slope.tried % ADAPT_EVERY == 0 or slope.idle == slope.patience:
            state.adapt()
    best.take(slope.lowest)
    return moves


def descend(walk: Walk, patience: int | None = None) -> Member:
    """The best solution on the way down, with sideways moves."""
    lowest = Record(solution=walk.solution(), log=walk.record.log)
    slope = Slope(lowest=lowest, patience=patience or PATIENCE * max(1, walk.problem.size))
    _descend(walk.state, walk.rng, walk.record, slope, 0)
    for moves in walk.chunks(LONGEST * slope.patience):
        if unused := _descend(walk.state, walk.rng, walk.record, slope, moves):
            walk.spend(-unused)
            break
    return Member(Score(lowest.violation, round(lowest.objective, 8)), lowest.solution)


@kernel
def _kick(state: State, rng: Rng, best: Record, kicks: int) -> int:
    """Returns the moves that it tried."""
    tried, most = 0, TRIES_A_KICK * kicks
    while kicks and tried < most:
        tried += 1
        if state.propose(rng, math.inf) < math.inf:
            state.commit()
            best.note(state)
            kicks -= 1
        else:
            state.drop()
    return tried


def kick(walk: Walk, kicks: int) -> None:
    """Make so many moves, whatever they cost."""
    for done in range(0, kicks, 20):
        if not walk.over:
            walk.spend(_kick(walk.state, walk.rng, walk.record, min(20, kicks - done)))
    walk.publish()


def rehearse(problem: Problem[Any]) -> None:
    walk = lone_walk(problem, 20)
    kick(walk, 1)
    descend(walk)
