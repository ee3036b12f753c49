"""The panels for a school's tables, with hours and availability where they belong."""

from collections.abc import Sequence
from functools import partial

from planner.files import edits
from planner.files.memo import last_results
from planner.files.tables import Row
from planner.files.words import listing
from planner.problems.timetable.entities.cells import Time
from planner.problems.timetable.model import SCHEMA, School
from planner.problems.timetable.school.demands import demands_of
from planner.problems.timetable.school.loads import Workload, loads_by_name
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.panel import PanelEntry
from planner.ui.tables.editor import TableEditor, shown_columns, table_entry
from planner.ui.tables.model import Computed
from planner.ui.widgets.message import Message
from planner.ui.workspaces.timetable.rules import RulesPanel
from planner.ui.workspaces.timetable.times_grid import TimesGrid


def panel_entries(document: Document) -> Sequence[PanelEntry]:
    return [
        PanelEntry("lessons", "book-open-variant", partial(LessonsPanel, document)),
        PanelEntry(
            "teachers", "account-tie-outline", partial(AvailabilityPanel, document, "teachers")
        ),
        PanelEntry(
            "classes", "account-group-outline", partial(AvailabilityPanel, document, "classes")
        ),
        PanelEntry("rooms", "door", partial(AvailabilityPanel, document, "rooms")),
        PanelEntry("rules", "format-list-checks", partial(RulesPanel, document)),
        table_entry(document, "subjects", "palette-outline"),
        table_entry(document, "tags", "tag-outline"),
        table_entry(document, "features", "projector"),
        table_entry(document, "days", "calendar-week"),
        table_entry(document, "periods", "clock-outline"),
        table_entry(document, "covers", "account-switch-outline"),
        table_entry(document, "ignored", "alert-outline"),
    ]


@last_results
def _loads(school: School) -> dict[tuple[str, str], Workload]:
    return loads_by_name(demands_of(school))


def _load(document: Document, table: str, name: str) -> Workload | None:
    usable = document.review and document.review.usable
    return _loads(usable.data).get((table, name)) if usable else None


def _hours(load: Workload | None) -> str:
    return (
        tr("{assigned} of {available}", assigned=load.assigned, available=load.available)
        if load
        else ""
    )


def _named_hours(name: str, load: Workload) -> str:
    text = tr("{name}: {hours} periods", name=name, hours=_hours(load))
    return text + tr(" (too many)") if _is_excessive(load) else text


def _is_excessive(load: Workload) -> bool:
    return load.assigned > load.available


def _excess(load: Workload | None) -> str:
    if load and _is_excessive(load):
        return tr(
            "{assigned} periods of lessons, but only {available} are available.",
            assigned=load.assigned,
            available=load.available,
        )
    return ""


class LessonsPanel(TableEditor):
    """The table of lessons, over the hours of the current row's teachers and classes."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, SCHEMA.table("lessons"))
        self.hours = Message()
        self.body.insertWidget(2, self.hours)
        self.selected.connect(self._show_hours)
        document.reviewed.connect(self._show_hours)

    def _show_hours(self) -> None:
        # On the blank row, the row just typed is the one of interest.
        shown = min(self.view.currentIndex().row(), len(self.model.order) - 1)
        if shown < 0:
            self.hours.say("")
            return
        course = self.model.rows[self.model.source(shown)]
        loads = [
            (name, load)
            for table, names in (("teachers", course.teachers), ("classes", course.classes))
            for name in names
            if (load := _load(self.document, table, name))
        ]
        text = "  ·  ".join(_named_hours(name, load) for name, load in loads)
        self.hours.say(text, "bad" if any(_is_excessive(load) for _, load in loads) else "text")


class AvailabilityPanel(TableEditor):
    """Teachers, classes or rooms, over a grid on which the selected ones' times off are painted."""

    def __init__(self, document: Document, key: str) -> None:
        table = SCHEMA.table(key)
        columns = shown_columns(table)
        if key != "rooms":
            hours = Computed(
                tr("Hours"),
                lambda row: _hours(_load(document, key, row.name)),
                tr("Periods of lessons a week, of the periods available."),
                lambda row: _excess(_load(document, key, row.name)),
            )
            columns.insert(1, hours)
        super().__init__(document, table, columns)
        self.title = Message()
        self.times = TimesGrid(tr("Unavailable times"))
        self.body.addWidget(self.title)
        self.body.addWidget(self.times)
        self.times.painted.connect(self._paint)
        self.selected.connect(self._show_times)
        document.changed.connect(self._show_times)
        self._show_times()

    def _chosen(self) -> dict[int, Row]:
        return {index: self.model.rows[index] for index in self.view.selected_rows()}

    def _show_times(self) -> None:
        rows = list(self._chosen().values())
        shared = frozenset.intersection(*(row.unavailable for row in rows)) if rows else frozenset()
        self.times.show_times(self.document.project.data, shared)
        self.times.setEnabled(bool(rows))
        if rows:
            self.title.say(
                tr(
                    "Paint the unavailable times of {names}",
                    names=listing((row.name for row in rows), most=3),
                ),
            )
        else:
            self.title.say(
                tr("Select a {noun} to paint unavailable times", noun=tr(self.table.noun)), "faint"
            )

    def _paint(self, times: frozenset[Time], marked: bool) -> None:
        values = {
            index: {"unavailable": row.unavailable | times if marked else row.unavailable - times}
            for index, row in self._chosen().items()
        }
        self.document.edit(
            tr("Paint availability"),
            lambda project: edits.set_cells(SCHEMA, project, self.table, values),
        )
