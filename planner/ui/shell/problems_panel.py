"""The list of all that the check has to say. Choosing a line goes to what it is about."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QItemSelection, QSize, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QListView, QWidget

from planner.problems.common.findings import Finding, Level, Remedy
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.theme import icon
from planner.ui.widgets.basics import STRETCH, action, button, holder, literal, row, tip
from planner.ui.widgets.text_table import DISPLAY, ROOT, Index

_SYMBOL = int(Qt.ItemDataRole.DecorationRole)
_TIP = int(Qt.ItemDataRole.ToolTipRole)
_SIZE = int(Qt.ItemDataRole.SizeHintRole)


class _Look(NamedTuple):
    """How a level of finding shows: its icon, the icon's colour, and any words before its text."""

    symbol: str
    tone: str
    prefix: str = ""


_LOOKS = {
    Level.BAD_DATA: _Look("alert-circle", "bad"),
    Level.IMPOSSIBLE: _Look("cancel", "bad", tr("Impossible: ")),
    Level.BROKEN: _Look("close-circle", "bad"),
    Level.WISH: _Look("alert-outline", "warning"),
    Level.WARNING: _Look("alert", "warning"),
    Level.NOTE: _Look("information-outline", "accent"),
}
_MAX_WRAPPED = 150
"""Measuring wrapped lines is slow, so a longer list has one line for each finding."""
_MAX_OFFERS = 30
"""Buttons are slow to make, so the later findings get theirs as the first are settled."""
_TEXT_INDENT = 22


class _Findings(QAbstractListModel):
    """A row for each finding. One with remedies has a second, blank row for their buttons."""

    findings: Sequence[Finding] = ()
    button_rows: Collection[int] = ()
    button_size = QSize()

    @property
    def is_long(self) -> bool:
        return len(self.findings) > _MAX_WRAPPED

    def show(self, findings: Sequence[Finding]) -> None:
        rows: list[Finding] = []
        button_rows: set[int] = set()
        for finding in findings:
            rows.append(finding)
            if finding.remedies and len(button_rows) < _MAX_OFFERS:
                button_rows.add(len(rows))
                rows.append(finding)
        self.beginResetModel()
        self.findings = rows
        self.button_rows = button_rows
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.findings)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if index.row() in self.button_rows:
            return self.button_size if role == _SIZE else None
        if role == _SIZE and self.button_rows and self.is_long:
            return self.button_size  # All rows of a long list are alike, and buttons must fit.
        if role not in (DISPLAY, _SYMBOL, _TIP):
            return None
        finding = self.findings[index.row()]
        look = _LOOKS[finding.level]
        if role == _SYMBOL:
            return icon(look.symbol, look.tone)
        text = look.prefix + finding.text
        if finding.level is Level.WISH:
            text += tr(" Cost {amount:.4g}.", amount=finding.amount)
        return text if role == DISPLAY else tip(text)


class ProblemsPanel(QListView):
    """The latest review's findings, the gravest first, and then the notes of the import."""

    chosen = Signal(object)
    """Carries the finding's links."""
    counted = Signal(int, int)
    """The numbers of broken musts and the like, and of unmet wishes."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._model = _Findings(self)
        self.setModel(self._model)
        self.setAccessibleName(tr("Problems"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setSpacing(1)
        self.setIconSize(QSize(16, 16))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        action(self, tr("Copy all"), self.copy, QKeySequence.StandardKey.Copy, "content-copy")
        document.reviewed.connect(self._refresh)
        document.previewed.connect(self._dim)

    def lines(self) -> list[str]:
        texts = (self._model.index(k).data() for k in range(self._model.rowCount()))
        return [text for text in texts if text is not None]

    def copy(self) -> None:
        QGuiApplication.clipboard().setText("\n".join(self.lines()))

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        for index in selected.indexes():
            self.chosen.emit(self._model.findings[index.row()].links)

    def _refresh(self) -> None:
        assert self._document.review
        findings = sorted(self._document.review.verdict.findings, key=_gravest_first)
        if not self._document.kind.has_plan(self._document.project):
            # That nothing is planned yet is no fault of the data.
            findings = [
                replace(finding, level=Level.NOTE) if finding.level is Level.BROKEN else finding
                for finding in findings
            ]
        musts = sum(finding.level not in (Level.WISH, Level.NOTE) for finding in findings)
        wishes = sum(finding.level is Level.WISH for finding in findings)
        findings += [Finding(Level.NOTE, note) for note in self._document.notes]
        self._model.show(findings or [Finding(Level.NOTE, tr("No problems."))])
        for number in sorted(self._model.button_rows):
            buttons = self._buttons(self._model.findings[number].remedies)
            self._model.button_size = buttons.sizeHint()
            self.setIndexWidget(self._model.index(number), buttons)
        self.setWordWrap(not self._model.is_long)
        self.setUniformItemSizes(self._model.is_long)
        self.counted.emit(musts, wishes)

    def _buttons(self, remedies: Sequence[Remedy]) -> QWidget:
        buttons = (button(literal(each.label), partial(self._apply, each)) for each in remedies)
        layout = row(*buttons, STRETCH)
        layout.setContentsMargins(_TEXT_INDENT, 0, 0, 0)
        return holder(layout)

    def _apply(self, remedy: Remedy) -> None:
        """A remedy is for the data that was reviewed. So a double click swaps only once."""
        if self._document.up_to_date:
            self._document.edit(remedy.label, remedy.change)

    def _dim(self) -> None:
        """The list is of the plan before the solve, and not of the one in the picture."""
        self.setEnabled(self._document.live_plan is None)


def _gravest_first(finding: Finding) -> tuple[Level, float]:
    """Wishes come by cost. Other findings of one level keep the check's order."""
    return finding.level, -finding.amount if finding.level is Level.WISH else 0
