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
from planner.ui.widgets.basics import STRETCH, choose_data, column, holder, label, say
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.form import Form

if TYPE_CHECKING:
    from planner.search.core.method import Method

_SHARING_TITLES = (tr("Share the best plan"), tr("Share a pool of good plans"), tr("Work apart"))


class MethodDialog(Dialog):
    """Chooses a method, its parameters and its threads.

    It closes only on parameters that can be read, and `options` then holds the choice.
    """

    def __init__(
        self, parent: QWidget, title: str, methods: "Mapping[str, Method]", options: Options
    ) -> None:
        super().__init__(parent, title, "OK")
        self.options = options
        self._methods = methods
        self.method = QComboBox()
        self.preset = QComboBox()
        self.sharing = QComboBox()
        for name in methods:
            self.method.addItem(name, name)
        self.method.setMaxVisibleItems(24)
        self.sharing.addItems(_SHARING_TITLES)
        self.threads = QSpinBox(minimum=1, maximum=MAX_THREADS)
        self._page = QScrollArea(widgetResizable=True)
        self._error = label(wrap=True)
        self._page.setFrameShape(QScrollArea.Shape.NoFrame)
        self.rows = QFormLayout()
        self.rows.addRow(tr("&Threads"), self.threads)
        self.rows.addRow(tr("S&haring"), self.sharing)
        self.rows.addRow(tr("&Method"), self.method)
        self._offer_presets()
        self.fill(self.rows, (self._page, 1), self._error)
        self.resize(560, 560)
        self._show(options)
        self.method.currentIndexChanged.connect(lambda _: self._show_form({}))
        self.threads.valueChanged.connect(lambda threads: self.sharing.setEnabled(threads > 1))

    @property
    def _chosen(self) -> "Method":
        return self._methods[self.method.currentData()]

    def accept(self) -> None:
        method = self._chosen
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
            configurations = list(usable.values())
            self.preset.currentIndexChanged.connect(
                lambda index: self._show(configurations[index].applied(self.options))
            )
            self.rows.insertRow(self.rows.rowCount() - 1, tr("&Preset"), self.preset)

    def _show(self, options: Options) -> None:
        self.threads.setValue(options.threads)
        self.sharing.setCurrentIndex(SHARINGS.index(options.sharing))
        self.sharing.setEnabled(options.threads > 1)
        choose_data(self.method, options.method)
        self._show_form(options.params)

    def _show_form(self, typed: Mapping[str, str]) -> None:
        method = self._chosen
        try:
            self.form = Form(with_values(method.parameters(), typed, "parameter"))
        except InputError as error:
            self.form = Form(method.parameters())
            say(self._error, str(error), "bad")
        self._page.setWidget(
            holder(column(label(tr(method.about), wrap=True), self.form, STRETCH, spacing=10))
        )
