"""The preview of a spreadsheet import, in which sheets and columns can be matched by hand."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QListWidget,
    QPlainTextEdit,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from planner.files.errors import InputError
from planner.files.matching import Match, match_columns, sheet_tables
from planner.files.project import AnyProject
from planner.operations.importing import import_sheets
from planner.problems.registry import kind_named
from planner.ui.language import count, tr
from planner.ui.tasks import Task
from planner.ui.theme import icon
from planner.ui.widgets.basics import STRETCH, column, label, row, say
from planner.ui.widgets.dialogs import Dialog

PREVIEW_ROWS = 50
LEFT_OUT = tr("(leave out)")


class ImportDialog(Dialog):
    """`project` is what the import would give, and it can be accepted only if there is one."""

    def __init__(
        self,
        parent: QWidget,
        base: AnyProject,
        matches: Sequence[Match],
        path: Path,
        into_open: bool,
    ) -> None:
        super().__init__(parent, tr("Import {file}", file=path.name), tr("Import"))
        self.project: AnyProject | None = None
        self._base, self._matches, self._path = base, list(matches), path
        self._tables = sheet_tables(kind_named(base.kind).schema)
        self._trial = Task(self)
        self.sheets = QListWidget()
        self.sheets.setAccessibleName(tr("Sheets"))
        self.sheets.setFixedWidth(210)
        self.sheets.addItems([match.sheet.name for match in matches])
        self.table = QComboBox()
        self.table.setAccessibleName(tr("Table"))
        self.table.addItems([LEFT_OUT, *(tr(table.title) for table in self._tables)])
        self.header = QSpinBox()
        self.header.setSpecialValueText("none")
        self.header.setKeyboardTracking(False)
        self.header.setAccessibleName(tr("Header row"))
        self.preview = QTableWidget()
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setAccessibleName(tr("Preview"))
        self.add = QCheckBox(tr("Add to the rows that are there, instead of replacing them"))
        self.verdict, self.remarks = label(scale=1), QPlainTextEdit(readOnly=True)
        self.remarks.setFixedHeight(110)
        choices = row(
            label(tr("This sheet holds")), self.table, label(tr("Header row")), self.header, STRETCH
        )
        middle = row(self.sheets, spacing=10)
        middle.addLayout(column(choices, (self.preview, 1)), 1)
        self.fill(middle, self.add, self.verdict, self.remarks)
        self.add.setVisible(into_open)
        self.add.setChecked(into_open)
        self.resize(980, 620)

        self.sheets.currentRowChanged.connect(self._show_sheet)
        self.table.activated.connect(self._choose_table)
        self.header.valueChanged.connect(self._choose_header)
        self.add.toggled.connect(self._try)
        self.sheets.setCurrentRow(next((k for k, match in enumerate(matches) if match.table), 0))
        self._try()

    @property
    def _match(self) -> Match:
        return self._matches[self.sheets.currentRow()]

    def _set_match(self, match: Match, redraw: bool = True) -> None:
        self._matches[self.sheets.currentRow()] = match
        if redraw:
            self._show_sheet()
        self._try()

    def _choose_table(self, index: int) -> None:
        sheet = self._match.sheet
        self._set_match(
            match_columns(sheet, self._tables[index - 1]) if index else Match(sheet, None)
        )

    def _choose_header(self, number: int) -> None:
        match = self._match
        if number - 1 != match.header:
            self._set_match(
                match_columns(match.sheet, match.table, number - 1)
                if match.table
                else replace(match, header=number - 1)
            )

    def _choose_column(self, position: int, index: int) -> None:
        match = self._match
        assert match.table
        columns = list(match.columns)
        columns[position] = match.table.columns[index - 1] if index else None
        self._set_match(replace(match, columns=tuple(columns)), redraw=False)

    def _show_sheet(self) -> None:
        match, preview = self._match, self.preview
        self.table.setCurrentIndex(self._tables.index(match.table) + 1 if match.table else 0)
        self.header.blockSignals(True)
        self.header.setRange(0, len(match.sheet.rows))
        self.header.setValue(match.header + 1)
        self.header.blockSignals(False)
        body = [line for line, _ in zip(match.body(), range(PREVIEW_ROWS), strict=False)]
        preview.clear()
        preview.setRowCount(len(body) + 1)
        preview.setColumnCount(len(match.titles))
        preview.setHorizontalHeaderLabels(match.titles)
        preview.setVerticalHeaderLabels([tr("Read as"), *(str(number) for number, _ in body)])
        for line, (_, cells) in enumerate(body, 1):
            for position, text in enumerate(cells):
                preview.setItem(line, position, QTableWidgetItem(text))
        for position, matched in enumerate(match.columns):
            assert match.table
            choice = QComboBox()
            choice.setAccessibleName(tr("Read {title} as", title=match.titles[position]))
            choice.addItems([LEFT_OUT, *(tr(each.title) for each in match.table.columns)])
            choice.setCurrentText(tr(matched.title) if matched else LEFT_OUT)
            choice.activated.connect(partial(self._choose_column, position))
            preview.setCellWidget(0, position, choice)
        preview.resizeColumnsToContents()

    def _try(self) -> None:
        for index, match in enumerate(self._matches):
            self.sheets.item(index).setIcon(
                icon("check", "good") if match.table else icon("minus", "faint")
            )
        self.project = None
        self.accept_button.setEnabled(False)
        say(self.verdict, tr("Reading…"), "faint")
        work = partial(
            import_sheets, self._base, tuple(self._matches), self._path, self.add.isChecked()
        )
        self._trial.start(work, self._succeeded, self._failed)

    def _succeeded(self, project: AnyProject) -> None:
        self.project = project
        self.accept_button.setEnabled(True)
        used = [match for match in self._matches if match.table]
        rows = sum(1 for match in used for _ in match.body())
        say(
            self.verdict,
            tr(
                "Ready: {rows} from {sheets}",
                rows=count(rows, "row"),
                sheets=count(len(used), "sheet"),
            ),
            "good",
        )
        self.remarks.setPlainText("\n".join(project.notes) or tr("Nothing is left out."))

    def _failed(self, error: InputError) -> None:
        say(
            self.verdict,
            tr(
                "{problems} to correct, here or in the file",
                problems=count(len(error.faults), "problem"),
            ),
            "bad",
        )
        self.remarks.setPlainText("\n".join(map(str, error.faults)))
