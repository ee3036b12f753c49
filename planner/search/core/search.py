"""One thread's part in a run, and what the threads share."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from planner.search.compiled import Ints
from planner.search.compiled.rng import seeded
from planner.search.core.gains import DIGITS, NO_LOG, Trace
from planner.search.core.incumbent import Incumbent, copy_out, restore
from planner.search.core.options import Options
from planner.search.core.problem import Problem
from planner.search.core.score import Score
from planner.search.core.state import State

if TYPE_CHECKING:  # Python has defaults for type variables only from 3.13.
    import typing_extensions

    OwnProblem = typing_extensions.TypeVar(
        "OwnProblem", bound=Problem[Any], default=Problem[Any], covariant=True
    )
    OwnState = typing_extensions.TypeVar("OwnState", bound=State, default=State, covariant=True)
else:
    OwnProblem = TypeVar("OwnProblem")
    OwnState = TypeVar("OwnState")

CHUNK_SECONDS = 0.02
FIRST_CHUNK = 16
FIXED_CHUNK = 5000
"""Moves a chunk under an iteration budget, where the clock must have no say in the result."""
TENTHS = tuple(tenth / 10 for tenth in range(1, 10))
NO_SCORE = Score(math.inf, math.inf)


class Shared:
    """The clock, the stop flags and the best solution of all threads."""

    def __init__(self, options: Options, bound: float | None, stop: threading.Event) -> None:
        self.options = options
        self.stop = stop
        self.finished = False
        self.best: tuple[Score, Ints] = NO_SCORE, np.zeros(0, np.int32)
        self.first_legal_seconds: float | None = None
        self.bound = bound
        """Infinite once it is proved that no plan is legal."""
        self.unbounded = False
        self.common: dict[str, Any] = {}
        """Whatever one thread of a method works out for its siblings."""
        self._pool: list[tuple[Score, Ints]] = []
        self._lock = threading.Lock()
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def has_best(self) -> bool:
        return self.best[0] != NO_SCORE

    def offer(self, score: Score, solution: Ints) -> None:
        with self._lock:
            if score.beats(self.best[0]):
                self.best = score, solution.copy()
                if score.legal and self.first_legal_seconds is None:
                    self.first_legal_seconds = self.seconds
                if score.reaches(self.bound):
                    self.finished = True

    def trade(self, given: tuple[Score, Ints], draw: float) -> tuple[Score, Ints]:
        """Add a solution to the pool of the best different ones, and take any of those."""
        with self._lock:
            if not any(np.array_equal(given[1], solution) for _, solution in self._pool):
                self._pool = sorted([*self._pool, given], key=lambda each: each[0])
                del self._pool[self.options.threads + 1 :]
            return self._pool[int(draw * len(self._pool))]

    def prove(self, bound: float) -> None:
        with self._lock:
            self.unbounded |= bound == -math.inf
            if not self.unbounded:
                self.bound = bound if self.bound is None else max(bound, self.bound)
            if math.isinf(bound) or self.best[0].reaches(bound):
                self.finished = True


class Search(Generic[OwnProblem, OwnState]):
    """All that a method works with. It runs a kernel for each of `chunks()`.

    A kind's own method annotates it with its problem and state: `Search[TreeProblem, Tree]`.
    """

    def __init__(
        self,
        problem: OwnProblem,
        shared: Shared,
        index: int,
        watch: "Callable[[Search], None] | None" = None,
    ) -> None:
        """`watch` is called whenever the search publishes. Only a watched search keeps a trace."""
        self.problem = problem
        self.index = index
        """Which of the run's threads this is, from 0."""
        self.state: OwnState = problem.new_state()  # type: ignore[assignment]
        self.rng = seeded(shared.options.seed, index)
        self.draws = np.random.default_rng(self.rng.bits)
        """For a method's outer loop."""
        self.trace = Trace(self.state) if watch else None
        self.incumbent = Incumbent(
            solution=problem.encode(()), log=self.trace.log if self.trace else NO_LOG
        )
        self.start = self.incumbent.solution
        """What `begin` was last given."""
        self.iterations = 0
        self.current = NO_SCORE
        self.metrics: dict[str, float] = {}
        """The method's own figures as they stand, such as its temperature."""
        self.common = shared.common
        self._shared, self._watch = shared, watch
        self._own = shared.best
        self._chunk = FIRST_CHUNK
        self._moves_done = 0
        """`iterations`, but for the chunk that is under way."""
        self._passed: set[float] = set()

    @property
    def record(self) -> Incumbent:
        """The first release's name for `incumbent`."""
        return self.incumbent

    @property
    def gauges(self) -> dict[str, float]:
        """The first release's name for `metrics`."""
        return self.metrics

    @property
    def spent(self) -> float:
        """The first release's name for `progress`."""
        return self.progress

    @property
    def best(self) -> Score:
        return _score(self.incumbent)

    @property
    def sibling_is_legal(self) -> bool:
        """Whether any thread has found a legal solution."""
        return self._shared.best[0].legal

    @property
    def leader(self) -> tuple[Score, Ints]:
        """The best solution of all threads, or of this one if they do not share the best."""
        return self._shared.best if self._shared.options.sharing == "best" else self._own

    @property
    def best_of_all(self) -> tuple[Score, Ints]:
        """Whatever the sharing. It is for those who watch, and not for methods."""
        return self._shared.best

    @property
    def seconds(self) -> float:
        return self._shared.seconds

    @property
    def timed(self) -> bool:
        """If not, the budget is in iterations, and the clock must have no say in the result."""
        return self._shared.options.iterations is None

    @property
    def seconds_left(self) -> float:
        """Infinite under an iteration budget."""
        return self._shared.options.seconds * (1 - self.progress) if self.timed else math.inf

    @property
    def iterations_left(self) -> float:
        """Infinite under a time budget."""
        budget = self._shared.options.iterations
        return math.inf if budget is None else budget - self.iterations

    def offer(self, score: Score, solution: Ints) -> None:
        """Hand in a solution that was scored by other means than the state."""
        if self.trace:
            seconds = self.seconds
            self.trace.collect(seconds, self.iterations)
            self.trace.add(seconds, self.iterations, score)
        if self._shared.options.sharing != "best" and score.beats(self._own[0]):
            self._own = score, solution.copy()
        self._shared.offer(score, solution)

    def prove(self, bound: float) -> None:
        """Hand in a lower bound. The run ends when the best solution meets it.

        Infinity says that no plan is legal, and its negative that there is no best one.
        """
        self._shared.prove(bound)

    @property
    def progress(self) -> float:
        """The share of the budget used, from 0 to 1."""
        options = self._shared.options
        if options.iterations is None:
            return min(1.0, self._shared.seconds / options.seconds)
        return self._moves_done / options.iterations if options.iterations else 1.0

    @property
    def over(self) -> bool:
        return self.progress >= 1 or self._shared.finished or self._shared.stop.is_set()

    def chunks(self, most: int = 1 << 62) -> Iterator[int]:
        """How many moves to try next, until the run is over. A method may leave and come back."""
        budget = self._shared.options.iterations
        self.publish()
        while most and not self.over:
            moves = min(most, self._chunk if budget is None else FIXED_CHUNK)
            moves = moves if budget is None else min(moves, budget - self.iterations)
            self._begin_span()
            self.iterations, most = self.iterations + moves, most - moves
            began = time.perf_counter()
            yield moves
            fitting = moves * CHUNK_SECONDS / max(time.perf_counter() - began, 1e-6)
            self._chunk = max(1, int(min(2 * self._chunk, fitting)))
            self.publish()

    def spend(self, moves: int) -> None:
        """Count work that is worth so many moves, or give back a chunk's unused ones."""
        self._count(moves)
        self._begin_span()

    def _begin_span(self) -> None:
        if self.trace:
            self.trace.begin_span(self.seconds, self.iterations)

    def _count(self, moves: int) -> None:
        self.iterations = min(self.iterations + moves, self._shared.options.iterations or 1 << 62)
        self._moves_done = self.iterations

    def rounds(self, moves: int = 0) -> Iterator[int]:
        """Counts from 0 until the run is over, for steps that are each worth so many moves."""
        for number in itertools.count():
            self.publish()
            if self.over:
                return
            self._begin_span()
            self._count(moves)
            yield number

    def is_due(self, *shares: float) -> bool:
        """True once for each of these shares of the budget, when it has been used."""
        passed = {share for share in shares if share <= self.progress} - self._passed
        self._passed |= passed
        return bool(passed)

    def publish(self) -> None:
        self._moves_done = self.iterations
        self.current = _score(self.state)
        self.offer(self.best, self.incumbent.solution)
        if self._watch:
            self._watch(self)

    def begin(self, solution: Ints) -> None:
        """Make a solution the current one, completing it if it is partial."""
        self.start = solution
        restore(self.state, Incumbent(solution=solution), self.incumbent, self.rng)
        self.publish()

    def solution(self) -> Ints:
        """The current one."""
        solution = self.incumbent.solution.copy()
        copy_out(self.state, solution)
        return solution

    def migrant(self) -> Ints | None:
        """A solution from the other threads, if the sharing has one to give."""
        if self._shared.options.sharing == "pool":
            score, solution = self._shared.trade(self._own, self.draws.random())
            return solution if solution is not self._own[1] and score.beats(self.current) else None
        return self.leader[1] if self.leader[0].beats(self.best) else None

    def catch_up(self) -> bool:
        """Go on from a visitor, if there is one. Says whether there was."""
        if (solution := self.migrant()) is not None:
            self.begin(solution)
        return solution is not None


def _score(holder: Incumbent | State) -> Score:
    """Without the dust that sums of changes gather, such as -1e-13 for nothing."""
    return Score(holder.violation, round(holder.objective, DIGITS) + 0.0)


def lone_search(problem: Problem[Any], iterations: int = 1000) -> Search:
    """One outside any run, at a first solution."""
    search = Search(
        problem, Shared(Options(iterations=iterations, threads=1), None, threading.Event()), 0
    )
    search.begin(problem.encode(()))
    return search
