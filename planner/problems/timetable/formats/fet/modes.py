"""FET's modes other than Official, which Planner recognises and keeps but does not honour.

In such a mode, rules that Planner knows can mean something else: the listed days of
Mornings_Afternoons are half days, for one. Nothing that the check or a proof says then holds.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, SubElement

from planner.files.safe_xml import parse_fragment
from planner.problems.timetable.formats.fet.elements import Fields, as_text
from planner.problems.timetable.model import Ignored
from planner.problems.timetable.school.unhonoured import (
    BLOCK_PLANNING,
    MODE_HOLDER,
    MORNINGS_AFTERNOONS,
    TERMS,
    mode_title,
    mode_told_by,
)

OFFICIAL = "Official"
BEHAVIOUR = "Mornings_Afternoons_Behavior"
"""The child of a teacher that says on how many days both halves may be worked."""
LEADING_TAGS = ("Mode", "Number_of_Terms", "Number_of_Days_Per_Term")
"""What a file says of its mode before its lists."""

_MODE_OF_VARIANT = {
    "algeria": MORNINGS_AFTERNOONS,
    "morocco": MORNINGS_AFTERNOONS,
    "ma": MORNINGS_AFTERNOONS,
    "bp": BLOCK_PLANNING,
    "mathmake": TERMS,
}
"""Before FET 6 each mode was a program of its own, named in the version: 5.27.3-algeria17."""


@dataclass(frozen=True)
class Mode:
    """What a FET file said about its mode, so that an export can say it again."""

    name: str
    """FET's name for it. Blank for a variant of FET that Planner does not know."""
    version: str = ""
    """The file's version, if that has a suffix. The meaning of some rules depends on it."""
    elements: tuple[Element, ...] = ()
    """The children of the file's root that belong to the mode."""
    behaviours: Mapping[str, str] = field(default_factory=dict)
    """By teacher."""

    @property
    def title(self) -> str:
        if self.name:
            return mode_title(self.name)
        return f"the FET variant “{_suffix(self.version)}”"

    @property
    def needs_behaviours(self) -> bool:
        """Whether every teacher needs one. The other two variants imply them."""
        return self.name == MORNINGS_AFTERNOONS and _variant(self.version) in ("", "ma")

    def as_row(self, active: bool = True) -> Ignored:
        holder = Element(MODE_HOLDER)
        holder.extend(self.elements)
        if self.version:
            SubElement(holder, "Version").text = self.version
        teachers_with = defaultdict(list)
        for teacher, behaviour in self.behaviours.items():
            teachers_with[behaviour].append(teacher)
        for behaviour, teachers in teachers_with.items():
            group = SubElement(holder, BEHAVIOUR)
            SubElement(group, "Name").text = behaviour
            for teacher in teachers:
                SubElement(group, "Teacher").text = teacher
        return Ignored(self.title, must=True, active=active, xml=as_text(holder))

    @classmethod
    def from_row(cls, row: Ignored) -> "Mode":
        holder = parse_fragment(row.xml)
        version = holder.findtext("Version", "")
        return cls(
            name=_named(holder.findtext("Mode", ""), version),
            version=version,
            elements=tuple(child for child in holder if child.tag not in ("Version", BEHAVIOUR)),
            behaviours={
                teacher.text or "": group.findtext("Name", "")
                for group in holder.findall(BEHAVIOUR)
                for teacher in group.findall("Teacher")
            },
        )


def read_mode(top: Fields, behaviours: Mapping[str, str], ignored: list[Ignored]) -> Ignored | None:
    """The row for a file's mode, or None if it is Official. Call it when all else has been read.

    `ignored` are the file's rules that are not honoured.
    """
    version = top.element.get("version", "")
    version = version if _suffix(version) else ""
    stated = top.text("Mode").strip()
    name = _named(stated, version)
    active = True
    if not (name or version):
        data_tags = [] if stated else [child.tag for child in top.element]
        data_tags += [BEHAVIOUR] if behaviours else []
        name = mode_told_by([*data_tags, *(row.name for row in ignored if row.active)])
        if not name:
            # FET solves an Official file in which another mode's rules are switched off.
            name = mode_told_by(row.name for row in ignored)
            active = False
        if not name:
            return None
    own_tags = dict.fromkeys([*LEADING_TAGS[1:], *top.unread()])
    elements = [element for tag in own_tags for element in top.children(tag)]
    if name and name != _MODE_OF_VARIANT.get(_variant(version)):
        elements.insert(0, mode_element(name))
    return Mode(name, version, tuple(elements), behaviours).as_row(active)


def mode_element(name: str) -> Element:
    element = Element("Mode")
    element.text = name
    return element


def _named(stated: str, version: str) -> str:
    """The mode that <Mode> or the version names, unless both leave it Official."""
    if stated not in ("", OFFICIAL):
        return stated
    return _MODE_OF_VARIANT.get(_variant(version), "")


def _suffix(version: str) -> str:
    """What follows the number. A snapshot is only an early build of the Official program."""
    suffix = version.strip().lstrip("0123456789.").lstrip("-+_ ")
    return "" if re.fullmatch(r"snapshot(-\d[\w-]*)?", suffix) else suffix


def _variant(version: str) -> str:
    """The known variant that the version names, if any."""
    words = re.findall("[a-z]+", _suffix(version).lower())
    return next((word for word in words if word in _MODE_OF_VARIANT), "")
