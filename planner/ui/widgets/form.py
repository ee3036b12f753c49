"""A form for one row of columns: a problem's settings, or a method's parameters."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from planner.files.cells import Choice, Date, Flag
from planner.files.tables import Column, Row, columns_of
from planner.ui.language import tr
from planner.ui.widgets.basics import MAX_TEXT_LENGTH, choose_data, label, say

Field = QLineEdit | QCheckBox | QComboBox


class Form(QWidget):
    """A field for each column of a row. `row` always holds good values, whatever is typed."""

    edited = Signal(object)
    """Carries the whole row, after a field has been given a good value."""
    typed = Signal(object, str, str)
    """A column, the text in its field, and why that cannot be read. No cause says that it can."""

    def __init__(self, row: Row) -> None:
        super().__init__()
        self.row = row
        self.fields: dict[str, Field] = {}
        self._columns = [column for column in columns_of(type(row)) if not column.hidden]
        self._helps = {
            column.key: label(tr(column.help), "faint", wrap=True) for column in self._columns
        }
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(3)
        for column in self._columns:
            field = self.fields[column.key] = self._field(column)
            field.setAccessibleName(tr(column.title))
            layout.addRow(tr(column.title), field)
            layout.addRow(self._helps[column.key])
            self._helps[column.key].setContentsMargins(0, 0, 0, 8)
        self.show_row(row)

    def show_row(self, row: Row) -> None:
        self.row = row
        for column in self._columns:
            field = self.fields[column.key]
            if isinstance(field, QCheckBox):
                field.setChecked(getattr(row, column.key))
            elif isinstance(field, QComboBox):
                choose_data(field, column.show(row, {}))
            else:
                field.setText(column.show(row, {}))
            self.mark(column, "")

    def show_typed(self, key: str, text: str, cause: str) -> None:
        """Text that could not be read, in place of the row's value."""
        if isinstance(field := self.fields.get(key), QLineEdit):
            field.setText(text)
            self.mark(next(column for column in self._columns if column.key == key), cause)

    def texts(self) -> dict[str, str]:
        """As typed, by column key."""
        return {key: _text(field) for key, field in self.fields.items()}

    def mark(self, column: Column, fault: str) -> None:
        """Show a fault under a field, or with none its help."""
        say(self._helps[column.key], fault or tr(column.help), "bad" if fault else "faint")
        self._helps[column.key].setVisible(bool(fault or column.help))

    def _field(self, column: Column) -> Field:
        take = partial(self._take, column)
        if isinstance(column.cell, Flag):
            box = QCheckBox()
            box.clicked.connect(take)
            return box
        if isinstance(column.cell, Choice):
            choices = QComboBox()
            if not column.default:
                choices.addItem("", "")
            for option in column.cell.options:
                choices.addItem(option, option)
            choices.activated.connect(take)
            return choices
        line = QLineEdit(maxLength=MAX_TEXT_LENGTH)
        if isinstance(column.cell, Date):
            line.setPlaceholderText("YYYY-MM-DD")
        line.editingFinished.connect(take)
        return line

    def _take(self, column: Column, *_: object) -> None:
        text = _text(self.fields[column.key])
        if text == column.show(self.row, {}):
            self.mark(column, "")
            self.typed.emit(column, text, "")
            return
        try:
            self.row = replace(self.row, **{column.key: column.parse(text, {})})
        except ValueError as error:
            self.mark(column, str(error))
            self.typed.emit(column, text, str(error))
        else:
            self.mark(column, "")
            self.edited.emit(self.row)
            self.typed.emit(column, column.show(self.row, {}), "")


def _text(field: Field) -> str:
    if isinstance(field, QCheckBox):
        return Flag().show(field.isChecked(), {})
    return str(field.currentData()) if isinstance(field, QComboBox) else field.text()
