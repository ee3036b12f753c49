"""The question in plain words, with the settings that it needs."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSpinBox, QWidget

from planner.files.edits import with_data
from planner.problems.graph.kinds import GRAPH_KINDS, question_of
from planner.problems.graph.model import MAX_CHANNELS, MAX_NODES
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.widgets.basics import holder, label, row

_CHOICES = {
    "unjoined": {
        "auto": tr("Along edges, if there are any"),
        "barred": tr("Only along edges"),
        "straight": tr("Straight where there is no edge"),
        "by-path": tr("By the shortest ways"),
    },
    "objective": {
        "colours": tr("Fewest colours"),
        "span": tr("Least span"),
        "interference": tr("Least interference"),
    },
    "fixed": {
        "none": tr("Both layers free"),
        "top": tr("Top layer fixed"),
        "bottom": tr("Bottom layer fixed"),
    },
}


class QuestionBar(QWidget):
    """The choice of question, and a field for each setting. Only those that it uses are shown."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.question = QComboBox()
        self.question.setAccessibleName(tr("Question"))
        self.question.addItems([tr(kind.title) for kind in GRAPH_KINDS])
        self.fields: dict[str, QWidget] = {}
        self._holders: dict[str, QWidget] = {}
        for key, words in _CHOICES.items():
            self._add_choice(key, words)
        self._add_number("degree", tr("Edges at a node, at most"), 0, MAX_NODES)
        self._add_number("channels", tr("Channels"), 1, MAX_CHANNELS)
        self._add_node("from_", tr("From"), tr("first node"))
        self._add_node("to", tr("To"), tr("last node"))
        self._add_flag("capacities", tr("Use capacities"))
        self._add_flag("directed", tr("Directed"))
        self.setLayout(row(self.question, *self._holders.values(), spacing=10))
        self._refresh()
        self.question.activated.connect(self._ask)
        document.changed.connect(self._refresh)

    def _add(self, key: str, field: QWidget, title: str, labelled: bool = False) -> None:
        field.setAccessibleName(title)
        self.fields[key] = field
        self._holders[key] = holder(row(label(title), field)) if labelled else field

    def _add_choice(self, key: str, words: dict[str, str]) -> None:
        box = QComboBox()
        for value, text in words.items():
            box.addItem(text, value)
        box.activated.connect(lambda index: self._set(key, box.itemData(index)))
        columns = self._document.kind.schema.settings.columns
        self._add(key, box, next(column.title for column in columns if column.key == key))

    def _add_number(self, key: str, title: str, minimum: int, maximum: int) -> None:
        box = QSpinBox(minimum=minimum, maximum=maximum)
        box.setSpecialValueText("" if minimum else tr("any"))
        box.setKeyboardTracking(False)
        box.valueChanged.connect(lambda value: self._set(key, value or None))
        self._add(key, box, title, labelled=True)

    def _add_node(self, key: str, title: str, blank: str) -> None:
        line = QLineEdit(placeholderText=blank)
        line.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 16))
        line.editingFinished.connect(lambda: self._set(key, line.text().strip()))
        self._add(key, line, title, labelled=True)

    def _add_flag(self, key: str, title: str) -> None:
        box = QCheckBox(title)
        box.toggled.connect(partial(self._set, key))
        self._add(key, box, title)

    def _refresh(self) -> None:
        kind = question_of(self._document.project)
        data = self._document.project.data
        self.question.setCurrentIndex(GRAPH_KINDS.index(kind))
        self.question.setToolTip(tr(kind.about))
        for key, field in self.fields.items():
            value = getattr(data.settings, key)
            self._holders[key].setHidden(key not in kind.used(data))
            field.blockSignals(True)
            if isinstance(field, QComboBox):
                field.setCurrentIndex(field.findData(value))
            elif isinstance(field, QSpinBox):
                field.setValue(value or 0)
            elif isinstance(field, QCheckBox):
                field.setChecked(value)
            elif isinstance(field, QLineEdit):
                field.setText(value)
            field.blockSignals(False)

    def _ask(self, index: int) -> None:
        self._document.edit(tr("Change the question"), GRAPH_KINDS[index].adopt)

    def _set(self, key: str, value: Any) -> None:
        settings = self._document.project.data.settings
        if value != getattr(settings, key):
            changed = partial(with_data, settings=replace(settings, **{key: value}))
            self._document.edit(tr("Change the question"), changed)
