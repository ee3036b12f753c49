"""Judges for the rules that count the days, rooms or periods that a set of lessons takes."""

from collections import defaultdict
from collections.abc import Iterator

from planner.files.words import count, listing
from planner.problems.timetable.check.breach import Breach, Case, Judge
from planner.problems.timetable.entities.lessons import Lesson


def _told(case: Case, amount: int, what: str) -> Iterator[Breach]:
    if amount > 0 and case.placed:
        titles = listing((lesson.title for lesson in case.placed), most=3)
        yield Breach(amount, f"with {titles} it is {what}", tuple(case.placed))


def _spread(case: Case) -> Iterator[Breach]:
    days = len(set(map(case.day, case.placed)))
    return _told(case, case.limit - days, count(days, "day"))


def _rooms(case: Case) -> Iterator[Breach]:
    rooms = len(set(map(case.room, case.placed)) - {""})
    return _told(case, rooms - case.limit, count(rooms, "room"))


def _at_times(case: Case) -> dict[int, tuple[Lesson, ...]]:
    """The lessons in each of the rule's slots that has any."""
    held = defaultdict[int, tuple[Lesson, ...]](tuple)
    for lesson in case.placed:
        for slot in case.demand.slots.intersection(case.slots(lesson)):
            held[slot] += (lesson,)
    return held


def _most_periods(case: Case) -> Iterator[Breach]:
    taken = len(_at_times(case))
    return _told(case, taken - case.limit, count(taken, "period"))


def _fewest_periods(case: Case) -> Iterator[Breach]:
    taken = len(_at_times(case))
    return _told(case, case.limit - taken, count(taken, "period"))


def _at_once(case: Case) -> Iterator[Breach]:
    rule, held = case.demand.rule, _at_times(case)
    for slot in sorted(held if rule.option else case.demand.slots):
        over = len(held[slot]) - case.limit
        if (amount := over if rule.family == "max-at-once" else -over) > 0:
            detail = f"{case.demands.week.when(slot)} has {len(held[slot])}"
            yield Breach(amount, detail, held[slot])


JUDGES: dict[str, Judge] = {
    "spread": _spread,
    "max-rooms": _rooms,
    "max-periods": _most_periods,
    "min-periods": _fewest_periods,
    "max-at-once": _at_once,
    "min-at-once": _at_once,
}
