"""The types of value that a table cell can hold: how each is typed, shown, saved and checked."""

import contextlib
import csv
import datetime
import difflib
import math
import re
import threading
import zoneinfo
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Generic, TypeVar

from planner.files import units
from planner.files.words import composed, fold, listing, time_of_day

T = TypeVar("T")

Known = Mapping[str, Collection[str]]
"""The names in each table, by the table's key, in the table's order. Most are `Names`."""

Renames = Mapping[str, str | None]
"""New names by old name. None means that the name is gone."""

_DATE_PATTERNS = (
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d %b %Y",
    "%d %B %Y",
)
_INDEXING = threading.Lock()
"""The window and its workers look up names in the same lists."""
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


class Cell(ABC, Generic[T]):
    """A type of value. `blank` is what an empty cell holds unless its column has a default."""

    blank: Any = None

    @abstractmethod
    def parse(self, text: str, known: Known) -> T:
        """Read text that is not blank, or raise ValueError with the cause and the remedy."""

    def show(self, value: T, known: Known) -> str:
        """Text that `parse` reads back as the same value."""
        return "" if value is None else str(value)

    def dump(self, value: T) -> Any:
        """The value as JSON holds it."""
        return value

    @abstractmethod
    def load(self, saved: Any) -> T:
        """The reverse of `dump`. Raises ValueError or TypeError on anything else."""

    def fault(self, value: T) -> str | None:
        """Why a value of the right type is still not allowed."""
        return None

    @property
    def is_count(self) -> bool:
        """Whether it says how many there are of something."""
        return False

    def suits(self, unit: units.Unit) -> bool:
        """Whether people would give a value of this type in that unit."""
        return False

    def summand(self, text: str) -> float | None:
        """What the text would add to a total under its column. None if it is no amount."""
        return None

    def assumption(self, text: str) -> str:
        """What `parse` takes for granted in reading this text, for an import to tell."""
        return ""

    def doubt(self, text: str) -> str:
        """Why an import should not add a row for a new name that it has read out of this text."""
        return ""

    def references(self, value: T) -> Iterable[tuple[str, str]]:
        """The (table key, name) pairs that the value points to."""
        return ()

    def follow(self, value: T, table: str, renames: Renames) -> T:
        """The value after names in `table` have changed or gone."""
        return value


def expect(saved: Any, *kinds: type) -> Any:
    """Pass on a value from a saved file if it has one of the types."""
    if type(saved) not in kinds:
        raise ValueError(f"{saved!r:.60} is not the kind of value that belongs here.")
    return saved


@dataclass(frozen=True)
class Text(Cell[str]):
    """Any text, trimmed, and with its accents composed so that equal names compare equal."""

    blank = ""

    def parse(self, text: str, known: Known) -> str:
        return composed(text.strip())

    def load(self, saved: Any) -> str:
        return str(expect(saved, str))

    def fault(self, value: str) -> str | None:
        found = _CONTROL.search(value)
        return f"{value!r} has the control character {found[0]!r}. Take it out." if found else None


@dataclass(frozen=True)
class Zone(Text):
    """A time zone by its IANA name. Blank means UTC."""

    def fault(self, value: str) -> str | None:
        try:
            zoneinfo.ZoneInfo(value or "UTC")
        except (KeyError, ValueError, OSError):
            return f"“{value}” is not a time zone. Write it like Europe/Oslo."
        return None


@dataclass(frozen=True)
class Number(Cell[float | None]):
    """An amount. It has a fixed `unit`, or shares a `measure` with other columns, or is a count."""

    least: float = 0
    most: float = 1e9
    unit: str = ""
    """The unit in which it is kept. An amount in another is converted."""
    measure: str = ""
    """Columns of one measure, such as demands and capacities, can have any unit but the same."""
    per: str = ""
    """For a rate, the unit below the line: a cost is per km."""

    def parse(self, text: str, known: Known) -> float | None:
        if _PLAIN_NUMBER.fullmatch(text):
            return float(text)
        quantity = units.quantity(text)
        if quantity is None:
            cause = "is a date, and a number belongs here" if _dates(text) else "is not a number"
            raise ValueError(f"“{text}” {cause}.")
        value = _plain_number(quantity.digits, text)
        if not quantity.units:
            return value
        target = units.unit_called(self.unit) if self.unit else units.ONE
        ratio = units.likeliest(quantity.units, [target.dimension]).ratio(target)
        if ratio is None:
            remedy = f"Give it in {target}." if self.unit else "Write it without a unit."
            raise ValueError(f"“{text}” is not a number that fits here. {remedy}")
        return units.tidy(value * ratio)

    @property
    def dimensions(self) -> tuple[str, ...]:
        """Those that its units usually have."""
        if self.unit:
            return (units.unit_called(self.unit).dimension,)
        return units.MEASURES.get(self.measure, ())

    def suits(self, unit: units.Unit) -> bool:
        if self.per:
            return unit.dimension == units.MONEY or self.per_ratio(unit) is not None
        # A mass can be given as a volume, with a density.
        by_density = unit.dimension == units.VOLUME and units.MASS in self.dimensions
        return unit.dimension in self.dimensions or by_density

    def per_ratio(self, unit: units.Unit) -> float | None:
        """How many of `per` are below the unit's line. In "Cost per empty mile" it has no line."""
        return (unit.per or unit).ratio(units.unit_called(self.per)) if self.per else None

    def summand(self, text: str) -> float | None:
        quantity = units.quantity(text)
        try:
            return _plain_number(quantity.digits, text) if quantity else None
        except ValueError:
            return None

    def show(self, value: float | None, known: Known) -> str:
        return "" if value is None else f"{value:.15g}"

    def load(self, saved: Any) -> float | None:
        return None if saved is None else float(expect(saved, int, float))

    def fault(self, value: float | None) -> str | None:
        if value is None or self.least <= value <= self.most:
            return None
        return f"{value:g} is out of range. Use {self.least:,.10g} to {self.most:,.10g}."


def _plain_number(spelt: str, text: str) -> float:
    """With a decimal point or comma. `text` is the whole cell, for messages."""
    digits = re.sub(r"[ '’](?=\d{3})", "", spelt)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        raise ValueError(
            f"“{text}” could be {digits.replace(',', '')} or {digits.replace(',', '.')}. "
            "Write it without the comma."
        )
    if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", digits):
        raise ValueError(f"“{text}” is not a number.")
    return float(digits.replace(",", "."))


@dataclass(frozen=True)
class Integer(Number):
    """An integer. A fraction is refused, and never rounded."""

    @property
    def is_count(self) -> bool:
        return not (self.unit or self.measure)

    def parse(self, text: str, known: Known) -> int:
        value = super().parse(text, known)
        if ".000" in text and re.fullmatch(r"\s*[1-9]\d{0,2}\.000\s*", text):
            raise ValueError(
                f"“{text}” could be {value:g} or {value:g}000. Write it without the point."
            )
        if value is None or not math.isfinite(value) or not value.is_integer():
            raise ValueError(f"“{text}” is not a whole number.")
        return int(value)

    def load(self, saved: Any) -> int | None:
        return None if saved is None else int(expect(saved, int))


@dataclass(frozen=True)
class Flag(Cell[bool]):
    """Yes or no, in the usual ways of writing those. Blank means no."""

    blank = False

    def parse(self, text: str, known: Known) -> bool:
        if (word := fold(text)) in ("yes", "y", "true", "1", "x", "on", "✓", "✔"):
            return True
        if word in ("no", "n", "false", "0", "off"):
            return False
        raise ValueError(f"“{text}” is neither yes nor no.")

    def show(self, value: bool, known: Known) -> str:
        return "yes" if value else "no"

    def load(self, saved: Any) -> bool:
        return bool(expect(saved, bool))


@dataclass(frozen=True)
class Choice(Cell[str]):
    """One of some words. Capitals and hyphens do not matter in what is typed."""

    options: tuple[str, ...]
    blank = ""

    def parse(self, text: str, known: Known) -> str:
        for option in self.options:
            if fold(option.replace("-", " ")) == fold(re.sub("[-_]", " ", text)):
                return option
        raise ValueError(self.fault(text))

    def load(self, saved: Any) -> str:
        return str(expect(saved, str))

    def fault(self, value: str) -> str | None:
        if not value or value in self.options:
            return None
        return f"“{value}” is not a choice here. Use {listing(self.options, 'or', most=40)}."


@dataclass(frozen=True)
class Clock(Cell[int | None]):
    """A time of day, in minutes after midnight."""

    most_hours: int = 24

    def suits(self, unit: units.Unit) -> bool:
        return unit.dimension == units.TIME and unit.per is None

    def parse(self, text: str, known: Known) -> int:
        if re.fullmatch(r"0\.\d+", text.strip()):
            share = time_of_day(float(text) * 24 * 60)
            raise ValueError(f"“{text}” could be {share}, as a share of a day. Write it like 7:00.")
        pattern = r"(\d{1,2})(?:[:.h](\d\d)(?::([0-5]\d))?|h)? ?(?:([ap])\.? ?m\.?)?"
        if match := re.fullmatch(pattern, fold(text)):
            hours = int(match[1])
            minutes = int(match[2] or 0)
            half = match[4]
            if minutes < 60 and (not half or 1 <= hours <= 12):
                hours = hours % 12 + 12 * (half == "p") if half else hours
                return 60 * hours + minutes + round(int(match[3] or 0) / 60)
        raise ValueError(f"“{text}” is not a time of day. Write it like 7:00 or 2:30 pm.")

    def show(self, value: int | None, known: Known) -> str:
        return "" if value is None else time_of_day(value)

    def load(self, saved: Any) -> int | None:
        return None if saved is None else int(expect(saved, int))

    def fault(self, value: int | None) -> str | None:
        if value is None or 0 <= value <= 60 * self.most_hours:
            return None
        return f"{self.show(value, {})} is not between 00:00 and {self.most_hours}:00."


@dataclass(frozen=True)
class Date(Cell[datetime.date | None]):
    """A calendar day. Text that could mean two different days is refused."""

    def parse(self, text: str, known: Known) -> datetime.date:
        readings = _dates(text)
        if len(readings) != 1:
            cause = "could have the day or the month first" if readings else "is not a date"
            raise ValueError(f"“{text}” {cause}. Write it like 2027-09-01.")
        return readings.pop()

    def dump(self, value: datetime.date | None) -> Any:
        return value and value.isoformat()

    def load(self, saved: Any) -> datetime.date | None:
        return None if saved is None else datetime.date.fromisoformat(saved)


def _dates(text: str) -> set[datetime.date]:
    """Every date that the text can mean."""
    readings = set()
    for pattern in _DATE_PATTERNS:
        with contextlib.suppress(ValueError):
            readings.add(datetime.datetime.strptime(text.strip(), pattern).date())
    return readings


class Names(dict[str, Any]):
    """A table's names in order, each with its row if that is known. Names are only ever added."""

    def __init__(self, rows: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__(rows)
        self.codes: dict[str, str] = {}
        """Names by a folded code, such as a teacher's initials, that an import may use instead."""
        self._by_fold: dict[str, list[str]] = {}
        self._indexed = 0

    def alike(self, text: str) -> list[str]:
        """The names that differ from the text only in case, spacing or Unicode form."""
        with _INDEXING:
            for name in islice(reversed(self), len(self) - self._indexed):
                self._by_fold.setdefault(fold(name), []).append(name)
            self._indexed = len(self)
        return self._by_fold.get(fold(text), [])


def match_name(text: str, names: Collection[str]) -> str:
    """The name that `text` means: itself, or the only one alike but for case and spacing."""
    if text in names:
        return text
    if not isinstance(names, Names):
        names = Names((name, None) for name in names)
    alike = names.alike(text)
    if len(alike) == 1:
        return alike[0]
    return names.codes.get(fold(text)) or composed(text.strip())


def unknown_name(name: str, table: str, names: Collection[str]) -> str:
    """The message for a name that its table lacks."""
    close = difflib.get_close_matches(name, names, 1)
    remedy = f"Did you mean “{close[0]}”?" if close else "Add it there, or correct the name."
    return f"“{name}” is not in {table}. {remedy}"


@dataclass(frozen=True)
class Ref(Cell[str]):
    """The name of a row in `table`. An unknown name parses, and validation reports it."""

    table: str
    blank = ""

    def parse(self, text: str, known: Known) -> str:
        return match_name(text, known.get(self.table, ()))

    def load(self, saved: Any) -> str:
        return str(expect(saved, str))

    def references(self, value: str) -> Iterable[tuple[str, str]]:
        return [(self.table, value)] if value else []

    def follow(self, value: str, table: str, renames: Renames) -> str:
        return renames.get(value, value) or "" if table == self.table else value


@dataclass(frozen=True)
class LooseRef(Ref):
    """Follows a row's renaming, but may also hold a name that is in no table."""

    def references(self, value: str) -> Iterable[tuple[str, str]]:
        return ()


@dataclass(frozen=True)
class Refs(Cell[tuple[str, ...]]):
    """Several names of rows in `table`, shown with `joiner` between them."""

    table: str
    joiner: str = "; "
    blank = ()

    def parse(self, text: str, known: Known) -> tuple[str, ...]:
        names = known.get(self.table, ())
        readings = [[text]] + [
            split_list(text, mark) for mark in (";" if ";" in text else ";|\n,+")
        ]
        for parts in readings:
            found = [match_name(part, names) for part in parts]
            if all(name in names for name in found):
                return tuple(dict.fromkeys(found))
        parts = next((parts for parts in readings[:5] if len(parts) > 1), readings[1])
        return tuple(dict.fromkeys(match_name(part, names) for part in parts))

    def show(self, value: tuple[str, ...], known: Known) -> str:
        return self.joiner.join(quote(name, ';|\n"') for name in value)

    def doubt(self, text: str) -> str:
        if "," not in text or ";" in text:
            return ""
        return (
            f"“{text}” could be one name or several. Put ; between names, or after a single name "
            "that has a comma."
        )

    def dump(self, value: tuple[str, ...]) -> Any:
        return list(value)

    def load(self, saved: Any) -> tuple[str, ...]:
        return tuple(expect(name, str) for name in expect(saved, list))

    def references(self, value: tuple[str, ...]) -> Iterable[tuple[str, str]]:
        return [(self.table, name) for name in value]

    def follow(self, value: tuple[str, ...], table: str, renames: Renames) -> tuple[str, ...]:
        if table != self.table:
            return value
        return tuple(dict.fromkeys(new for name in value if (new := renames.get(name, name))))


def quote(name: str, marks: str) -> str:
    """A name as it stands in a list: in quotes if it has a mark or outer spaces."""
    if name != name.strip() or any(mark in name for mark in marks):
        return '"' + name.replace('"', '""') + '"'
    return name


def split_list(text: str, mark: str) -> list[str]:
    """The items of a typed list, with the quotes of `quote` taken off."""
    text = re.sub(r"\r\n?", "\n", text)
    if mark == "\n" or "\n" in text:
        return [part for part in text.split(mark) if part.strip()]
    parts = next(csv.reader([text], delimiter=mark, skipinitialspace=True), [])
    return [part for part in parts if part.strip()]
