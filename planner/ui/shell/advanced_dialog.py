"""The choices about a solve that a planner never has to make."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from planner.search.core.options import Options
from planner.ui.language import tr
from planner.ui.widgets.method_dialog import MethodDialog

if TYPE_CHECKING:
    from planner.search.core.method import Method


class AdvancedDialog(MethodDialog):
    """The method dialog, with the seed and the choice of where a solve starts from."""

    def __init__(
        self, parent: QWidget, methods: "Mapping[str, Method]", options: Options, afresh: bool
    ) -> None:
        super().__init__(parent, tr("Advanced"), methods, options)
        self.seed = QSpinBox(maximum=2**31 - 1, value=options.seed)
        self.afresh = QCheckBox(tr("Start afresh, instead of improving the current plan"))
        self.afresh.setChecked(afresh)
        self.rows.insertRow(2, tr("&Seed"), self.seed)
        self.rows.insertRow(3, "", self.afresh)

    def accept(self) -> None:
        self.options = replace(self.options, seed=self.seed.value())
        super().accept()
