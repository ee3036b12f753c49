"""The dialog in which a search method and its parameters are chosen."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QComboBox, QFormLayout, QScrollArea, QSpinBox, QWidget

from planner.files.errors import InputError
from planner.files.tables import with_values
from planner.operations.configurations import presets
from planner.search.core.options import MAX_THREADS, SHARINGS, Options
from planner.ui.language import tr
from planner.ui.widgets.basics import STRETCH, column, holder, label, say
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.form import Form

if TYPE_CHECKING:
    from planner.search.core.method import Method

_SHARED = (tr("Share the best plan"), tr("Share a pool of good plans"), tr("Work apart"))


class MethodDialog(Dialog):
    """A method with its parameters and threads."""

    def __init__(
        self, parent: QWidget, title: str, methods: "Mapping[str, Method]", options: Options
    ) -> None:
        super().__init__(parent, title, "OK")
        self.options = options
        self._methods = methods
        self.method = QComboBox()
        self.preset = QComboBox()
        self.sharing = QComboBox()
        self.method.addItems(list(methods))
        self.method.setMaxVisibleItems(24)
        self.sharing.addItems(_SHARED)
        self.threads = QSpinBox(minimum=1, maximum=MAX_THREADS)
        self._page = QScrollArea(widgetResizable=True)
        self._error = label(wrap=True)
        self._page.setFrameShape(QScrollArea.Shape.NoFrame)
        self.rows = QFormLayout()
        self.rows.addRow(tr("&Threads"), self.threads)
        self.rows.addRow(tr("T&hey"), self.sharing)
        self.rows.addRow(tr("&Method"), self.method)
        self._offer_presets()
        self.fill(self.rows, (self._page, 1), self._error)
        self.resize(560, 560)
        self._show(options)
        self.method.currentTextChanged.connect(lambda name: self._show_form(name, {}))
        self.threads.valueChanged.connect(lambda threads: self.sharing.setEnabled(threads > 1))

    def accept(self) -> None:
        method = self._methods[self.method.currentText()]
        typed = self.form.texts()
        try:
            with_values(method.parameters(), typed, "parameter")
        except InputError as error:
            say(self._error, str(error), "bad")
            return
        threads = self.threads.value()
        sharing = SHARINGS[self.sharing.currentIndex()]
        self.options = replace(
            self.options, method=method.name, params=typed, threads=threads, sharing=sharing
        )
        super().accept()

    def _offer_presets(self) -> None:
        try:
            usable = {
                name: each for name, each in presets().items() if each.method in self._methods
            }
        except InputError as error:
            say(self._error, str(error), "bad")
            return
        if usable:
            self.preset.addItems(list(usable))
            self.preset.setPlaceholderText(tr("Choose one…"))
            self.preset.setCurrentIndex(-1)
            self.preset.currentTextChanged.connect(
                lambda name: self._show(usable[name].applied(self.options))
            )
            self.rows.insertRow(self.rows.rowCount() - 1, tr("&Preset"), self.preset)

    def _show(self, options: Options) -> None:
        self.threads.setValue(options.threads)
        self.sharing.setCurrentIndex(SHARINGS.index(options.sharing))
        self.sharing.setEnabled(options.threads > 1)
        self.method.setCurrentText(options.method)
        self._show_form(self.method.currentText(), options.params)

    def _show_form(self, name: str, typed: Mapping[str, str]) -> None:
        method = self._methods[name]
        try:
            self.form = Form(with_values(method.parameters(), typed, "parameter"))
        except InputError as error:
            self.form = Form(method.parameters())
            say(self._error, str(error), "bad")
        self._page.setWidget(
            holder(column(label(tr(method.about), wrap=True), self.form, STRETCH, spacing=10))
        )
