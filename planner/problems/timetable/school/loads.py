"""How many periods each teacher and class has, and how many it could have."""

from collections import defaultdict
from typing import NamedTuple

from planner.problems.timetable.entities.lessons import Person
from planner.problems.timetable.school.demands import Demand, Demands


class Workload(NamedTuple):
    """A person's periods of lessons, beside those that there is room for."""

    assigned: int
    available: int
    """The open periods that the musts on days and on periods a day leave usable."""
    limited_by: tuple[Demand, ...] = ()


def loads(demands: Demands) -> dict[Person, Workload]:
    week = demands.week
    musts: dict[Person, list[Demand]] = defaultdict(list)
    for demand in demands.all:
        if demand.person and demand.rule.must and not demand.rule.tags:
            musts[demand.person].append(demand)
    result = {}
    for person in week.people:
        by_day = [week.periods] * week.days
        for slot in demands.closed[person]:
            by_day[slot // week.periods] -= 1
        by_day.sort(reverse=True)
        binding = []
        for demand in musts[person]:
            limit = demand.rule.limit or 0
            before = sum(by_day)
            if demand.rule.family == "max-hours-day":
                by_day = [min(periods, limit) for periods in by_day]
            elif demand.rule.family == "max-days":
                by_day = by_day[: limit * len(week.cycle)]
            if sum(by_day) < before:
                binding.append(demand)
        result[person] = Workload(
            sum(lesson.length for lesson in person.lessons), sum(by_day), tuple(binding)
        )
    return result


def loads_by_name(demands: Demands) -> dict[tuple[str, str], Workload]:
    """By table and name. A class has the load of those of its pupils with the least to spare."""
    load_of = loads(demands)
    tightest_last = sorted(load_of, key=lambda p: load_of[p].assigned - load_of[p].available)
    return {
        (person.table, name): load_of[person] for person in tightest_last for name in person.names
    }
