"""Write the sample schools to samples/. All their people are invented."""

import datetime
import random
from collections import Counter
from dataclasses import replace

from planner.files.disk import bundled
from planner.files.project import Project
from planner.files.project_file import save_project
from planner.files.workbooks.writing import write_tables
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
    Subject,
    Tag,
    Teacher,
)
from planner.problems.timetable.school.starter import numbered

GIVEN_NAMES = """Ada Ben Cleo Dev Edith Farid Greta Hugo Imani Jonas Keira Luis Mei Nils Orla Piotr
Rosa Sam Tara Umar Vera Will Yara Zoë"""
SURNAMES = """Abara Bakker Castell Dunmore Eklund Farrow Galvin Haddad Ibarra Joshi Kowal Lindqvist
Marsh Nakamura Okafor Pryce Quill Rahman Sandoval Thorne Ulrich Varga Whitlock Yilmaz Zeller"""
SHORT = {
    "Art": "Art",
    "Assembly": "Asm",
    "Biology": "Bio",
    "Chemistry": "Che",
    "Citizenship": "Cit",
    "Computing": "Cmp",
    "Drama": "Dra",
    "English": "Eng",
    "French": "Fre",
    "Geography": "Geo",
    "History": "His",
    "Maths": "Mat",
    "Music": "Mus",
    "PE": "PE",
    "Physics": "Phy",
    "Reading": "Rdg",
    "Science": "Sci",
    "Spanish": "Spa",
    "Technology": "Tec",
}
DAYS = WEEKDAYS[:5]


class Draft:
    """A school in the making, which takes on teachers as its lessons need them."""

    def __init__(self, name: str, bell: list[tuple[str, int]], full_load: int) -> None:
        self.name = name
        self.full_load = full_load
        self.periods = []
        clock = 8 * 60 + 40
        for period, minutes in bell:
            self.periods.append(Period(period, clock, clock + minutes, not period.isdigit()))
            clock += minutes
        self.random = random.Random(name)
        self.teachers: dict[str, Teacher] = {}
        self.departments: dict[str, list[str]] = {}
        self.load: Counter[str] = Counter()
        self.classes: list[Class] = []
        self.rooms: list[Room] = []
        self.lessons: list[Course] = []

    def times(self, days: tuple[str, ...], first: str = "1", last: str = "") -> frozenset:
        names = [period.name for period in self.periods]
        run = names[names.index(first) : names.index(last or names[-1]) + 1]
        return frozenset((day, period) for day in days for period in run)

    def hire(self) -> str:
        while True:
            given, surname = (self.random.choice(n.split()) for n in (GIVEN_NAMES, SURNAMES))
            short = given[0] + surname[:2].upper()
            if all(teacher.short != short for teacher in self.teachers.values()):
                name = f"{given} {surname}"
                self.teachers[name] = Teacher(name, short)
                return name

    def specialist(self, department: str, periods: int, busy: tuple[str, ...] = ()) -> str:
        staff = self.departments.setdefault(department, [])
        free = [n for n in staff if n not in busy and self.load[n] + periods <= self.full_load]
        if not free:
            staff.append(self.hire())
        return free[0] if free else staff[-1]

    def teach(
        self, subject: str, classes: tuple[str, ...], split: tuple[int, ...], teacher: str, **more
    ) -> None:
        self.load[teacher] += sum(split)
        self.lessons.append(Course(subject, classes, (teacher,), split, **more))

    def add_rooms(self, stem: str, number: int, seats: int, building: str) -> tuple[str, ...]:
        names = tuple(f"{stem} {k + 1}" if number > 1 else stem for k in range(number))
        self.rooms += [Room(name, seats, building) for name in names]
        return names

    def away(self, teacher: str, times: frozenset) -> None:
        self.teachers[teacher] = replace(self.teachers[teacher], unavailable=times)

    def project(self, rules: list[Rule]) -> Project:
        term = datetime.date(2027, 9, 6), datetime.date(2027, 12, 17)
        school = School(
            settings=Settings(self.name, *term, "Europe/London"),
            lessons=tuple(self.lessons),
            teachers=tuple(sorted(self.teachers.values(), key=lambda teacher: teacher.name)),
            classes=tuple(self.classes),
            rooms=tuple(self.rooms),
            subjects=tuple(
                Subject(s, SHORT[s]) for s in dict.fromkeys(x.subject for x in self.lessons)
            ),
            tags=tuple(map(Tag, dict.fromkeys(tag for x in self.lessons for tag in x.tags))),
            days=tuple(map(Day, DAYS)),
            periods=tuple(self.periods),
            rules=tuple(rules),
        )
        return numbered(Project("timetable", school))


def primary() -> Project:
    bell = [
        ("1", 45),
        ("2", 45),
        ("Break", 20),
        ("3", 45),
        ("4", 45),
        ("Lunch", 60),
        ("5", 45),
        ("6", 45),
    ]
    draft = Draft("Alder Lane Primary School", bell, full_load=24)
    hall, studio, suite = (
        draft.add_rooms(n, 1, 190 if n == "Hall" else 32, "")
        for n in ("Hall", "Music room", "Computer suite")
    )
    for year in range(1, 7):
        for form in "AB":
            name = f"{year}{form}"
            own = draft.hire()
            (room,) = draft.add_rooms(f"Room {name}", 1, 32, "")
            draft.classes.append(Class(name, size=draft.random.randint(24, 30), home_room=room))
            weekly = {
                "English": 5,
                "Maths": 5,
                "Reading": 5 if year < 3 else 3,
                "History": 2,
                "Geography": 2,
            }
            for subject, periods in {**weekly, "Citizenship": 1}.items():
                draft.teach(subject, (name,), (1,) * periods, own)
            draft.teach("Science", (name,), (2,), own)
            draft.teach("Art", (name,), (2,), draft.specialist("Art", 2))
            draft.teach("PE", (name,), (1, 1), draft.specialist("PE", 2), rooms=hall)
            draft.teach("Music", (name,), (1, 1), draft.specialist("Music", 2), rooms=studio)
            draft.teach("Computing", (name,), (1,), own, rooms=suite)
            if year >= 3:
                draft.teach("French", (name,), (1, 1), draft.specialist("French", 2))
    head = draft.hire()
    for half in (draft.classes[:6], draft.classes[6:]):
        draft.teach("Assembly", tuple(row.name for row in half), (1,), head, rooms=hall)
    draft.away(draft.departments["French"][0], draft.times(("Monday", "Friday")))
    draft.away(draft.departments["Music"][0], draft.times(("Wednesday",), "5"))
    mornings = draft.times(DAYS, last="4")
    return draft.project(
        [
            Rule("min-days", "lessons", 1, subjects=("English", "Maths", "PE")),
            Rule("min-days", "lessons", 1, 95, except_subjects=("English", "Maths", "PE")),
            Rule("min-days", "lessons", 2, 40, subjects=("PE", "Music")),
            Rule("within", "lessons", subjects=("Maths",), times=mornings),
            Rule("within", "lessons", weight=60, subjects=("English",), times=mornings),
            Rule("starts-at", "lessons", subjects=("Assembly",), times=draft.times(DAYS, last="1")),
            Rule("max-gaps-day", "teachers", 1, 30),
            Rule("min-hours-day", "teachers", 3, 50, except_teachers=(head,)),
        ]
    )


def secondary() -> Project:
    bell = [
        ("1", 45),
        ("2", 45),
        ("Break", 20),
        ("3", 45),
        ("4", 45),
        ("5", 45),
        ("Lunch", 50),
        ("6", 45),
        ("7", 45),
    ]
    draft = Draft("Harbour View Secondary School", bell, full_load=27)
    labs = draft.add_rooms("Lab", 5, 32, "Science")
    special = {
        **dict.fromkeys(("Science", "Biology", "Chemistry", "Physics"), labs),
        "PE": draft.add_rooms("Gym", 2, 60, "Sports") + draft.add_rooms("Field", 1, 90, "Sports"),
        "Art": draft.add_rooms("Studio", 2, 32, "Main"),
        "Music": draft.add_rooms("Music room", 1, 32, "Main"),
        "Drama": draft.add_rooms("Theatre", 1, 120, "Main"),
        "Computing": draft.add_rooms("IT suite", 2, 32, "Science"),
        "Technology": draft.add_rooms("Workshop", 2, 30, "Science"),
    }
    spare = draft.add_rooms("Seminar", 4, 32, "Main")
    lower = {
        "English": (1, 1, 1, 1, 1),
        "Maths": (1, 1, 1, 1, 1),
        "Science": (2, 1, 1),
        "History": (1, 1, 1),
        "Geography": (1, 1),
        "PE": (1, 1, 1),
        "Art": (2,),
        "Technology": (2,),
        "Music": (1,),
        "Drama": (1,),
        "Computing": (1, 1),
        "Citizenship": (1,),
    }
    upper = {
        "English": (2, 1, 1, 1, 1),
        "Maths": (2, 1, 1, 1, 1),
        "Biology": (2, 1),
        "Chemistry": (2, 1),
        "Physics": (2, 1),
        "PE": (1, 1),
        "Citizenship": (1, 1),
    }
    languages = {"Language": (("French", "Spanish"), (1, 1, 1, 1))}
    options = {
        "Option 1": (("History", "Geography", "Art"), (2, 1, 1)),
        "Option 2": (("French", "Spanish", "Technology"), (2, 1, 1)),
        "Option 3": (("Computing", "Music", "Drama"), (2,)),
    }
    rules = []

    def teach(
        subject: str, group: str, split: tuple[int, ...], busy: tuple[str, ...] = (), **more
    ) -> str:
        department = "Science" if special.get(subject) == labs else subject
        teacher = draft.specialist(department, sum(split), busy)
        draft.teach(subject, (group,), split, teacher, **more)
        return teacher

    for year in range(7, 12):
        # Pupils choose languages in pairs of classes, and options in half years.
        core, blocks, bands = (
            (lower, languages, ("AB", "CD", "EF"))
            if year < 10
            else (upper, options, ("ABC", "DEF"))
        )
        draft.classes.append(Class(f"Year {year}"))
        for forms in bands:
            band = f"{year}{forms}"
            draft.classes.append(Class(band, (f"Year {year}",)))
            for name in (f"{year}{form}" for form in forms):
                (room,) = draft.add_rooms(f"Room {name}", 1, 32, "Main")
                size = draft.random.randint(25, 30)
                draft.classes.append(Class(name, (band,), "Form", size, home_room=room))
                for subject, split in core.items():
                    teach(
                        subject,
                        name,
                        split,
                        rooms=() if special.get(subject) == labs else special.get(subject, ()),
                    )
            for block, (subjects, split) in blocks.items():
                busy: tuple[str, ...] = ()
                for subject in subjects:
                    group = f"{band} {subject}"
                    tag = f"{band} {block}"
                    draft.classes.append(Class(group, (band,), block, draft.random.randint(24, 29)))
                    rooms = special.get(
                        subject, (*(f"Room {year}{form}" for form in forms), *spare)
                    )
                    busy += (teach(subject, group, split, busy, tags=(tag,), rooms=rooms),)
                rules.append(Rule("same-start", "lessons", tags=(tag,)))
    part_time = [name for name in draft.teachers if 8 <= draft.load[name] <= 20]
    for turn, name in enumerate(part_time):
        draft.away(name, draft.times((DAYS[turn % len(DAYS)],)))
    sciences = ("Science", "Biology", "Chemistry", "Physics")
    return draft.project(
        [
            Rule("min-days", "lessons", 1, 95),
            Rule("max-gaps-day", "teachers", 2),
            Rule("max-gaps-week", "teachers", 1, 20),
            Rule("min-hours-day", "teachers", 2, 50),
            Rule("max-hours-day", "teachers", 6, 40),
            Rule("in-rooms", "lessons", subjects=sciences, length=2, rooms=labs),
            Rule("in-rooms", "lessons", weight=10, subjects=sciences, length=1, rooms=labs),
            Rule(
                "within",
                "lessons",
                weight=15,
                subjects=("Maths",),
                times=draft.times(DAYS, last="5"),
            ),
            *rules,
        ]
    )


def main() -> None:
    folder = bundled("samples")
    save_project(primary(), SCHEMA, folder / "primary-school.plan")
    save_project(secondary(), SCHEMA, folder / "secondary-school.plan")
    write_tables(secondary(), SCHEMA, folder / "secondary-school.xlsx")


if __name__ == "__main__":
    main()
