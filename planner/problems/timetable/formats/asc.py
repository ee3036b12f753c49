"""The XML that aSc Timetables exports, in its form of 2012. It has no rules."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from planner.files.cells import Cell, Clock, Number, Whole
from planner.files.errors import Fault, InputError
from planner.files.project import Project
from planner.files.safe_xml import read_xml
from planner.files.words import listing
from planner.problems.timetable import model
from planner.problems.timetable.cells import MOST_DAYS, MOST_PERIODS
from planner.problems.timetable.model import Course, Placement, Rule, School, SchoolProject

_READ = {
    *("periods", "daysdefs", "weeksdefs", "termsdefs", "subjects", "teachers", "buildings"),
    *("classrooms", "classes", "groups", "lessons", "cards", "grades"),
}
_WEEKS = "ABCDEFGH"
_ALWAYS_LEFT = (
    "The file has no rules or unavailable times, so there are none. Colours, grades and contact "
    "details were left out."
)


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


def _ones(marks: str) -> list[int]:
    """The places marked in any of a list such as "100,001"."""
    return sorted({k for each in marks.split(",") for k, mark in enumerate(each) if mark == "1"})


class _Reader:
    def __init__(self, root: Element) -> None:
        self._root, self._left = root, Counter[str]()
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
        self._rules: list[Rule] = []

    def project(self, notes: list[str]) -> SchoolProject:
        classes = tuple(self._classes())
        school = School(
            lessons=tuple(row for lesson in self._all("lessons") for row in self._rows(lesson)),
            teachers=self._coded(model.Teacher, "teachers"),
            classes=classes,
            rooms=tuple(map(self._room, self._all("classrooms"))),
            subjects=self._coded(model.Subject, "subjects"),
            days=tuple(day for week in self._days for day in week),
            periods=tuple(map(self._period, self._all("periods"))),
            rules=tuple(self._rules),
        )
        self._left["cards of unknown lessons"] += sum(map(len, self._cards.values()))
        self._left.update({part.tag: len(part) for part in self._root if part.tag not in _READ})
        left = [f"{what} ({number:,})" for what, number in self._left.items() if number]
        notes += [_ALWAYS_LEFT, *[f"Also left out: {listing(left, most=20)}."] * bool(left)]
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
            forms = (f"{base} ({k})" if k > 1 else base for k in count(1))
            names[element.get(key, "")] = name = next(f for f in forms if f not in taken)
            taken.add(name)
        return names

    def _refs(self, element: Element, key: str, table: str) -> tuple[str, ...]:
        ids = [each.strip() for each in element.get(key, "").split(",") if each.strip()]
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
        return model.Room(name, _value(room, "capacity", Whole()), building)

    def _period(self, period: Element) -> model.Period:
        starts, ends = (_value(period, key, Clock()) for key in ("starttime", "endtime"))
        return model.Period(self._periods[period.get("period", "")], starts, ends)

    def _week_days(self) -> list[list[model.Day]]:
        days, weeks = (
            max((len(marks.partition(",")[0]) for marks in self._marks[key].values()), default=0)
            for key in ("days", "weeks")
        )
        if not (0 < days * max(1, weeks) <= MOST_DAYS and weeks <= len(_WEEKS)):
            raise InputError(
                f"<daysdefs> and <weeksdefs> must give 1 to {MOST_DAYS} days. "
                "In aSc, export as “aSc Timetables 2012 XML”."
            )
        defs = self._all("daysdefs")
        single = {
            ones[0]: e.get("name")
            for e in reversed(defs)
            if len(ones := _ones(e.get("days", ""))) == 1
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
        used = {
            each
            for lesson in self._all("lessons")
            for each in lesson.get("groupids", "").split(",")
        }
        groups, taken = self._names.setdefault("groups", {}), set(self._names["classes"].values())
        own = defaultdict(list)
        for group in self._all("groups"):
            own["".join(self._refs(group, "classid", "classes")[:1])].append(group)
        for name in self._names["classes"].values():
            whole = [group for group in own[name] if group.get("entireclass") == "1"]
            groups |= {group.get("id", ""): name for group in whole}
            yield model.Class(
                name, size=_value(whole[0], "studentcount", Whole()) if whole else None
            )
            parts = [group for group in own[name] if group not in whole]
            divisions = {group.get("divisiontag") for group in parts if group.get("id") in used}
            for group in parts:
                if (division := group.get("divisiontag")) not in divisions:
                    self._left["groups in divisions with no lessons"] += 1
                    continue
                group.set("name", f"{name} {group.get('name', '')}")
                groups |= self._named([group], taken)
                size = _value(group, "studentcount", Whole())
                yield model.Class(
                    groups[group.get("id", "")], (name,), f"Division {division}", size
                )

    def _rows(self, lesson: Element) -> Iterator[Course]:
        """One for each week that it is in, or one for the cycle if it can be in any."""
        length = _value(lesson, "periodspercard", Whole(1, MOST_PERIODS), 1)
        weekly = _value(lesson, "periodsperweek", Number(0, MOST_DAYS * MOST_PERIODS), 1)
        self._left["fractions of periods"] += not float(weekly).is_integer()
        whole, rest = divmod(max(1, round(weekly)), length)
        split = (length,) * whole + (rest,) * bool(rest)
        marks = {
            key: by_id.get(lesson.get(f"{key}defid", ""), "") for key, by_id in self._marks.items()
        }
        self._left["the terms of lessons that are not in all"] += "0" in marks["terms"]
        course = Course(
            "".join(self._refs(lesson, "subjectid", "subjects")[:1]),
            self._refs(lesson, "groupids", "groups") or self._refs(lesson, "classids", "classes"),
            self._refs(lesson, "teacherids", "teachers"),
            split,
            self._refs(lesson, "classroomids", "classrooms"),
        )
        every, cards = range(len(self._days)), self._cards.pop(lesson.get("id", ""), [])
        weeks = [week for week in _ones(marks["weeks"]) if week in every] or list(every)
        for chosen in [weeks] if "," in marks["weeks"] else [[week] for week in weeks]:
            numbers = tuple(next(self._numbers) for _ in split)
            row = replace(
                course, numbers=numbers, week=self._days[chosen[0]][0].week * (len(chosen) == 1)
            )
            placed = list(self._placed(row, cards, chosen))
            self._plan += placed
            self._limit_days(row, _ones(marks["days"]))
            yield replace(
                row,
                rooms=tuple(dict.fromkeys([*row.rooms, *filter(None, (p.room for p in placed))])),
            )

    def _limit_days(self, row: Course, days: list[int]) -> None:
        if 0 < len(days) < len(self._days[0]):
            names = (day.name for week in self._days for k, day in enumerate(week) if k in days)
            times = frozenset((name, period) for name in names for period in self._periods.values())
            self._rules.append(Rule("within", "lessons", lessons=row.numbers, times=times))

    def _placed(self, row: Course, cards: list[Element], weeks: list[int]) -> Iterator[Placement]:
        """There is a card for each period, so a double is two that follow each other."""
        periods, held = list(self._periods), {}
        for card in (card for card in cards if _ones(card.get("days", ""))):
            if card.get("period") not in periods or _ones(card.get("days", ""))[-1] >= len(
                self._days[0]
            ):
                raise _refusal(card, "Its day or period is not among those of the file.")
            rooms = self._refs(card, "classroomids", "classrooms")
            self._left["the further rooms of cards with several"] += len(rooms) > 1
            for week in set(weeks).intersection(_ones(card.get("weeks", "")) or weeks):
                for day in _ones(card.get("days", "")):
                    held[week, day, periods.index(card.get("period", ""))] = "".join(rooms[:1])
        for number, length in zip(row.numbers, row.split, strict=True):
            runs = (
                [(week, day, period + k) for k in range(length)]
                for week, day, period in sorted(held)
            )
            if run := next((run for run in runs if all(time in held for time in run)), None):
                (week, day, period), (room, *_) = run[0], [held.pop(time) for time in run]
                yield Placement(
                    number, self._days[week][day].name, self._periods[periods[period]], room
                )
        self._left["cards that make no whole lesson"] += len(held)
