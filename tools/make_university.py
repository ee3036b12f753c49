"""Write the sample university. Everything in it is made up."""

import datetime
import random

import planner
from planner.files.disk import bundled
from planner.files.edits import add_referred
from planner.problems.timetable.model import (
    SCHEMA,
    WEEKDAYS,
    Class,
    Course,
    Day,
    Period,
    Room,
    Rule,
    School,
    Settings,
)
from planner.problems.timetable.school.starter import numbered

DEPARTMENTS = {
    "computers": ("Algorithms", "Databases", "Networks", "Compilers", "Graphics", "Security"),
    "benches": ("Genetics", "Ecology", "Cell biology", "Botany", "Microbiology", "Physiology"),
    "projector": ("Antiquity", "Middle Ages", "Empires", "Archives", "Migration", "Cities"),
    "": ("Algebra", "Analysis", "Statistics", "Geometry", "Logic", "Optimisation"),
}
"""By the feature that a module's practical needs."""
LECTURERS = (
    *("Adair", "Brandt", "Costa", "Devlin", "Ekman", "Farrow"),
    *("Gill", "Hale", "Iqbal", "Jansen", "Keane", "Lund"),
)
ROOMS = (
    Room("Great hall", 90, features=("projector",)),
    Room("Theatre", 60, features=("projector",)),
    Room("Seminar 1", 50, features=("projector",)),
    Room("Seminar 2", 45),
    Room("Computer lab", 72, features=("computers",)),
    Room("Wet lab", 72, features=("benches",)),
)


def university() -> School:
    chance = random.Random(4)
    lessons = []
    students = []
    modules = [(name, feature) for feature, names in DEPARTMENTS.items() for name in names]
    for k, (name, feature) in enumerate(modules):
        lecturer = (f"Dr {LECTURERS[k // 2]}",)
        needs = (feature,) * bool(feature)
        lessons += [
            Course(name, (), lecturer, (1, 1), needs=("projector",)),
            Course(name, (), lecturer, needs=needs),
        ]
    for k in range(240):
        own = list(DEPARTMENTS.values())[k % 4]
        others = [names[0] for names in DEPARTMENTS.values() if names is not own]
        students.append(
            Class(f"Student {k + 1:03}", takes=(*chance.sample(own[1:], 3), chance.choice(others)))
        )
    days = tuple(map(Day, WEEKDAYS[:5]))
    rules = (
        Rule("max-days", "teachers", 4),
        Rule("min-days", "lessons", 1),
        Rule("room-use", "lessons", 50, 300),
        Rule("unavailable", "classes", weight=20, times=frozenset((d.name, "7") for d in days)),
        Rule("max-in-a-row", "classes", 2, 20, option=True),
        Rule("min-hours-day", "classes", 2, 20),
    )
    return School(
        Settings(
            "Northgate University",
            datetime.date(2027, 9, 27),
            datetime.date(2027, 12, 10),
            rooms_for_all=True,
        ),
        tuple(lessons),
        classes=tuple(students),
        rooms=ROOMS,
        days=days,
        periods=tuple(Period(str(k + 1), 60 * (9 + k), 60 * (9 + k) + 50) for k in range(7)),
        rules=rules,
    )


if __name__ == "__main__":
    named = ["teachers", "subjects", "features"]
    project = add_referred(SCHEMA, planner.Project("timetable", university()), named, SCHEMA.tables)
    planner.export(numbered(project), bundled("samples") / "university.plan")
