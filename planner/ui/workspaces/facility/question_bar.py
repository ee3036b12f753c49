"""The question in plain words, with the numbers that it needs."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QSpinBox, QWidget

from planner.files.edits import with_data
from planner.problems.facility.model import QUESTIONS, RegionProject
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.widgets.basics import STRETCH, label, row


class _Amount(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 12).replace(self.locale().groupSeparator(), "")


class QuestionBar(QWidget):
    """The settings that are changed most: the question, the number of sites and the reach."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.question = QComboBox()
        self.question.addItems(list(QUESTIONS.values()))
        self.p = QSpinBox(maximum=10_000)
        self.p.setSpecialValueText("any")
        self.reach = _Amount(maximum=1e13, decimals=6)
        self.reach.setSpecialValueText("none")
        self.reach.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 13))
        self.instance = QSpinBox(minimum=1, prefix=tr("Problem "))
        for box in (self.p, self.reach, self.instance):
            box.setKeyboardTracking(False)
        names = {
            self.question: tr("Question"),
            self.p: tr("Sites to open"),
            self.reach: tr("Reach"),
        }
        for field, name in (names | {self.instance: tr("Problem in the file")}).items():
            field.setAccessibleName(name)
        self._reach_label = label(tr("Reach"))
        fields = self.question, label(tr("Sites")), self.p, self._reach_label, self.reach
        self.setLayout(row(*fields, self.instance, STRETCH))
        self._refresh()
        self.question.activated.connect(self._ask)
        self.p.valueChanged.connect(lambda p: self._set(tr("Sites to open"), p=p or None))
        self.reach.valueChanged.connect(lambda reach: self._set(tr("Reach"), radius=reach or None))
        self.instance.valueChanged.connect(self._choose_instance)
        document.changed.connect(self._refresh)

    def show_unit(self, unit: str) -> None:
        self._reach_label.setText(tr("Reach in{unit}", unit=unit) if unit else tr("Reach"))

    def _refresh(self) -> None:
        data = self._document.project.data
        settings = data.settings
        fields = (self.p, self.reach, self.instance)
        for field in fields:
            field.blockSignals(True)
        self.question.setCurrentText(QUESTIONS.get(settings.objective, ""))
        self.p.setValue(settings.p or 0)
        self.p.setEnabled(settings.objective != "fewest")
        self.reach.setValue(settings.radius or 0)
        self.instance.setHidden(not data.source)
        for source in data.source:
            self.instance.setMaximum(int(float(source.text.split(None, 1)[0])))
            self.instance.setValue(source.chosen)
        for field in fields:
            field.blockSignals(False)

    def _ask(self, index: int) -> None:
        question = list(QUESTIONS)[index]
        settings = self._document.project.data.settings
        if question == settings.objective:
            return
        self._set(
            tr("Change the question"),
            objective=question,
            p=None if question == "cost" else settings.p or 3,
        )
        if question in ("coverage", "fewest") and settings.radius is None:
            self.reach.setFocus()
            self.reach.selectAll()

    def _set(self, what: str, **values: Any) -> None:
        def change(project: RegionProject) -> RegionProject:
            before = project.data.settings
            after = replace(before, **values)
            alike = (before.objective == "weber") == (after.objective == "weber")
            return replace(with_data(project, settings=after), plan=project.plan if alike else ())

        self._document.edit(what, change)

    def _choose_instance(self, number: int) -> None:
        kind = self._document.kind
        self._document.edit(
            tr("Choose a problem"), lambda project: kind.instance(project, str(number))
        )
