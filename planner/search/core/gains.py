"""When a thread's incumbent improved, to the evaluation. Compare plots convergence from this."""

import math
from typing import NamedTuple

import numpy as np

from planner.search.compiled import Floats, Longs, Struct
from planner.search.core.score import TOLERANCE, Score, rounded_score
from planner.search.core.state import State

LOG_SIZE = 1 << 14
"""More than a chunk has moves under an iteration budget. A timed one seldom has so many gains."""


class Gain(NamedTuple):
    """A solution that was better than all before it in its thread."""

    seconds: float
    evaluations: int
    score: Score


class GainLog(Struct):
    """The gains that kernels have made since Python last looked. Each beats the one before."""

    evaluations: Longs
    violations: Floats
    objectives: Floats
    size: int = 0
    violation: float = math.inf
    """With `objective`, the score to beat. It outlasts the emptying of the log."""
    objective: float = math.inf

    def add(self, evaluations: int, violation: float, objective: float) -> None:
        """Only if it is a gain. In a full log it takes the last place, so the best is kept."""
        better = violation < self.violation or (
            violation == self.violation and objective < self.objective - TOLERANCE
        )
        if better and len(self.evaluations):
            self.violation = violation
            self.objective = objective
            self.size = min(self.size + 1, len(self.evaluations))
            self.evaluations[self.size - 1] = evaluations
            self.violations[self.size - 1] = violation
            self.objectives[self.size - 1] = objective


def empty_log(size: int) -> GainLog:
    return GainLog(
        evaluations=np.zeros(size, np.int64), violations=np.zeros(size), objectives=np.zeros(size)
    )


NO_LOG = empty_log(0)
"""It is never written to, so all threads can share it."""


class Trace:
    """One thread's gains in order. It dates those in the log, which kernels fill.

    Work comes in spans, such as chunks. A gain that a kernel made among counted evaluations has its
    own number, and a time in proportion. Any other is dated at the end of its span, and so never
    earlier than it was made.
    """

    def __init__(self, state: State) -> None:
        self.gains: list[Gain] = []
        self.log = empty_log(LOG_SIZE)
        self._state = state
        self._began_seconds = 0.0
        self._began_evaluations = 0

    def begin_span(self, seconds: float, evaluations: int) -> None:
        """All the work so far is done, and the state counts on from here."""
        self.collect(seconds, evaluations)
        self._began_seconds = seconds
        self._began_evaluations = evaluations
        self._state.evaluations = evaluations

    def collect(self, seconds: float, evaluations: int) -> None:
        """Empty the log. The span reaches to `evaluations`."""
        log = self.log
        size = log.size
        if not size:
            return
        log.size = 0
        began = self._began_evaluations
        now = self._state.evaluations
        counted = log.evaluations[:size]
        # A gain that still has the span's first count came from work that counts no evaluations.
        numbers = np.where(counted == began, evaluations, counted.clip(max=evaluations))
        moments = np.interp(counted, [min(began, now - 1), now], [self._began_seconds, seconds])
        scores = map(Score, log.violations[:size].tolist(), log.objectives[:size].tolist())
        for moment, number, score in zip(moments.tolist(), numbers.tolist(), scores, strict=True):
            self.add(moment, number, score)

    def add(self, seconds: float, evaluations: int, score: Score) -> None:
        """Only if it is a gain."""
        if self.gains:
            last = self.gains[-1]
            if not score.beats(last.score):
                return
            seconds = max(seconds, last.seconds)
            evaluations = max(evaluations, last.evaluations)
        if math.isfinite(sum(score)):
            self.gains.append(Gain(seconds, evaluations, rounded_score(*score)))
