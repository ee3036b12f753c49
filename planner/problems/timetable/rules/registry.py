"""Every family of rules, by key. Defining one in a group's module is all that registers it."""

from collections.abc import Iterable
from types import ModuleType

from planner.problems.timetable.rules import (
    counts,
    daily_load,
    days,
    gaps,
    rooms,
    sequence,
    simultaneous,
    spacing,
    times,
    travel,
)
from planner.problems.timetable.rules.base.family import RoomSizeFamily, RuleFamily

GROUPS = (gaps, daily_load, days, travel, times, rooms, spacing, simultaneous, sequence, counts)
"""In the order in which the window offers their families."""


def families_in(groups: Iterable[ModuleType]) -> dict[str, RuleFamily]:
    """An instance of each class that has a key of its own, in the order of definition."""
    families: dict[str, RuleFamily] = {}
    for group in groups:
        for cls in vars(group).values():
            is_own = isinstance(cls, type) and cls.__module__ == group.__name__
            if is_own and issubclass(cls, RuleFamily) and "key" in vars(cls):
                if cls.key in families:
                    raise ValueError(f"{cls.__name__} needs another key: {cls.key} is taken.")
                families[cls.key] = cls()
    return families


FAMILIES = families_in(GROUPS)
SIZE_FAMILIES = {key: each for key, each in FAMILIES.items() if isinstance(each, RoomSizeFamily)}
