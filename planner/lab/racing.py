"""A few methods at once on one problem, with all that they reported kept for a replay."""

import threading
from bisect import bisect_right
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from planner.files.effort import CancelledError
from planner.lab.executors import warm_all
from planner.lab.experiment import RunJob
from planner.operations.solving import Solve
from planner.problems.registry import kind_named
from planner.reports.chart import Axis, Chart, Series
from planner.reports.sketch import Sketch

if TYPE_CHECKING:
    from planner.search.core.run import Progress

MIN_RACERS = 2
MAX_RACERS = 4
MAX_POINTS = 300
"""Of one method's curve. More would make a long race slow to draw."""


class Race:
    """Jobs on one problem, each with a lane: its reports so far, in the order of time.

    Lanes only grow, so the window may read them while the race runs.
    """

    def __init__(self, jobs: Sequence[RunJob]) -> None:
        self.jobs = jobs
        self.project = jobs[0].entry.project
        self.kind = kind_named(self.project.kind)
        self.lanes: list[list[Progress[Any]]] = [[] for _ in jobs]

    @property
    def seconds(self) -> float:
        return max((lane[-1].seconds for lane in self.lanes if lane), default=0)

    @property
    def progress(self) -> float:
        """The share of its budget that the slowest has used."""
        return min(lane[-1].spent if lane else 0 for lane in self.lanes)

    def run(self, stop: threading.Event) -> None:
        def run_lane(job: RunJob, lane: "list[Progress[Any]]") -> None:
            def report(progress: "Progress[Any]") -> None:
                same = lane and lane[-1].best == progress.best  # Then the two share one plan.
                lane.append(replace(progress, plan=lane[-1].plan) if same else progress)

            try:
                Solve(self.project, job.options, stop).search(report=report)
            except CancelledError:
                pass
            except BaseException:
                stop.set()
                raise

        warm_all(self.jobs, stop)
        with ThreadPoolExecutor(len(self.jobs), "planner-task") as pool:
            list(pool.map(run_lane, self.jobs, self.lanes))

    def at(self, seconds: float) -> "list[Progress[Any] | None]":
        """Each lane's last report by then, or else its first."""
        places = (bisect_right(lane, seconds, key=lambda each: each.seconds) for lane in self.lanes)
        return [
            lane[max(0, k - 1)] if lane else None
            for lane, k in zip(self.lanes, places, strict=True)
        ]

    def sketch(self, progress: "Progress[Any]") -> Sketch:
        return self.kind.sketch(replace(self.project, plan=progress.plan()))

    def chart(self, cursor: float | None) -> Chart:
        """The objective, or the violation until some method has a feasible solution."""
        feasible = any(lane and lane[-1].best.legal for lane in self.lanes)
        series = []
        shown: list[float] = []
        for ink, (job, lane) in enumerate(zip(self.jobs, self.lanes, strict=True)):
            reports = lane[:: 1 + len(lane) // MAX_POINTS] + lane[-1:]
            if feasible:
                reports = [each for each in reports if each.best.legal]
                y = [self.kind.plotted(self.project.data, each.best.objective) for each in reports]
            else:
                y = [each.best.violation for each in reports]
            x = [each.seconds for each in reports]
            shown += y[len(y) // 8 :]  # The first values are poor, and would flatten the rest.
            series.append(Series(x, y, ink, str(job.configuration), steps=True, markers=len(x) < 3))
        if not shown:
            return Chart("")
        margin = (max(shown) - min(shown)) / 20 or abs(shown[0]) / 1000 or 1
        limits = min(shown) - margin, max(shown) + margin
        if cursor is not None:
            series.append(Series((cursor, cursor), limits, width=1))
        label = (
            self.kind.objective_label(self.project.data) if feasible else self.kind.violation_label
        )
        return Chart(
            f"Race on {self.jobs[0].entry.name}",
            Axis("Seconds"),
            Axis(label, limits=limits),
            series,
        )
