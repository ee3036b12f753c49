"""One thread's part in a run: all that a method works with."""

import itertools
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from planner.search.compiled import Ints
from planner.search.compiled.rng import seeded
from planner.search.core.alias import alias
from planner.search.core.budget import NO_LIMIT, Budget
from planner.search.core.gains import NO_LOG, Trace
from planner.search.core.incumbent import Incumbent, copy_out, restore
from planner.search.core.options import Options
from planner.search.core.problem import Problem
from planner.search.core.score import NO_SCORE, Score, rounded_score
from planner.search.core.shared import ScoredSolution, Shared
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

TENTHS = tuple(tenth / 10 for tenth in range(1, 10))
"""The shares of the budget at which most methods look to the other threads."""


class Search(Generic[OwnProblem, OwnState]):
    """One thread's state, random generators, incumbent and share of the budget.

    A method runs a kernel for each of `chunks()`, or takes a step in Python for each of `rounds()`.
    Between those, the search publishes its incumbent and checks the budget and Stop. Only its own
    thread may change it.

    A kind's own method annotates it with its problem and state: `Search[MyProblem, MyState]`.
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
        # Python's types cannot say that OwnState is what OwnProblem's `new_state` returns.
        self.state: OwnState = problem.new_state()  # type: ignore[assignment]
        self.rng = seeded(shared.options.seed, index)
        """The random generator for kernels."""
        self.draws = np.random.default_rng(self.rng.bits)
        """The random generator for a method's outer loop, in Python."""
        self.trace = Trace(self.state) if watch else None
        self.incumbent = Incumbent(
            solution=problem.encode(()), log=self.trace.log if self.trace else NO_LOG
        )
        self.start = self.incumbent.solution
        """What `begin` was last given."""
        self.current = NO_SCORE
        """The state's score when the search last published."""
        self.metrics: dict[str, float] = {}
        """The method's own figures as they stand, such as its temperature. Compare plots them."""
        self.common = shared.common
        """Whatever one thread of a method works out for its siblings."""
        self._shared = shared
        self._budget = Budget(shared)
        self._watch = watch
        self._own_best = shared.best
        """Kept up only where the threads do not share the best solution."""

    # The budget

    @property
    def seconds(self) -> float:
        """Since the run began."""
        return self._shared.seconds

    @property
    def timed(self) -> bool:
        """If not, the budget is in iterations, and the clock must have no say in the result."""
        return self._budget.timed

    @property
    def iterations(self) -> int:
        """The moves counted against the budget, with those of the chunk that is under way."""
        return self._budget.iterations

    @iterations.setter
    def iterations(self, moves: int) -> None:
        self._budget.iterations = moves

    @property
    def progress(self) -> float:
        """The share of the budget used, from 0 to 1."""
        return self._budget.progress

    @property
    def seconds_left(self) -> float:
        """Infinite under an iteration budget."""
        return self._budget.seconds_left

    @property
    def iterations_left(self) -> float:
        """Infinite under a time budget."""
        return self._budget.iterations_left

    @property
    def over(self) -> bool:
        """Whether the budget is used, the bound is reached, or the run was stopped."""
        return self.progress >= 1 or self._shared.finished or self._shared.stop.is_set()

    def chunks(self, most: int = NO_LIMIT) -> Iterator[int]:
        """How many moves to try next, until the run is over or `most` have been given.

        They are in `iterations` at once, before they are tried, and `spend` can give some back.
        A method may leave the loop and come back.
        """
        self.publish()
        while most and not self.over:
            self._begin_span()
            before = self.iterations
            moves = self._budget.grant_chunk(most)
            most -= moves
            began = time.perf_counter()
            yield moves
            # A chunk that ended early must not seem quick, or chunks would double without end.
            if (made := min(moves, self.iterations - before)) > 0:
                self._budget.fit_chunk(made, time.perf_counter() - began)
            self.publish()

    def rounds(self, moves: int = 0) -> Iterator[int]:
        """Counts from 0 until the run is over, for steps that are each worth so many moves."""
        for number in itertools.count():
            self.publish()
            if self.over:
                return
            self._begin_span()
            self._budget.spend(moves)
            yield number

    def spend(self, moves: int) -> None:
        """Count work that is worth so many moves. A negative number gives back unused ones."""
        self._budget.spend(moves)
        self._begin_span()

    def is_due(self, *shares: float) -> bool:
        """True once for each of these shares of the budget, when it has been used."""
        return self._budget.is_due(*shares)

    def _begin_span(self) -> None:
        if self.trace:
            self.trace.begin_span(self.seconds, self.iterations)

    # This thread's solutions

    @property
    def best(self) -> Score:
        """The incumbent's score."""
        return rounded_score(self.incumbent.violation, self.incumbent.objective)

    def begin(self, solution: Ints) -> None:
        """Make a solution the current one, completing it if it is partial."""
        self.start = solution
        restore(self.state, Incumbent(solution=solution), self.incumbent, self.rng)
        self.publish()

    def solution(self) -> Ints:
        """A copy of the current one."""
        solution = self.incumbent.solution.copy()
        copy_out(self.state, solution)
        return solution

    def publish(self) -> None:
        """Show the work so far to the other threads, and to whoever watches."""
        self._budget.settle()
        self.current = rounded_score(self.state.violation, self.state.objective)
        self.offer(self.best, self.incumbent.solution)
        if self._watch:
            self._watch(self)

    def offer(self, score: Score, solution: Ints) -> None:
        """Hand in a solution that was scored by other means than the state."""
        if self.trace:
            seconds = self.seconds
            self.trace.collect(seconds, self.iterations)
            self.trace.add(seconds, self.iterations, score)
        if self._shared.options.sharing != "best" and score.beats(self._own_best.score):
            self._own_best = ScoredSolution(score, solution.copy())
        self._shared.offer(score, solution)

    def prove(self, bound: float) -> None:
        """Hand in a lower bound. The run ends when the best solution meets it.

        Infinity says that no plan is legal, and its negative that there is no best one.
        """
        self._shared.prove(bound)

    # The other threads

    @property
    def sibling_is_legal(self) -> bool:
        """Whether any thread has found a legal solution."""
        return self._shared.best.score.legal

    @property
    def leader(self) -> ScoredSolution:
        """The best solution of all threads, or of this one if they do not share the best."""
        return self._shared.best if self._shared.options.sharing == "best" else self._own_best

    @property
    def best_of_all(self) -> ScoredSolution:
        """Whatever the sharing. It is for reports and proofs, and must not steer a heuristic."""
        return self._shared.best

    def migrant(self) -> Ints | None:
        """A solution from the other threads, if the sharing has a better one to give."""
        if self._shared.options.sharing == "pool":
            drawn = self._shared.trade(self._own_best, self.draws.random())
            is_foreign = drawn.solution is not self._own_best.solution
            return drawn.solution if is_foreign and drawn.score.beats(self.current) else None
        leader = self.leader
        return leader.solution if leader.score.beats(self.best) else None

    def catch_up(self) -> bool:
        """Go on from a migrant, if there is one. Says whether there was."""
        solution = self.migrant()
        if solution is not None:
            self.begin(solution)
        return solution is not None

    def catch_up_if_due(self, shares: Iterable[float] = TENTHS) -> bool:
        """`catch_up`, once at each of these shares of the budget."""
        return self.is_due(*shares) and self.catch_up()

    # The names that plug-ins of the first release use

    record = alias("incumbent")
    gauges = alias("metrics")
    spent = alias("progress")
    visitor = migrant


def lone_search(problem: Problem[Any], iterations: int = 1000) -> Search:
    """A search outside any run, at a first solution. It serves to reach kernels, and for tests."""
    shared = Shared(Options(iterations=iterations, threads=1), None, threading.Event())
    search = Search(problem, shared, 0)
    search.begin(problem.encode(()))
    return search
