"""Which lessons belong in the week of a class, teacher or room, and what their cards say."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from planner.files.cells import Clock
from planner.problems.timetable.entities.lessons import Lesson, Timetable
from planner.problems.timetable.model import Period
from planner.problems.timetable.school.demands import Demands
from planner.reports.report import tint

VIEWS = {"classes": "Classes", "teachers": "Teachers", "rooms": "Rooms"}


def clock_times(period: Period) -> str:
    times = (Clock().show(time, {}) for time in (period.starts, period.ends))
    return "–".join(filter(None, times))


def period_head(period: Period) -> str:
    """The name, and under it the times unless the name has them."""
    return (
        period.name
        if len(period.name) > 8 and period.name[0].isdigit()
        else f"{period.name}\n{clock_times(period)}".strip()
    )


class Views:
    """The pages and the window both ask it, so that a card reads the same in each."""

    def __init__(self, demands: Demands) -> None:
        self.demands = demands
        self.week = demands.week
        school = self.week.school
        self._fills = {subject.name: tint(k) for k, subject in enumerate(school.subjects)}
        self._short = {("subjects", row.name): row.short for row in school.subjects}
        self._short |= {("teachers", row.name): row.short for row in school.teachers}

    def names(self, view: str) -> list[str]:
        """Those that get a page, or a row of the whole school."""
        return self._forms if view == "classes" else list(self.demands.known[view])

    def lessons(self, view: str, name: str, timetable: Timetable) -> list[Lesson]:
        """Placed or not. A room has those that are in it, and the waiting ones that could be."""
        if view == "rooms":
            return self.by_room(timetable).get(name, [])
        people = self.week.people_in(view, [name])
        return sorted(
            {lesson for person in people for lesson in person.lessons}, key=lambda x: x.index
        )

    def by_room(self, timetable: Timetable) -> dict[str, list[Lesson]]:
        held = defaultdict(list)
        for lesson in self.week.lessons:
            spot = timetable.get(lesson)
            for room in spot.rooms if spot else self.demands.for_rooms[lesson].named:
                held[room].append(lesson)
        return held

    def closed(self, view: str, name: str) -> set[int]:
        """The breaks, and the slots at which the whole of it is unavailable."""
        if view == "rooms":
            return self.demands.breaks | self.demands.room_closed(name)
        people = self.week.people_in(view, [name])
        return set.intersection(*(self.demands.closed[person] for person in people))

    def fill(self, lesson: Lesson) -> str:
        return self._fills.get(lesson.course.subject, "#DDDDDD")

    def label(self, lesson: Lesson, room: str, view: str, name: str) -> tuple[str, str]:
        """A card's title and detail. What the view itself says is left out."""
        course = lesson.course
        # In a class's week, a group that is named after the subject says nothing new.
        groups = tuple(g for g in course.classes if view != "classes" or course.subject not in g)
        parts = {"classes": groups, "teachers": course.teachers, "rooms": (room,)}
        details = (
            ", ".join(names) for key, names in parts.items() if (key, names) != (view, (name,))
        )
        texts = [course.subject or f"Lesson {lesson.number}", *filter(None, details)]
        if view == "teachers" and groups:
            texts[:2] = texts[1], texts[0]  # A teacher looks first for the class.
        return texts[0], " · ".join(texts[1:])

    def brief(self, lesson: Lesson, view: str) -> tuple[str, str]:
        """The same for the small cards of the whole school."""
        course = lesson.course
        subject = self._shortened("subjects", course.subject)
        classes = ", ".join(course.classes)
        if view == "classes":
            return subject, ", ".join(self._shortened("teachers", name) for name in course.teachers)
        return (classes, subject) if classes else (subject, "")

    def described(self, lesson: Lesson, timetable: Timetable) -> str:
        """All about a lesson, on one line."""
        spot = timetable.get(lesson)
        place = (self.week.when(spot.slot), *spot.rooms) if spot else ("not placed",)
        return " · ".join(filter(None, (lesson.title, ", ".join(lesson.course.teachers), *place)))

    def _shortened(self, table: str, name: str) -> str:
        return self._short.get((table, name)) or name

    @cached_property
    def _forms(self) -> list[str]:
        own: Counter[str] = Counter()
        for lesson in self.week.lessons:
            own.update(dict.fromkeys(lesson.classes, lesson.length))
        roots = self.week.hierarchy.roots
        return list(dict.fromkeys(name for root in roots for name in self._forms_in(root, own)))

    def _forms_in(self, name: str, own: Counter[str]) -> Iterator[str]:
        """Go down from a year to the classes whose pupils have most of their lessons together."""
        hierarchy = self.week.hierarchy

        def periods(groups: list[str]) -> float:
            return sum(own[group] for group in groups) / len(groups)

        people = self.week.people_in("classes", [name])
        busiest = max(sum(lesson.length for lesson in person.lessons) for person in people)
        together = sum(own[above] for above in hierarchy.within[name])
        if not hierarchy.children[name] or (2 * together >= busiest > 0):
            yield name
        else:
            for child in max(hierarchy.divisions(name), key=periods):
                yield from self._forms_in(child, own)
