"""Putting a demand before its family's judge."""

from collections.abc import Iterator

from planner.problems.common.findings import Link
from planner.problems.timetable.entities.lessons import Person, Timetable
from planner.problems.timetable.model import Rule
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.school.demands import Demand, Demands


def case_of(demand: Demand, demands: Demands, timetable: Timetable) -> RuleCase:
    person = demand.person
    return RuleCase(
        rule=demand.rule,
        lessons=demand.lessons,
        times=demand.slots,
        week=demand.week,
        who=person.name if person else "",
        closed=demands.closed[person] if person else demands.breaks,
        breaks=demands.breaks,
        grid=demands.week,
        timetable=timetable,
    )


def breaches_of(demand: Demand, demands: Demands, timetable: Timetable) -> Iterator[Breach]:
    return demand.family.judge(case_of(demand, demands, timetable))


def week_of(person: Person, demands: Demands, timetable: Timetable) -> RuleCase:
    """A person's week under no rule, for its figures."""
    demand = Demand(Rule(), Link(person.table), frozenset(), tuple(person.lessons), person)
    return case_of(demand, demands, timetable)
