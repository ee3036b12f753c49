"""The editor for a model's text, which marks each error in its place."""

from dataclasses import replace
from itertools import islice

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import (
    QFontDatabase,
    QKeyEvent,
    QKeySequence,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from planner.problems.model.algebra import tokens
from planner.problems.model.model import Model, ModelProject
from planner.problems.model.text import TextError, as_text, errors_in, from_text
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.language import tr

MAX_CHARACTERS = 60_000
"""Characters. A larger model is edited in the tables."""
MARK_MILLISECONDS = 250
MAX_MARKS = 50
_EXAMPLE = "maximize 5 x + 4 y\nwood: 6 x + 4 y <= 24\nhours: x + 2 y <= 6\ninteger x, y"


def _units(text: str) -> int:
    """Qt counts in UTF-16."""
    return len(text.encode("utf-16-le", "replace")) // 2


class _Highlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        for token in tokens(text):
            start = _units(text[: token.start])
            if token.text == "#":
                self.setFormat(start, _units(text), theme.colour("faint"))
                return
            if token.sort == "word":
                self.setFormat(start, len(token.text), theme.colour("accent"))


class TextPane(QPlainTextEdit):
    """Every key changes the project, so Solve and Save always have what is shown."""

    marked = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(tabChangesFocus=True, undoRedoEnabled=False)
        self._document = document
        self._shown = Model()
        self.errors: list[TextError] = []
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF())
        self.setFont(font)
        self.setAccessibleName(tr("The model's text"))
        self._highlighter = _Highlighter(self.document())
        self._timer = QTimer(self, singleShot=True, interval=MARK_MILLISECONDS)
        self._timer.timeout.connect(self._mark)
        self.textChanged.connect(self._on_typing)
        self.cursorPositionChanged.connect(self.marked)
        document.changed.connect(self._follow)
        theme.notifier.changed.connect(self._restyle)
        self._typed = ""
        self._follow()

    @property
    def error(self) -> str:
        """The error at the cursor, or else the first."""
        at = self.textCursor().position()
        here = (each for each in self.errors if each.start <= at <= each.end)
        if (error := next(here, self.errors[0] if self.errors else None)) is None:
            return ""
        line = 1 + self._typed.count("\n", 0, error.start)
        return tr("Line {line}: {message}", line=line, message=error.message)

    def event(self, event: QEvent) -> bool:
        """Undo and redo are the document's."""
        keys = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and any(map(event.matches, keys)):
            return False
        return super().event(event)

    def _follow(self) -> None:
        data = self._document.project.data
        if data == self._shown and self.placeholderText():
            return
        size = sum(len(row.formula) for row in data.constraints) + 10 * len(data.variables)
        large = size + len(data.settings.objective) > MAX_CHARACTERS
        self._shown = data
        self._typed = "" if large else as_text(data)
        self.setReadOnly(large)
        self.setPlaceholderText(
            tr("This model is too large to show as text. Its tables are on the left.")
            if large
            else tr("Type a model, such as:") + f"\n\n{_EXAMPLE}"
        )
        scrolled = self.verticalScrollBar().value()
        self.setPlainText(self._typed)
        self.verticalScrollBar().setValue(scrolled)
        self._mark()

    def _on_typing(self) -> None:
        if (text := self.toPlainText()) != self._typed:
            self._typed = text
            self._shown = from_text(text, self._document.project.data)
            self._document.edit(tr("Typing"), self._with_text, merging=True)
            self._timer.start()

    def _with_text(self, project: ModelProject) -> ModelProject:
        known = {variable.name for variable in self._shown.variables}
        plan = tuple(row for row in project.plan if row.variable in known)
        return replace(project, data=self._shown, plan=plan)

    def _restyle(self) -> None:
        self._highlighter.rehighlight()
        self._mark()

    def _mark(self) -> None:
        self.errors = list(islice(errors_in(self._typed), MAX_MARKS))
        marks = []
        for error in self.errors:
            mark = QTextEdit.ExtraSelection()
            cursor = self.textCursor()
            look = QTextCharFormat()
            cursor.setPosition(_units(self._typed[: error.start]))
            cursor.setPosition(_units(self._typed[: error.end]), QTextCursor.MoveMode.KeepAnchor)
            look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            look.setUnderlineColor(theme.colour("bad"))
            look.setBackground(theme.faded("bad", 50))
            mark.cursor = cursor
            mark.format = look
            marks.append(mark)
        self.setExtraSelections(marks)
        self.marked.emit()
