"""What is noted of a run while it searches: its trace, its metrics and solutions on the way."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.search.core.score import Score

if TYPE_CHECKING:
    from planner.search.core.search import Search

SAMPLES = 48
"""Evenly over the budget. More would show shorter cycles, but make each run's file larger."""
MAX_MARKS = 400
"""Of a solution's components, about so many are kept to measure distances by."""
MOVE_TYPE_PREFIX = "gain by "
"""With a move type's name, the metric of what its moves improved. Saved runs have it too."""
BY_COMPONENTS = ""
"""The name of the distance measure that every problem has."""
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
_DROPPED_BITS = np.uint64(36)

Signature = Callable[[np.ndarray], np.ndarray]
"""From a solution to the integers by which its distance from another is measured."""


class MetricReading(NamedTuple):
    """A metric's value when a share of the budget was used."""

    progress: float
    value: float


class TrajectoryPoint(NamedTuple):
    """A solution on a run's trajectory, kept only as far as distances need it."""

    progress: float
    violation: float
    cost: float
    marks: list[int]
    """The hashes of a sample of its components. All solutions of a run use the same sample."""

    @property
    def score(self) -> Score:
        return Score(self.violation, self.cost)


class _Sample(NamedTuple):
    progress: float
    score: Score
    solution: np.ndarray


class Recorder:
    """A run's `watch`, which its threads call after each chunk. It samples only the first."""

    def __init__(self) -> None:
        self.metrics: dict[str, list[MetricReading]] = {}
        self._searches: dict[int, Search] = {}
        self._samples: list[_Sample] = []
        self._next_due = 0.0
        self._last_iterations = 0
        self._last_commits = 0

    def __call__(self, search: "Search") -> None:
        self._searches[search.index] = search
        if search.index == 0 and (progress := search.progress) >= self._next_due:
            self._next_due = (int(progress * SAMPLES) + 1) / SAMPLES
            self._sample(search, round(progress, 4))

    @property
    def problem_size(self) -> int:
        return self._searches[0].problem.size

    def trace(self, timed: bool) -> list[list[float]]:
        """Of all threads, in the form of `Run.trace`."""
        from planner.lab import tracing  # It needs Numba, which is loaded only to search.

        traces = (search.trace for search in self._searches.values() if search.trace)
        gains = tracing.merged((gain for trace in traces for gain in trace.gains), timed)
        return [
            [round(gain.seconds, 6), gain.evaluations, *map(float, gain.score)]
            for gain in tracing.thinned(gains, timed)
        ]

    def trajectories(self) -> dict[str, list[TrajectoryPoint]]:
        """The sampled solutions and then the best, by each distance measure of the problem."""
        search = self._searches[0]
        signatures: dict[str, Signature] = {BY_COMPONENTS: _values_at_places}
        if encoding := search.problem.encoding:
            signatures = {BY_COMPONENTS: encoding.signature, **encoding.other_signatures()}
        best = search.best_of_all
        samples = [*self._samples, _Sample(1.0, best.score, best.solution)]
        return {name: _visits(samples, signature) for name, signature in signatures.items()}

    def _sample(self, search: "Search", progress: float) -> None:
        metrics = dict(search.metrics)
        state = search.state
        moves = search.iterations - self._last_iterations
        if moves > 0 and state.commits:
            metrics["acceptance"] = min(1, (state.commits - self._last_commits) / moves)
            for name, gain in zip(search.problem.move_names, state.type_gains, strict=False):
                metrics[MOVE_TYPE_PREFIX + name] = gain
        self._last_iterations = search.iterations
        self._last_commits = state.commits
        for name, value in metrics.items():
            self.metrics.setdefault(name, []).append(MetricReading(progress, float(value)))
        self._samples.append(_Sample(progress, search.current, search.solution()))


def _visits(samples: list[_Sample], signature: Signature) -> list[TrajectoryPoint]:
    """A component is sampled by its hash, so it is kept in all solutions or in none."""
    one_in = 1 + len(signature(samples[-1].solution)) // MAX_MARKS
    visits = []
    for sample in samples:
        components = signature(sample.solution).astype(np.uint64)
        hashes = components * _GOLDEN_RATIO >> _DROPPED_BITS  # Fibonacci hashing.
        marks = np.unique(hashes[hashes % one_in == 0]).tolist()
        visits.append(TrajectoryPoint(sample.progress, *sample.score, marks))
    return visits


def _values_at_places(solution: np.ndarray) -> np.ndarray:
    """For a problem with no encoding. It gives the Hamming distance."""
    return np.asarray((np.arange(len(solution)) << 32) + solution)
