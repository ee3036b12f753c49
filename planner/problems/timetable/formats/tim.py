"""Course timetabling after enrolment: `.tim` files, and `.sln` solutions.

The costs are those of Socha, Knowles and Sampels (2002). Files of the 2007 competition go on with
each event's times and the order of events.
"""

from collections.abc import Collection, Iterable
from itertools import compress, pairwise
from pathlib import Path

from planner.files.errors import InputError, naming
from planner.files.numbers import Numbers, plain_text
from planner.files.project import Project
from planner.problems.timetable.formats import common
from planner.problems.timetable.model import (
    Class,
    Course,
    Feature,
    Placement,
    Plan,
    Room,
    Rule,
    School,
    SchoolProject,
    Settings,
    Subject,
)
from planner.problems.timetable.school.demands import demands_of
from planner.problems.timetable.school.reach import reach_of

DAYS, PERIODS = common.plain_week(5, 9)
_TIMES = [(day.name, period.name) for day in DAYS for period in PERIODS]
FIXED = (
    Rule("unavailable", "classes", weight=100, times=frozenset(_TIMES[8::9])),
    Rule("max-in-a-row", "classes", 2, weight=100, option=True),
    Rule("min-hours-day", "classes", 2, weight=100),
)
_COUNTED = ("events", "rooms", "features", "students")


def read(path: Path) -> SchoolProject:
    numbers = Numbers(plain_text(path))
    counts = [numbers.integer(f"the number of {what}", numbers.left, 0) for what in _COUNTED]
    events, rooms, features, students = (
        [f"{what[:-1].capitalize()} {k + 1}" for k in range(size)]
        for what, size in zip(_COUNTED, counts, strict=True)
    )

    def marked(names: list[str], what: str) -> tuple[str, ...]:
        return tuple(name for name in names if numbers.integer(what, 1, 0))

    seats = [numbers.integer("a room's size", lower=0) for _ in rooms]
    classes = tuple(Class(name, takes=marked(events, "a mark of attendance")) for name in students)
    having = [marked(features, "a mark of a room's feature") for _ in rooms]
    lessons = tuple(Course(name, needs=marked(features, "a mark of a need")) for name in events)
    rules = list(FIXED)
    if numbers.left:
        for name in events:
            marks = [numbers.integer("a mark of an event's time", 1, 0) for _ in _TIMES]
            times = frozenset(compress(_TIMES, marks))
            rules += [Rule("within", "lessons", subjects=(name,), times=times)] * (not all(marks))
        for pair in ((a + 1, b + 1) for a in range(len(events)) for b in range(len(events))):
            if numbers.integer("a mark of order", 1, -1) == 1:
                rules.append(Rule("ordered", "lessons", lessons=tuple(map(str, pair))))
    numbers.finish()
    school = School(
        Settings(path.stem, rooms_for_all=True),
        lessons=lessons,
        classes=classes,
        rooms=tuple(Room(n, s, features=f) for n, s, f in zip(rooms, seats, having, strict=True)),
        subjects=tuple(map(Subject, events)),
        features=tuple(map(Feature, features)),
        days=DAYS,
        periods=PERIODS,
        rules=tuple(rules),
    )
    return Project("timetable", school)


def _require_form(project: SchoolProject) -> None:
    common.require_singles(demands_of(project.data))
    if (len(project.data.days), len(project.data.periods)) != (len(DAYS), len(PERIODS)):
        raise InputError("The format has 5 days of 9 periods, and this school does not.")


def _marks(rows: Iterable[Iterable[object]]) -> list[int]:
    return [int(bool(mark)) for row in rows for mark in row]


def write(project: SchoolProject, path: Path, parts: Collection[str]) -> list[str]:
    _require_form(project)
    demands = demands_of(project.data)
    school = project.data
    lessons = demands.week.lessons
    features = demands.known["features"]
    students = [p for p in demands.week.people if p.table == "classes" for _ in range(p.copies)]
    lines: list[object] = [f"{len(lessons)} {len(school.rooms)} {len(features)} {len(students)}"]
    lines += [len(students) if room.capacity is None else room.capacity for room in school.rooms]
    lines += _marks((student in lesson.people for lesson in lessons) for student in students)
    lines += _marks((name in room.features for name in features) for room in school.rooms)
    lines += _marks((name in lesson.course.needs for name in features) for lesson in lessons)
    reaches = [reach_of(demands, lesson) for lesson in lessons]
    times = _marks((reach >> slot & 1 for slot in range(len(_TIMES))) for reach in reaches)
    ordering = [
        demand
        for demand in demands.all
        if demand.rule.family == "ordered" and demand.rule.must and not demand.rule.option
    ]
    order = {pair for demand in ordering for pair in pairwise(demand.lessons)}
    if order or not all(times):
        lines += times + [((a, b) in order) - ((b, a) in order) for a in lessons for b in lessons]
    common.write_lines(path, lines)
    held = {demand.rule for demand in demands.all if demand.origin.column == "needs"}
    held.update(demand.rule for demand in ordering)
    notes = common.left_out(demands, FIXED, held.__contains__)
    if any(
        lesson.course.teachers or lesson.size != sum(p.copies for p in lesson.people)
        for lesson in lessons
    ):
        notes.append("The format has no teachers, and takes each smallest group for one student.")
    return notes


def read_solution(project: SchoolProject, path: Path) -> Plan:
    week = demands_of(project.data).week
    numbers = Numbers(plain_text(path))
    plan = []
    rooms = [*week.rooms, ""]
    with naming(path):
        for lesson in week.lessons:
            slot = numbers.integer("a slot", len(week.times) - 1, -1)
            room = rooms[numbers.integer("a room", len(week.rooms) - 1, -1)]
            plan += [Placement(lesson.number, *week.times[slot], room)] * (slot >= 0)
        numbers.finish()
    return tuple(plan)


def write_solution(project: SchoolProject, path: Path, parts: Collection[str]) -> list[str]:
    week = demands_of(project.data).week
    timetable = week.timetable(project.plan)
    places = {name: k for k, name in enumerate(week.rooms)}
    spots = map(timetable.get, week.lessons)
    common.write_lines(
        path, (f"{s.slot} {places.get(s.room, -1)}" if s else "-1 -1" for s in spots)
    )
    return []
