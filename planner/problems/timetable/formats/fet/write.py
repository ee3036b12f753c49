"""Writing a school as a FET 6 file, with its placed lessons locked."""

from collections import Counter
from collections.abc import Collection
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from planner.files.disk import write_bytes
from planner.files.safe_xml import parse_fragment
from planner.files.words import listing
from planner.problems.timetable.formats.fet.modes import (
    BEHAVIOUR,
    LEADING_TAGS,
    OFFICIAL,
    Mode,
    mode_element,
)
from planner.problems.timetable.formats.fet.read import UNLIMITED_SEATS
from planner.problems.timetable.formats.fet.tags import BASIC
from planner.problems.timetable.formats.fet.write_rules import RuleWriter, add
from planner.problems.timetable.model import School, SchoolProject
from planner.problems.timetable.school.demands import demands_of
from planner.problems.timetable.school.implied import implied_rules, pin_rules
from planner.problems.timetable.school.pupils import Hierarchy
from planner.problems.timetable.school.sentences import sentence, strength
from planner.problems.timetable.school.unhonoured import is_from_asc, is_mode, other_mode
from planner.problems.timetable.school.week import Week

VERSION = "6.8.5"


def write_fet(project: SchoolProject, path: Path, parts: Collection[str] = ()) -> list[str]:
    """Returns notes on what FET cannot express, and on what had to be assumed."""
    school = project.data
    demands = demands_of(project.data)
    mode, notes = _mode_of(school)
    kept = []
    for row in school.ignored:
        if is_from_asc(row) or not row.xml:
            notes += [f"FET has no place for {row.name}."] * row.active
        elif not is_mode(row):
            kept.append((parse_fragment(row.xml), row))
    root = Element("fet", version=mode.version or VERSION)
    root.extend(element for element in mode.elements if element.tag in LEADING_TAGS)
    add(root, Institution_Name=school.settings.school, Comments=school.settings.note)
    _add_lists(root, school)
    notes += _add_behaviours(root, mode)
    _add_students(SubElement(root, "Students_List"), demands.week.hierarchy)
    _add_activities(SubElement(root, "Activities_List"), demands.week)
    _add_rooms(root, school)

    constraints = [add(Element(tag), Weight_Percentage=100, Active=True) for tag in BASIC]
    writer = RuleWriter(demands)
    rules, left_out = writer.merged([*(rule for rule, _ in implied_rules(school)), *school.rules])
    for rule in rules:
        elements = writer.constraints(rule)
        constraints += elements or []
        left_out += [rule] * (elements is None)
    placed = (row for row in project.plan if row.lesson in demands.week.numbered)
    locks = dict.fromkeys(rule for row in (*school.pins, *placed) for rule in pin_rules(row))
    said = set(rules)
    for lock in (lock for lock in locks if lock not in said):
        constraints += writer.constraints(lock, permanent=False) or []
    for xml, row in kept:
        xml[:] = [child for child in xml if child.tag != "Active"]
        constraints.append(add(xml, Active=row.active))
    times = SubElement(root, "Time_Constraints_List")
    spaces = SubElement(root, "Space_Constraints_List")
    for element in constraints:
        about_space = any(word in element.tag for word in ("Room", "Building", "Space"))
        (spaces if about_space else times).append(element)
    # These can name teachers and activities, which FET must have read by then.
    root.extend(element for element in mode.elements if element.tag not in LEADING_TAGS)
    indent(root, "\t")
    write_bytes(
        path, tostring(root, "UTF-8", xml_declaration=True, short_empty_elements=False) + b"\n"
    )
    return notes + [
        "FET cannot express this rule, so it is left out: "
        f"{sentence(rule, demands.known)} ({strength(rule).lower()})."
        for rule in left_out
    ]


def _mode_of(school: School) -> tuple[Mode, list[str]]:
    """The mode to write, and a note if some of it was lost."""
    other = other_mode(school)
    if other and not other.inferred:
        return Mode.from_row(school.ignored[other.row]), []
    name = other.inferred if other else OFFICIAL
    mode = Mode(name, elements=(mode_element(name),))
    if not other:
        return mode, []
    return mode, [
        f"The file is written in {other.title}, as the project has rules of that mode. The "
        "project lacks the mode's settings: to keep them, open the original FET file again."
    ]


def _add_behaviours(root: Element, mode: Mode) -> list[str]:
    """FET crashes on a teacher who needs a behaviour and has none. Returns a note on those."""
    assumed = []
    for teacher in root.iterfind("Teachers_List/Teacher"):
        name = teacher.findtext("Name", "")
        if name in mode.behaviours:
            add(teacher, **{BEHAVIOUR: mode.behaviours[name]})
        elif mode.needs_behaviours:
            add(teacher, **{BEHAVIOUR: "Unrestricted"})
            assumed.append(name)
    if not assumed:
        return []
    return [
        f"The project does not say whether {listing(assumed)} may work both halves of a day, so "
        "the file says Unrestricted. If that is wrong, change it in FET."
    ]


def _add_lists(root: Element, school: School) -> None:
    for tag, rows in (("Day", school.days), ("Hour", school.periods)):
        holder = add(SubElement(root, f"{tag}s_List"), **{f"Number_of_{tag}s": len(rows)})
        for row in rows:
            add(SubElement(holder, tag), Name=row.name)
    tables = (
        ("Subject", school.subjects),
        ("Activity_Tag", school.tags),
        ("Teacher", school.teachers),
    )
    for tag, table in tables:
        holder = SubElement(root, f"{tag}s_List")
        for named in table:
            add(SubElement(holder, tag), Name=named.name, Comments=named.note)


def _add_students(holder: Element, hierarchy: Hierarchy) -> None:
    """FET has three levels. Every class between a year and its subgroups becomes a group."""
    subgroups = hierarchy.subgroups()
    inside: dict[str, list[str]] = {name: [] for name in hierarchy.rows}
    for subgroup in subgroups:
        for name in subgroup.classes:
            inside[name].append(subgroup.name)
    groups_of: dict[str, list[str]] = {root: [] for root in hierarchy.roots}
    for name, row in hierarchy.rows.items():
        smallest = inside[name] == [name] and any(parent not in groups_of for parent in row.part_of)
        for year in hierarchy.within[name] & groups_of.keys() - {name}:
            if not smallest:
                groups_of[year].append(name)

    def students(parent: Element, tag: str, name: str) -> Element:
        row = hierarchy.rows.get(name)
        size, note = (row.size or 0, row.note) if row else (0, "")
        return add(SubElement(parent, tag), Name=name, Number_of_Students=size, Comments=note)

    for year, groups in groups_of.items():
        element = students(holder, "Year", year)
        members = {group: inside[group] for group in groups}
        if rest := set(inside[year]).difference([year], *members.values()):
            members[f"{year} (others)"] = sorted(rest)
        for group, names in members.items():
            parent = students(element, "Group", group)
            for name in names if names != [group] else ():
                students(parent, "Subgroup", name)


def _add_activities(holder: Element, week: Week) -> None:
    school = week.school
    totals: Counter[int] = Counter()
    for course in school.lessons:
        totals[course.group or 0] += sum(course.split)
    for course in school.lessons:
        group = course.group or (course.numbers[0] if len(course.split) > 1 else 0)
        for number, length in zip(course.numbers, course.split, strict=True):
            add(
                SubElement(holder, "Activity"),
                Teacher=course.teachers,
                Subject=course.subject,
                Activity_Tag=course.tags,
                Students=week.attending(course),
                Duration=length,
                Total_Duration=totals[course.group] if course.group else sum(course.split),
                Id=number,
                Activity_Group_Id=group,
                Number_Of_Students=()
                if course.size is None and course.classes
                else week.size(course),
                Active=course.active,
                Comments=course.note,
            )


def _add_rooms(root: Element, school: School) -> None:
    buildings = SubElement(root, "Buildings_List")
    for name in dict.fromkeys(room.building for room in school.rooms if room.building):
        add(SubElement(buildings, "Building"), Name=name)
    holder = SubElement(root, "Rooms_List")
    for room in school.rooms:
        element = add(
            SubElement(holder, "Room"),
            Name=room.name,
            Building=room.building,
            Capacity=min(
                UNLIMITED_SEATS, UNLIMITED_SEATS if room.capacity is None else room.capacity
            ),
            Virtual=bool(room.virtual),
        )
        if room.virtual:
            add(element, Number_of_Sets_of_Real_Rooms=len(room.virtual))
        for real in room.virtual:
            add(
                SubElement(element, "Set_of_Real_Rooms"),
                Number_of_Real_Rooms=len(real),
                Real_Room=real,
            )
        add(element, Comments=room.note)
