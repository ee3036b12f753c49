"""A timetable as pages: a week for each class, teacher and room, the overview, and the list."""

from collections import defaultdict
from collections.abc import Collection

from planner.files.cells import Clock
from planner.files.words import count
from planner.problems.timetable.check import check
from planner.problems.timetable.demands import demands_of
from planner.problems.timetable.model import SCHEMA, SchoolProject
from planner.problems.timetable.views import VIEWS, Views, period_head
from planner.problems.timetable.week import Lesson
from planner.reports.report import Entry, Grid, Listing, Report, Section

PARTS = {**VIEWS, "overview": "Whole school"}


def chosen_names(views: Views, view: str, parts: Collection[str]) -> list[str]:
    if view in parts:
        return views.names(view)
    return [part.partition(":")[2] for part in parts if part.startswith(f"{view}:")]


def report(project: SchoolProject, parts: Collection[str]) -> Report:
    pages = _Pages(project)
    sections = [
        Section(title, [pages.week(view, name) for name in pages.in_use(view, parts)])
        for view, title in VIEWS.items()
    ]
    if "overview" in parts:
        overviews = [pages.overview(view) for view in ("classes", "teachers")]
        sections.append(Section(PARTS["overview"], [grid for grid in overviews if grid.row_heads]))
    broken = len(check(project.data, project.plan).violations)
    return Report(
        project.data.settings.school or "Timetable",
        [section for section in sections if section.pages],
        f"Not a legal timetable: {count(broken, 'problem')}." if broken else "",
    )


def listing(project: SchoolProject) -> Listing:
    week, periods = demands_of(project.data).week, project.data.periods
    rows: list[list[str | float]] = []
    for row in project.plan:
        if lesson := week.numbered.get(row.lesson):
            slots, course = week.covered(lesson, week.slot_of[row.day, row.period]), lesson.course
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
        self.school, self.views = project.data, Views(demands_of(project.data))
        self.timetable = self.views.week.timetable(project.plan)

    def _placed(self, view: str, name: str) -> list[Lesson]:
        return [x for x in self.views.lessons(view, name, self.timetable) if x in self.timetable]

    def in_use(self, view: str, parts: Collection[str]) -> list[str]:
        """An empty week gets a page only if it is asked for by name."""
        names = chosen_names(self.views, view, parts)
        return [name for name in names if view not in parts or self._placed(view, name)]

    def week(self, view: str, name: str) -> Grid:
        week = self.views.week
        cells: dict[tuple[int, int], tuple[Entry, ...]] = defaultdict(tuple)
        for lesson in self._placed(view, name):
            start, room = self.timetable[lesson]
            entry = Entry(
                lesson.number, *self.views.label(lesson, room, view, name), self.views.fill(lesson)
            )
            for slot in week.covered(lesson, start):
                cells[slot % week.periods, slot // week.periods] += (entry,)
        used = {row for row, _ in cells}
        return Grid(
            name,
            [period_head(period) for period in self.school.periods],
            [day.name for day in self.school.days],
            dict(cells),
            frozenset((s % week.periods, s // week.periods) for s in self.views.closed(view, name)),
            frozenset(k for k, p in enumerate(self.school.periods) if p.is_break and k not in used),
        )

    def overview(self, view: str) -> Grid:
        week, names = self.views.week, self.in_use(view, [view])
        used = {
            s % week.periods for x, at in self.timetable.items() for s in week.covered(x, at.slot)
        }
        periods = [k for k, p in enumerate(self.school.periods) if k in used or not p.is_break]
        slots = [day * week.periods + period for day in range(week.days) for period in periods]
        column_of = {slot: column for column, slot in enumerate(slots)}
        cells: dict[tuple[int, int], tuple[Entry, ...]] = defaultdict(tuple)
        shaded = set()
        for row, name in enumerate(names):
            shaded |= {(row, column_of[s]) for s in self.views.closed(view, name) if s in column_of}
            for lesson in self._placed(view, name):
                entry = Entry(
                    lesson.number, *self.views.brief(lesson, view), self.views.fill(lesson)
                )
                for slot in week.covered(lesson, self.timetable[lesson].slot):
                    cells[row, column_of[slot]] += (entry,)
        return Grid(
            f"Whole school: {VIEWS[view].lower()}",
            names,
            [week.times[slot][1] for slot in slots],
            dict(cells),
            frozenset(shaded),
            bands=[day.name for day in self.school.days],
        )
