"""How much of a run's seconds or iterations one thread has used, and how it is cut into chunks."""

import math

from planner.search.core.shared import Shared

CHUNK_SECONDS = 0.02
"""Shorter chunks would answer Stop sooner, but spend more of the time in Python."""
FIRST_CHUNK = 16
"""Moves in the first timed chunk. It is small because one move of some kinds solves an LP."""
FIXED_CHUNK = 5000
"""Moves in a chunk under an iteration budget, where the clock must have no say in the result."""
NO_LIMIT = 1 << 62
"""More moves than any run makes. Unlike infinity, it fits a kernel's integer."""
_CLOCK_RESOLUTION = 1e-6


class Budget:
    """One thread's count of moves, against a limit in iterations or else against the run's clock.

    A chunk is counted when it is granted, but `progress` includes it only once it is settled.
    """

    def __init__(self, shared: Shared) -> None:
        self.iterations = 0
        self._shared = shared
        self._limit = shared.options.iterations
        self._settled = 0
        self._timed_chunk = FIRST_CHUNK
        self._passed_shares: set[float] = set()

    @property
    def timed(self) -> bool:
        return self._limit is None

    @property
    def progress(self) -> float:
        if self._limit is None:
            return min(1.0, self._shared.seconds / self._shared.options.seconds)
        return self._settled / self._limit if self._limit else 1.0

    @property
    def seconds_left(self) -> float:
        return self._shared.options.seconds * (1 - self.progress) if self.timed else math.inf

    @property
    def iterations_left(self) -> float:
        return math.inf if self._limit is None else self._limit - self.iterations

    def grant_chunk(self, most: int) -> int:
        """Count the next chunk, and return its moves."""
        if self._limit is None:
            moves = min(most, self._timed_chunk)
        else:
            moves = min(most, FIXED_CHUNK, self._limit - self.iterations)
        self.iterations += moves
        return moves

    def fit_chunk(self, moves: int, seconds: float) -> None:
        """Aim at CHUNK_SECONDS, but at most double: a few quick moves say little of the next."""
        fitting = moves * CHUNK_SECONDS / max(seconds, _CLOCK_RESOLUTION)
        self._timed_chunk = max(1, int(min(2 * self._timed_chunk, fitting)))

    def settle(self) -> None:
        """All the moves that were counted have been made."""
        self._settled = self.iterations

    def spend(self, moves: int) -> None:
        """Count work outside a chunk, though never beyond the limit."""
        self.iterations = min(self.iterations + moves, self._limit or NO_LIMIT)
        self.settle()

    def is_due(self, *shares: float) -> bool:
        passed = {share for share in shares if share <= self.progress} - self._passed_shares
        self._passed_shares |= passed
        return bool(passed)
