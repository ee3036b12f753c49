"""What the threads of one run have in common."""

import math
import threading
import time
from typing import Any, NamedTuple

import numpy as np

from planner.search.compiled import Ints
from planner.search.core.options import Options
from planner.search.core.score import NO_SCORE, Score


class ScoredSolution(NamedTuple):
    """A solution with its score. The array is never changed, so any thread may hold it."""

    score: Score
    solution: Ints


class Shared:
    """The clock, the stop flags, the bound and the best solution of all threads.

    Writers take the lock. Readers need none, as each field is replaced whole.
    """

    def __init__(self, options: Options, bound: float | None, stop: threading.Event) -> None:
        self.options = options
        self.stop = stop
        """Set from outside the run, as by the Stop button."""
        self.finished = False
        """Set from inside it: by a proof that leaves nothing to search for, or by an error."""
        self.best = ScoredSolution(NO_SCORE, np.zeros(0, np.int32))
        self.first_legal_seconds: float | None = None
        self.bound = bound
        """Infinite once it is proved that no plan is legal."""
        self.unbounded = False
        self.common: dict[str, Any] = {}
        """Whatever one thread of a method works out for its siblings."""
        self._pool: list[ScoredSolution] = []
        self._lock = threading.Lock()
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def has_best(self) -> bool:
        return self.best.score != NO_SCORE

    def offer(self, score: Score, solution: Ints) -> None:
        """Keep a copy if it is the best so far, and finish the run if it reaches the bound."""
        with self._lock:
            if score.beats(self.best.score):
                self.best = ScoredSolution(score, solution.copy())
                if score.legal and self.first_legal_seconds is None:
                    self.first_legal_seconds = self.seconds
                if score.reaches(self.bound):
                    self.finished = True

    def trade(self, given: ScoredSolution, draw: float) -> ScoredSolution:
        """Add a solution to the pool of the best distinct ones, and take one of those.

        `draw` is uniform in [0, 1), and picks it. The pool has one place more than the threads.
        """
        with self._lock:
            if not any(np.array_equal(given.solution, each.solution) for each in self._pool):
                self._pool = sorted([*self._pool, given], key=lambda each: each.score)
                del self._pool[self.options.threads + 1 :]
            return self._pool[int(draw * len(self._pool))]

    def prove(self, bound: float) -> None:
        """Raise the lower bound, and finish the run if that settles the problem."""
        with self._lock:
            self.unbounded |= bound == -math.inf
            if not self.unbounded:
                self.bound = bound if self.bound is None else max(bound, self.bound)
            if math.isinf(bound) or self.best.score.reaches(bound):
                self.finished = True
