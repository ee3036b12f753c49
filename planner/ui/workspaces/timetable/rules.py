"""The list of rules, each as a sentence."""

from dataclasses import asdict

from PySide6.QtWidgets import QHeaderView, QWidget

from planner.files import edits
from planner.files.tables import Column
from planner.problems.common.findings import Link
from planner.problems.timetable.model import SCHEMA, Rule
from planner.problems.timetable.school.sentences import sentence, strength
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tables.editor import TableEditor
from planner.ui.tables.model import Computed
from planner.ui.widgets.basics import action, tool
from planner.ui.workspaces.timetable.rule_dialog import RuleDialog

_RULES = SCHEMA.table("rules")
_HELP = tr("Double-click a rule to change it. Untick it to switch it off.")


def edit_rule(parent: QWidget, document: Document, rule: Rule, index: int | None = None) -> bool:
    """Open a rule in its dialog. With no index it is added. Says whether it was accepted."""
    dialog = RuleDialog(parent, document.project.data, rule, new=index is None)
    if accepted := dialog.run():
        values = {
            len(document.project.data.rules) if index is None else index: asdict(dialog.rule())
        }
        what = tr("Add rule") if index is None else tr("Change rule")
        document.edit(what, lambda project: edits.set_cells(SCHEMA, project, _RULES, values))
    return accepted


class RulesPanel(TableEditor):
    """The table of rules as sentences. Only a rule's tick is edited in place."""

    def __init__(self, document: Document) -> None:
        columns: list[Column | Computed] = [
            next(column for column in _RULES.columns if column.key == "active"),
            Computed(
                tr("Rule"), lambda rule: sentence(rule, SCHEMA.known(document.project.data)), _HELP
            ),
            Computed(
                tr("Strength"),
                strength,
                tr("A must holds in every legal timetable. A wish has a weight."),
            ),
        ]
        super().__init__(document, _RULES, columns, add=self._add)
        self.change_action = action(self, tr("Change…"), self._change, symbol="pencil-outline")
        self.tools.insertWidget(2, tool(self.change_action, text=True))
        self.view.setWordWrap(True)
        self.view.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().lineSpacing() + 8)
        self.view.setSelectionBehavior(self.view.SelectionBehavior.SelectRows)
        self.view.horizontalHeader().setStretchLastSection(False)
        self.view.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.view.opened.connect(self._change)

    def _add(self) -> None:
        if edit_rule(self, self.document, Rule("max-gaps-day", "teachers", limit=2)):
            self.go_to(Link("rules", row=len(self.model.rows) - 1))

    def _change(self) -> None:
        if self.view.currentIndex().isValid():
            index = self.model.source(self.view.currentIndex().row())
            edit_rule(self, self.document, self.model.rows[index], index)
