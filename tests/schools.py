"""Small schools for tests. Times are written like "Mon 1"."""

from dataclasses import replace

from hypothesis import strategies as st

from planner.files.edits import add_referred
from planner.files.project import Project
from planner.problems.timetable.entities.cells import Times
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
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.starter import numbered
from planner.problems.timetable.school.validation import columns_used, rule_faults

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
    named = ["teachers", "classes", "rooms", "subjects", "tags", "features"]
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
    "rooms": ("R1", "R2", "Lab", "Both"),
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
        "later_tags": _some(_NAMES["tags"]),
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
        needs=st.sampled_from([()] * 7 + [("sink",)]),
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
            Class("8A", size=30, takes=draw(_some(_NAMES["subjects"], 1))),
        ],
        rooms=[
            Room("R1", 25, "Main"),
            Room("R2", None, "Annex"),
            Room("Lab", 40, "", draw(_TIMES), ("sink",)),
            Room("Both", None, "Annex", virtual=(("R1", "Lab"), ("R2", "Lab"))),
        ],
        days=map(
            Day, DAYS, ["", "", ""], ["", "", ""], draw(st.sampled_from([[""] * 3] * 3 + ["AAB"]))
        ),
        rules=[rule for rule in rules if not any(rule_faults(rule))],
        pins=draw(st.lists(pin, max_size=2, unique_by=lambda row: row.lesson)),
    )


CTT = """Name: Small
Courses: 2
Rooms: 2
Days: 2
Periods_per_day: 3
Curricula: 1
Constraints: 1

COURSES:
a ann 3 2 30
b bob 2 1 50

ROOMS:
small 30
large 45

CURRICULA:
q 2 a b

UNAVAILABILITY_CONSTRAINTS:
a 0 1

END.
"""
TIM = "3 2 1 2\n2\n2\n1 1 1\n1 0 0\n0\n1\n0\n0\n1\n"
ASC = """<timetable>
<periods><period period="1" short="1" starttime="8:00" endtime="8:45"/>
<period period="2" short="2"/></periods>
<daysdefs><daysdef id="d" days="10,01"/><daysdef id="m" days="10" name="Monday"/>
<daysdef id="u" days="01" name="Tuesday"/></daysdefs>
<weeksdefs><weeksdef id="all" weeks="11"/><weeksdef id="b" weeks="01"/></weeksdefs>
<subjects><subject id="s" name="Art"/></subjects><teachers><teacher id="t" name="Åsa"/></teachers>
<classrooms><classroom id="r" name="Lab" capacity="30"/></classrooms>
<classes><class id="c" name="7A"/></classes><students><student id="x"/></students>
<groups><group id="g" classid="c" entireclass="1" divisiontag="0"/>
<group id="g1" name="Boys" classid="c" divisiontag="1"/>
<group id="g2" name="Girls" classid="c" divisiontag="1"/></groups>
<lessons><lesson id="l1" subjectid="s" groupids="g" teacherids="t" classroomids="r"
periodspercard="2" periodsperweek="2.0" daysdefid="d" weeksdefid="all"/>
<lesson id="l2" subjectid="s" groupids="g1" daysdefid="u" weeksdefid="b"/></lessons>
<cards><card lessonid="l1" period="1" days="10" weeks="11" classroomids="r"/>
<card lessonid="l1" period="2" days="10" weeks="11" classroomids="r"/>
<card lessonid="l2" period="2" days="01" weeks="01"/></cards></timetable>
"""
