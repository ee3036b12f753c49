"""The plot of a solve: its best and current score and the bound, over time."""

from typing import TYPE_CHECKING, Any

import pyqtgraph
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from planner.problems.kind import Kind
from planner.ui import theme
from planner.ui.widgets.basics import column

if TYPE_CHECKING:
    from planner.search.run import Progress

REDRAW_MILLISECONDS = 250
MOST_POINTS = 600
_LINES = {
    "Current": ("faint", 1, Qt.PenStyle.DotLine),
    "Best": ("accent", 2, Qt.PenStyle.SolidLine),
    "Bound": ("good", 1, Qt.PenStyle.DashLine),
}


class ProgressPlot(QWidget):
    """It shows the broken musts until there is a legal plan, and from then on the objective."""

    def __init__(self, kind: Kind[Any, Any]) -> None:
        super().__init__()
        self._kind = kind
        self._points: list[tuple[float, dict[str, float | None]]] = []
        self._legal = False
        self._plot = pyqtgraph.PlotWidget(enableMenu=False)
        self._plot.setAccessibleName("Progress")
        self._plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._legend = self._plot.addLegend(offset=(-4, 1), colCount=len(_LINES))
        self.curves = {name: self._plot.plot(name=name, antialias=True) for name in _LINES}
        self.setLayout(column(self._plot))
        self._timer = QTimer(self, singleShot=True, interval=REDRAW_MILLISECONDS)
        self._timer.timeout.connect(self._draw)
        theme.notifier.changed.connect(self._restyle)
        self._restyle()

    def clear(self) -> None:
        self._points, self._legal = [], False
        self._restyle()
        self._draw()

    def add(self, progress: "Progress[Any]") -> None:
        if progress.best.legal and not self._legal:
            self._points, self._legal = [], True
            self._restyle()
        measure = 1 if self._legal else 0
        values = {"Best": progress.best[measure], "Current": progress.current[measure]}
        self._points.append(
            (progress.seconds, {**values, "Bound": progress.bound if self._legal else None})
        )
        if len(self._points) > MOST_POINTS:
            del self._points[1:-1:2]
        if not self._timer.isActive():
            self._timer.start()

    def _draw(self) -> None:
        for name, curve in self.curves.items():
            points = [
                (time, values[name]) for time, values in self._points if values[name] is not None
            ]
            curve.setData([time for time, _ in points], [value for _, value in points])
            curve.setSymbol("o" if len(points) == 1 else None)

    def _restyle(self) -> None:
        self._plot.setBackground(theme.colour("base"))
        ink = theme.colour("faint")
        measure = self._kind.objective_label if self._legal else self._kind.violation_label
        for side, text in (("bottom", "Time (s)"), ("left", measure)):
            axis = self._plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme.colour("line"))
            axis.setTextPen(ink)
            axis.setLabel(text, color=ink.name())
        for (name, (tone, width, style)), (_, caption) in zip(
            _LINES.items(), self._legend.items, strict=True
        ):
            self.curves[name].setPen(pyqtgraph.mkPen(theme.colour(tone), width=width, style=style))
            self.curves[name].setSymbolSize(6)
            self.curves[name].setSymbolBrush(theme.colour(tone))
            caption.setText(name, color=ink)
