"""Turning one of FET's constraints into a rule."""

from typing import Any

from planner.files.cells import Integer, Known, Number, unknown_name
from planner.problems.timetable.entities.cells import Time
from planner.problems.timetable.formats.fet.elements import Fields
from planner.problems.timetable.formats.fet.tags import FILTERS, ORDINALS
from planner.problems.timetable.model import Rule
from planner.problems.timetable.rules.base.fet import INTERVAL, ONE_TIME, FetTag, Whom
from planner.problems.timetable.rules.registry import FAMILIES


def weight_of(fields: Fields) -> float | None:
    """None for a must."""
    weight: float = fields.needed("Weight_Percentage", Number(0, 100))
    return None if weight == 100 else weight


def read_rule(tag: FetTag, fields: Fields, known: Known) -> Rule:
    family = FAMILIES[tag.family]
    values: dict[str, Any] = _whom(tag, fields)
    if tag.limit:
        values["limit"] = fields.needed(tag.limit, Integer())
    if tag.tag:
        values["tags"] = _named(fields, tag.tag)
    if tag.times:
        values["times"] = _times(tag, fields, known)
    if family.has_rooms:
        values["rooms"] = fields.names("Room") + fields.names("Preferred_Room")
    if tag.one_room and tag.whom is Whom.ONE:
        values["real_rooms"] = fields.names("Real_Room")
    if tag.later_tag:
        values["later_tags"] = _named(fields, tag.later_tag)
    if option := tag.option:
        values["option"] = fields.flag(option.child, option.default) != option.inverted
    else:
        values["option"] = tag.with_option
    return Rule(
        tag.family,
        tag.target,
        weight=weight_of(fields),
        active=fields.flag("Active", True),
        note=fields.text("Comments"),
        **values,
    )


def _named(fields: Fields, child: str) -> tuple[str, ...]:
    """A blank here would widen the rule to everyone, so it is an error."""
    if not (names := fields.names(child)):
        raise ValueError(f"It has no <{child}>.")
    return names


def _whom(tag: FetTag, fields: Fields) -> dict[str, Any]:
    if tag.whom is Whom.ALL:
        return {}
    if tag.whom is Whom.NAMED:
        return {tag.target: _named(fields, tag.who)}
    if tag.whom in (Whom.FILTER, Whom.PART_FILTER):
        chosen = {column: fields.names(child) for column, child in FILTERS[tag.whom].items()}
        part = (
            fields.needed("Component_Number", Integer()) if tag.whom is Whom.PART_FILTER else None
        )
        return chosen | {"length": fields.value("Duration", Integer()), "part": part}
    if tag.whom in FILTERS:
        return {column: _named(fields, child) for column, child in FILTERS[tag.whom].items()}
    children = {Whom.PAIR: ORDINALS[:2], Whom.TRIPLE: ORDINALS}.get(tag.whom, ("Activity_Id",))
    for child in children:
        _named(fields, child)
    return {"lessons": tuple(dict.fromkeys(n for child in children for n in fields.numbers(child)))}


def _times(tag: FetTag, fields: Fields, known: Known) -> frozenset[Time]:
    days = list(known["days"])
    periods = list(known["periods"])
    if tag.times == ONE_TIME:
        # The day or the hour can be left open.
        day = fields.text("Day")
        hour = fields.text("Hour")
        days = days if day not in days and day in ("", "Any") else [day]
        periods = periods if hour not in periods and hour in ("", "Any") else [hour]
    elif tag.times == INTERVAL:
        first = fields.text("Interval_Start_Hour")
        end = fields.text("Interval_End_Hour")
        for hour in (first, end or first):
            if hour not in periods:
                raise ValueError(unknown_name(hour, "Periods", periods))
        periods = periods[periods.index(first) : periods.index(end) if end else None]
    else:
        times = map(Fields, fields.children(tag.times))
        return frozenset((time.text("Day"), time.text("Hour")) for time in times)
    return frozenset((day, period) for day in days for period in periods)
