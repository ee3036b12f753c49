"""Opening a FET file of version 5, 6 or 7."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar
from xml.etree.ElementTree import Element

from planner.files.cells import Clock, Integer
from planner.files.errors import Fault, InputError
from planner.files.project import Project
from planner.files.safe_xml import read_xml
from planner.files.validation import bad_cells
from planner.files.words import count
from planner.problems.timetable import model
from planner.problems.timetable.entities.cells import MAX_PERIODS
from planner.problems.timetable.formats.fet.elements import Fields, as_text
from planner.problems.timetable.formats.fet.fold_in import fold_in
from planner.problems.timetable.formats.fet.modes import BEHAVIOUR, read_mode
from planner.problems.timetable.formats.fet.read_rules import read_rule, weight_of
from planner.problems.timetable.formats.fet.tags import BASIC, TAGS
from planner.problems.timetable.model import SCHEMA, Course, Ignored, Rule, School, SchoolProject
from planner.problems.timetable.rules.base.fet import ONE_TIME
from planner.problems.timetable.school.validation import cross_check

Item = TypeVar("Item")

UNLIMITED_SEATS = 30000
"""FET's capacity for a room with no limit."""
_FOR_DIVIDING = ("Separator", "Category", "First_Category_Is_Permanent")
"""They only fill in the dialog in which FET divides a year. Its groups are listed anyway."""


def read_fet(path: Path) -> SchoolProject:
    root, notes = read_xml(path, "fet", "FET file")
    version = root.get("version", "5")
    if not re.match(r"\s*[567](?!\d)", version):
        raise InputError(f"It is from FET {version}, and Planner reads versions 5 to 7.", path)
    reader = _Reader(root)
    school = reader.school()
    if faults := reader.faults or reader.bad_cells(school):
        raise InputError(faults, path)
    school, plan = fold_in(school, reader.locks)
    return Project("timetable", school, plan, notes=(*notes, *reader.notes()))


class _Reader:
    def __init__(self, root: Element) -> None:
        self.top = Fields(root)
        self.faults: list[Fault] = []
        self.locks: set[int] = set()
        """The indices of the rules that are FET's removable locks."""
        self._rule_places: list[str] = []
        self._unread: Counter[str] = Counter()
        self._classes: dict[str, model.Class] = {}
        self._behaviours: dict[str, str] = {}

    def school(self) -> School:
        top = self.top
        self._each("Students_List", "Year", self._year)
        self._each("Buildings_List", "Building", lambda fields: fields.text("Name"))
        school = School(
            settings=model.Settings(top.text("Institution_Name"), note=top.text("Comments")),
            days=tuple(
                model.Day(name, note=note) for name, note in self._calendar("Days_List", "Day")
            ),
            periods=_with_clock_times(self._calendar("Hours_List", "Hour")),
            subjects=self._each("Subjects_List", "Subject", _coded(model.Subject)),
            teachers=self._each("Teachers_List", "Teacher", self._teacher),
            tags=self._each("Activity_Tags_List", "Activity_Tag", _tag),
            classes=tuple(self._classes.values()),
            rooms=self._each("Rooms_List", "Room", _room),
            lessons=_joined(self._each("Activities_List", "Activity", _activity)),
        )
        return self._with_rules(school)

    def bad_cells(self, school: School) -> list[Fault]:
        """The model's own validation, with places as the file knows them."""
        faults = []
        for bad in list(bad_cells(SCHEMA, school)) or cross_check(school):
            if bad.table == "rules":
                faults.append(Fault(self._rule_places[bad.row], bad.message))
            elif bad.table == "lessons":
                faults.append(Fault(f"Activity {school.lessons[bad.row].numbers[0]}", bad.message))
            else:
                faults.append(bad.fault(SCHEMA))
        return faults

    def notes(self) -> Iterator[str]:
        self._unread.update(self.top.unread())
        for tag, number in self._unread.items():
            yield f"<{tag}> was left out ({count(number, 'time')})."

    def _each(self, holder: str, tag: str, read: Callable[[Fields], Item]) -> tuple[Item, ...]:
        items = []
        for parent in self.top.children(holder):
            listed = Fields(parent)
            for number, element in enumerate(listed.children(tag), 1):
                fields = Fields(element)
                try:
                    items.append(read(fields))
                except ValueError as error:
                    self.faults.append(Fault(f"<{tag}> number {number}", str(error)))
                self._unread.update(fields.unread())
            self._unread.update(listed.unread())
        return tuple(items)

    def _calendar(self, holder: str, tag: str) -> list[tuple[str, str]]:
        """Names with long names. Early files list bare names."""
        lists = self.top.children(holder)
        named = [(name.text or "", "") for parent in lists for name in parent.findall("Name")]
        named = named or list(self._each(holder, tag, lambda f: (f.text("Name"), _note(f))))
        if not named:
            self.faults.append(Fault(f"<{holder}>", "It is missing or empty."))
        return named

    def _year(self, fields: Fields, parent: str = "", below: str = "Group") -> None:
        name = fields.text("Name")
        size = fields.value("Number_of_Students", Integer()) or None
        row = self._classes.get(name) or model.Class(name, size=size, note=_note(fields))
        if parent and parent not in row.part_of:
            row = replace(row, part_of=(*row.part_of, parent))
        self._classes[name] = row
        for tag in _FOR_DIVIDING:
            fields.children(tag)
        for element in fields.children(below):
            child = Fields(element)
            self._year(child, name, "Subgroup")
            self._unread.update(child.unread())

    def _with_rules(self, school: School) -> School:
        known = SCHEMA.known(school)
        rules: list[Rule] = []
        ignored: list[Ignored] = []
        seen: Counter[str] = Counter()
        for holder in ("Time_Constraints_List", "Space_Constraints_List"):
            for element in (e for parent in self.top.children(holder) for e in parent):
                if element.tag in BASIC:
                    continue
                seen[element.tag] += 1
                place = f"<{element.tag}> number {seen[element.tag]}"
                fields = Fields(element)
                try:
                    if not (tag := TAGS.get(element.tag)):
                        ignored.append(_ignored(element.tag, fields))
                        continue
                    rule = read_rule(tag, fields, known)
                    removable = not fields.flag("Permanently_Locked", False)
                    if unread := fields.unread():
                        ignored.append(_ignored(f"{element.tag} with <{unread[0]}>", fields))
                    else:
                        if removable and (tag.times == ONE_TIME or (tag.one_room and rule.lessons)):
                            self.locks.add(len(rules))
                        rules.append(rule)
                        self._rule_places.append(place)
                except ValueError as error:
                    self.faults.append(Fault(place, str(error)))
        if mode := read_mode(self.top, self._behaviours, ignored):
            ignored.insert(0, mode)
        return replace(school, rules=tuple(rules), ignored=tuple(ignored))

    def _teacher(self, fields: Fields) -> model.Teacher:
        teacher: model.Teacher = _coded(model.Teacher)(fields)
        if behaviour := fields.text(BEHAVIOUR).strip():
            self._behaviours[teacher.name] = behaviour
        return teacher


def _ignored(name: str, fields: Fields) -> Ignored:
    must = weight_of(fields) is None
    return Ignored(name, must, fields.flag("Active", True), as_text(fields.element))


def _note(fields: Fields) -> str:
    long_name = fields.text("Long_Name")
    parts = [long_name if long_name != fields.text("Name") else "", fields.text("Comments")]
    return "; ".join(filter(None, parts))


def _coded(row_type: Any) -> Callable[[Fields], Any]:
    return lambda fields: row_type(fields.text("Name"), fields.text("Code"), note=_note(fields))


def _tag(fields: Fields) -> model.Tag:
    fields.text("Printable")
    return model.Tag(fields.text("Name"), _note(fields))


def _room(fields: Fields) -> model.Room:
    seats = fields.value("Capacity", Integer(), UNLIMITED_SEATS)
    sets = fields.children("Set_of_Real_Rooms")
    return model.Room(
        fields.text("Name"),
        None if seats == UNLIMITED_SEATS else seats,
        fields.text("Building"),
        note=_note(fields),
        virtual=tuple(Fields(each).names("Real_Room") for each in sets)
        if fields.flag("Virtual", False)
        else (),
    )


def _activity(fields: Fields) -> Course:
    return Course(
        subject=fields.text("Subject"),
        classes=fields.names("Students"),
        teachers=fields.names("Teacher"),
        split=(fields.needed("Duration", Integer(1, MAX_PERIODS)),),
        tags=fields.names("Activity_Tag"),
        size=fields.value("Number_of_Students", Integer()),
        active=fields.flag("Active", True),
        note=fields.text("Comments"),
        numbers=(str(fields.needed("Id", Integer())),),
        group=fields.value("Activity_Group_Id", Integer()) or None,
    )


def _joined(activities: tuple[Course, ...]) -> tuple[Course, ...]:
    """Make one row of the activities of a group, as far as they differ only in length."""
    rows: list[Course] = []
    for one in activities:
        last = rows[-1] if rows and one.group else None
        if last and replace(last, split=one.split, numbers=one.numbers) == one:
            rows[-1] = replace(
                last, split=last.split + one.split, numbers=last.numbers + one.numbers
            )
        else:
            rows.append(one)
    rows_in = Counter(row.group for row in rows)

    def whole(row: Course) -> bool:
        in_order = tuple(str((row.group or 0) + k) for k in range(len(row.numbers)))
        return rows_in[row.group] == 1 and row.numbers == in_order

    return tuple(replace(row, group=None) if whole(row) else row for row in rows)


def _with_clock_times(hours: list[tuple[str, str]]) -> tuple[model.Period, ...]:
    """FET has no clock times, but many schools name their periods like "8:00-8:45"."""
    periods: list[model.Period] = []
    for name, note in hours:
        try:
            starts, ends = (
                Clock().parse(text, {}) for text in re.findall(r"\d\d?[:.h]\d\d", name + " " + note)
            )
        except ValueError:
            starts = ends = 0
        earliest = periods[-1].ends or 0 if periods else 0
        timed = earliest <= starts < ends <= 24 * 60
        periods.append(
            model.Period(name, starts if timed else None, ends if timed else None, note=note)
        )
    return tuple(periods)
