"""The plot of a solve: its best and current score and the bound, over time."""

from PySide6.QtCore import QTimer

from planner.reports.chart import Axis, Chart, Series
from planner.ui.language import tr
from planner.ui.shell.history import History
from planner.ui.widgets.chart_view import ChartView

REDRAW_MILLISECONDS = 400


class ProgressPlot(ChartView):
    """It follows a history, and shows a hint while that is empty."""

    def __init__(self, history: History) -> None:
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
        lines = [
            self._line("current", tr("Current"), ink=1, width=1),
            self._line("best", tr("Best"), ink=0, width=2),
            self._line("bound", tr("Bound"), ink=2, width=1.4),
        ]
        self.show_chart(
            Chart(
                tr("Progress"),
                across=Axis(tr("Time (s)")),
                up=Axis(self._history.measure),
                series=[line for line in lines if line],
            )
        )

    def _line(self, field: str, name: str, ink: int, width: float) -> Series | None:
        times, values = self._history.series(field)
        if not times:
            return None
        return Series(times, values, ink, name, markers=len(times) == 1, width=width)
