"""Short searches on a school or a part of it, under a choice of its demands."""

import copy
from collections.abc import Collection, Iterable
from dataclasses import replace

from planner.files import effort
from planner.problems.common.findings import Finding, Level
from planner.problems.timetable.check import Checker
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.model import Plan
from planner.problems.timetable.school.demands import Demand, Demands
from planner.problems.timetable.search.auto import AUTO
from planner.problems.timetable.search.problem import TimetableProblem
from planner.search.core.method import Method
from planner.search.core.options import Options
from planner.search.core.run import run


def with_wishes_scaled(demands: Demands, scale: float) -> Demands:
    """A wish that costs nothing is still there, as it can allow a room or carry a must."""
    scaled = (each if each.rule.must else replace(each, scale=scale) for each in demands.all)
    return Demands(demands.week, scaled)


def part_of(whole: Demands, lessons: Collection[Lesson], given: Iterable[Demand]) -> Demands:
    """Only those lessons, under no more than `given` asks of them in any whole timetable."""
    week = copy.copy(whole.week)
    people = {person: replace(person, lessons=[]) for lesson in lessons for person in lesson.people}
    twins = {
        lesson: replace(lesson, index=index, people=tuple(people[p] for p in lesson.people))
        for index, lesson in enumerate(other for other in week.lessons if other in lessons)
    }
    for lesson in twins.values():
        for person in lesson.people:
            person.lessons.append(lesson)
    week.lessons = list(twins.values())
    week.people = list(people.values())
    week.numbered = {lesson.number: lesson for lesson in week.lessons}
    kept = []
    chosen = set(given)
    for demand in (each for each in whole.all if each in chosen):
        inside = tuple(twins[lesson] for lesson in demand.lessons if lesson in twins)
        if len(inside) < len(demand.lessons) and demand.family.filling:
            continue
        if demand.rule.family == "home-room" and not chosen.issuperset(
            whole.for_rooms[demand.lessons[0]].preferred
        ):
            continue
        if inside or demand.room:
            kept.append(
                replace(demand, lessons=inside, person=demand.person and people[demand.person])
            )
    part = Demands(week, kept)
    part.breaks = whole.breaks
    part.closed = {people[p]: whole.closed[p] for p in people}
    return part


def searched(
    problem: TimetableProblem, options: Options, start: Plan = (), method: Method = AUTO
) -> Plan:
    """Raises CancelledError if whoever watches this thread says stop."""
    return run(problem, method, method.parameters(), options, start, report=effort.heed).plan()


def breaches(demands: Demands, plan: Plan) -> list[Finding]:
    findings = Checker(demands, demands.week.timetable(plan)).everything()
    return [finding for finding in findings if finding.level is Level.BROKEN]
