"""Judges for the rules about the week of a teacher or a class."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from planner.files.words import count
from planner.problems.timetable.check.breach import Breach, Case, Judge
from planner.problems.timetable.week import Person


def _person(case: Case) -> Person:
    assert case.demand.person
    return case.demand.person


def _busy(case: Case) -> list[list[int]]:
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
    return [_idle(case, busy, busy[0]) if busy else 0 for busy in _busy(case)]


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
    for day, busy in enumerate(_busy(case)):
        if len(busy) > case.limit:
            yield _on_day(case, day, _excess(case, len(busy)), f"has {len(busy)}")


def _fewest_hours(case: Case) -> Iterator[Breach]:
    for day, busy in enumerate(_busy(case)):
        if len(busy) < case.limit and (busy or case.demand.rule.option):
            yield _on_day(case, day, case.limit - len(busy), f"has {len(busy) or 'none'}")


def _in_a_row(case: Case) -> Iterator[Breach]:
    for day, busy in enumerate(_busy(case)):
        for _, run in groupby(enumerate(busy), key=lambda pair: pair[1] - pair[0]):
            if (length := len(list(run))) > case.limit:
                yield _on_day(case, day, _excess(case, length), f"has {length} in a row")


def _most_days(case: Case) -> Iterator[Breach]:
    days = _busy(case)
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
        for day, busy in enumerate(_busy(case))
        if busy and (waited := _idle(case, busy[:1], day * periods))
    }
    for day, waited in late.items():
        if waited > 1:
            yield _on_day(case, day, waited - 1, f"starts {waited} periods late")
    if len(late) > case.limit:
        detail = f"{_person(case).name} starts late on {count(len(late), 'day')}"
        yield Breach(len(late) - case.limit, detail, case.on_days(late))


def _building_changes(case: Case) -> Iterator[Breach]:
    week = case.demands.week
    building_at = {
        slot: week.rooms[room].building
        for lesson in case.placed
        if (room := case.timetable[lesson].room) and week.rooms[room].building
        for slot in case.slots(lesson)
    }
    for day, busy in enumerate(_busy(case)):
        visited = [building_at[slot] for slot in busy if slot in building_at]
        changes = sum(here != there for here, there in pairwise(visited))
        if changes > case.limit:
            yield _on_day(case, day, changes - case.limit, f"changes {count(changes, 'time')}")


JUDGES: dict[str, Judge] = {
    "max-gaps-week": _gaps_in_week,
    "max-gaps-day": _gaps_in_day,
    "max-hours-day": _most_hours,
    "min-hours-day": _fewest_hours,
    "max-in-a-row": _in_a_row,
    "max-days": _most_days,
    "max-days-at": _most_days,
    "early-start": _early_start,
    "max-building-changes-day": _building_changes,
}
