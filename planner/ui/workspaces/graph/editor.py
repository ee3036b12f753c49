"""The picture with its tools. It turns what is done there into edits of the document."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QActionGroup, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from planner.files.edits import with_data
from planner.files.errors import InputError
from planner.files.tables import with_values
from planner.geo.coordinates import Points
from planner.problems.graph import editing
from planner.problems.graph.crossings.kind import HEIGHT, WIDTH
from planner.problems.graph.generators import Recipe, generate
from planner.problems.graph.model import Graph, GraphProject
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import STRETCH, action, column, label, menu_tool, row, tool
from planner.ui.widgets.form import Form
from planner.ui.workspaces.graph.view import GraphView, Tool

_EMPTY = tr(
    "Click to add nodes, and drag between them to join them. Or generate a graph, or import one."
)


class _Labelling(NamedTuple):
    """A text that the menu can set for all selected nodes at once."""

    key: str
    change: Callable[..., GraphProject]
    title: str
    field: str
    prompt: str


_LABELLINGS = {
    "tour": _Labelling(
        "cluster",
        editing.with_cells,
        tr("Set the cluster"),
        tr("Cluster"),
        tr("The cluster of the selected nodes:"),
    ),
    "colouring": _Labelling(
        "colour",
        editing.with_answers,
        tr("Set the colour"),
        tr("Colour"),
        tr("The colour of the selected nodes:"),
    ),
}


class GraphEditor(QWidget):
    """The view with its tool bar and menu. Each edit is one step to undo, and needs good cells."""

    told = Signal(str, str)
    """A line, and its tone."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._recipe = Recipe()
        self._generating = Task(self)
        self.view = GraphView()
        self.menu = QMenu(self)
        self.tools = QActionGroup(self)
        self.view.hint = _EMPTY
        for each in Tool:
            traits = each.traits
            made = action(self, traits.title, partial(self._use, each), traits.key, traits.symbol)
            made.setCheckable(True)
            self.tools.addAction(made)
        self._delete = action(
            self.view, tr("Delete"), self._delete_selection, "Del", "delete-outline"
        )
        self._all = action(
            self.view, tr("Select all"), self._select_all, QKeySequence.StandardKey.SelectAll
        )
        generating = action(self, tr("Generate…"), self._generate, symbol="dice-multiple-outline")
        bar = row(
            *(tool(each, text=True) for each in (*self.tools.actions(), generating)),
            menu_tool("", "dots-horizontal", self.menu),
            STRETCH,
            *map(tool, self.view.zoom_actions()),
            spacing=0,
        )
        self.setLayout(column(bar, (self.view, 1), spacing=4))
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._pop_up)
        self.view.node_wanted.connect(partial(self._add, ""))
        self.view.edge_wanted.connect(self._add)
        self.view.dragged.connect(self._move)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.tools.actions()[bool(document.project.data.nodes)].trigger()

    def _use(self, chosen: Tool) -> None:
        self.view.use(chosen)
        self.view.setFocus()
        self.told.emit(chosen.traits.help, "faint")

    def _edit(
        self, what: str, change: Callable[..., GraphProject], *given: Any, **more: Any
    ) -> None:
        document = self._document
        names = {node.name for node in document.project.data.nodes}
        if document.kind.bad_cells(document.project):
            self.told.emit(tr("Correct the marked cells first. See Problems."), "warning")
        elif self.view.names <= names:
            document.edit(what, lambda project: change(project, *given, **more))

    def _add(self, start: str, end: str | Points) -> None:
        """A node at a point, an edge from a node, or both."""

        def add(project: GraphProject) -> GraphProject:
            name = end if isinstance(end, str) else editing.free_name(project)
            if not isinstance(end, str) and project.kind == "crossings":
                project = editing.with_layered_node(
                    project, name, "top" if end[1] > HEIGHT / 2 else "bottom"
                )
            elif not isinstance(end, str):
                project = editing.with_node(project, name, end)
            return editing.with_edge(project, start, name) if start else project

        self._edit(tr("Add edge") if start else tr("Add node"), add)

    def _move(self, name: str, offset: Points) -> None:
        if self._document.project.kind != "crossings":
            self._edit(tr("Move"), editing.moved, set(self.view.names), offset)
        elif drawing := self.view.drawing:
            across = drawing.places[drawing.network.index[name], 0] + offset[0]
            self._edit(tr("Reorder"), editing.reordered, name, across / WIDTH)

    def _delete_selection(self) -> None:
        self._edit(tr("Delete"), editing.without, set(self.view.names), self.view.edge)

    def _select_all(self) -> None:
        self.view.select([node.name for node in self._document.project.data.nodes])
        self.view.selected.emit()

    def _pop_up(self, point: QPoint) -> None:
        if self.view.node_at(point.toPointF()) not in self.view.names:
            self.view.select_at(point.toPointF())
        self.menu.popup(self.view.mapToGlobal(point))

    def _fill_menu(self) -> None:
        project = self._document.project
        names = set(self.view.names)
        edge = self.view.edge
        self.menu.clear()

        def offer(text: str, enabled: object, *edit: Any, **cells: Any) -> None:
            chosen = partial(self._edit, text, *edit, **cells)
            self.menu.addAction(text, chosen).setEnabled(bool(enabled))

        if project.kind == "path":
            for text, key in ((tr("Start here"), "from_"), (tr("End here"), "to")):
                settings = replace(project.data.settings, **{key: min(names, default="")})
                offer(text, len(names) == 1, with_data, settings=settings)
        elif project.kind == "partition":
            for part in "12":
                offer(
                    tr("Put in half {part}", part=part),
                    names,
                    editing.with_answers,
                    names,
                    part=part,
                )
        elif labelling := _LABELLINGS.get(project.kind):
            ask = partial(self._label, labelling)
            self.menu.addAction(labelling.title + "…", ask).setEnabled(bool(names))
        if project.kind in ("spanning-tree", "network-design"):
            offer(
                tr("Put the edge in the plan, or take it out"),
                edge is not None,
                editing.toggled,
                edge,
            )
        if project.kind in ("tour", "spanning-tree", "network-design"):
            required = edge is not None and project.data.edges[edge].required
            text = tr("Let the edge be left out") if required else tr("Require the edge")
            offer(text, edge is not None, editing.with_required, edge, not required)
        self.menu.addSeparator()
        self.menu.addActions([self._delete, self._all])
        offer(
            tr("Lay out anew"),
            any(n.drawn_x is not None for n in project.data.nodes),
            editing.laid_out,
        )

    def _label(self, labelling: _Labelling) -> None:
        dialog = dialogs.Dialog(self, labelling.title, tr("Set"))
        text = QLineEdit()
        text.setAccessibleName(labelling.field)
        dialog.fill(label(labelling.prompt), text)
        if dialog.run():
            cells = {labelling.key: text.text().strip()}
            self._edit(labelling.title, labelling.change, set(self.view.names), **cells)

    def _generate(self) -> None:
        dialog = dialogs.Dialog(self, tr("Generate a graph"), tr("Generate"))
        form = Form(self._recipe)
        replaces = [
            tr("It takes the place of this graph and its kept versions. Undo brings them back.")
        ] * bool(self._document.project.data.nodes)
        dialog.setMinimumWidth(460)
        dialog.fill(form, *(label(text, "faint", wrap=True) for text in replaces))
        if dialog.run():
            try:
                self._recipe = with_values(Recipe(), form.texts(), "field")
            except InputError as error:
                dialogs.tell_error(self, tr("generate"), error)
                return
            self._generating.start(
                partial(generate, self._recipe),
                self._take,
                partial(dialogs.tell_error, self, tr("generate")),
            )

    def _take(self, made: Graph) -> None:
        def change(project: GraphProject) -> GraphProject:
            old = project.data.settings
            settings = replace(
                made.settings, objective=old.objective, degree=old.degree, fixed=old.fixed
            )
            return replace(project, data=replace(made, settings=settings), plan=(), versions=())

        self.view.select()
        self._document.edit(tr("Generate"), change)
        self.view.fit()
