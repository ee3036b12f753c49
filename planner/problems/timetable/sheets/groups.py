"""Groups that only their names tie to a class: 7A French is a part of 7A."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from planner.files.cells import Names, match_name
from planner.files.words import fold
from planner.problems.timetable.model import School
from planner.problems.timetable.sheets.vocabulary import LANGUAGES, SEXES

_JOINT = re.compile(r"[\s\-–_./:(]+|(?<=\d)(?=[^\W\d])|(?<=\d[^\W\d])(?=\d)")
"""Where a class's name can end and a group's begin: "7A French", "7A-1", "7A1", or 7A in year 7."""
_NUMBERED = re.compile(r"(.*?) ?(\d+|\b[a-z]\b|\b[ivx]+\b)")


@dataclass(frozen=True)
class Group:
    """Where a name seems to belong."""

    parent: str
    division: str


def group_of(name: str, classes: Collection[str]) -> Group | None:
    """By the longest of the classes' names that begins or ends this one."""
    if not isinstance(classes, Names):
        classes = Names((each, None) for each in classes)
    for part, rest in _splits(name):
        parent = match_name(part, classes)
        if parent in classes and parent != name:
            return Group(parent, _division(fold(rest).strip("() "), is_year=part[-1].isdigit()))
    return None


def _splits(name: str) -> Iterator[tuple[str, str]]:
    joints = [j for j in _JOINT.finditer(name) if j.start() > 0 and j.end() < len(name)]
    for joint in reversed(joints):
        yield name[: joint.start()], name[joint.end() :]
    for joint in joints:
        # "French 7A" names a class, but "Group 1" does not.
        if joint[0] and not name[joint.end() :].isdigit() and not name[joint.end() :].isalpha():
            yield name[joint.end() :], name[: joint.start()]


def _division(label: str, is_year: bool) -> str:
    """Groups share a division, and so no pupils, if they are of one sort."""
    if re.fullmatch(SEXES, label):
        return "Boys and girls"
    if re.fullmatch(LANGUAGES, label):
        return "Language"
    if numbered := _NUMBERED.fullmatch(label):
        return numbered[1].strip(" -_.").capitalize() or ("Classes" if is_year else "Groups")
    return "Options"


def groups_among(names: Collection[str], school: School) -> dict[str, Group]:
    """For those of the names whose rows are part of nothing so far."""
    classes = Names((row.name, row) for row in school.classes)
    loose = (name for name in names if name in classes and not classes[name].part_of)
    return {name: group for name in loose if (group := group_of(name, classes))}


def with_groups(school: School, groups: Mapping[str, Group]) -> School:
    classes = (
        replace(row, part_of=(group.parent,), division=row.division or group.division)
        if (group := groups.get(row.name))
        else row
        for row in school.classes
    )
    return replace(school, classes=tuple(classes)) if groups else school
