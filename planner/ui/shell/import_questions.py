"""The questions in the preview of an import, each with the answer that is taken."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QScrollArea

from planner.files.importing.inquiry import Question
from planner.ui.language import tr
from planner.ui.widgets.basics import holder, label

_MAX_QUESTIONS = 40
"""The later ones come into view as these are settled."""
_ROW_HEIGHT = 44
_ROWS_IN_VIEW = 3.5
"""The half row shows that there are more."""
_ANSWER_WIDTH = 380


class QuestionList(QScrollArea):
    """An import's questions, each with a field for its answer. With none, it is out of sight.

    A question keeps its place as others come and go.
    """

    answered = Signal(object, str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName(tr("Questions"))
        self.fields: dict[str, QComboBox | QLineEdit] = {}
        """By their questions' keys."""
        self.hide()

    def show_questions(self, questions: Sequence[Question]) -> None:
        places = {key: place for place, key in enumerate(self.fields)}
        focused = next((key for key, field in self.fields.items() if field.hasFocus()), None)
        scrolled = self.verticalScrollBar().value()

        def order(question: Question) -> tuple[int, bool]:
            return places.get(question.key, len(places)), question.answer is not None

        shown = sorted(questions, key=order)[:_MAX_QUESTIONS]
        layout = QGridLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setColumnStretch(0, 1)
        self.fields = {question.key: self._field(question) for question in shown}
        for index, question in enumerate(shown):
            text = f"{question.place}: {question.text}" if question.place else question.text
            tone = "bad" if question.answer is None else ""
            layout.addWidget(label(text, tone, wrap=True), index, 0)
            layout.addWidget(self.fields[question.key], index, 1)
        # The old fields may be in the midst of a signal.
        if old := self.takeWidget():
            old.setParent(self)
            old.hide()
            old.deleteLater()
        self.setWidget(holder(layout))
        self.setFixedHeight(round(_ROW_HEIGHT * min(len(shown), _ROWS_IN_VIEW)))
        self.setVisible(bool(shown))
        self.verticalScrollBar().setValue(scrolled)
        if focused in self.fields:
            self.fields[focused].setFocus()

    def _field(self, question: Question) -> QComboBox | QLineEdit:
        field = self._choice(question) if question.options else self._blank(question)
        field.setAccessibleName(question.text)
        field.setFixedWidth(_ANSWER_WIDTH)
        return field

    def _choice(self, question: Question) -> QComboBox:
        choice = QComboBox(placeholderText=tr("Choose…"))
        for answer, words in question.options.items():
            choice.addItem(words, answer)
        choice.setCurrentIndex(choice.findData(question.answer))
        choice.activated.connect(partial(self._take_choice, question, choice))
        return choice

    def _blank(self, question: Question) -> QLineEdit:
        line = QLineEdit(question.answer or "", placeholderText=tr("Type it, and press Tab"))
        line.editingFinished.connect(partial(self._take_text, question, line))
        return line

    def _take_choice(self, question: Question, choice: QComboBox, index: int) -> None:
        self.answered.emit(question, choice.itemData(index))

    def _take_text(self, question: Question, line: QLineEdit) -> None:
        if line.isModified():
            line.setModified(False)
            self.answered.emit(question, line.text())
