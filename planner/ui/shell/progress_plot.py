"""The plot of a solve: its best and current score and the bound, over time."""

import pyqtgraph
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from planner.ui import theme
from planner.ui.language import tr
from planner.ui.shell.history import History
from planner.ui.widgets.basics import column
from planner.ui.widgets.plots import legend_above, still_plot, style_axes

REDRAW_MILLISECONDS = 400
_LINES = {
    "current": (tr("Current"), "faint", 1, Qt.PenStyle.DotLine),
    "best": (tr("Best"), "accent", 2, Qt.PenStyle.SolidLine),
    "bound": (tr("Bound"), "good", 1, Qt.PenStyle.DashLine),
}


class ProgressPlot(QWidget):
    def __init__(self, history: History) -> None:
        super().__init__()
        self._history = history
        self._measure = ""
        self._plot = still_plot(tr("Progress"))
        self._legend = legend_above(self._plot, len(_LINES))
        self.curves = {name: self._plot.plot(name=name, antialias=True) for name in _LINES}
        self.setLayout(column(self._plot))
        self._timer = QTimer(self, singleShot=True, interval=REDRAW_MILLISECONDS)
        self._timer.timeout.connect(self._draw)
        theme.notifier.changed.connect(self._restyle)
        self._restyle()

    def refresh(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _draw(self) -> None:
        if self._measure != self._history.measure:
            self._measure = self._history.measure
            self._restyle()
        best = self._history.series("best")[1]
        self._plot.setLimits(xMin=0, minYRange=abs(best[-1]) / 1000 if best else 0)
        for name, curve in self.curves.items():
            times, values = self._history.series(name)
            curve.setData(times, values, symbol="o" if len(times) == 1 else None)

    def _restyle(self) -> None:
        style_axes(self._plot, tr("Time (s)"), self._measure)
        ink = theme.colour("faint")
        for (name, (title, tone, width, style)), (_, caption) in zip(
            _LINES.items(), self._legend.items, strict=True
        ):
            pixels = width * self.devicePixelRatioF()
            self.curves[name].setPen(pyqtgraph.mkPen(theme.colour(tone), width=pixels, style=style))
            self.curves[name].setSymbolSize(6)
            self.curves[name].setSymbolBrush(theme.colour(tone))
            caption.setText(title, color=ink)
