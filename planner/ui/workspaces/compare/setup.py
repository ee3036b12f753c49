"""The panel in which problems, methods and a budget are chosen."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHeaderView,
    QListWidget,
    QMenu,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from planner.files import sheets
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.lab.best_known import BEST_KNOWN, parse_best_known
from planner.lab.experiment import MAX_RUNS, Experiment
from planner.operations import opening
from planner.operations.configurations import Configuration
from planner.problems.registry import KINDS, kind_named
from planner.search.core.options import Options
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import (
    STRETCH,
    action,
    button,
    column,
    label,
    literal,
    menu_tool,
    row,
    tip,
    tool,
)
from planner.ui.widgets.method_dialog import MethodDialog
from planner.ui.workspaces.compare.executor_dialog import ExecutorDialog, described, usual_executor

if TYPE_CHECKING:
    from planner.search.core.method import Method

Named = tuple[str, AnyProject]
Item = TypeVar("Item")

DEFAULT_EVALUATIONS = 1_000_000


class Setup(QWidget):
    """It always shows `experiment`. Every edit replaces that whole, and emits `changed`."""

    changed = Signal()

    def __init__(self, experiment: Experiment, documents: Callable[[], Sequence[Named]]) -> None:
        """`documents` gives those that are open in the window."""
        super().__init__()
        self.experiment = experiment
        self.executor = usual_executor()
        self._documents = documents
        self.problems = QTableWidget(0, 2)
        self.problem_menu = QMenu(self)
        self.methods = QListWidget()
        self.method_menu = QMenu(self)
        self.budget = QDoubleSpinBox(maximum=1e12)
        self.unit = QComboBox()
        self.runs = QSpinBox(minimum=1, maximum=MAX_RUNS)
        self.seed = QSpinBox(maximum=2**31 - 1)
        self._where = button(described(self.executor), self._choose_executor, look="link")
        self.unit.addItems([tr("seconds"), tr("evaluations")])
        self._lay_out()
        self._show()
        self.problem_menu.aboutToShow.connect(self._fill_problem_menu)
        self.method_menu.aboutToShow.connect(self._fill_method_menu)
        self.problems.itemChanged.connect(self._take_best_known)
        self.methods.itemActivated.connect(self._edit_method)
        self.unit.activated.connect(
            lambda counted: self._set(iterations=DEFAULT_EVALUATIONS if counted else None)
        )
        self.budget.valueChanged.connect(self._take_budget)
        self.runs.valueChanged.connect(lambda runs: self._set(runs=runs))
        self.seed.valueChanged.connect(lambda seed: self._set(seed=seed))

    def add_files(self, named: Sequence[tuple[str, Path]]) -> None:
        def read() -> list[Named]:
            return [(name, opening.open_project(path)) for name, path in named]

        Task(self).start(read, self._add_problems, partial(dialogs.tell_error, self, tr("open")))

    def _lay_out(self) -> None:
        self.problems.setHorizontalHeaderLabels([tr("Problem"), tr("Best known")])
        self.problems.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.problems.verticalHeader().hide()
        self.problems.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.problems.setTabKeyNavigation(False)
        self.methods.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        names = {
            self.problems: tr("Problems"),
            self.methods: tr("Methods"),
            self.budget: tr("Budget"),
            self.unit: tr("Unit of the budget"),
        }
        for widget, name in names.items():
            widget.setAccessibleName(name)
        for box in (self.budget, self.runs, self.seed):
            box.setKeyboardTracking(False)
        self.budget.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 14))
        form = QFormLayout()
        form.addRow(tr("Each run"), row(self.budget, (self.unit, 1)))
        form.addRow(tr("&Runs"), self.runs)
        form.addRow(tr("&First seed"), self.seed)
        form.addRow(tr("Run on"), row(self._where, STRETCH))

        def remover(view: QWidget, text: str, remove: Callable[[], None]) -> QWidget:
            return tool(action(view, text, remove, "Ctrl+-", "delete-outline"))

        editing = tool(action(self.methods, tr("Parameters…"), self._edit_method, symbol="tune"))
        self.setLayout(
            column(
                row(
                    label(tr("Problems"), scale=1),
                    STRETCH,
                    menu_tool(tr("Add problem"), "plus", self.problem_menu),
                    remover(self.problems, tr("Remove the problem"), self._remove_problem),
                    spacing=0,
                ),
                (self.problems, 1),
                row(
                    label(tr("Methods"), scale=1),
                    STRETCH,
                    menu_tool(tr("Add method"), "plus", self.method_menu),
                    editing,
                    remover(self.methods, tr("Remove the method"), self._remove_method),
                    spacing=0,
                ),
                (self.methods, 1),
                form,
            )
        )

    def _set(self, **parts: Any) -> None:
        self._take(replace(self.experiment, **parts))

    def _take(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        experiment = self.experiment
        counted = experiment.iterations is not None
        fields = self.problems, self.budget, self.runs, self.seed
        for field in fields:
            field.blockSignals(True)
        self.problems.setRowCount(len(experiment.entries))
        for place, entry in enumerate(experiment.entries):
            name = QTableWidgetItem(entry.name)
            name.setFlags(name.flags() & ~Qt.ItemFlag.ItemIsEditable)
            name.setToolTip(
                tip("\n".join([kind_named(entry.project.kind).title, *entry.project.notes]))
            )
            self.problems.setItem(place, 0, name)
            self.problems.setItem(place, 1, QTableWidgetItem(BEST_KNOWN.show(entry.best_known, {})))
        chosen = self.methods.currentRow()
        self.methods.clear()
        self.methods.addItems(list(map(str, experiment.configurations)))
        self.methods.setCurrentRow(min(max(chosen, 0), self.methods.count() - 1))
        self.unit.setCurrentIndex(counted)
        self.budget.setDecimals(0 if counted else 2)
        self.budget.setMinimum(1 if counted else 0.01)
        self.budget.setValue(experiment.budget)
        self.runs.setValue(experiment.runs)
        self.seed.setValue(experiment.seed)
        for field in fields:
            field.blockSignals(False)

    def _take_budget(self, value: float) -> None:
        if self.experiment.iterations is None:
            self._set(seconds=value)
        else:
            self._set(iterations=int(value))

    def _fill_problem_menu(self) -> None:
        menu = self.problem_menu
        menu.clear()
        for name, project in self._documents():
            menu.addAction(literal(name), partial(self._add_problems, [(name, project)]))
        menu.addSeparator()
        samples = menu.addMenu(tr("Sample"))
        for sample in (
            s for kind in KINDS.values() for s in kind.samples if s.file.endswith(".plan")
        ):
            samples.addAction(
                tr(sample.title), partial(self.add_files, [(tr(sample.title), sample.path)])
            )
        menu.addAction(tr("Files…"), self._choose_files)
        menu.addSeparator()
        menu.addAction(tr("Import best known values…"), self._import_best_known).setEnabled(
            bool(self.experiment.entries)
        )

    def _add_problems(self, named: Sequence[Named]) -> None:
        self._take(self.experiment.with_problems(named))

    def _choose_files(self) -> None:
        paths = dialogs.files_to_open(self, tr("Add problems"), opening.readable_suffixes(), None)
        self.add_files([(path.stem, path) for path in paths])

    def _import_best_known(self) -> None:
        for path in dialogs.files_to_open(self, tr("Best known values"), sheets.SUFFIXES, None):
            try:
                experiment, notes = self.experiment.with_best_known(path)
            except InputError as error:
                dialogs.tell_error(self, tr("import"), error)
                return
            self._take(experiment)
            if notes:
                dialogs.tell(self, tr("The values are imported. Please note:"), notes)

    def _take_best_known(self, item: QTableWidgetItem) -> None:
        entries = list(self.experiment.entries)
        try:
            value = parse_best_known(item.text().strip())
        except ValueError as error:
            dialogs.tell(self, tr("The best known value is not changed."), [str(error)])
        else:
            entries[item.row()] = replace(entries[item.row()], best_known=value)
        self._set(entries=tuple(entries))

    def _remove_problem(self) -> None:
        self._set(entries=_without(self.experiment.entries, self.problems.currentRow()))

    def _common_methods(self) -> "dict[str, Method]":
        """Those that every problem's kind has."""
        if not self.experiment.entries:
            return {}
        first, *others = (kind_named(e.project.kind).methods() for e in self.experiment.entries)
        return {name: first[name] for name in first if all(name in each for each in others)}

    def _fill_method_menu(self) -> None:
        menu = self.method_menu
        menu.clear()
        menu.setToolTipsVisible(True)
        menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
        for name, method in self._common_methods().items():
            menu.addAction(literal(name), partial(self._add_method, name)).setToolTip(
                tip(tr(method.about))
            )
        if menu.isEmpty():
            menu.addAction(tr("Add a problem first")).setEnabled(False)

    def _add_method(self, name: str) -> None:
        """One that is there already needs other parameters."""
        added: Configuration | None = Configuration(name)
        if added and added in self.experiment.configurations:
            added = self._edited(added)
        if added and added not in self.experiment.configurations:
            self._set(configurations=(*self.experiment.configurations, added))
            self.methods.setCurrentRow(self.methods.count() - 1)

    def _edited(self, configuration: Configuration) -> Configuration | None:
        dialog = MethodDialog(
            self,
            tr("Parameters"),
            self._common_methods(),
            configuration.applied(Options(threads=1)),
        )
        kind = kind_named(self.experiment.entries[0].project.kind)
        return Configuration.of(kind, dialog.options) if dialog.run() else None

    def _edit_method(self) -> None:
        listed = list(self.experiment.configurations)
        place = self.methods.currentRow()
        if place >= 0 and self.experiment.entries and (edited := self._edited(listed[place])):
            listed[place] = edited
            self._set(configurations=tuple(dict.fromkeys(listed)))

    def _remove_method(self) -> None:
        place = self.methods.currentRow()
        self._set(configurations=_without(self.experiment.configurations, place))

    def _choose_executor(self) -> None:
        dialog = ExecutorDialog(self, self.executor)
        if dialog.run():
            self.executor = dialog.executor
            self._where.setText(described(self.executor))


def _without(items: Sequence[Item], place: int) -> tuple[Item, ...]:
    """All of them if the place is -1, which is Qt's for no row."""
    return tuple(item for k, item in enumerate(items) if k != place)
