"""Moving imported rules to where a person would look for them: into columns, and onto pins."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from planner.problems.timetable.model import Placement, Plan, Rule, School


def fold_in(school: School, locks: Collection[int]) -> tuple[School, Plan]:
    """`locks` index the rules that can become pins. The plan has every lesson with a fixed time."""
    musts = {i: rule for i, rule in enumerate(school.rules) if rule.must and rule.active}
    plain = {i: rule for i, rule in musts.items() if not rule.note}
    pins, used = _fixed({i: rule for i, rule in plain.items() if i in locks})
    fixed, _ = _fixed(musts)
    tables: dict[str, Any] = {}
    for table, listed in school.with_time_off.items():
        rows = {row.name: row for row in listed}
        for index, rule in plain.items():
            if rule.family == "unavailable" and rule.target == table:
                row = rows[rule.named[0]]
                rows[row.name] = replace(row, unavailable=row.unavailable | rule.times)
                used.add(index)
        tables[table] = tuple(rows.values())
    breaks = {i: rule for i, rule in plain.items() if rule.family == "break"}
    times = frozenset().union(*(rule.times for rule in breaks.values()))
    daily = {p.name for p in school.periods if all((d.name, p.name) in times for d in school.days)}
    tables["periods"] = tuple(replace(p, is_break=p.name in daily) for p in school.periods)
    rules = list(school.rules)
    for index, rule in breaks.items():
        left = frozenset((day, period) for day, period in rule.times if period not in daily)
        rules[index] = replace(rule, times=left)
        if not rules[index].times:
            used.add(index)
    kept = tuple(rule for index, rule in enumerate(rules) if index not in used)
    active = {number for row in school.lessons if row.active for number in row.numbers}
    plan = tuple(row for row in fixed if row.lesson in active)
    return replace(school, rules=kept, pins=pins, **tables), plan


def _fixed(rules: dict[int, Rule]) -> tuple[Plan, set[int]]:
    """The lessons that the rules tie to one time and perhaps one room, and those rules' indices."""
    placed: dict[str, Placement] = {}
    used = set()
    single = {index: rule for index, rule in rules.items() if len(rule.lessons) == 1}
    for index, rule in single.items():
        lesson = rule.lessons[0]
        if rule.family == "starts-at" and len(rule.times) == 1 and lesson not in placed:
            placed[lesson] = Placement(lesson, *min(rule.times))
            used.add(index)
    for index, rule in single.items():
        row = placed.get(rule.lessons[0])
        if rule.family == "in-rooms" and len(rule.rooms) == 1 and row and not row.room:
            placed[row.lesson] = replace(row, room=rule.rooms[0], real_rooms=rule.real_rooms)
            used.add(index)
    return tuple(placed.values()), used
