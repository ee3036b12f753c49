"""The panels for a haulier's tables."""

from collections.abc import Sequence
from functools import partial

from planner.files.errors import InputError
from planner.problems.haulage.model import SCHEMA, HaulageProject
from planner.problems.haulage.supply import with_orders
from planner.problems.registry import kind_named
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.panel import PanelEntry
from planner.ui.tables.editor import TableEditor, table_entry
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import STRETCH, button, row


def panel_entries(document: Document) -> Sequence[PanelEntry]:
    return [
        table_entry(document, "orders", "package-variant"),
        table_entry(document, "sites", "map-marker-outline"),
        table_entry(document, "trucks", "truck-outline"),
        PanelEntry("stocks", "pine-tree", partial(SupplyPanel, document, "stocks")),
        PanelEntry("demand", "factory", partial(SupplyPanel, document, "demand")),
        table_entry(document, "distances", "map-marker-distance"),
        table_entry(document, "road_limits", "weight"),
        table_entry(document, "speeds", "speedometer"),
    ]


def _made(project: HaulageProject) -> HaulageProject:
    kind_named(project.kind).require_good_data(project)
    if not (project.data.stocks and project.data.demand and project.data.trucks):
        raise InputError(tr("Fill in Stocks, Demand and Trucks first."))
    return with_orders(project)


class SupplyPanel(TableEditor):
    """The table of stocks or of demand, with the button that makes orders from both."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, SCHEMA.table(key))
        self._making = Task(self)
        self.body.insertLayout(
            2, row(button(tr("Make orders from stocks"), self._make, "auto-fix"), STRETCH)
        )

    def _make(self) -> None:
        self.document.about_to_change.emit()
        project = self.document.project
        refused = partial(dialogs.tell_error, self, tr("make orders from"))
        self._making.start(partial(_made, project), partial(self._take, project), refused)

    def _take(self, before: HaulageProject, after: HaulageProject) -> None:
        if self.document.project is not before:
            self._make()
            return
        self.document.edit(tr("Make orders"), lambda _: after)
        made = [order for order in after.data.orders if order.from_stocks]
        tonnes = sum((order.tonnes or 0) * order.loads for order in made)
        headline = tr(
            "Orders now has {loads} from stocks.",
            loads=count(sum(order.loads for order in made), "load"),
        )
        over = tr(
            "They carry {tonnes:,.0f} t over {days}.",
            tonnes=tonnes,
            days=count(after.data.settings.days, "day"),
        )
        dialogs.tell(
            self,
            headline,
            [tr("{over} Problems lists any shortfall. Press Solve to route them.", over=over)],
        )
