"""What the judge of a rule works with, and what it returns."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from planner.problems.timetable.entities.lessons import Lesson, Timetable
from planner.problems.timetable.school.demands import Demand, Demands


class Breach(NamedTuple):
    """`detail` ends the sentence "<the rule>, but ..."."""

    amount: int
    detail: str
    lessons: tuple[Lesson, ...] = ()
    always_must: bool = False
    """It makes the timetable illegal even where the rule is a wish."""


@dataclass(frozen=True)
class Case:
    """A demand, and the timetable that it is judged on."""

    demand: Demand
    demands: Demands
    timetable: Timetable

    @property
    def limit(self) -> int:
        return self.demand.rule.limit or 0

    @property
    def placed(self) -> list[Lesson]:
        placed = [lesson for lesson in self.demand.lessons if lesson in self.timetable]
        week = self.demand.week
        return [lesson for lesson in placed if self.start(lesson) in week] if week else placed

    def start(self, lesson: Lesson) -> int:
        return self.timetable[lesson].slot

    def slots(self, lesson: Lesson) -> range:
        return self.demands.week.covered(lesson, self.start(lesson))

    def day(self, lesson: Lesson) -> int:
        return self.start(lesson) // self.demands.week.periods

    def room(self, lesson: Lesson) -> str:
        return self.timetable[lesson].room

    def day_name(self, day: int) -> str:
        return self.demands.week.school.days[day].name

    def at(self, lesson: Lesson) -> str:
        return f"{lesson.title} is at {self.demands.week.when(self.start(lesson))}"

    def on_days(self, days: Iterable[int]) -> tuple[Lesson, ...]:
        chosen = set(days)
        return tuple(lesson for lesson in self.placed if self.day(lesson) in chosen)


Judge = Callable[[Case], Iterator[Breach]]
