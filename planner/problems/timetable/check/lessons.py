"""Judges for the rules about when lessons are, alone and in relation to each other."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise, permutations

from planner.files.words import count, listing
from planner.problems.timetable.check.breach import Breach, Case, Judge
from planner.problems.timetable.entities.lessons import Lesson


def _kept_free(case: Case) -> Iterator[Breach]:
    for lesson in case.placed:
        if used := len(case.demand.slots.intersection(case.slots(lesson))):
            yield Breach(used, case.at(lesson), (lesson,))


def _starts_at(case: Case) -> Iterator[Breach]:
    for lesson in case.placed:
        if case.start(lesson) not in case.demand.slots:
            yield Breach(1, case.at(lesson), (lesson,))


def _within(case: Case) -> Iterator[Breach]:
    for lesson in case.placed:
        if outside := len(set(case.slots(lesson)) - case.demand.slots):
            yield Breach(outside, case.at(lesson), (lesson,))


def _ends_day(case: Case) -> Iterator[Breach]:
    for lesson in case.placed:
        later = (
            other
            for person in lesson.people
            if person.table == "classes"
            for other in person.lessons
            if other in case.timetable
            and case.day(other) == case.day(lesson)
            and case.slots(other).stop > case.slots(lesson).stop
        )
        if other := next(later, None):
            yield Breach(1, f"{other.title} comes after {lesson.title}", (lesson, other))


def _both(case: Case, one: Lesson, other: Lesson, amount: int = 1) -> Breach:
    return Breach(amount, f"{case.at(one)} and {case.at(other)}", (one, other))


def _days_apart(case: Case) -> Iterator[Breach]:
    rule, placed = case.demand.rule, case.placed
    for one, other in combinations(placed, 2):
        apart = abs(case.day(one) - case.day(other))
        if apart < case.limit:
            yield _both(case, one, other, case.limit - apart)
        touch = case.slots(one).stop == case.start(other) or case.slots(other).stop == case.start(
            one
        )
        if rule.option and not rule.must and apart == 0 and not touch:
            detail = f"{one.title} and {other.title} share a day without being back to back"
            yield Breach(1, detail, (one, other), always_must=True)
    if rule.must or len(case.demand.lessons) > 2 * case.demands.week.days:
        return
    for day, number in Counter(map(case.day, placed)).items():
        if number > 2:
            lessons = case.on_days([day])
            detail = (
                f"{listing(lesson.title for lesson in lessons)} are all on {case.day_name(day)}, "
                f"and {count(number, 'lesson')} of one such rule may never share a day"
            )
            yield Breach(number - 2, detail, lessons, always_must=True)


def _same_start(case: Case) -> Iterator[Breach]:
    for one, other in combinations(case.placed, 2):
        if case.start(one) != case.start(other):
            yield _both(case, one, other)


def _same_day(case: Case) -> Iterator[Breach]:
    for one, other in combinations(case.placed, 2):
        if case.day(one) != case.day(other):
            yield _both(case, one, other)


def _same_period(case: Case) -> Iterator[Breach]:
    for one, other in combinations(case.placed, 2):
        if (case.start(one) - case.start(other)) % case.demands.week.periods:
            yield _both(case, one, other)


def _days_close(case: Case) -> Iterator[Breach]:
    for one, other in combinations(case.placed, 2):
        if (over := abs(case.day(one) - case.day(other)) - case.limit) > 0:
            yield _both(case, one, other, over)


def _time_between(case: Case) -> Iterator[Breach]:
    for one, other in combinations(case.placed, 2):
        first, second = case.slots(one), case.slots(other)
        between = max(first.start, second.start) - min(first.stop, second.stop)
        if case.day(one) == case.day(other) and between < case.limit:
            yield _both(case, one, other, case.limit - between)


def _ordered(case: Case) -> Iterator[Breach]:
    for first, second in pairwise(case.demand.lessons):
        if first in case.timetable and second in case.timetable:
            applies = not case.demand.rule.option or case.day(first) == case.day(second)
            if applies and case.slots(first).stop > case.start(second):
                yield _both(case, first, second)


def _same_room(case: Case) -> Iterator[Breach]:
    for first, second in permutations(filter(case.room, case.placed), 2):
        joined = case.slots(first).stop == case.start(second) and case.day(first) == case.day(
            second
        )
        if joined and case.room(first) != case.room(second):
            detail = f"{first.title} is in {case.room(first)} and the next in {case.room(second)}"
            yield Breach(1, detail, (first, second))


def _no_overlap(case: Case) -> Iterator[Breach]:
    taken = {lesson: set(case.slots(lesson)) for lesson in case.placed}
    for one, other in combinations(taken, 2):
        if shared := len(taken[one] & taken[other]):
            yield _both(case, one, other, shared)


def _follows(case: Case, first: Lesson, second: Lesson) -> bool:
    """Whether `second` comes next on the same day, with nothing but breaks between."""
    end, start = case.slots(first).stop, case.start(second)
    only_breaks = all(slot in case.demands.breaks for slot in range(end, start))
    return case.day(first) == case.day(second) and end <= start and only_breaks


def _consecutive(case: Case) -> Iterator[Breach]:
    for first, second in pairwise(case.demand.lessons):
        if (
            first in case.timetable
            and second in case.timetable
            and not _follows(case, first, second)
        ):
            yield _both(case, first, second)


def _grouped(case: Case) -> Iterator[Breach]:
    in_order = sorted(case.placed, key=case.start)
    whole = len(in_order) == len(case.demand.lessons)
    if whole and not all(_follows(case, *pair) for pair in pairwise(in_order)):
        yield Breach(1, listing(map(case.at, in_order)), tuple(in_order))


JUDGES: dict[str, Judge] = {
    "break": _kept_free,
    "unavailable": _kept_free,
    "starts-at": _starts_at,
    "within": _within,
    "ends-day": _ends_day,
    "min-days": _days_apart,
    "same-start": _same_start,
    "same-day": _same_day,
    "same-period": _same_period,
    "max-days-apart": _days_close,
    "min-gap": _time_between,
    "ordered": _ordered,
    "same-room": _same_room,
    "not-overlap": _no_overlap,
    "consecutive": _consecutive,
    "grouped": _grouped,
}
