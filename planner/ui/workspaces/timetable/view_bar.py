"""Choosing whose week the grid shows."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QPushButton, QWidget

from planner.problems.timetable.pages.views import VIEWS, Views
from planner.ui.language import tr
from planner.ui.widgets.basics import STRETCH, action, choose_data, row, tool


class ViewBar(QWidget):
    """Chooses classes, teachers or rooms, and then one of them or the whole school."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._views: Views | None = None
        self.views = QComboBox()
        self.names = QComboBox(maxVisibleItems=25, minimumContentsLength=12)
        self.views.setAccessibleName(tr("View"))
        self.names.setAccessibleName(tr("Whose week"))
        self.names.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.names.setMaximumWidth(260)
        self.names.setStyleSheet("combobox-popup: 0")
        for key, title in VIEWS.items():
            self.views.addItem(title, key)
        self.whole = QPushButton(tr("Whole school"))
        self.whole.setCheckable(True)
        self.steps = [
            action(self, tr("Previous"), lambda: self._step(-1), "Alt+Left", "chevron-left"),
            action(self, tr("Next"), lambda: self._step(1), "Alt+Right", "chevron-right"),
        ]
        self.setLayout(
            row(self.views, (self.names, 9), *map(tool, self.steps), self.whole, STRETCH, spacing=4)
        )
        self.views.activated.connect(self._choose_view)
        self.names.activated.connect(self._choose_name)
        self.whole.toggled.connect(self.changed)

    @property
    def view(self) -> str:
        return str(self.views.currentData())

    def shown_names(self) -> list[str]:
        if self._views is None or not self.names.count():
            return []
        return (
            self._views.names(self.view) if self.whole.isChecked() else [self.names.currentData()]
        )

    def set_school(self, views: Views) -> None:
        first = self._views is None or not self.names.count()
        self._views = views
        if first and not views.demands.known[self.view]:
            filled = next((key for key in VIEWS if views.demands.known[key]), self.view)
            choose_data(self.views, filled)
        self._list_names(self.names.currentData())

    def show_week(self, view: str, name: str) -> None:
        choose_data(self.views, view)
        self._list_names(name)
        self._choose_name()

    def _list_names(self, wanted: str | None) -> None:
        """The usual ones first, and then the years and groups."""
        assert self._views
        names = dict.fromkeys(
            [*self._views.names(self.view), *self._views.demands.known[self.view]]
        )
        self.names.clear()
        for name in names:
            self.names.addItem(name, name)
        choose_data(self.names, wanted)

    def _choose_view(self) -> None:
        if self._views:
            self._list_names(None)
            self.changed.emit()

    def _choose_name(self) -> None:
        if self.whole.isChecked():
            self.whole.setChecked(False)
        else:
            self.changed.emit()

    def _step(self, by: int) -> None:
        if self.names.count():
            self.names.setCurrentIndex((self.names.currentIndex() + by) % self.names.count())
            self._choose_name()
