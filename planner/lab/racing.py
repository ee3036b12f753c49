"""A few methods at once on one problem, with all that they reported kept for a replay."""

import threading
from bisect import bisect_right
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.files.effort import CancelledError
from planner.lab.executors import warm_all
from planner.lab.experiment import Job
from planner.operations.solving import Solve
from planner.problems.registry import kind_named
from planner.reports.chart import Axis, Chart, Series
from planner.reports.sketch import Sketch

if TYPE_CHECKING:
    from planner.search.core.run import Progress

FEWEST, MOST = 2, 4


class Race:
    def __init__(self, jobs: Sequence[Job]) -> None:
        self.jobs, self.project = jobs, jobs[0].entry.project
        self.kind = kind_named(self.project.kind)
        self.lanes: list[list[Progress[Any]]] = [[] for _ in jobs]

    @property
    def seconds(self) -> float:
        return max((lane[-1].seconds for lane in self.lanes if lane), default=0)

    @property
    def spent(self) -> float:
        return min(lane[-1].spent if lane else 0 for lane in self.lanes)

    def run(self, stop: threading.Event) -> None:
        def one(job: Job, lane: "list[Progress[Any]]") -> None:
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
            list(pool.map(one, self.jobs, self.lanes))

    def at(self, seconds: float) -> "list[Progress[Any] | None]":
        places = (bisect_right(lane, seconds, key=lambda each: each.seconds) for lane in self.lanes)
        return [
            lane[max(0, k - 1)] if lane else None
            for lane, k in zip(self.lanes, places, strict=True)
        ]

    def sketch(self, progress: "Progress[Any]") -> Sketch:
        return self.kind.sketch(replace(self.project, plan=progress.plan()))

    def chart(self, cursor: float | None) -> Chart:
        """The objective, or what is broken until some method has a legal plan."""
        legal, series, shown = (
            any(lane and lane[-1].best.legal for lane in self.lanes),
            [],
            list[float](),
        )
        for ink, (job, lane) in enumerate(zip(self.jobs, self.lanes, strict=True)):
            points = [
                (p.seconds, self.kind.plotted(self.project.data, p.best[1]) if legal else p.best[0])
                for p in lane[:: 1 + len(lane) // 300] + lane[-1:]
                if p.best.legal or not legal
            ]
            shown += [value for _, value in points[len(points) // 8 :]]
            x, y = np.reshape(points, (-1, 2)).T
            series.append(
                Series(
                    x,
                    y,
                    ink,
                    str(job.configuration),
                    steps=True,
                    markers=len(points) < 3,
                )
            )
        if not shown:
            return Chart("")
        margin = (max(shown) - min(shown)) / 20 or abs(shown[0]) / 1000 or 1
        limits = min(shown) - margin, max(shown) + margin
        if cursor is not None:
            series.append(Series((cursor, cursor), limits, width=1))
        label = self.kind.objective_label(self.project.data) if legal else self.kind.violation_label
        return Chart(
            f"Race on {self.jobs[0].entry.name}",
            Axis("Seconds"),
            Axis(label, limits=limits),
            series,
        )
