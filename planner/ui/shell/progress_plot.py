"""The plot of a solve: its best and current score and the bound, over time."""

from PySide6.QtCore import QTimer

from planner.reports.chart import Axis, Chart, Series
from planner.ui.language import tr
from planner.ui.shell.history import ProgressHistory
from planner.ui.widgets.chart_view import ChartView

REDRAW_MILLISECONDS = 400


class ProgressPlot(ChartView):
    """The chart of a history, which shows a hint while that is empty."""

    def __init__(self, history: ProgressHistory) -> None:
        super().__init__(tr("Press Solve to see the search progress here."), titled=False)
        self._history = history
        self._timer = QTimer(self, singleShot=True, interval=REDRAW_MILLISECONDS)
        self._timer.timeout.connect(self.draw)

    def refresh(self) -> None:
        """Draw soon. A search reports far more often than is worth drawing."""
        if self.chart.empty:
            self.draw()
        elif not self._timer.isActive():
            self._timer.start()

    def draw(self) -> None:
        points = self._history.points
        currents = [(point.seconds, point.current) for point in points]
        bests = [(point.seconds, point.best) for point in points]
        bounds = [(point.seconds, point.bound) for point in points if point.bound is not None]
        lines = [
            _line(currents, tr("Current"), ink=1, width=1),
            _line(bests, tr("Best"), ink=0, width=2),
            _line(bounds, tr("Bound"), ink=2, width=1.4),
        ]
        self.show_chart(
            Chart(
                tr("Progress"),
                across=Axis(tr("Time (s)")),
                up=Axis(self._history.measure),
                series=[line for line in lines if line],
            )
        )


def _line(points: list[tuple[float, float]], name: str, ink: int, width: float) -> Series | None:
    if not points:
        return None
    times, values = map(list, zip(*points, strict=True))
    return Series(times, values, ink, name, markers=len(points) == 1, width=width)
