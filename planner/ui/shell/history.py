"""The course of a solve, as the progress plot shows it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from planner.search.core.run import Progress

MAX_POINTS = 300


class Point(NamedTuple):
    seconds: float
    best: float
    current: float
    bound: float | None


class History:
    """It follows the broken musts until there is a legal plan, and from then on the objective."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self.legal = False
        self._labels = "", ""
        self._plotted: Callable[[float], float] = float

    @property
    def measure(self) -> str:
        return self._labels[self.legal]

    def clear(
        self, violation_label: str, objective_label: str, plotted: Callable[[float], float]
    ) -> None:
        self.points = []
        self.legal = False
        self._plotted = plotted
        self._labels = violation_label, objective_label

    def add(self, progress: "Progress[Any]") -> None:
        best = progress.best
        current = progress.current
        if best.legal and not self.legal:
            self.points = []
            self.legal = True
        if self.legal:
            bound = None if progress.bound is None else self._plotted(progress.bound)
            point = Point(
                progress.seconds,
                self._plotted(best.objective),
                self._plotted(current.objective),
                bound,
            )
        else:
            point = Point(progress.seconds, best.violation, current.violation, None)
        # The last point follows the run until it is far enough on to stay.
        if (
            len(self.points) > 2
            and point.seconds - self.points[-2].seconds < point.seconds / MAX_POINTS
        ):
            self.points.pop()
        self.points.append(point)

    def series(self, name: str) -> tuple[list[float], list[float]]:
        known = [point for point in self.points if getattr(point, name) is not None]
        return [point.seconds for point in known], [getattr(point, name) for point in known]
