"""The preview of a spreadsheet import: how each sheet is read, and the ways to say otherwise."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QCheckBox, QComboBox, QListWidget, QPlainTextEdit, QSpinBox, QWidget

from planner.files.errors import InputError
from planner.files.importing.inquiry import Instructions, Question, untitled
from planner.files.importing.layout import HEADER_ROW, Layout, sheet_tables
from planner.files.project import AnyProject
from planner.files.sheet import Sheet
from planner.operations import importing
from planner.problems.kind import AnyKind
from planner.problems.registry import kind_named
from planner.ui.language import count, tr
from planner.ui.shell.import_questions import QuestionList
from planner.ui.shell.import_sheet import IGNORED, UNMATCHED, SheetPreview
from planner.ui.shell.standing import Standing
from planner.ui.tasks import Task
from planner.ui.theme import icon
from planner.ui.widgets.basics import STRETCH, choose_data, column, label, row, say
from planner.ui.widgets.dialogs import Dialog

_SIDE_WIDTH = 220
_REMARKS_HEIGHT = 120
_MAX_NAMED = 5
"""The verdict names so many of the sheets and columns that are left out."""


class ImportDialog(Dialog):
    """`project` is what the import would give, and it can be accepted only if there is one.

    Every choice becomes an instruction, as a flag would give it, and the import is tried anew.
    """

    def __init__(
        self,
        parent: QWidget,
        base: AnyProject,
        sheets: Sequence[Sheet],
        path: Path,
        other_kinds: Sequence[AnyKind],
        into_open: bool,
    ) -> None:
        """`other_kinds` are those that the sheets may be opened as instead."""
        super().__init__(parent, tr("Import {file}", file=path.name), tr("Import"))
        self.project: AnyProject | None = None
        self._base = base
        self._sheets = sheets
        self._path = path
        self._kinds = other_kinds
        self._instructions = Instructions()
        self._attempt: importing.Attempt | None = None
        self._trial = Task(self)
        self._make_widgets()
        self._lay_out(into_open)
        self.kind.activated.connect(self._choose_kind)
        self.sheets.currentRowChanged.connect(self._show_sheet)
        self.table.activated.connect(self._choose_table)
        self.header.valueChanged.connect(self._choose_header)
        self.preview.column_chosen.connect(self._choose_column)
        self.questions.answered.connect(self._answer)
        self.add.toggled.connect(self._try)
        self._try()

    def _make_widgets(self) -> None:
        self.kind = QComboBox()
        self.kind.setAccessibleName(tr("Open as"))
        for kind in self._kinds:
            self.kind.addItem(tr(kind.family.title), kind.family.name)
        choose_data(self.kind, kind_named(self._base.kind).family.name)
        self.sheets = QListWidget()
        self.sheets.setAccessibleName(tr("Sheets"))
        self.sheets.addItems([sheet.name for sheet in self._sheets])
        self.counts = QListWidget()
        self.counts.setAccessibleName(tr("Counts to check"))
        self._counts_title = label(tr("Counts to check"), "faint")
        self.table = QComboBox()
        self.table.setAccessibleName(tr("Table"))
        self.table.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.header = QSpinBox()
        self.header.setSpecialValueText(tr("none"))
        self.header.setKeyboardTracking(False)
        self.header.setAccessibleName(tr("Header row"))
        self.preview = SheetPreview()
        self.questions = QuestionList()
        self.add = QCheckBox(tr("Add to the rows that are there, instead of replacing them"))
        self.verdict = label(scale=1, wrap=True)
        self.remarks = QPlainTextEdit(readOnly=True)
        self.remarks.setAccessibleName(tr("Remarks"))
        self.remarks.setFixedHeight(_REMARKS_HEIGHT)

    def _lay_out(self, into_open: bool) -> None:
        for widget in (self.kind, self.sheets, self.counts):
            widget.setFixedWidth(_SIDE_WIDTH)
        side = column(self.kind, (self.sheets, 2), self._counts_title, (self.counts, 3))
        choices = row(
            label(tr("This sheet holds")), self.table, label(tr("Header row")), self.header, STRETCH
        )
        main = column(choices, (self.preview, 1), self.questions, self.verdict, self.remarks)
        middle = row(side, spacing=10)
        middle.addLayout(main, 1)
        self.fill(middle, self.add)
        self.kind.setVisible(len(self._kinds) > 1)
        self.add.setVisible(into_open)
        self.add.setChecked(into_open)
        self._show_counts([])
        self.resize(1100, 680)

    @property
    def _sheet(self) -> Sheet:
        return self._sheets[self.sheets.currentRow()]

    def _choose_kind(self, index: int) -> None:
        self._base = self._kinds[index].new()
        self._instruct(Instructions())

    def _choose_table(self, index: int) -> None:
        """The sheet's other choices were made for the table that it had."""
        prefix = f"{self._sheet.name}:"
        said = self._instructions
        columns = {key: value for key, value in said.columns.items() if not key.startswith(prefix)}
        answers = {key: value for key, value in said.answers.items() if not key.startswith(prefix)}
        if (title := self.table.itemData(index)) is not None:
            columns[prefix] = title
        self._instruct(replace(said, columns=columns, answers=answers))

    def _choose_header(self, number: int) -> None:
        self._set_answer(f"{self._sheet.name}: {HEADER_ROW}", str(number))

    def _choose_column(self, position: int, title: str | None) -> None:
        key = f"{self._sheet.name}: {untitled(position)}"
        columns = {each: value for each, value in self._instructions.columns.items() if each != key}
        if title is not None:
            columns[key] = title
        self._instruct(replace(self._instructions, columns=columns))

    def _answer(self, question: Question, answer: str) -> None:
        if question.options:
            self._set_answer(question.key, answer)
        else:
            settings = {**self._instructions.settings, question.key: answer}
            self._instruct(replace(self._instructions, settings=settings))

    def _set_answer(self, key: str, answer: str) -> None:
        answers = {**self._instructions.answers, key: answer}
        self._instruct(replace(self._instructions, answers=answers))

    def _instruct(self, instructions: Instructions) -> None:
        self._instructions = instructions
        self._try()

    def _try(self) -> None:
        self.project = None
        self.accept_button.setEnabled(False)
        say(self.verdict, tr("Reading…"), "faint")
        arguments = self._base, self._sheets, self._path, self.add.isChecked(), self._instructions
        self._trial.start(partial(importing.attempt, *arguments), self._show, self._show_refusal)

    def _show(self, attempt: importing.Attempt) -> None:
        self._attempt = attempt
        self.project = attempt.project
        self.accept_button.setEnabled(attempt.project is not None)
        incomplete = {part.sheet for part in attempt.left_out}
        for index, layout in enumerate(attempt.layouts):
            self.sheets.item(index).setIcon(_sheet_icon(layout, layout.sheet.name in incomplete))
        if self.sheets.currentRow() < 0:
            read = (index for index, layout in enumerate(attempt.layouts) if layout.table)
            self.sheets.setCurrentRow(next(read, 0))
        else:
            self._show_sheet()
        self.questions.show_questions(attempt.questions)
        conventions = kind_named(self._base.kind).conventions
        self._show_counts(conventions.counts(attempt.project.data) if attempt.project else [])
        say(self.verdict, *_verdict(attempt))
        lines = [*map(str, attempt.faults), *(note.text for note in attempt.notes)]
        self.remarks.setPlainText("\n".join(lines) or tr("Nothing is left out."))

    def _show_refusal(self, error: InputError) -> None:
        say(self.verdict, tr("It cannot be imported so"), "bad")
        self.remarks.setPlainText(str(error))

    def _show_counts(self, counts: Sequence[str]) -> None:
        self.counts.clear()
        self.counts.addItems(list(counts))
        self.counts.setVisible(bool(counts))
        self._counts_title.setVisible(bool(counts))

    def _show_sheet(self) -> None:
        if self._attempt is None:
            return
        layout = self._attempt.layouts[self.sheets.currentRow()]
        grid = next((each for each in self._attempt.grids if each.sheet is layout.sheet), None)
        self._show_table_choice(layout)
        with QSignalBlocker(self.header):
            self.header.setRange(0, len(layout.sheet.rows))
            self.header.setValue(layout.header + 1)
        # A matrix is shown as the rows that were made of it, and those have one header.
        self.header.setEnabled(layout.table is not None and not layout.sheet.origins)
        self.preview.show_sheet(layout, grid)

    def _show_table_choice(self, layout: Layout) -> None:
        self.table.clear()
        if layout.table is None and layout.why_not:
            self.table.addItem(UNMATCHED, None)
        self.table.addItem(IGNORED, "")
        for table in sheet_tables(kind_named(self._base.kind).schema):
            self.table.addItem(tr(table.title), table.title)
        if layout.table:
            choose_data(self.table, layout.table.title)


def _sheet_icon(layout: Layout, is_incomplete: bool) -> QIcon:
    if is_incomplete:
        return icon("alert", "warning")
    return icon("check", "good") if layout.table else icon("minus", "faint")


def _verdict(attempt: importing.Attempt) -> Standing:
    if attempt.faults:
        problems = count(len(attempt.faults), "problem")
        return Standing(tr("{problems} to correct, here or in the file", problems=problems), "bad")
    if attempt.project is None:
        unanswered = count(sum(each.answer is None for each in attempt.questions), "question")
        return Standing(tr("{questions} to answer", questions=unanswered), "bad")
    rows = count(sum(len(grid.lines) for grid in attempt.grids), "row")
    ready = tr("Ready: {rows} from {sheets}", rows=rows, sheets=count(len(attempt.grids), "sheet"))
    if not attempt.left_out:
        return Standing(ready, "good")
    names = ", ".join(map(str, attempt.left_out[:_MAX_NAMED]))
    if len(attempt.left_out) > _MAX_NAMED:
        names += ", …"
    words = tr("{ready}. Still to match or ignore: {names}", ready=ready, names=names)
    return Standing(words, "warning")
