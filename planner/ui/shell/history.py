"""The course of a solve, as the progress plot shows it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from planner.search.core.run import Progress

MAX_POINTS = 300
"""Points nearer than the elapsed time over this are merged, so that a long solve draws quickly."""


class ProgressPoint(NamedTuple):
    """The incumbent's and the current score at one moment, and the lower bound if there is one."""

    seconds: float
    best: float
    current: float
    bound: float | None


class ProgressHistory:
    """The points of one solve: its violation until a plan is legal, and then its objective."""

    def __init__(self) -> None:
        self.points: list[ProgressPoint] = []
        self.legal = False
        self._violation_label = ""
        self._objective_label = ""
        self._plotted: Callable[[float], float] = float

    @property
    def measure(self) -> str:
        """What the points are of."""
        return self._objective_label if self.legal else self._violation_label

    def clear(
        self, violation_label: str, objective_label: str, plotted: Callable[[float], float]
    ) -> None:
        self.points = []
        self.legal = False
        self._plotted = plotted
        self._violation_label = violation_label
        self._objective_label = objective_label

    def add(self, progress: "Progress[Any]") -> None:
        best = progress.best
        current = progress.current
        if best.legal and not self.legal:
            self.points = []
            self.legal = True
        if self.legal:
            bound = None if progress.bound is None else self._plotted(progress.bound)
            point = ProgressPoint(
                progress.seconds,
                self._plotted(best.objective),
                self._plotted(current.objective),
                bound,
            )
        else:
            point = ProgressPoint(progress.seconds, best.violation, current.violation, None)
        # The last point follows the run until it is far enough on to stay.
        if (
            len(self.points) > 2
            and point.seconds - self.points[-2].seconds < point.seconds / MAX_POINTS
        ):
            self.points.pop()
        self.points.append(point)
