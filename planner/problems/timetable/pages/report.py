"""A timetable as pages: a week for each class, teacher and room, the overview, and the list."""

from collections import defaultdict
from collections.abc import Collection

from planner.files.cells import Clock
from planner.files.words import count
from planner.problems.timetable.check import check
from planner.problems.timetable.editing.cover import cover_sheets
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.model import SCHEMA, SchoolProject
from planner.problems.timetable.pages.quality import quality
from planner.problems.timetable.pages.views import VIEWS, Views, period_head
from planner.problems.timetable.school.cycle import weeks_of
from planner.problems.timetable.school.demands import demands_of
from planner.reports.report import Entry, Grid, Listing, Report, Section

PARTS = {**VIEWS, "overview": "Whole school", "quality": "Quality", "cover": "Cover sheets"}
ON_REQUEST = ("quality", "cover")


def chosen_names(views: Views, view: str, parts: Collection[str]) -> list[str]:
    if view in parts:
        return views.names(view)
    return [part.partition(":")[2] for part in parts if part.startswith(f"{view}:")]


def report(project: SchoolProject, parts: Collection[str]) -> Report:
    pages = _Pages(project)
    weeks = weeks_of(project.data)
    sections = [
        Section(
            title,
            [pages.week(view, name, week) for name in pages.in_use(view, parts) for week in weeks],
        )
        for view, title in VIEWS.items()
    ]
    if "overview" in parts:
        overviews = [
            pages.overview(view, week) for view in ("classes", "teachers") for week in weeks
        ]
        sections.append(Section(PARTS["overview"], [grid for grid in overviews if grid.row_heads]))
    if "quality" in parts:
        tables = quality(pages.views, pages.timetable)
        sections.append(Section(PARTS["quality"], [table for table in tables if table.rows]))
    if "cover" in parts:
        sections.append(Section(PARTS["cover"], cover_sheets(project)))
    broken = len(check(project.data, project.plan).violations)
    return Report(
        project.data.settings.school or "Timetable",
        [section for section in sections if section.pages],
        f"Not a legal timetable: {count(broken, 'problem')}." if broken else "",
    )


def listing(project: SchoolProject) -> Listing:
    week = demands_of(project.data).week
    periods = project.data.periods
    rows: list[list[str | float]] = []
    for row in project.plan:
        if lesson := week.numbered.get(row.lesson):
            slots = week.covered(lesson, week.slot_of[row.day, row.period])
            course = lesson.course
            times = periods[slots[0] % week.periods].starts, periods[slots[-1] % week.periods].ends
            rows.append(
                [
                    *(column.show(row, {}) for column in SCHEMA.plan.columns),
                    *(course.subject, "; ".join(course.classes), "; ".join(course.teachers)),
                    lesson.length,
                    *(Clock().show(time, {}) for time in times),
                ]
            )
    heads = [column.title for column in SCHEMA.plan.columns]
    return Listing(
        "Timetable", [*heads, "Subject", "Classes", "Teachers", "Length", "Starts", "Ends"], rows
    )


class _Pages:
    def __init__(self, project: SchoolProject) -> None:
        self.school = project.data
        self.views = Views(demands_of(project.data))
        self.timetable = self.views.week.timetable(project.plan)

    def _placed(self, view: str, name: str, slots: Collection[int] = ()) -> list[Lesson]:
        lessons = (
            lesson
            for lesson in self.views.lessons(view, name, self.timetable)
            if lesson in self.timetable
        )
        return [lesson for lesson in lessons if not slots or self.timetable[lesson].slot in slots]

    def _titled(self, title: str, which: str) -> str:
        return f"{title}, week {which}" if len(self.views.week.cycle) > 1 else title

    def _day_names(self, which: str) -> list[str]:
        return [day.name for day in self.school.days if day.week == which]

    def in_use(self, view: str, parts: Collection[str]) -> list[str]:
        """An empty week gets a page only if it is asked for by name."""
        names = chosen_names(self.views, view, parts)
        return [name for name in names if view not in parts or self._placed(view, name)]

    def week(self, view: str, name: str, which: str) -> Grid:
        week = self.views.week
        slots = week.cycle[which]
        first = min(week.cycle[which])
        cells: dict[tuple[int, int], tuple[Entry, ...]] = defaultdict(tuple)
        for lesson in self._placed(view, name, slots):
            start, room, real = self.timetable[lesson]
            room = room if view == "rooms" else ", ".join(real) or room
            entry = Entry(
                lesson.number, *self.views.label(lesson, room, view, name), self.views.fill(lesson)
            )
            for slot in week.covered(lesson, start):
                cells[slot % week.periods, (slot - first) // week.periods] += (entry,)
        used = {row for row, _ in cells}
        closed = self.views.closed(view, name) & slots
        return Grid(
            self._titled(name, which),
            [period_head(period) for period in self.school.periods],
            self._day_names(which),
            dict(cells),
            frozenset((s % week.periods, (s - first) // week.periods) for s in closed),
            frozenset(k for k, p in enumerate(self.school.periods) if p.is_break and k not in used),
        )

    def overview(self, view: str, which: str) -> Grid:
        week = self.views.week
        names = self.in_use(view, [view])
        used = {
            s % week.periods
            for lesson, at in self.timetable.items()
            for s in week.covered(lesson, at.slot)
        }
        periods = [k for k, p in enumerate(self.school.periods) if k in used or not p.is_break]
        slots = [slot for slot in sorted(week.cycle[which]) if slot % week.periods in periods]
        column_of = {slot: column for column, slot in enumerate(slots)}
        cells: dict[tuple[int, int], tuple[Entry, ...]] = defaultdict(tuple)
        shaded = set()
        for row, name in enumerate(names):
            shaded |= {(row, column_of[s]) for s in self.views.closed(view, name) if s in column_of}
            for lesson in self._placed(view, name, week.cycle[which]):
                entry = Entry(
                    lesson.number, *self.views.brief(lesson, view), self.views.fill(lesson)
                )
                for slot in week.covered(lesson, self.timetable[lesson].slot):
                    cells[row, column_of[slot]] += (entry,)
        return Grid(
            self._titled(f"Whole school: {VIEWS[view].lower()}", which),
            names,
            [week.times[slot][1] for slot in slots],
            dict(cells),
            frozenset(shaded),
            bands=self._day_names(which),
        )
