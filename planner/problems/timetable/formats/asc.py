"""The XML that aSc Timetables exports, in its form of 2012. It has no rules."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, product
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from planner.files.cells import Cell, Clock, Integer, Number
from planner.files.errors import Fault, InputError
from planner.files.project import Project
from planner.files.safe_xml import read_xml
from planner.problems.timetable import model
from planner.problems.timetable.entities.cells import MAX_DAYS, MAX_PERIODS
from planner.problems.timetable.formats.asc_losses import Losses
from planner.problems.timetable.formats.asc_pattern import Pattern, Repeats, marked
from planner.problems.timetable.model import Course, Placement, Rule, School, SchoolProject

_WEEKS = "ABCDEFGH"


class _Slot(NamedTuple):
    """A period of the cycle, by index."""

    week: int
    day: int
    period: int


class _Card(NamedTuple):
    """What a card says of the period that it takes."""

    rooms: tuple[str, ...]
    locked: bool


def read(path: Path) -> SchoolProject:
    root, notes = read_xml(path, "timetable", "file from aSc Timetables")
    return _Reader(root).project(notes)


def _refusal(element: Element, message: str) -> InputError:
    known_by = element.get("id") or element.get("lessonid") or element.get("name", "")
    return InputError([Fault(f"<{element.tag}> {known_by}".strip(), message)])


def _value(element: Element, key: str, cell: Cell[Any], default: Any = None) -> Any:
    if (text := element.get(key, "").strip()) in ("", "*"):
        return default
    try:
        if fault := cell.fault(value := cell.parse(text, {})):
            raise ValueError(fault)
    except ValueError as error:
        raise _refusal(element, f"{key}: {error}") from None
    return value


def _unused(name: str, taken: set[str]) -> str:
    """The name, with a number if it is taken."""
    forms = (f"{name} ({k})" if k > 1 else name for k in count(1))
    return next(form for form in forms if form not in taken)


def _ids(element: Element, key: str) -> list[str]:
    return [each.strip() for each in element.get(key, "").split(",") if each.strip()]


class _Reader:
    """Reads one file. Things are known by id in it, and by name in the school."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._losses = Losses(root)
        self._names: dict[str, dict[str, str]] = {}
        for key in ("subjects", "teachers", "buildings", "classrooms", "classes"):
            self._names[key] = self._named(self._all(key), set())
        self._marks = {
            key: {each.get("id", ""): each.get(key, "") for each in self._all(f"{key}defs")}
            for key in ("days", "weeks", "terms")
        }
        self._cards: dict[str, list[Element]] = defaultdict(list)
        for card in self._all("cards"):
            self._cards[card.get("lessonid", "")].append(card)
        self._periods = self._named(self._all("periods"), set(), "period", "short")
        self._days = self._week_days()
        self._numbers = map(str, count(1))
        self._plan: list[Placement] = []
        self._pins: list[Placement] = []
        self._rules: list[Rule] = []
        self._virtual_rooms: dict[tuple[str, ...], model.Room] = {}
        self._class_of_group: dict[str, str] = {}

    def project(self, notes: list[str]) -> SchoolProject:
        classes = tuple(self._classes())
        lessons = tuple(row for lesson in self._all("lessons") for row in self._rows(lesson))
        self._losses.note("cards of unknown lessons", sum(map(len, self._cards.values())))
        school = School(
            lessons=lessons,
            teachers=self._coded(model.Teacher, "teachers"),
            classes=classes,
            rooms=(*map(self._room, self._all("classrooms")), *self._virtual_rooms.values()),
            subjects=self._coded(model.Subject, "subjects"),
            days=tuple(day for week in self._days for day in week),
            periods=tuple(map(self._period, self._all("periods"))),
            rules=tuple(self._rules),
            pins=tuple(self._pins),
            ignored=self._losses.rows(),
        )
        notes += self._losses.notes()
        return Project("timetable", school, tuple(self._plan), notes=tuple(notes))

    def _all(self, key: str) -> list[Element]:
        return self._root.findall(f"{key}/*")

    def _named(
        self, elements: list[Element], taken: set[str], key: str = "id", by: str = "name"
    ) -> dict[str, str]:
        """Names by id. One that is taken gets a number."""
        names = {}
        for element in elements:
            base = element.get(by) or element.get("name") or element.get(key) or element.tag
            names[element.get(key, "")] = name = _unused(base, taken)
            taken.add(name)
        return names

    def _refs(self, element: Element, key: str, table: str) -> tuple[str, ...]:
        ids = _ids(element, key)
        if unknown := [each for each in ids if each not in self._names[table]]:
            raise _refusal(element, f"{key}: “{unknown[0]}” is not in <{table}>.")
        return tuple(dict.fromkeys(self._names[table][each] for each in ids))

    def _coded(self, row_type: Any, key: str) -> tuple[Any, ...]:
        return tuple(
            row_type(self._names[key][e.get("id", "")], e.get("short", "")) for e in self._all(key)
        )

    def _room(self, room: Element) -> model.Room:
        building = "".join(self._refs(room, "buildingid", "buildings")[:1])
        name = self._names["classrooms"][room.get("id", "")]
        return model.Room(name, _value(room, "capacity", Integer()), building)

    def _period(self, period: Element) -> model.Period:
        starts, ends = (_value(period, key, Clock()) for key in ("starttime", "endtime"))
        return model.Period(self._periods[period.get("period", "")], starts, ends)

    def _week_days(self) -> list[list[model.Day]]:
        days, weeks = (
            max((len(marks.partition(",")[0]) for marks in self._marks[key].values()), default=0)
            for key in ("days", "weeks")
        )
        if not (0 < days * max(1, weeks) <= MAX_DAYS and weeks <= len(_WEEKS)):
            raise InputError(
                f"<daysdefs> and <weeksdefs> must give 1 to {MAX_DAYS} days. "
                "In aSc, export as “aSc Timetables 2012 XML”."
            )
        defs = self._all("daysdefs")
        single = {
            ones[0]: e.get("name")
            for e in reversed(defs)
            if len(ones := marked(e.get("days", ""))) == 1
        }
        return [
            [
                model.Day(f"{single.get(k) or f'Day {k + 1}'} {week}".strip(), week=week)
                for k in range(days)
            ]
            for week in (_WEEKS[:weeks] if weeks > 1 else [""])
        ]

    def _classes(self) -> Iterator[model.Class]:
        """A group for the entire class is the class. Groups that no lesson has are left out."""
        used = {each for lesson in self._all("lessons") for each in _ids(lesson, "groupids")}
        groups = self._names.setdefault("groups", {})
        taken = set(self._names["classes"].values())
        own = defaultdict(list)
        for group in self._all("groups"):
            own["".join(self._refs(group, "classid", "classes")[:1])].append(group)
        for name in self._names["classes"].values():
            self._class_of_group |= {group.get("id", ""): name for group in own[name]}
            whole = [group for group in own[name] if group.get("entireclass") == "1"]
            groups |= {group.get("id", ""): name for group in whole}
            yield model.Class(
                name, size=_value(whole[0], "studentcount", Integer()) if whole else None
            )
            parts = [group for group in own[name] if group not in whole]
            divisions = {group.get("divisiontag") for group in parts if group.get("id") in used}
            for group in parts:
                if (division := group.get("divisiontag")) not in divisions:
                    self._losses.note("groups in divisions with no lessons")
                    continue
                group.set("name", f"{name} {group.get('name', '')}")
                groups |= self._named([group], taken)
                size = _value(group, "studentcount", Integer())
                yield model.Class(
                    groups[group.get("id", "")], (name,), f"Division {division}", size
                )

    def _rows(self, lesson: Element) -> list[Course]:
        """One for each week that it is in, or one for the cycle if the week is left open."""
        mean = _value(lesson, "periodsperweek", Number(0, MAX_DAYS * MAX_PERIODS))
        pattern = self._pattern(lesson, mean or None)
        held = self._held(lesson, pattern)
        course = Course(
            "".join(self._refs(lesson, "subjectid", "subjects")[:1]),
            self._attending(lesson),
            self._refs(lesson, "teacherids", "teachers"),
            pattern.split,
            self._allowed_rooms(lesson, held),
            active=mean != 0 or bool(held),
        )
        self._losses.note("lessons of no periods, which are switched off", not course.active)
        rows = []
        placed = 0
        for weeks in pattern.weeks.choices:
            numbers = tuple(next(self._numbers) for _ in course.split)
            week = self._days[weeks[0]][0].week if len(weeks) == 1 else ""
            rows.append(replace(course, numbers=numbers, week=week))
            placed += self._place(rows[-1], pattern, weeks, held)
        self._rules += pattern.rules(rows, self._days, list(self._periods.values()))
        if held and placed == len(rows) * len(course.split):
            self._losses.must("cards beyond their lesson's periods a week", lesson)
        else:
            self._losses.note("cards that make no whole lesson", len(held))
        return rows

    def _pattern(self, lesson: Element, mean: float | None) -> Pattern:
        pattern = Pattern.of(
            weeks=Repeats.of(self._options(lesson, "weeks"), len(self._days)),
            days=Repeats.of(self._options(lesson, "days"), len(self._days[0])),
            length=_value(lesson, "periodspercard", Integer(1, MAX_PERIODS), 1),
            mean=mean,
            cycle=len(self._days),
        )
        if "0" in self._options(lesson, "terms"):
            self._losses.must("the terms of lessons that are not in all", lesson)
        elif not pattern.whole:
            self._losses.must("fractions of periods", lesson)
        if not (pattern.weeks.exact and pattern.days.exact):
            self._losses.must("the combinations of days or weeks that a lesson may have", lesson)
        return pattern

    def _options(self, lesson: Element, key: str) -> str:
        """The lesson's marks for its days, weeks or terms. Blank if it is free to have any."""
        defined = self._marks[key]
        chosen = lesson.get(f"{key}defid", "").strip()
        if chosen in defined and chosen:
            return defined[chosen]
        if chosen and defined:
            raise _refusal(lesson, f"{key}defid: “{chosen}” is not in <{key}defs>.")
        if key == "weeks" and not lesson.get(key):
            return "1" * len(self._days)  # All weeks is aSc's default.
        return lesson.get(key, "")

    def _attending(self, lesson: Element) -> tuple[str, ...]:
        """Its groups, and the whole of each class of which it names no group."""
        groups = self._refs(lesson, "groupids", "groups")
        divided = {self._class_of_group[group] for group in _ids(lesson, "groupids")}
        classes = self._refs(lesson, "classids", "classes")
        return (*groups, *(name for name in classes if name not in divided))

    def _held(self, lesson: Element, pattern: Pattern) -> dict[_Slot, _Card]:
        """The periods that the lesson's cards take."""
        periods = list(self._periods)
        held = {}
        for card in self._cards.pop(lesson.get("id", ""), []):
            days = marked(card.get("days", ""))
            weeks = marked(card.get("weeks", "")) or [each[0] for each in pattern.weeks.choices]
            period = card.get("period", "")
            if not days:
                continue  # It is not placed.
            if period not in periods or days[-1] >= len(self._days[0]):
                self._losses.note("the places of cards outside the file's days and periods")
                continue
            rooms = self._refs(card, "classroomids", "classrooms")
            for week, day in product(weeks, days):
                slot = _Slot(week, day, periods.index(period))
                held[slot] = _Card(rooms, locked=card.get("locked") == "1")
        return held

    def _allowed_rooms(self, lesson: Element, held: dict[_Slot, _Card]) -> tuple[str, ...]:
        """Those that it lists or that its cards are in. If every card takes several, so must it."""
        taken = [card.rooms for card in held.values() if card.rooms]
        listed = self._refs(lesson, "classroomids", "classrooms")
        if taken and all(len(rooms) > 1 for rooms in taken):
            listed = ()
        return tuple(dict.fromkeys([*listed, *map(self._as_one_room, taken)]))

    def _as_one_room(self, rooms: tuple[str, ...]) -> str:
        """Several rooms at once make a virtual room."""
        if len(rooms) <= 1:
            return "".join(rooms)
        rooms = tuple(sorted(rooms))
        if rooms not in self._virtual_rooms:
            taken = set(self._names["classrooms"].values())
            taken.update(room.name for room in self._virtual_rooms.values())
            name = _unused(" + ".join(rooms), taken)
            self._virtual_rooms[rooms] = model.Room(name, virtual=tuple((r,) for r in rooms))
        return self._virtual_rooms[rooms].name

    def _place(
        self, row: Course, pattern: Pattern, weeks: list[int], held: dict[_Slot, _Card]
    ) -> int:
        """Takes the cards of the row's lessons out of `held`, and returns how many it placed.

        There is a card for each period, so a double is two that follow each other.
        """
        periods = list(self._periods.values())
        placed = 0
        for number, length, days in zip(
            row.numbers, row.split, pattern.days_of_lessons, strict=True
        ):
            # A card on a day that is not allowed is taken last, and the check then reports it.
            starts = sorted((s.day not in days, s) for s in held if s.week in weeks)
            runs = ([s._replace(period=s.period + k) for k in range(length)] for _, s in starts)
            run = next((run for run in runs if all(slot in held for slot in run)), None)
            if not run:
                continue
            start = run[0]
            card = held[run[0]]
            for slot in run:
                del held[slot]
            placement = Placement(
                number,
                self._days[start.week][start.day].name,
                periods[start.period],
                self._as_one_room(card.rooms),
                real_rooms=tuple(sorted(card.rooms)) if len(card.rooms) > 1 else (),
            )
            self._plan.append(placement)
            if card.locked:
                self._pins.append(placement)
            placed += 1
        return placed
