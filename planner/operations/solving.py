"""Solving a project: compile, search, and have the check judge the result."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from planner.files.effort import CancelledError, Effort
from planner.files.errors import InputError
from planner.files.memo import last_results
from planner.files.project import AnyProject
from planner.files.tables import with_values
from planner.operations.result import Result
from planner.operations.warming import warm
from planner.problems.kind import AnyKind
from planner.problems.registry import kind_named
from planner.search.core.deadline import Deadline, current_deadline
from planner.search.core.options import Options
from planner.search.core.score import FINEST

if TYPE_CHECKING:
    from planner.search.core.problem import Problem
    from planner.search.core.run import Progress
    from planner.search.core.search import Search

PREPARING_SHARE = 0.25
"""Preparation that can be done without, such as a first relaxation, gets this share of the time."""
POLL_SECONDS = 0.05
LONG_WAIT_SECONDS = 2.0
"""Kernels load from the cache sooner than this, so a longer wait means that they are compiled."""


class Solve:
    """One solve of a project. Making it costs nothing, and `search` does the work.

    Setting `stop`, from any thread, ends the search with the best plan so far.
    """

    def __init__(
        self, project: AnyProject, options: Options, stop: threading.Event | None = None
    ) -> None:
        self.project = project
        self.options = options
        self.stop = stop or threading.Event()
        self.kind = kind_named(project.kind)

    def search(
        self,
        start: Sequence[Any] = (),
        report: "Callable[[Progress[Any]], None]" = lambda progress: None,
        compiling: Callable[[], None] = lambda: None,
        watch: "Callable[[Search], None] | None" = None,
    ) -> "Progress[Any]":
        """Search from the plan `start`, or afresh. Raises CancelledError if stopped too soon.

        `report` is called often during the search, and `compiling` once if there is a long wait.
        """
        options = self.options
        self.kind.require_good_data(self.project)
        method = self.kind.method(options.method)
        parameters = with_values(method.parameters(), options.params, "parameter")
        seconds = options.seconds if options.iterations is None else math.inf

        kernels = warm(self.kind, method.name)
        with (
            Effort(self.stop).watching(),
            Deadline(self.stop, PREPARING_SHARE * seconds).applying(),
        ):
            problem = _problem(self.kind, self.project.data)
            if method.needs_components:
                _ = problem.encoding  # It is worked out now, and not on the run's time.
        self._wait_for(kernels, compiling)
        if method.objection and (why := method.objection(problem)):
            raise InputError(why)

        from planner.search.core.run import run

        def tell(progress: "Progress[Any]") -> None:
            report(_credible(problem, progress))

        with Deadline(self.stop, seconds).applying():
            progress = run(problem, method, parameters, options, start, self.stop, tell, watch)
        tell(progress)
        return _credible(problem, progress)

    def judged(self, progress: "Progress[Any]") -> Result:
        """The independent check's word on what the search has found."""
        solved = replace(self.project, plan=progress.plan())
        verdict = self.kind.review(solved)
        bound = progress.bound
        return Result(
            solved,
            verdict,
            self.options.method,
            _disproved=bool(progress.disproved),
            _unbounded=bool(progress.unbounded),
            _bound=round(float(bound), 9) if verdict.whole and bound is not None else None,
            seconds=progress.seconds,
            first_feasible_seconds=progress.first_legal_seconds if verdict.score.legal else None,
            iterations=progress.iterations,
        )

    def _wait_for(self, kernels: Future[None], compiling: Callable[[], None]) -> None:
        polls = 0
        while not wait([kernels], POLL_SECONDS).done:
            if self.stop.is_set():
                raise CancelledError
            polls += 1
            if polls == round(LONG_WAIT_SECONDS / POLL_SECONDS):
                compiling()
        kernels.result()


@last_results
def _prepared(kind: AnyKind, data: Any) -> tuple["Problem[Any]", Deadline]:
    return kind.problem(data), current_deadline()


def _problem(kind: AnyKind, data: Any) -> "Problem[Any]":
    """Runs on the same data share one, unless an earlier run's clock cut its preparation short."""
    problem, deadline = _prepared(kind, data)
    was_cut_short = deadline.was_met and deadline is not current_deadline()
    return kind.problem(data) if was_cut_short else problem


def _credible(problem: "Problem[Any]", progress: "Progress[Any]") -> "Progress[Any]":
    """Without its bound, if the costs are too small for scores to tell plans apart."""
    too_fine = any(
        0 < abs(cost) < FINEST for cost in (problem.typical_delta, progress.best.objective)
    )
    return replace(progress, bound=None) if too_fine else progress
