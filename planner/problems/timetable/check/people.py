"""Judges for the rules about the week of a teacher or a class."""

from collections.abc import Iterator
from itertools import groupby, pairwise, product

from planner.files.words import count
from planner.problems.timetable.check.breach import Breach, Case, Judge
from planner.problems.timetable.entities.lessons import Person


def _person(case: Case) -> Person:
    assert case.demand.person
    return case.demand.person


def busy_days(case: Case) -> list[list[int]]:
    """The slots with lessons, in order, for each day."""
    week = case.demands.week
    days: list[list[int]] = [[] for _ in range(week.days)]
    for slot in sorted({slot for lesson in case.placed for slot in case.slots(lesson)}):
        days[slot // week.periods].append(slot)
    return days


def _idle(case: Case, busy: list[int], first: int) -> int:
    """The free, open slots from `first` to the day's last lesson."""
    return len(set(range(first, busy[-1])) - set(busy) - case.demands.closed[_person(case)])


def gaps_by_day(case: Case) -> list[int]:
    return [_idle(case, busy, busy[0]) if busy else 0 for busy in busy_days(case)]


def _on_day(case: Case, day: int, amount: int, what: str) -> Breach:
    return Breach(
        amount, f"{_person(case).name} {what} on {case.day_name(day)}", case.on_days([day])
    )


def _gaps_in_week(case: Case) -> Iterator[Breach]:
    gaps = gaps_by_day(case)
    if sum(gaps) > case.limit:
        lessons = case.on_days(day for day, some in enumerate(gaps) if some)
        detail = f"{_person(case).name} has {count(sum(gaps), 'gap')}"
        yield Breach(sum(gaps) - case.limit, detail, lessons)


def _gaps_in_day(case: Case) -> Iterator[Breach]:
    for day, gaps in enumerate(gaps_by_day(case)):
        if gaps > case.limit:
            yield _on_day(case, day, gaps - case.limit, f"has {count(gaps, 'gap')}")


def _excess(case: Case, periods: int) -> int:
    """A wish is charged once however far over it is, as in FET's soft total."""
    return periods - case.limit if case.demand.rule.must else 1


def _most_hours(case: Case) -> Iterator[Breach]:
    for day, busy in enumerate(busy_days(case)):
        if len(busy) > case.limit:
            yield _on_day(case, day, _excess(case, len(busy)), f"has {len(busy)}")


def _fewest_hours(case: Case) -> Iterator[Breach]:
    for day, busy in enumerate(busy_days(case)):
        if len(busy) < case.limit and (busy or case.demand.rule.option):
            yield _on_day(case, day, case.limit - len(busy), f"has {len(busy) or 'none'}")


def _in_a_row(case: Case) -> Iterator[Breach]:
    for day, busy in enumerate(busy_days(case)):
        for _, run in groupby(enumerate(busy), key=lambda pair: pair[1] - pair[0]):
            if (length := len(list(run))) > case.limit:
                amount = length - case.limit if case.demand.rule.option else _excess(case, length)
                yield _on_day(case, day, amount, f"has {length} in a row")


def _lone_periods(case: Case) -> Iterator[Breach]:
    for day, busy in enumerate(busy_days(case)):
        if lone := sum(slot - 1 not in busy and slot + 1 not in busy for slot in busy):
            yield _on_day(case, day, lone, f"has {lone}")


def _even_days(case: Case) -> Iterator[Breach]:
    hours = [len(busy) for busy in busy_days(case) if busy]
    if hours and (over := max(hours) - min(hours) - case.limit) > 0:
        detail = f"{_person(case).name} has days of {min(hours)} and of {max(hours)}"
        yield Breach(over, detail, tuple(case.placed))


def _span(case: Case) -> Iterator[Breach]:
    spare = int(case.demand.rule.option)
    for day, busy in enumerate(busy_days(case)):
        if busy and (span := busy[-1] - busy[0] + 1) > case.limit:
            over, spare = span - case.limit - spare, 0
            if over:
                yield _on_day(case, day, over, f"has {span}")


def _rest(case: Case) -> Iterator[Breach]:
    days, periods = busy_days(case), case.demands.week.periods
    for day, (before, after) in enumerate(pairwise(days + days[: case.demand.rule.option])):
        if before and after:
            rest = periods - 1 - before[-1] % periods + after[0] % periods
            if rest < case.limit:
                detail = f"{_person(case).name} has {rest} after {case.day_name(day)}"
                yield Breach(case.limit - rest, detail, case.on_days([day, (day + 1) % len(days)]))


def _fewest_days(case: Case) -> Iterator[Breach]:
    if (used := sum(map(bool, busy_days(case)))) < case.limit:
        detail = f"{_person(case).name} has them on {count(used, 'day')}"
        yield Breach(case.limit - used, detail, tuple(case.placed))


def _tag_gap(case: Case) -> Iterator[Breach]:
    rule = case.demand.rule
    firsts, laters = (
        [lesson for lesson in case.placed if set(tags) & set(lesson.course.tags)]
        for tags in (rule.tags, rule.later_tags)
    )
    for first, later in product(firsts, laters):
        between = case.start(later) - case.slots(first).stop
        if case.day(first) == case.day(later) and 0 <= between < case.limit:
            yield Breach(1, f"{case.at(first)} and {case.at(later)}", (first, later))


def _most_days(case: Case) -> Iterator[Breach]:
    days = busy_days(case)
    if case.demand.rule.family == "max-days-at":
        days = [[slot for slot in busy if slot in case.demand.slots] for busy in days]
    used = sorted((len(busy), day) for day, busy in enumerate(days) if busy)
    if len(used) > case.limit:
        lightest = used[: len(used) - case.limit]
        yield Breach(
            sum(periods for periods, _ in lightest),
            f"{_person(case).name} has them on {count(len(used), 'day')}",
            case.on_days(day for _, day in lightest),
        )


def _early_start(case: Case) -> Iterator[Breach]:
    periods = case.demands.week.periods
    late = {
        day: waited
        for day, busy in enumerate(busy_days(case))
        if busy and (waited := _idle(case, busy[:1], day * periods))
    }
    for day, waited in late.items():
        if waited > 1:
            yield _on_day(case, day, waited - 1, f"starts {waited} periods late")
    if len(late) > case.limit:
        detail = f"{_person(case).name} starts late on {count(len(late), 'day')}"
        yield Breach(len(late) - case.limit, detail, case.on_days(late))


def _changes(case: Case) -> list[list[int]]:
    """For each day, the periods that there are for each change of building or room."""
    week, of_room = case.demands.week, "room" in case.demand.rule.family
    place_at = {
        slot: place
        for lesson in case.placed
        if (room := case.room(lesson)) and (place := room if of_room else week.rooms[room].building)
        for slot in case.slots(lesson)
    }
    visits = (pairwise(slot for slot in busy if slot in place_at) for busy in busy_days(case))
    return [[b - a - 1 for a, b in pairs if place_at[a] != place_at[b]] for pairs in visits]


def _changes_in_day(case: Case) -> Iterator[Breach]:
    for day, changes in enumerate(map(len, _changes(case))):
        if changes > case.limit:
            yield _on_day(case, day, changes - case.limit, f"changes {count(changes, 'time')}")


def _changes_in_week(case: Case) -> Iterator[Breach]:
    days = _changes(case)
    if (changes := sum(map(len, days))) > case.limit:
        detail = f"{_person(case).name} changes {count(changes, 'time')}"
        yield Breach(changes - case.limit, detail, case.on_days(d for d, c in enumerate(days) if c))


def _time_to_change(case: Case) -> Iterator[Breach]:
    for day, changes in enumerate(_changes(case)):
        if hurried := sum(periods < case.limit for periods in changes):
            yield _on_day(case, day, hurried, f"has {min(changes)}")


JUDGES: dict[str, Judge] = {
    "max-gaps-week": _gaps_in_week,
    "max-gaps-day": _gaps_in_day,
    "max-hours-day": _most_hours,
    "min-hours-day": _fewest_hours,
    "max-in-a-row": _in_a_row,
    "max-days": _most_days,
    "max-days-at": _most_days,
    "early-start": _early_start,
    "no-lone-period": _lone_periods,
    "even-days": _even_days,
    "max-span": _span,
    "min-rest": _rest,
    "min-days-week": _fewest_days,
    "tag-gap": _tag_gap,
    "max-building-changes-day": _changes_in_day,
    "max-building-changes-week": _changes_in_week,
    "building-change-gap": _time_to_change,
    "max-room-changes-day": _changes_in_day,
    "max-room-changes-week": _changes_in_week,
    "room-change-gap": _time_to_change,
}
