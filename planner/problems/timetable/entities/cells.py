"""The cell types that only timetables need: times of the week, splits, numbers, sets of rooms."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from planner.files.cells import Cell, Known, Refs, Renames, expect, quote
from planner.files.errors import InputError
from planner.files.safe_xml import parse_fragment
from planner.files.units import TIME, Unit
from planner.files.words import fold
from planner.problems.timetable.entities.spelt_times import Time as Time
from planner.problems.timetable.entities.spelt_times import period_labels, read_times

MAX_PERIODS = 60
"""A day's periods are the bits of one machine word."""
MAX_DAYS = 60


@dataclass(frozen=True)
class Times(Cell[frozenset[Time]]):
    """Typed as "Mon 1-3, 5; Tue pm; Fri". Periods count from 1, and a day alone means all of it."""

    blank = frozenset[Time]()

    def parse(self, text: str, known: Known) -> frozenset[Time]:
        return read_times(text, list(known.get("days", ())), known.get("periods", ()))

    def show(self, value: frozenset[Time], known: Known) -> str:
        days = list(known.get("days", ()))
        periods = list(known.get("periods", ()))
        by_day = {
            day: _runs([(day, period) in value for period in periods], periods) for day in days
        }
        texts = set(by_day.values())
        if len(days) > 1 and len(texts) == 1 and value:
            return f"every day {texts.pop()}".strip()
        return "; ".join(
            f"{_quoted(day)} {text}".strip() for day, text in by_day.items() if text is not None
        )

    def dump(self, value: frozenset[Time]) -> Any:
        return sorted(map(list, value))

    def load(self, saved: Any) -> frozenset[Time]:
        pairs = (expect(pair, list) for pair in expect(saved, list))
        return frozenset((expect(day, str), expect(period, str)) for day, period in pairs)

    def references(self, value: frozenset[Time]) -> Iterable[tuple[str, str]]:
        return {("days", day) for day, _ in value} | {("periods", period) for _, period in value}

    def follow(self, value: frozenset[Time], table: str, renames: Renames) -> frozenset[Time]:
        if table == "days":
            return frozenset((new, p) for d, p in value if (new := renames.get(d, d)))
        if table == "periods":
            return frozenset((d, new) for d, p in value if (new := renames.get(p, p)))
        return value


def _quoted(name: str) -> str:
    plain = name == name.strip() and not re.search(r'[;,:"\n]|\s\d+$', name)
    return name if plain else '"' + name.replace('"', '""') + '"'


def _runs(chosen: list[bool], periods: list[str]) -> str | None:
    """ "1-3, 5" for part of a day, "" for all of it and None for none of it."""
    if not any(chosen):
        return None
    if all(chosen):
        return ""
    groups = groupby(zip(chosen, period_labels(periods), strict=True), key=lambda pair: pair[0])
    runs = [[label for _, label in run] for on, run in groups if on]
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


_HOURS = re.compile(r"(?<=\d) ?(hours?|hrs?|h|std)\b\.?")
_PERIODS = re.compile(r"(?<=\d) ?(periods?|lessons?|pds?|p)\b\.?| ?(a|per|/) ?(week|wk|w)$")
_LENGTHS = {"single": 1, "double": 2, "triple": 3}


def _in_figures(text: str) -> str:
    """From "3 hrs" to "3", and from "2 doubles and 1 single" to "2x2+1x1"."""
    bare = _PERIODS.sub("", _HOURS.sub("", fold(text)))
    in_figures, words = re.subn(
        r"(\d*) ?x? ?(single|double|triple)s?", lambda m: f"{m[1] or 1}x{_LENGTHS[m[2]]}", bare
    )
    return re.sub(r" ?and ?|, ?", "+", in_figures) if words else in_figures


@dataclass(frozen=True)
class Split(Cell[tuple[int, ...]]):
    """The lengths of a week's lessons: "2+2+1". A bare "4" is four singles, "1x2" one double."""

    blank = ()

    def parse(self, text: str, known: Known) -> tuple[int, ...]:
        terms = re.sub(r"\s", "", _in_figures(text)).split("+")
        lengths: list[int] = []
        for term in terms:
            match = re.fullmatch(r"(?:(\d{1,3})[xX×*])?(\d{1,3})(?:[.,]0)?", term)
            if not match:
                raise ValueError(
                    f"“{text}” is not a number of periods. Write 4 for four singles, "
                    "2+2+1 for two doubles and a single, or 1x2 for one double."
                )
            if match[1] or len(terms) > 1:
                lengths += [int(match[2])] * int(match[1] or 1)
            else:
                lengths += [1] * int(match[2])
        if not lengths:
            raise ValueError("There must be at least one period. To leave it out, switch it off.")
        return tuple(lengths)

    @property
    def is_count(self) -> bool:
        return True

    def suits(self, unit: Unit) -> bool:
        return unit.dimension == TIME and unit.name == "hours"

    def summand(self, text: str) -> float | None:
        try:
            return float(text) if text.strip().isdecimal() else sum(self.parse(text, {}))
        except ValueError:
            return None

    def assumption(self, text: str) -> str:
        return "hours are taken as periods." if _HOURS.search(fold(text)) else ""

    def show(self, value: tuple[int, ...], known: Known) -> str:
        if set(value) == {1}:
            return str(len(value))
        return f"1x{value[0]}" if len(value) == 1 else "+".join(map(str, value))

    def dump(self, value: tuple[int, ...]) -> Any:
        return list(value)

    def load(self, saved: Any) -> tuple[int, ...]:
        return tuple(expect(length, int) for length in expect(saved, list))

    def fault(self, value: tuple[int, ...]) -> str | None:
        if all(1 <= length <= MAX_PERIODS for length in value):
            return None
        return f"A lesson lasts 1 to {MAX_PERIODS} periods."


@dataclass(frozen=True)
class LessonNumbers(Refs):
    """The numbers of a row's own lessons, by which rules, pins and plans refer to them."""

    def parse(self, text: str, known: Known) -> tuple[str, ...]:
        return tuple(re.findall(r"[^\s;,]+", text))

    def references(self, value: tuple[str, ...]) -> Iterable[tuple[str, str]]:
        return ()

    def follow(self, value: tuple[str, ...], table: str, renames: Renames) -> tuple[str, ...]:
        return value

    def fault(self, value: tuple[str, ...]) -> str | None:
        odd = [number for number in value if not re.fullmatch("[0-9]{1,9}", number)]
        return f"“{odd[0]}” is not a lesson number. Leave the cell blank." if odd else None


@dataclass(frozen=True)
class RoomSets(Cell[tuple[tuple[str, ...], ...]]):
    """Typed as "Lab 1; Lab 2 + Hall". FET's XML for the sets is read too."""

    blank = ()

    def parse(self, text: str, known: Known) -> tuple[tuple[str, ...], ...]:
        if text.startswith("<Sets>"):
            return self.load(text)
        parts = re.findall(r'(?:"(?:[^"]|"")*"|[^+])+', text)
        return tuple(Refs("rooms").parse(part.strip(), known) for part in parts if part.strip())

    def show(self, value: tuple[tuple[str, ...], ...], known: Known) -> str:
        return " + ".join("; ".join(quote(room, ';|+\n"') for room in rooms) for rooms in value)

    def dump(self, value: tuple[tuple[str, ...], ...]) -> Any:
        return list(map(list, value))

    def load(self, saved: Any) -> tuple[tuple[str, ...], ...]:
        if isinstance(saved, str):
            try:
                saved = [[r.text for r in each.iter("Real_Room")] for each in parse_fragment(saved)]
            except InputError as error:
                raise ValueError(str(error)) from None
        return tuple(map(Refs("rooms").load, expect(saved, list)))

    def fault(self, value: tuple[tuple[str, ...], ...]) -> str | None:
        return None if all(value) else "One of its sets has no rooms."

    def references(self, value: tuple[tuple[str, ...], ...]) -> Iterable[tuple[str, str]]:
        return [("rooms", room) for rooms in value for room in rooms]

    def follow(
        self, value: tuple[tuple[str, ...], ...], table: str, renames: Renames
    ) -> tuple[tuple[str, ...], ...]:
        return tuple(filter(None, (Refs("rooms").follow(rooms, table, renames) for rooms in value)))
