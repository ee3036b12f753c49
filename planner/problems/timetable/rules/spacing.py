"""Rules that keep lessons apart, or close."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

from planner.files.words import count, listing
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.entities.rows import RuleFields
from planner.problems.timetable.rules.base.family import Pairs, PersonFamily, Scope, SetFamily
from planner.problems.timetable.rules.base.fet import FetOption, lesson_tag, people_tags
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import (
    FAR,
    Meter,
    SearchSpace,
    Term,
    Tie,
    bit_count,
    each_pair,
    whole_set,
)

_MAX_ON_A_DAY = 2
"""For the search: how many lessons of a `min-days` wish may share a day."""


def _tagged(lessons: tuple[Lesson, ...], tags: tuple[str, ...]) -> tuple[Lesson, ...]:
    return tuple(lesson for lesson in lessons if set(tags) & set(lesson.course.tags))


class MinDaysApart(SetFamily):
    """As in FET, a wish keeps two musts: its option, and that no three lessons share a day.

    The second is dropped where there are more than two lessons for each day.
    """

    key = "min-days"
    title = "Spread over the week"
    wording = "are at least {limit:day} apart"
    cost = "each day too close, for each pair"
    limit = 1
    limit_is_maximum = False
    option = "and back to back if on one day"
    binds_as_wish = "allows no three on a day"
    pairs = Pairs.ALL
    fet = (
        lesson_tag(
            "MinDaysBetweenActivities",
            limit="MinDays",
            option=FetOption("Consecutive_If_Same_Day"),
            wishable=True,
        ),
    )

    def faults(self, rule: RuleFields) -> Iterator[tuple[str, str]]:
        if rule.limit == 0:
            yield "limit", "Lessons are at least 1 day apart, or else need no rule."

    def means_the_same_in_fet(self, rule: RuleFields, days: int) -> bool:
        return rule.must or len(rule.lessons) <= 2 * days

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        rule = case.rule
        for one, other in combinations(case.placed, 2):
            apart = abs(case.day(one) - case.day(other))
            if apart < case.limit:
                yield case.pair_breach(one, other, case.limit - apart)
            touch = case.end(one) == case.start(other) or case.end(other) == case.start(one)
            if rule.option and not rule.must and apart == 0 and not touch:
                detail = f"{one.title} and {other.title} share a day without being back to back"
                yield Breach(1, detail, (one, other), always_must=True)
        if not rule.must and len(case.lessons) <= 2 * case.grid.days:
            yield from self._three_on_a_day(case)

    def _three_on_a_day(self, case: RuleCase) -> Iterator[Breach]:
        for day, number in Counter(map(case.day, case.placed)).items():
            if number > 2:
                lessons = case.on_days([day])
                titles = listing(lesson.title for lesson in lessons)
                detail = (
                    f"{titles} are all on {case.grid.day_names[day]}, "
                    f"and {count(number, 'lesson')} of one such rule may never share a day"
                )
                yield Breach(number - 2, detail, lessons, always_must=True)

    @each_pair
    def measure(meter: Meter, one: int, other: int) -> int:
        return max(0, meter.limit - abs(meter.day(one) - meter.day(other)))

    @whole_set
    def measure_kept_musts(meter: Meter) -> int:
        """Its limit is how many may share a day, or 0 for any number."""
        amount = 0
        for one in range(meter.size):
            sharing = 0
            for other in range(one):
                between = meter.between(one, other)
                if between != FAR:
                    sharing += 1
                    amount += meter.option != 0 and between != 0
            amount += sharing >= meter.limit > 0
        return amount

    def terms(self, term: Term, rule: RuleFields, space: SearchSpace) -> Iterator[Term]:
        if term.hard:
            yield term
            return
        size = len(term.lessons)
        limit = _MAX_ON_A_DAY if _MAX_ON_A_DAY < size <= _MAX_ON_A_DAY * space.days else 0
        if limit or term.option:
            yield replace(term, measure=self.measure_kept_musts, hard=True, weight=1, limit=limit)
        # At best the lessons are dealt out evenly, and only those on one day are too close.
        days = space.usable_days(term.lessons)
        each, fuller = divmod(size, days)
        sharing = days * each * (each - 1) // 2 + fuller * each
        yield replace(term, lower_bound=term.weight * (term.limit * sharing))


class MaxDaysApart(SetFamily):
    """Every pair counts, and not only neighbours, so it limits the first lesson to the last."""

    key = "max-days-apart"
    title = "Close in the week"
    wording = "are at most {limit:day} apart"
    cost = "each day too far, for each pair"
    limit = 2
    pairs = Pairs.ALL
    fet = (lesson_tag("MaxDaysBetweenActivities", limit="MaxDays", wishable=True),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for one, other in combinations(case.placed, 2):
            if (over := abs(case.day(one) - case.day(other)) - case.limit) > 0:
                yield case.pair_breach(one, other, over)

    @each_pair
    def measure(meter: Meter, one: int, other: int) -> int:
        return max(0, abs(meter.day(one) - meter.day(other)) - meter.limit)

    def terms(self, term: Term, rule: RuleFields, space: SearchSpace) -> Iterator[Term]:
        yield replace(term, tie=Tie.DAY) if term.limit == 0 else term


class Spread(SetFamily):
    """Counts the different days of a set of lessons: ITC 2007's minimum working days."""

    key = "spread"
    title = "Number of days"
    wording = "fall on at least {limit:day}"
    cost = "each day too few"
    limit = 2
    limit_is_maximum = False
    filling = True
    counting = True

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        days = len(set(map(case.day, case.placed)))
        return case.set_breaches(case.limit - days, count(days, "day"))

    @whole_set
    def measure(meter: Meter) -> int:
        days = 0
        for lesson in range(meter.size):
            days |= 1 << meter.day(lesson)
        return max(0, meter.limit - bit_count(days))


class MinGap(SetFamily):
    """Lessons on different days meet it. An overlap counts as a gap below zero."""

    key = "min-gap"
    title = "Time between lessons"
    wording = "have at least {limit:period} between them"
    cost = "each period too few, for each pair on one day"
    limit = 1
    limit_is_maximum = False
    pairs = Pairs.ALL
    fet = (lesson_tag("MinGapsBetweenActivities", limit="MinGaps", wishable=True),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for one, other in combinations(case.placed, 2):
            between = max(case.start(one), case.start(other)) - min(case.end(one), case.end(other))
            if case.day(one) == case.day(other) and between < case.limit:
                yield case.pair_breach(one, other, case.limit - between)

    @each_pair
    def measure(meter: Meter, one: int, other: int) -> int:
        return max(0, meter.limit - meter.between(one, other))


class NotOverlap(SetFamily):
    """Keeps lessons apart as if they shared a person. To the search it is a least gap of 0."""

    key = "not-overlap"
    title = "Never at once"
    wording = "never overlap"
    cost = "each period of overlap, for each pair"
    scope = Scope.ALL
    fet = (lesson_tag("ActivitiesNotOverlapping", wishable=True),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        taken = {lesson: set(case.slots(lesson)) for lesson in case.placed}
        for one, other in combinations(taken, 2):
            if shared := len(taken[one] & taken[other]):
                yield case.pair_breach(one, other, shared)

    measure = MinGap.measure


class TagGap(PersonFamily):
    """Holds in one direction only: PE may need time before Maths, and not Maths before PE."""

    key = "tag-gap"
    title = "Time between tags"
    wording = (
        "{has|have} at least {limit:period} between a lesson{tags} and a later one{later_tags}"
    )
    cost = "each pair with less"
    limit = 1
    limit_is_maximum = False
    fet = people_tags(
        "MinGapsBetweenOrderedPairOfActivityTags",
        who="Teacher",
        limit="MinGaps",
        tag="First_Activity_Tag",
        later_tag="Second_Activity_Tag",
    )

    def faults(self, rule: RuleFields) -> Iterator[tuple[str, str]]:
        if not (rule.tags and rule.later_tags):
            yield "later_tags" if rule.tags else "tags", "Choose both a first tag and a later one."

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        firsts, laters = (
            [lesson for lesson in case.placed if any(tag in lesson.course.tags for tag in tags)]
            for tags in (case.rule.tags, case.rule.later_tags)
        )
        for first, later in product(firsts, laters):
            between = case.start(later) - case.end(first)
            if case.day(first) == case.day(later) and 0 <= between < case.limit:
                yield case.pair_breach(first, later)

    @whole_set
    def measure(meter: Meter) -> int:
        """The lessons with the first tag come first, and the option says how many they are."""
        close = 0
        for first in range(meter.option):
            for later in range(meter.option, meter.size):
                near = 0 <= meter.start(later) - meter.end(first) < meter.limit
                close += near and meter.day(first) == meter.day(later)
        return close

    def terms(self, term: Term, rule: RuleFields, space: SearchSpace) -> Iterator[Term]:
        firsts = _tagged(term.lessons, rule.tags)
        laters = _tagged(term.lessons, rule.later_tags)
        yield replace(term, lessons=firsts + laters, option=len(firsts))
