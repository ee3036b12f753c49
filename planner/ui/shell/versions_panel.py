"""Kept versions of the plan: keep, restore, compare and delete."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from planner.files.project import AnyProject, Version
from planner.problems.common.findings import Verdict
from planner.problems.registry import kind_named
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.shell.standing import standing
from planner.ui.tasks import Task
from planner.ui.widgets.basics import STRETCH, button, column, label, row
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.text_table import TextTable


def _restored(project: AnyProject, version: Version[Any]) -> AnyProject:
    return replace(kind_named(version.kind or project.kind).adopt(project), plan=version.plan)


def _summaries(project: AnyProject) -> list[list[str]]:
    """Each version is scored on today's data."""
    rows = []
    for version in project.versions:
        kept = _restored(project, version)
        kind = kind_named(kept.kind)
        differing = (
            count(len(kind.differences(kept, project).rows), "change")
            if kept.kind == project.kind
            else tr("Another question: {kind}", kind=tr(kind.title))
        )
        text = standing(kind.review(kept), has_plan=True).words
        rows.append([version.name, version.kept[:16].replace("T", " "), text, differing])
    return rows


def _figures_table(name: str, kept: Verdict, now: Verdict) -> TextTable:
    """The headline figures of a kept version beside those of the current plan."""
    sides = [
        {tr("Result"): standing(verdict, has_plan=True).words, **dict(verdict.figures)}
        for verdict in (kept, now)
    ]
    titles = dict.fromkeys(title for side in sides for title in side)
    rows = [[title, *(side.get(title, "") for side in sides)] for title in titles]
    table = TextTable(tr("Figures"))
    table.show_rows(["", name, tr("Now")], rows)
    table.setFixedHeight((len(rows) + 1) * table.verticalHeader().defaultSectionSize() + 8)
    return table


class VersionsPanel(QWidget):
    """The plans kept in a project, each scored on today's data in the background."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._scoring = Task(self)
        self.table = TextTable(tr("Kept versions"))
        self._comparing = button(tr("Compare…"), self._compare)
        self._buttons = [
            button(tr("Restore"), self._restore),
            self._comparing,
            button(tr("Delete"), self._delete),
        ]
        self._keep = button(tr("Keep this version…"), self.keep, "bookmark-plus-outline")
        self.setLayout(column((self.table, 1), row(self._keep, STRETCH, *self._buttons), spacing=4))
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.table.doubleClicked.connect(self._compare)
        document.reviewed.connect(self._refresh)

    def keep(self) -> None:
        project = self._document.latest
        dialog = Dialog(self, tr("Keep this version"), tr("Keep"))
        name = QLineEdit(tr("Version {versions}", versions=len(project.versions) + 1))
        name.selectAll()
        dialog.fill(label(tr("Name")), name)
        if dialog.run():
            now = datetime.datetime.now().isoformat(timespec="seconds")
            version = Version(name.text().strip() or now, now, project.plan)
            self._document.edit(
                tr("Keep version"),
                lambda project: replace(project, versions=(*project.versions, version)),
            )

    def _chosen(self) -> Version[Any] | None:
        rows = self.table.selectionModel().selectedRows()
        versions = self._document.project.versions
        return versions[rows[0].row()] if rows and rows[0].row() < len(versions) else None

    def _is_comparable(self, version: Version[Any]) -> bool:
        """A plan for another kind of the family answers another question."""
        return version.kind in ("", self._document.kind.name)

    def _restore(self) -> None:
        if version := self._chosen():
            self._document.edit(
                tr("Restore {version}", version=version.name), partial(_restored, version=version)
            )

    def _delete(self) -> None:
        if version := self._chosen():
            rest = tuple(each for each in self._document.project.versions if each is not version)
            self._document.edit(
                tr("Delete version"), lambda project: replace(project, versions=rest)
            )

    def _compare(self) -> None:
        version = self._chosen()
        kind = self._document.kind
        now = self._document.latest
        if version is None or not self._is_comparable(version):
            return
        kept = replace(now, plan=version.plan)
        figures = _figures_table(version.name, kind.review(kept), kind.review(now))
        changes = TextTable(tr("Changes"))
        differences = kind.differences(kept, now)
        changes.show_rows(differences.heads, differences.rows)
        dialog = Dialog(
            self, tr("Compare with {version}", version=version.name), tr("Close"), cancel=False
        )
        dialog.fill(figures, label(count(len(differences.rows), "change"), scale=1), (changes, 1))
        dialog.resize(760, 520)
        dialog.run()

    def _refresh(self) -> None:
        document = self._document
        if document.project.versions:
            self._scoring.start(partial(_summaries, document.project), self._show)
        else:
            self._scoring.cancel()
            self._show([])

    def _show(self, rows: Sequence[Sequence[str]]) -> None:
        self.table.show_rows(
            [tr("Name"), tr("Kept"), tr("On today's data"), tr("From the current plan")], rows
        )
        self._enable()

    def _enable(self) -> None:
        self._keep.setEnabled(bool(self._document.project.plan))
        version = self._chosen()
        for each in self._buttons:
            each.setEnabled(version is not None)
        if version and not self._is_comparable(version):
            self._comparing.setEnabled(False)
