"""A school with its names looked up: single lessons, slots, and the people who attend."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from planner.files.memo import last_results
from planner.problems.timetable.entities.grid import TimeGrid
from planner.problems.timetable.entities.lessons import (
    Lesson,
    Person,
    Spot,
    Timetable,
    lesson_title,
)
from planner.problems.timetable.model import Course, Placement, Plan, School
from planner.problems.timetable.school.pupils import Hierarchy, Subgroup


@last_results
def lesson_titles(school: School) -> dict[str, str]:
    """By number, for any data."""
    return {
        number: lesson_title(course, number)
        for course in school.lessons
        for number in course.numbers
    }


class Week(TimeGrid):
    """The single lessons and the people of a school that has no bad cells, on its grid."""

    def __init__(self, school: School) -> None:
        super().__init__(school.days, school.periods, school.rooms)
        self.school = school
        self._takers: dict[str, tuple[str, ...]] = defaultdict(tuple)
        for student in school.classes:
            for subject in student.takes:
                self._takers[subject] += (student.name,)
        self.hierarchy = Hierarchy(school.classes)
        self.people = [
            *(Person("teachers", row.name, frozenset([row.name])) for row in school.teachers),
            *self._pupils(),
        ]
        self._people_in: dict[tuple[str, str], list[Person]] = defaultdict(list)
        for person in self.people:
            for name in person.names:
                self._people_in[person.table, name].append(person)
        self.lessons = list(self._lessons())
        """Those that are switched on."""
        self.numbered = {lesson.number: lesson for lesson in self.lessons}
        for lesson in self.lessons:
            for person in lesson.people:
                person.lessons.append(lesson)

    def people_in(self, table: str, names: Iterable[str]) -> list[Person]:
        return list(dict.fromkeys(p for name in names for p in self._people_in[table, name]))

    def attending(self, course: Course) -> tuple[str, ...]:
        return course.classes or self._takers.get(course.subject, ())

    def size(self, course: Course) -> int:
        """A student who enrols alone counts as one."""
        if course.size is not None:
            return course.size
        sizes = (self.hierarchy.rows[name].size for name in self.attending(course))
        return sum(size or (not course.classes) for size in sizes)

    def timetable(self, plan: Sequence[Placement]) -> Timetable:
        """The plan's lessons that are switched on."""
        return {
            self.numbered[row.lesson]: Spot(
                self.slot_of[row.day, row.period], row.room, row.real_rooms
            )
            for row in plan
            if row.lesson in self.numbered
        }

    def plan(self, timetable: Timetable) -> Plan:
        return tuple(
            self.placement(lesson, spot)
            for lesson in self.lessons
            if (spot := timetable.get(lesson))
        )

    def placement(self, lesson: Lesson, spot: Spot) -> Placement:
        return Placement(lesson.number, *self.times[spot.slot], spot.room, spot.real)

    def _pupils(self) -> Iterator[Person]:
        """Subgroups that no lesson or rule tells apart are one person."""
        school = self.school
        told = {name for course in school.lessons if course.active for name in course.classes}
        told.update(name for rule in school.rules for name in rule.classes + rule.except_classes)
        told.update(row.name for row in school.classes if row.unavailable or row.takes)
        alike: dict[frozenset[str], list[Subgroup]] = defaultdict(list)
        for subgroup in self.hierarchy.subgroups():
            alike[subgroup.classes & told].append(subgroup)
        for telling, subgroups in alike.items():
            above = {a for name in telling for a in self.hierarchy.within[name] if a != name}
            name = " / ".join(sorted(telling - above)[:3]) if len(subgroups) > 1 else ""
            names = frozenset().union(*(subgroup.classes for subgroup in subgroups))
            yield Person("classes", name or subgroups[0].name, names, len(subgroups))

    def _lessons(self) -> Iterator[Lesson]:
        index = 0
        for row, course in enumerate(self.school.lessons):
            if not course.active:
                continue
            classes = self.attending(course)
            size = self.size(course)
            people = (
                *self.people_in("teachers", course.teachers),
                *self.people_in("classes", classes),
            )
            for position, length in enumerate(course.split):
                number = course.numbers[position]
                part = 1 + (int(number) - course.group if course.group else position)
                yield Lesson(index, number, course, row, part, length, size, people, classes)
                index += 1
