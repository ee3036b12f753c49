"""Rules about the order of lessons.

One lesson *follows* another if it comes next on the same day, with nothing but breaks between.
"""

from collections.abc import Iterator
from itertools import pairwise

from planner.files.words import listing
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.rules.base.family import (
    Pairs,
    SetFamily,
)
from planner.problems.timetable.rules.base.fet import Whom, lesson_tag
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import Meter, Tie, compiled, whole_set


def _judge_follows(case: RuleCase, first: Lesson, second: Lesson) -> bool:
    end = case.end(first)
    start = case.start(second)
    only_breaks = all(slot in case.breaks for slot in range(end, start))
    return case.day(first) == case.day(second) and end <= start and only_breaks


def _placed_neighbours(case: RuleCase) -> Iterator[tuple[Lesson, Lesson]]:
    for first, second in pairwise(case.lessons):
        if first in case.timetable and second in case.timetable:
            yield first, second


@compiled
def _measure_follows(meter: Meter, first: int, second: int) -> bool:
    if meter.day(first) != meter.day(second):
        return False
    slot = meter.end(first)
    start = meter.start(second)
    while slot < start and meter.is_break(slot):
        slot += 1
    return slot == start


class Consecutive(SetFamily):
    """Each lesson follows the one before it in the rule, or in its row."""

    key = "consecutive"
    title = "One after another"
    wording = "follow each other directly, in that order"
    cost = "each lesson that does not follow"
    filling = True
    all_or_nothing = True
    pairs = Pairs.NEIGHBOURS
    tie = Tie.OFFSET
    fet = (lesson_tag("TwoActivitiesConsecutive", Whom.PAIR, wishable=True),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for first, second in _placed_neighbours(case):
            if not _judge_follows(case, first, second):
                yield case.pair_breach(first, second)

    @whole_set
    def measure(meter: Meter) -> int:
        loose = 0
        for lesson in range(1, meter.size):
            loose += not _measure_follows(meter, lesson - 1, lesson)
        return loose


class Grouped(SetFamily):
    """The lessons make one block. It is not judged until all of them are placed."""

    key = "grouped"
    title = "Side by side"
    wording = "follow each other directly, in any order"
    cost = "each set that is split"
    filling = True
    all_or_nothing = True
    tie = Tie.OFFSET
    fet = (
        lesson_tag("TwoActivitiesGrouped", Whom.PAIR, wishable=True),
        lesson_tag("ThreeActivitiesGrouped", Whom.TRIPLE, wishable=True),
    )

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        in_order = sorted(case.placed, key=case.start)
        all_placed = len(in_order) == len(case.lessons)
        if all_placed and not all(_judge_follows(case, *pair) for pair in pairwise(in_order)):
            yield Breach(1, listing(map(case.at, in_order)), tuple(in_order))

    @whole_set
    def measure(meter: Meter) -> int:
        """In one block, no two lessons overlap and only one follows no other."""
        leaders = 0
        for lesson in range(meter.size):
            led = False
            for other in range(meter.size):
                if other < lesson and meter.between(lesson, other) < 0:
                    return 1
                led = led or _measure_follows(meter, other, lesson)
            leaders += not led
        return leaders > 1


class Ordered(SetFamily):
    """Each lesson ends before the next in the rule starts, however long before."""

    key = "ordered"
    title = "In order"
    wording = "come in that order"
    cost = "each lesson that comes too early"
    option = "if they are on one day"
    filling = True
    pairs = Pairs.NEIGHBOURS
    fet = (
        lesson_tag("TwoActivitiesOrdered", Whom.PAIR, wishable=True),
        lesson_tag("TwoActivitiesOrderedIfSameDay", Whom.PAIR, with_option=True, wishable=True),
    )

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for first, second in _placed_neighbours(case):
            applies = not case.rule.option or case.day(first) == case.day(second)
            if applies and case.end(first) > case.start(second):
                yield case.pair_breach(first, second)

    @whole_set
    def measure(meter: Meter) -> int:
        early = 0
        for lesson in range(1, meter.size):
            if not meter.option or meter.day(lesson - 1) == meter.day(lesson):
                early += meter.end(lesson - 1) > meter.start(lesson)
        return early
