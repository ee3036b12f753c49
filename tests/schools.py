"""Small schools for tests. Times are written like "Mon 1"."""

from dataclasses import replace

from hypothesis import strategies as st

from planner.files.edits import add_referred
from planner.files.project import Project
from planner.problems.timetable.cells import Times
from planner.problems.timetable.families import FAMILIES
from planner.problems.timetable.model import (
    SCHEMA,
    Class,
    Course,
    Day,
    Period,
    Placement,
    Room,
    Rule,
    School,
    Teacher,
)
from planner.problems.timetable.starter import numbered
from planner.problems.timetable.validation import columns_used, rule_faults

DAYS = ("Mon", "Tue", "Wed")
PERIODS = ("1", "2", "3", "4", "5")


def times(text):
    return Times().parse(text, {"days": DAYS, "periods": PERIODS})


def course(split=(1,), teacher="Ann", group="7A", subject="Maths", **more):
    return Course(subject, (group,) if group else (), (teacher,) if teacher else (), split, **more)


def school(*lessons, plan=(), **tables):
    """A project in which anything that is named exists. `plan` has lessons 1, 2 ... in order."""
    tables = {"days": map(Day, DAYS), "periods": map(Period, PERIODS), **tables}
    data = School(lessons=lessons, **{key: tuple(rows) for key, rows in tables.items()})
    named = ["teachers", "classes", "rooms", "subjects", "tags"]
    project = numbered(add_referred(SCHEMA, Project("timetable", data), named, SCHEMA.tables))
    return replace(project, plan=placements(plan))


def placements(places):
    return tuple(
        Placement(str(k), *place.split(" ", 2)) for k, place in enumerate(places, 1) if place
    )


_TIMES = st.frozensets(st.tuples(st.sampled_from(DAYS), st.sampled_from(PERIODS)), max_size=4)
_NAMES = {
    "teachers": ("Ann", "Bob", "Cy"),
    "classes": ("Y7", "7A", "7B", "French", "German", "8A"),
    "rooms": ("R1", "R2", "Lab"),
    "subjects": ("Maths", "Art"),
    "tags": ("hard", "block"),
}


def _some(names, most=2):
    return st.lists(st.sampled_from(names), max_size=most, unique=True).map(tuple)


@st.composite
def _rules(draw, numbers):
    family = draw(st.sampled_from(list(FAMILIES.values())))
    target = draw(st.sampled_from(family.targets))
    values = {
        "limit": st.integers(0, 3),
        "times": _TIMES | _TIMES.map(lambda some: times("every day") - some),
        "option": st.booleans(),
        "weight": st.sampled_from([None, None, 0, 30, 95]),
        "lessons": _some(numbers, 4),
        "length": st.sampled_from([None] * 5 + [1, 2]),
        "part": st.sampled_from([None] * 5 + [1, 2]),
        "rooms": _some(_NAMES["rooms"]),
    }
    for table in ("teachers", "classes", "subjects", "tags"):
        values[table] = values[f"except_{table}"] = (
            st.just(()) | st.just(()) | _some(_NAMES[table], 1)
        )
    used = columns_used(family.key, target)
    return Rule(family.key, target, **{key: draw(values[key]) for key in values if key in used})


@st.composite
def random_schools(draw):
    """Schools with every family of rule, divisions, rooms and pins. Many are impossible."""
    home = st.sampled_from(["", "", "R1", "R2"])
    lesson = st.builds(
        Course,
        st.sampled_from(_NAMES["subjects"]),
        _some(_NAMES["classes"]),
        _some(_NAMES["teachers"]),
        st.lists(st.sampled_from([1, 1, 1, 2, 3]), min_size=1, max_size=3).map(tuple),
        _some(_NAMES["rooms"]),
        _some(_NAMES["tags"]),
        active=st.sampled_from([True] * 7 + [False]),
    )
    lessons = draw(st.lists(lesson, min_size=1, max_size=6))
    numbers = [str(k + 1) for k in range(sum(len(row.split) for row in lessons))]
    pin = st.builds(Placement, *map(st.sampled_from, (numbers, DAYS, PERIODS, ("", "R1"))))
    rules = draw(st.lists(_rules(numbers), min_size=3, max_size=10))
    return school(
        *lessons,
        periods=[Period(name, is_break=name == "3" and draw(st.booleans())) for name in PERIODS],
        teachers=[
            Teacher(n, unavailable=draw(_TIMES), home_room=draw(home)) for n in _NAMES["teachers"]
        ],
        classes=[
            Class("Y7"),
            *(Class(name, ("Y7",), "Form", 25, draw(_TIMES), draw(home)) for name in ("7A", "7B")),
            *(Class(name, ("Y7",), "Language", 20) for name in ("French", "German")),
            Class("8A", size=30),
        ],
        rooms=[
            Room("R1", 25, "Main"),
            Room("R2", None, "Annex"),
            Room("Lab", 40, "", draw(_TIMES)),
        ],
        rules=[rule for rule in rules if not any(rule_faults(rule))],
        pins=draw(st.lists(pin, max_size=2, unique_by=lambda row: row.lesson)),
    )
