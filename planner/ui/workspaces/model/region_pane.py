"""The feasible region of two variables, with a slider for a Lagrange multiplier."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QSlider, QWidget

from planner.problems.model.model import title_of
from planner.problems.model.region import Region
from planner.reports.chart import Chart
from planner.ui.language import tr
from planner.ui.widgets.basics import column, label, row
from planner.ui.widgets.chart_view import ChartView
from planner.ui.widgets.message import Message

STEPS = 100


class RegionPane(QWidget):
    """The constraint that is chosen to be relaxed stays chosen when the model changes."""

    def __init__(self) -> None:
        super().__init__()
        self._region: Region | None = None
        self.view = ChartView(tr("A model of two variables is drawn here."), titled=False)
        self.relaxed = QComboBox()
        self.message = Message(lines=2)
        self.multiplier = QSlider(Qt.Orientation.Horizontal)
        self.multiplier.setMaximum(STEPS)
        self.relaxed.setAccessibleName(tr("Constraint to relax"))
        self.relaxed.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.multiplier.setAccessibleName(tr("Lagrange multiplier"))
        tools = row(label(tr("Relax")), self.relaxed, label(tr("Multiplier")), (self.multiplier, 1))
        self.setLayout(column(tools, (self.view, 1), self.message, margin=6, spacing=4))
        self.relaxed.activated.connect(self._draw)
        self.multiplier.valueChanged.connect(self._draw)

    def show_region(self, region: Region | None) -> None:
        self._region = region
        chosen = self.relaxed.currentData()
        self.relaxed.clear()
        self.relaxed.addItem(tr("Nothing"))
        for index, constraint in enumerate(region.data.constraints if region else ()):
            self.relaxed.addItem(title_of(constraint, index), constraint.name or index)
        self.relaxed.setCurrentIndex(max(0, self.relaxed.findData(chosen)))
        self._draw()

    def _draw(self) -> None:
        if region := self._region:
            index = self.relaxed.currentIndex() - 1
            self.multiplier.setEnabled(index >= 0)
            if index < 0:
                chart = region.chart()
            else:
                share = self.multiplier.value() / STEPS
                chart = region.chart(index, share * region.max_multiplier(index))
            self.view.show_chart(chart)
            self.message.say(chart.lead)
        else:
            self.view.show_chart(Chart(""))
            self.message.say("")
