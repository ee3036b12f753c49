"""Plots in the window's theme. Importing this takes most of a second, for pyqtgraph."""

from collections.abc import Sequence

import pyqtgraph
from PySide6.QtCore import Qt

from planner.files.words import figure
from planner.ui import theme


class _Axis(pyqtgraph.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [figure(value) for value in values]


def still_plot(name: str) -> pyqtgraph.PlotWidget:
    """One that cannot be panned or zoomed."""
    plot = pyqtgraph.PlotWidget(enableMenu=False, axisItems={"left": _Axis("left")})
    plot.setAccessibleName(name)
    plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.getPlotItem().layout.setContentsMargins(1, 9, 6, 1)  # Room for the last tick labels.
    return plot


def style_axes(plot: pyqtgraph.PlotWidget, across: str, up: str) -> None:
    plot.setBackground(theme.colour("base"))
    ink = theme.colour("faint")
    for side, text in (("bottom", across), ("left", up)):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setPen(theme.colour("line"))
        axis.setTextPen(ink)
        axis.setLabel(text, color=ink.name())
