"""All the rules of a school: those in Rules, and those that its pins and columns stand for."""

from collections.abc import Collection, Iterator
from typing import Any

from planner.problems.common.findings import Link
from planner.problems.timetable.model import Placement, Room, Rule, School

USUAL_WISHES = (
    Rule("max-gaps-week", "teachers", limit=0, weight=20),
    Rule("even-days", "teachers", limit=2, weight=10),
    Rule("even-days", "classes", limit=1, weight=10),
)


def rooms_with(school: School, features: Collection[str]) -> tuple[str, ...]:
    """The real rooms that have them all."""
    wanted = set(features)
    return tuple(r.name for r in school.rooms if not r.virtual and wanted.issubset(r.features))


def all_rules(school: School) -> Iterator[tuple[Rule, Link]]:
    yield from implied_rules(school)
    for pin in school.pins:
        yield from ((rule, Link("pins", pin.lesson)) for rule in pin_rules(pin))
    for index, rule in enumerate(school.rules):
        if rule.active:
            yield rule, Link("rules", row=index)


def pin_rules(pin: Placement) -> Iterator[Rule]:
    lessons = (pin.lesson,)
    yield Rule("starts-at", "lessons", lessons=lessons, times=frozenset([(pin.day, pin.period)]))
    if pin.room:
        yield Rule(
            "in-rooms", "lessons", lessons=lessons, rooms=(pin.room,), real_rooms=pin.real_rooms
        )


def implied_rules(school: School) -> Iterator[tuple[Rule, Link]]:
    """The rules that the tables' own columns stand for."""
    for period in school.periods:
        if period.is_break:
            times = frozenset((day.name, period.name) for day in school.days)
            yield Rule("break", "school", times=times), Link("periods", period.name)
    for table, rows in school.with_time_off.items():
        for row in rows:
            who: dict[str, Any] = {table: (row.name,)}
            if row.unavailable:
                origin = Link(table, row.name, column="unavailable")
                yield Rule("unavailable", table, times=row.unavailable, **who), origin
            if not isinstance(row, Room) and row.home_room:
                origin = Link(table, row.name, column="home_room")
                yield Rule("home-room", table, rooms=(row.home_room,), **who), origin
    for index, course in enumerate(school.lessons):
        if course.rooms:
            rule = Rule("in-rooms", "lessons", lessons=course.numbers, rooms=course.rooms)
            yield rule, Link("lessons", row=index, column="rooms")
        if course.needs or (school.settings.rooms_for_all and not course.rooms):
            rooms = rooms_with(school, course.needs)
            rule = Rule("in-rooms", "lessons", lessons=course.numbers, rooms=rooms)
            yield rule, Link("lessons", row=index, column="needs")
        if course.week:
            days = (day.name for day in school.days if day.week == course.week)
            times = frozenset((day, period.name) for day in days for period in school.periods)
            rule = Rule("within", "lessons", lessons=course.numbers, times=times)
            yield rule, Link("lessons", row=index, column="week")
    if school.settings.usual_wishes:
        yield from ((rule, Link("settings", row=0, column="usual_wishes")) for rule in USUAL_WISHES)
