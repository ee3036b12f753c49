"""Groups that only their names tie to a class: 7A French is a part of 7A, and 7A of Year 7."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from planner.files.cells import Names, match_name
from planner.files.words import fold
from planner.problems.timetable.entities.vocabulary import LANGUAGES, SEXES, YEAR_WORDS
from planner.problems.timetable.model import Class, School

_JOINT = re.compile(r"[\s\-–_./:(]+|(?<=\d)(?=[^\W\d])|(?<=\d[^\W\d])(?=\d)")
"""Where a class's name can end and a group's begin: "7A French", "7A-1", "7A1", or 7A in year 7."""
_CLASS_OR_YEAR = re.compile(r"\d{1,2}[^\W\d_]?")
_NUMBERED = re.compile(r"(.*?) ?(\d+|\b[a-z]\b|\b[ivx]+\b)")
_IN_A_BLOCK = re.compile(r"((?:option|opt|block|line|pool) ?\w)\b\W+\w.*")
_EVERYONE = ("all", "everyone", "all classes", "all years", "whole school", "school")


@dataclass(frozen=True)
class Group:
    """Where a name seems to belong. No row need have the parent's name yet."""

    parent: str
    division: str


def group_of(name: str, classes: Collection[str]) -> Group | None:
    """By the longest of the classes' names that begins or ends this one."""
    if not isinstance(classes, Names):
        classes = Names((each, None) for each in classes)
    for part, rest in _splits(name):
        years = (f"{word}{space}{part}" for word in YEAR_WORDS for space in (" ", ""))
        for text in (part, *(years if part.isdigit() else ())):
            parent = match_name(text, classes)
            if parent in classes and parent != name:
                return Group(parent, _division(part, rest))
    return None


class _Split(NamedTuple):
    """A name in two parts, of which the first may name a class."""

    parent: str
    rest: str


def _splits(name: str) -> Iterator[_Split]:
    joints = [j for j in _JOINT.finditer(name) if j.start() > 0 and j.end() < len(name)]
    for joint in reversed(joints):
        yield _Split(name[: joint.start()], name[joint.end() :])
    for joint in joints:
        # "French 7A" names a class, but "Group 1" does not.
        if joint[0] and not name[joint.end() :].isdigit() and not name[joint.end() :].isalpha():
            yield _Split(name[joint.end() :], name[: joint.start()])


def _division(parent: str, rest: str) -> str:
    """Groups share a division, and so no pupils, if they are of one sort."""
    label = fold(rest).strip("() ")
    if re.fullmatch(SEXES, label):
        return "Boys and girls"
    if re.fullmatch(LANGUAGES, label):
        return "Language"
    if block := _IN_A_BLOCK.fullmatch(label):
        return block[1].title()
    if numbered := _NUMBERED.fullmatch(label):
        unnamed = "Classes" if parent[-1].isdigit() else "Groups"
        return numbered[1].strip(" -_.").capitalize() or unnamed
    # 7A/Ma and 7A/En are the same pupils, in two subjects.
    is_subject_code = len(label) <= 2 and not parent[-1].isdigit()
    return rest.strip("() ") if is_subject_code else "Classes" if len(label) <= 2 else "Options"


def groups_among(names: Collection[str], school: School) -> dict[str, Group]:
    """For those of the names whose rows are part of nothing so far, and for any new parents."""
    classes = Names((row.name, row) for row in school.classes)
    loose = [name for name in names if name in classes and not classes[name].part_of]
    for parent in _unnamed_parents(loose, classes):
        classes[parent] = None
        loose.append(parent)
    groups = {name: group for name in loose if (group := group_of(name, classes))}
    if everyone := next((name for name in classes if fold(name) in _EVERYONE), None):
        tops = (name for name in loose if name not in groups and name != everyone)
        groups |= dict.fromkeys(tops, Group(everyone, "Classes"))
    return groups


def _unnamed_parents(loose: Collection[str], classes: Names) -> list[str]:
    """10A and 10 Set 1 share pupils only through their year, so that needs a row of its own."""
    divisions = defaultdict(set)
    for name in loose:
        split = next((s for s in _splits(name) if _CLASS_OR_YEAR.fullmatch(s.parent)), None)
        known = group_of(name, classes)
        # 7A French may have found Year 7, and still lack 7A.
        if split and not (known and fold(split.parent) in fold(known.parent)):
            divisions[split.parent].add(_division(*split))
    parents = (part for part, sorts in divisions.items() if len(sorts) > 1)
    return [f"Year {part}" if part.isdigit() else part for part in parents]


def with_groups(school: School, groups: Mapping[str, Group]) -> School:
    if not groups:
        return school
    names = {row.name for row in school.classes}
    parents = dict.fromkeys(group.parent for group in groups.values() if group.parent not in names)
    classes = (
        replace(row, part_of=(group.parent,), division=row.division or group.division)
        if (group := groups.get(row.name))
        else row
        for row in (*school.classes, *map(Class, parents))
    )
    return replace(school, classes=tuple(classes))
