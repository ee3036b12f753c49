"""A table of the graph, with the columns that the question uses or that are filled in."""

from planner.files.tables import Column
from planner.problems.common.findings import Link
from planner.problems.graph.kinds import question_of
from planner.problems.graph.remarks import OPTIONAL, is_given
from planner.ui.document import Document
from planner.ui.panel import Panel
from planner.ui.tables.editor import TableEditor
from planner.ui.widgets.basics import column


class QuestionTable(Panel):
    """The editor of Nodes or of Edges. It is made anew whenever other columns are wanted."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__()
        self._document = document
        self._table = document.kind.schema.table(key)
        self._columns = self._wanted()
        self.editor = TableEditor(document, self._table, self._columns)
        self._body = column(self.editor)
        self.setLayout(self._body)
        self.setFocusProxy(self.editor)
        document.reviewed.connect(self._refresh)

    def go_to(self, link: Link) -> None:
        self.editor.go_to(link)

    def _wanted(self) -> list[Column]:
        data = self._document.project.data
        idle = OPTIONAL.difference(question_of(self._document.project).used(data))
        if any(node.x is not None for node in data.nodes):
            idle |= {"latitude", "longitude"}
        elif any(node.latitude is not None for node in data.nodes):
            idle |= {"x", "y"}
        rows = data.nodes if self._table.key == "nodes" else data.edges
        columns = self._table.columns
        return [c for c in columns if not c.hidden and (c.key not in idle or is_given(c, rows))]

    def _refresh(self) -> None:
        """Columns do not come and go under someone who is typing."""
        wanted = self._wanted()
        typing = self.editor.isAncestorOf(self.window().focusWidget() or self)
        if wanted != self._columns and not (typing and len(wanted) < len(self._columns)):
            self.editor.deleteLater()
            self._columns = wanted
            self.editor = TableEditor(self._document, self._table, wanted)
            self._body.addWidget(self.editor)
            self.setFocusProxy(self.editor)
