"""Rules that give lessons the same time, day or period."""

from collections.abc import Iterator
from itertools import combinations

from planner.problems.timetable.entities.rows import RuleFields
from planner.problems.timetable.rules.base.family import Pairs, Scope, SetFamily
from planner.problems.timetable.rules.base.fet import lesson_tag
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import Meter, SearchSpace, Term, Tie, each_pair


class SameStart(SetFamily):
    """The lessons of a must become one unit of the search, so only a wish has a term."""

    key = "same-start"
    title = "Same time"
    wording = "start at the same time"
    cost = "each pair apart"
    scope = Scope.ACROSS
    pairs = Pairs.ALL
    tie = Tie.OFFSET
    fet = (lesson_tag("ActivitiesSameStartingTime", wishable=True),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for one, other in combinations(case.placed, 2):
            if case.start(one) != case.start(other):
                yield case.pair_breach(one, other)

    @each_pair
    def measure(meter: Meter, one: int, other: int) -> int:
        return meter.start(one) != meter.start(other)

    def terms(self, term: Term, rule: RuleFields, space: SearchSpace) -> Iterator[Term]:
        if not term.hard:
            yield term


class SameDay(SetFamily):
    """In a cycle of weeks, the Mondays of two weeks are different days."""

    key = "same-day"
    title = "Same day"
    wording = "are on the same day"
    cost = "each pair apart"
    scope = Scope.ACROSS
    pairs = Pairs.ALL
    tie = Tie.DAY
    fet = (lesson_tag("ActivitiesSameStartingDay", wishable=True),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for one, other in combinations(case.placed, 2):
            if case.day(one) != case.day(other):
                yield case.pair_breach(one, other)

    @each_pair
    def measure(meter: Meter, one: int, other: int) -> int:
        return meter.day(one) != meter.day(other)


class SamePeriod(SetFamily):
    """The lessons start at the same hour, on whichever days."""

    key = "same-period"
    title = "Same period"
    wording = "start in the same period of the day"
    cost = "each pair apart"
    pairs = Pairs.ALL
    tie = Tie.PERIOD
    fet = (lesson_tag("ActivitiesSameStartingHour", wishable=True),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for one, other in combinations(case.placed, 2):
            if (case.start(one) - case.start(other)) % case.grid.periods:
                yield case.pair_breach(one, other)

    @each_pair
    def measure(meter: Meter, one: int, other: int) -> int:
        days_apart = meter.day(one) - meter.day(other)
        return meter.start(one) - meter.start(other) != days_apart * meter.periods
