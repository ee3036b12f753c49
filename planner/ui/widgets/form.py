"""A form for one row of columns: a problem's settings, or a method's parameters."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from planner.files.cells import Choice, Date, Flag
from planner.files.tables import Column, Row, columns_of
from planner.ui.language import tr
from planner.ui.widgets.basics import label, say

Field = QLineEdit | QCheckBox | QComboBox


class Form(QWidget):
    edited = Signal(object)
    """Carries the whole row, after a field has been given a good value."""
    typed = Signal(object, str, str)
    """A column, the text in its field, and why that cannot be read. No cause says that it can."""

    def __init__(self, row: Row) -> None:
        super().__init__()
        self.row = row
        self.fields: dict[str, Field] = {}
        self._columns = [each for each in columns_of(type(row)) if not each.hidden]
        self._helps = {each.key: label(tr(each.help), "faint", wrap=True) for each in self._columns}
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(3)
        for each in self._columns:
            field = self.fields[each.key] = self._field(each)
            field.setAccessibleName(tr(each.title))
            layout.addRow(tr(each.title), field)
            layout.addRow(self._helps[each.key])
            self._helps[each.key].setContentsMargins(0, 0, 0, 8)
        self.show_row(row)

    def show_row(self, row: Row) -> None:
        self.row = row
        for each in self._columns:
            field = self.fields[each.key]
            if isinstance(field, QCheckBox):
                field.setChecked(getattr(row, each.key))
            elif isinstance(field, QComboBox):
                field.setCurrentText(each.show(row, {}))
            else:
                field.setText(each.show(row, {}))
            self.mark(each, "")

    def show_typed(self, key: str, text: str, cause: str) -> None:
        """Text that could not be read, in place of the row's value."""
        if isinstance(field := self.fields.get(key), QLineEdit):
            field.setText(text)
            self.mark(next(each for each in self._columns if each.key == key), cause)

    def texts(self) -> dict[str, str]:
        """As typed, by column key."""
        return {key: _text(field) for key, field in self.fields.items()}

    def mark(self, each: Column, fault: str) -> None:
        say(self._helps[each.key], fault or tr(each.help), "bad" if fault else "faint")
        self._helps[each.key].setVisible(bool(fault or each.help))

    def _field(self, each: Column) -> Field:
        take = partial(self._take, each)
        if isinstance(each.cell, Flag):
            box = QCheckBox()
            box.clicked.connect(take)
            return box
        if isinstance(each.cell, Choice):
            choices = QComboBox()
            choices.addItems([*([] if each.default else [""]), *each.cell.options])
            choices.activated.connect(take)
            return choices
        line = QLineEdit(
            placeholderText="YYYY-MM-DD" * isinstance(each.cell, Date), maxLength=1 << 30
        )
        line.editingFinished.connect(take)
        return line

    def _take(self, each: Column, *_: object) -> None:
        text = _text(self.fields[each.key])
        if text == each.show(self.row, {}):
            self.mark(each, "")
            self.typed.emit(each, text, "")
            return
        try:
            self.row = replace(self.row, **{each.key: each.parse(text, {})})
        except ValueError as error:
            self.mark(each, str(error))
            self.typed.emit(each, text, str(error))
        else:
            self.mark(each, "")
            self.edited.emit(self.row)
            self.typed.emit(each, each.show(self.row, {}), "")


def _text(field: Field) -> str:
    if isinstance(field, QCheckBox):
        return Flag().show(field.isChecked(), {})
    return field.currentText() if isinstance(field, QComboBox) else field.text()
