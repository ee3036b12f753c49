"""The choices about a solve that a planner never has to make."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QSpinBox, QStackedWidget, QWidget

from planner.files.errors import InputError
from planner.files.tables import with_values
from planner.problems.kind import Kind
from planner.search.options import MOST_THREADS, Options
from planner.ui.widgets.basics import STRETCH, column, holder, label, say
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.form import Form


class AdvancedDialog(Dialog):
    def __init__(
        self, parent: QWidget, kind: Kind[Any, Any], options: Options, afresh: bool
    ) -> None:
        super().__init__(parent, "Advanced", "OK")
        self.options = options
        self._methods = list(kind.methods().values())
        self.method, pages, self.forms = QComboBox(), QStackedWidget(), []
        for method in self._methods:
            typed = options.params if method.name == options.method else {}
            self.forms.append(Form(with_values(method.parameters(), typed, "parameter")))
            self.method.addItem(method.name)
            pages.addWidget(
                holder(column(label(method.about, wrap=True), self.forms[-1], STRETCH, spacing=10))
            )
        self.method.currentIndexChanged.connect(pages.setCurrentIndex)
        self.method.setCurrentText(options.method)
        self.seed = QSpinBox(maximum=2**31 - 1, value=options.seed)
        self.threads = QSpinBox(minimum=1, maximum=MOST_THREADS, value=options.threads)
        self.afresh = QCheckBox("Start afresh, instead of improving the current plan")
        self.afresh.setChecked(afresh)
        form = QFormLayout()
        form.addRow("&Threads", self.threads)
        form.addRow("&Seed", self.seed)
        form.addRow("", self.afresh)
        form.addRow("&Method", self.method)
        self._error = label(wrap=True)
        self.fill(form, (pages, 1), self._error)
        self.resize(520, 400)

    def accept(self) -> None:
        method, typed = (
            self._methods[self.method.currentIndex()],
            self.forms[self.method.currentIndex()].texts(),
        )
        try:
            with_values(method.parameters(), typed, "parameter")
        except InputError as error:
            say(self._error, str(error), "bad")
            return
        self.options = replace(
            self.options,
            method=method.name,
            params=typed,
            seed=self.seed.value(),
            threads=self.threads.value(),
        )
        super().accept()
