"""The slots that a lesson could cover, under the musts about its times."""

from functools import lru_cache, reduce
from operator import or_

from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.rules.base.family import Confines
from planner.problems.timetable.school.demands import Demand, Demands


@lru_cache(maxsize=4096)
def _bits(slots: frozenset[int]) -> int:
    return sum(1 << slot for slot in slots)


def time_musts(demands: Demands, lesson: Lesson) -> list[Demand]:
    return [
        demand
        for demand in demands.on_lesson[lesson]
        if demand.rule.must and demand.family.confines
    ]


def open_starts(demands: Demands, lesson: Lesson) -> int:
    """A set of slots, as the bits of a number."""
    week = demands.week
    usable = (1 << len(week.times)) - 1
    in_day = (1 << max(0, week.periods - lesson.length + 1)) - 1
    starts = sum(in_day << day * week.periods for day in range(week.days))
    for demand in time_musts(demands, lesson):
        slots = _bits(demand.slots)
        if demand.family.confines is Confines.START:
            starts &= slots
        else:
            usable &= slots if demand.family.confines is Confines.INSIDE else ~slots
    for offset in range(lesson.length):
        starts &= usable >> offset
    return starts


def reach_of(demands: Demands, lesson: Lesson) -> int:
    """The slots that it covers from any of its open starts, as bits."""
    starts = open_starts(demands, lesson)
    return reduce(or_, (starts << offset for offset in range(lesson.length)))
