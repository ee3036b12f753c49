"""Substitutes for teachers who are absent on a date. The timetable itself stays as it is."""

import datetime
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from planner.files.edits import with_data
from planner.problems.common.highs import Model
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.model import Cover, SchoolProject
from planner.problems.timetable.school import cycle
from planner.problems.timetable.school.demands import demands_of
from planner.reports.report import Listing

# What counts against a substitute.
OTHER_SUBJECT = 3.0
OTHER_CLASS = 1.0
FREE_DAY = 12.0
LONGER_DAY = 1.0
"""For each period by which the day grows."""
EARLIER_COVER = 1.5
"""For each cover done on another date, which keeps the sharing fair."""
SAME_DAY = 2.5
"""A second cover on one date counts so much, a third twice that, and so on."""
UNCOVERED = 1e4
"""It outweighs all of those."""
HEADS = ("Period", "Lesson", "Room", "Absent", "Substitute", "Why")


class CoverDay:
    """One date's lessons and absences. It proposes substitutes, and says why each would suit."""

    def __init__(
        self, project: SchoolProject, date: datetime.date, absent: Collection[str]
    ) -> None:
        self.project = project
        self.date = date
        self.absent = absent
        school = project.data
        self.demands = demands_of(project.data)
        self.week = week = self.demands.week
        days = cycle.offsets(school).days
        offset = cycle.offset_on(school, date)
        day = days.index(offset) if offset in days else -1
        self.timetable = week.timetable(project.plan)
        self.slots = {
            lesson: set(week.covered(lesson, spot.slot))
            for lesson, spot in sorted(self.timetable.items(), key=lambda pair: pair[1])
            if spot.slot // week.periods == day
        }
        """Those of each of the day's lessons, in order."""
        self._teachers = {p.name: p for p in week.people if p.table == "teachers"}
        self._busy = {
            name: {slot for lesson in person.lessons for slot in self.slots.get(lesson, ())}
            for name, person in self._teachers.items()
        }
        self._earlier = Counter(row.substitute for row in school.covers if row.date != date)

    def candidates(self, lesson: Lesson) -> dict[str, float]:
        """The teachers who are free for it, from the most suitable down, with what is against."""
        costs = {
            name: self._against(name, lesson)
            for name, person in self._teachers.items()
            if name not in self.absent
            and self.slots[lesson].isdisjoint(self._busy[name] | self.demands.closed[person])
            and len(self.slots[lesson]) <= self._spare(name)
        }
        return dict(sorted(costs.items(), key=lambda pair: pair[1]))

    def why(self, name: str, lesson: Lesson) -> str:
        if name not in self._teachers:
            return "Nobody is free" if not self.candidates(lesson) else ""
        subject, pupils = self._knows(name, lesson)
        reasons = ["teaches the subject"] * subject + ["knows the class"] * pupils
        reasons += ["has no lessons that day"] * (not self._busy[name])
        return "; ".join([*reasons, f"other covers: {self._earlier[name]}"]).capitalize()

    def proposal(self) -> list[Cover]:
        """As many lessons as can be are covered, and each further one costs a teacher more."""
        needs = [
            (lesson, name)
            for lesson in self.slots
            for name in lesson.course.teachers
            if name in self.absent
        ]
        covers = [Cover(self.date, lesson.number, name) for lesson, name in needs]
        options = [
            (need, name, cost - UNCOVERED)
            for need, (lesson, _) in enumerate(needs)
            for name, cost in self.candidates(lesson).items()
        ]
        if not options:
            return covers
        model = Model()
        slots_of_need = [self.slots[lesson] for lesson, _ in needs]
        which, who, costs = map(np.array, zip(*options, strict=True))
        chosen = model.variables(costs, integer=True)
        model.put(model.rows(0, np.ones(len(needs)))[which], chosen)
        for name in dict.fromkeys(who.tolist()):
            own = chosen[who == name]
            held = [slots_of_need[need] for need in which[who == name]]
            for slot in set().union(*held):
                model.put(model.rows(0, 1), own, [slot in each for each in held])
            model.put(model.rows(0, self._spare(name)), own, list(map(len, held)))
            row = model.rows(0, 0)
            model.put(row, own)
            model.put(row, model.variables(SAME_DAY * np.arange(self.week.periods)), -1)
        values = model.solve(seconds=5).values
        for k in np.flatnonzero(values[chosen] > 0.5) if values is not None else ():
            covers[which[k]] = replace(covers[which[k]], substitute=str(who[k]))
        return covers

    def sheet(self, covers: Sequence[Cover]) -> Listing:
        week = self.week
        rows = []
        for lesson, slots in self.slots.items():
            periods = "–".join(
                dict.fromkeys(week.times[slot][1] for slot in (min(slots), max(slots)))
            )
            room = ", ".join(self.timetable[lesson].rooms)
            rows += [
                [
                    periods,
                    lesson.title,
                    room,
                    row.absent,
                    row.substitute or "–",
                    self.why(row.substitute, lesson),
                ]
                for row in covers
                if row.lesson == lesson.number
            ]
        return Listing(
            f"Cover for {self.date:%A} {self.date}",
            HEADS,
            rows,
            f"Absent: {', '.join(self.absent)}",
        )

    def recorded(self, covers: Sequence[Cover]) -> SchoolProject:
        others = (row for row in self.project.data.covers if row.date != self.date)
        return with_data(self.project, covers=(*others, *covers))

    def _spare(self, name: str) -> int:
        """The periods that the musts on a day's length leave."""
        demands = (
            d for lesson in self._teachers[name].lessons[:1] for d in self.demands.on_lesson[lesson]
        )
        rules = (
            demand.rule
            for demand in demands
            if demand.person is self._teachers[name] and not demand.rule.tags
        )
        limits = (r.limit or 0 for r in rules if r.must and r.family == "max-hours-day")
        return max(0, min(limits, default=self.week.periods) - len(self._busy[name]))

    def _knows(self, name: str, lesson: Lesson) -> tuple[bool, bool]:
        own = self._teachers[name].lessons
        pupils = {p for p in lesson.people if p.table == "classes"}
        subject = any(other.course.subject == lesson.course.subject for other in own)
        return subject, any(not pupils.isdisjoint(lesson.people) for lesson in own)

    def _against(self, name: str, lesson: Lesson) -> float:
        subject, pupils = self._knows(name, lesson)
        busy = self._busy[name]
        slots = self.slots[lesson]
        longer = max(0, min(busy) - min(slots), max(slots) - max(busy)) if busy else 0
        cost = OTHER_SUBJECT * (not subject) + OTHER_CLASS * (not pupils) + LONGER_DAY * longer
        return cost + FREE_DAY * (not busy) + EARLIER_COVER * self._earlier[name]


def cover_sheets(project: SchoolProject) -> list[Listing]:
    sheets = []
    for date in sorted({row.date for row in project.data.covers if row.date}):
        covers = [row for row in project.data.covers if row.date == date]
        sheets.append(
            CoverDay(project, date, dict.fromkeys(r.absent for r in covers)).sheet(covers)
        )
    return sheets
