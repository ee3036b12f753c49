"""Curriculum-based course timetabling: the `.ctt` files of the 2007 competition, and solutions.

The costs are those of Di Gaspero, McCollum and Schaerf (2007). A curriculum is a class.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from pathlib import Path

from planner.files.cells import unknown_name
from planner.files.errors import InputError, naming
from planner.files.numbers import Numbers, plain_text
from planner.files.project import Project
from planner.problems.timetable.entities.cells import MAX_DAYS, MAX_PERIODS
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.formats import common
from planner.problems.timetable.model import (
    Class,
    Course,
    Placement,
    Plan,
    Room,
    Rule,
    School,
    SchoolProject,
    Settings,
    Subject,
    Teacher,
)
from planner.problems.timetable.school.demands import Demands, demands_of
from planner.problems.timetable.school.reach import reach_of

FIXED = (
    Rule("seats", "lessons", weight=100),
    Rule("no-lone-period", "classes", weight=200),
    Rule("max-rooms", "lessons", 1, weight=100),
)
SPREAD_WEIGHT = 500
_COUNTS = ("Courses", "Rooms", "Days", "Periods_per_day", "Curricula", "Constraints")
_NO_LIMIT = 1_000_000


def read(path: Path) -> SchoolProject:
    first, _, rest = plain_text(path).strip().partition("\n")
    if not first.startswith("Name:"):
        raise InputError("This is not a .ctt file: it does not begin with “Name:”.")
    words = Numbers(rest, first_line=2)
    counts = {}
    for key in _COUNTS:
        _heading(words, f"{key}:")
        most = {"Days": MAX_DAYS, "Periods_per_day": MAX_PERIODS}.get(key, words.left)
        counts[key] = words.integer(f"the number for {key}", most, 0)
    days, periods = common.plain_week(counts["Days"], counts["Periods_per_day"])
    _heading(words, "COURSES:")
    courses = [_course(words, len(days) * len(periods)) for _ in range(counts["Courses"])]
    names = dict.fromkeys(name for name, *_ in courses)
    _heading(words, "ROOMS:")
    rooms = [
        Room(words.word("a room"), words.integer("its seats", lower=0))
        for _ in range(counts["Rooms"])
    ]
    _heading(words, "CURRICULA:")
    classes = []
    attending = defaultdict[str, dict[str, None]](dict)
    for _ in range(counts["Curricula"]):
        classes.append(Class(words.word("a curriculum")))
        for _ in range(words.integer("its number of courses", lower=0)):
            attending[_known(words, "Courses", names)][classes[-1].name] = None
    _heading(words, "UNAVAILABILITY_CONSTRAINTS:")
    week = frozenset((day.name, period.name) for day in days for period in periods)
    allowed = defaultdict[str, frozenset[tuple[str, str]]](lambda: week)
    for _ in range(counts["Constraints"]):
        name = _known(words, "Courses", names)
        day = words.integer("a day", len(days) - 1, 0)
        allowed[name] -= {(days[day].name, str(1 + words.integer("a period", len(periods) - 1, 0)))}
    if words.left:
        _heading(words, "END.")
    words.finish()
    spread = defaultdict(list)
    for name, _, _, least, _ in courses:
        spread[least].append(name)
    rules = [
        *FIXED,
        *(
            Rule("spread", "lessons", k, SPREAD_WEIGHT, subjects=tuple(spread[k]))
            for k in sorted(spread)
            if k > 1
        ),
        *(Rule("within", "lessons", subjects=(name,), times=t) for name, t in allowed.items()),
    ]
    school = School(
        Settings(first.removeprefix("Name:").strip(), rooms_for_all=True),
        lessons=tuple(
            Course(name, tuple(attending[name]), (teacher,), (1,) * lectures, size=size)
            for name, teacher, lectures, _, size in courses
        ),
        teachers=tuple(map(Teacher, dict.fromkeys(teacher for _, teacher, *_ in courses))),
        classes=tuple(classes),
        rooms=tuple(rooms),
        subjects=tuple(Subject(name) for name, *_ in courses),
        days=days,
        periods=periods,
        rules=tuple(rules),
    )
    return Project("timetable", school)


def _heading(words: Numbers, wanted: str) -> None:
    if (word := words.word(f"“{wanted}”")) != wanted:
        raise words.error(f"“{word:.30}” stands where “{wanted}” should.")


def _known(words: Numbers, table: str, names: Collection[str]) -> str:
    if (name := words.word(f"a name from {table}")) not in names:
        raise words.error(unknown_name(name, table, names))
    return name


def _course(words: Numbers, slots: int) -> tuple[str, str, int, int, int]:
    return (
        words.word("a course"),
        words.word("its teacher"),
        words.integer("its number of lectures", slots),
        words.integer("its fewest days", MAX_DAYS, 0),
        words.integer("its number of students", lower=0),
    )


def _word(name: str) -> str:
    return "_".join(name.split()) or "_"


def _courses(demands: Demands) -> dict[str, list[Lesson]]:
    """A row is named after its subject, and after its number too if that is not enough."""
    rows = defaultdict(list)
    for lesson in demands.week.lessons:
        rows[lesson.row].append(lesson)
    uses = Counter(_word(lessons[0].course.subject) for lessons in rows.values())
    named = ((_word(lessons[0].course.subject), lessons) for lessons in rows.values())
    return {name + f"#{row[0].number}" * (uses[name] > 1): row for name, row in named}


def write(project: SchoolProject, path: Path, parts: Collection[str]) -> list[str]:
    demands = demands_of(project.data)
    common.require_singles(demands)
    week = demands.week
    courses = _courses(demands)
    name_of = {lessons[0].row: name for name, lessons in courses.items()}
    rows = []
    closed = list[str]()
    for name, (lesson, *others) in courses.items():
        rules = (demand.rule for demand in demands.on_lesson[lesson])
        least = max((rule.limit or 0 for rule in rules if rule.family == "spread"), default=1)
        teacher = _word(lesson.course.teachers[0] if lesson.course.teachers else f"{name} teacher")
        rows.append(f"{name} {teacher} {1 + len(others)} {least} {lesson.size}")
        reach = reach_of(demands, lesson)
        slots = (divmod(s, week.periods) for s in range(len(week.times)) if not reach >> s & 1)
        closed += [f"{name} {day} {period}" for day, period in slots]
    rooms = [
        f"{_word(room.name)} {_NO_LIMIT if room.capacity is None else room.capacity}"
        for room in week.rooms.values()
    ]
    curricula = [
        f"{_word(person.name)} {len(taken)} {' '.join(taken)}"
        for person in week.people
        if person.table == "classes"
        and (taken := dict.fromkeys(name_of[lesson.row] for lesson in person.lessons))
    ]
    counts = len(rows), len(rooms), week.days, week.periods, len(curricula), len(closed)
    lines = [f"Name: {_word(week.school.settings.school)}", *map("{}: {}".format, _COUNTS, counts)]
    lines += ["", "COURSES:", *rows, "", "ROOMS:", *rooms, "", "CURRICULA:", *curricula]
    common.write_lines(path, [*lines, "", "UNAVAILABILITY_CONSTRAINTS:", *closed, "", "END."])

    def held(rule: Rule) -> bool:
        anywhere = rule.family == "in-rooms" and rule.must and len(rule.rooms) == len(rooms)
        return anywhere or (rule.family, rule.weight) == ("spread", SPREAD_WEIGHT)

    shared = any(len(lesson.course.teachers) > 1 for lesson in week.lessons)
    return (
        common.left_out(demands, FIXED, held) + ["A course keeps only its first teacher."] * shared
    )


def read_solution(project: SchoolProject, path: Path) -> Plan:
    demands = demands_of(project.data)
    words = Numbers(plain_text(path))
    plan = []
    week = demands.week
    waiting = _courses(demands)
    rooms = {_word(name): name for name in week.rooms}
    with naming(path):
        while words.left:
            name = _known(words, "Courses", waiting)
            room = _known(words, "Rooms", rooms)
            day = words.integer("a day", week.days - 1, 0)
            time = week.times[day * week.periods + words.integer("a period", week.periods - 1, 0)]
            if not waiting[name]:
                raise words.error(f"{name} has no more lectures.")
            plan.append(Placement(waiting[name].pop(0).number, *time, rooms[room]))
    return tuple(plan)


def write_solution(project: SchoolProject, path: Path, parts: Collection[str]) -> list[str]:
    demands = demands_of(project.data)
    common.require_singles(demands)
    week = demands.week
    timetable = demands.week.timetable(project.plan)
    spots = [
        (n, timetable[lesson])
        for n, row in _courses(demands).items()
        for lesson in row
        if lesson in timetable
    ]
    lines = [
        "{} {} {} {}".format(name, _word(spot.room), *divmod(spot.slot, week.periods))
        for name, spot in spots
        if spot.room
    ]
    common.write_lines(path, lines)
    return ["Lessons with no room are left out."] * (len(lines) < len(spots))
