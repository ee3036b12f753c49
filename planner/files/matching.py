"""Which column of a table a title means, however people spell it."""

import enum
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from planner.files import units
from planner.files.cells import Number
from planner.files.tables import Column, Table

_FILLERS = ("name", "names", "no", "nr", "number", "id", "code")
"""Words that say nothing after a noun: "Task name", "Order no"."""
_COUNTING = re.compile(r"(number|no|nr|num) of |num |# ?")
_MIN_MISSPELT_LENGTH = 6
"""Shorter words that are one letter apart are mostly different words: Count and County."""
_MIN_MISTYPED_LENGTH = 8
"""With one letter in place of another, that holds of longer ones too: Weight and Height."""


class Closeness(enum.IntEnum):
    """How a title came to be matched, from the surest down."""

    CHOSEN = enum.auto()
    """By the user."""
    TITLE = enum.auto()
    ALIAS = enum.auto()
    INFLECTED = enum.auto()
    """As a singular or plural, or with a unit or a filler word."""
    MISSPELT = enum.auto()
    GUESSED = enum.auto()


@dataclass(frozen=True)
class TitleMatch:
    """The column that a title is taken for."""

    column: Column
    closeness: Closeness


@lru_cache(65_536)
def key_of(title: str) -> str:
    """A title without case, spacing, punctuation or a remark in brackets."""
    plain = unicodedata.normalize("NFKC", title).casefold()
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", plain)


@lru_cache(65_536)
def singular(key: str) -> str:
    for plural, one in (("ies", "y"), ("sses", "ss"), ("ss", "ss"), ("us", "us"), ("s", "")):
        if key.endswith(plural) and len(key) > len(plural) + 1:
            return key.removesuffix(plural) + one
    return key


def one_slip_apart(one: str, other: str) -> bool:
    """Whether a letter was left out, added, mistyped or swapped with the next (Damerau 1964)."""
    if len(one) < len(other):
        one, other = other, one
    if one == other or len(one) < _MIN_MISSPELT_LENGTH or len(one) > len(other) + 1:
        return False
    slip = next((k for k, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), len(other))
    if slip == 0 or not (one[slip] + other[slip : slip + 1]).isalpha():
        return False
    if len(one) > len(other):
        long_enough = len(other) >= _MIN_MISSPELT_LENGTH or slip < len(other)
        return long_enough and one[slip + 1 :] == other[slip:]
    swapped = one[slip : slip + 2] == other[slip : slip + 2][::-1]
    if swapped and one[slip + 2 :] == other[slip + 2 :]:
        return True
    return len(one) >= _MIN_MISTYPED_LENGTH and one[slip + 1 :] == other[slip + 1 :]


def table_keys(table: Table) -> set[str]:
    """The names that a sheet of the table can have."""
    names = (table.title, table.key, table.noun, *table.aliases)
    return {singular(key_of(name)) for name in names}


def column_keys(column: Column) -> set[str]:
    """A hidden column is only in Planner's own exports, under its title."""
    return set(map(key_of, (column.title, *[column.key] * (not column.hidden), *column.aliases)))


def column_called(name: str, table: Table) -> Column | None:
    """The column with exactly that title or alias."""
    sure = (m for m in _index(table).candidates(name) if m.closeness <= Closeness.ALIAS)
    return next((match.column for match in sure), None)


def match_titles(
    titles: Sequence[str],
    table: Table,
    chosen: Mapping[int, Column | None] | None = None,
    numeric: Collection[int] = (),
) -> list[TitleMatch | None]:
    """Each column goes to its closest title, so "Name, Teacher" is not two names.

    `chosen` has the user's own choices by position, and `numeric` the positions that hold only
    numbers. Two titles that are both sure of one column both get it, for the import to refuse.
    """
    chosen = chosen or {}
    found = {k: TitleMatch(column, Closeness.CHOSEN) for k, column in chosen.items() if column}
    index = _index(table)
    open_titles = {
        position: candidates
        for position, title in enumerate(titles)
        if position not in chosen and (candidates := index.candidates(title))
    }
    for closeness in Closeness:
        taken = {match.column.key for match in found.values()}
        options = {
            position: [m for m in matches if m.closeness is closeness and m.column.key not in taken]
            for position, matches in open_titles.items()
            if position not in found
        }
        # A title with one meaning goes first, and leaves the other meaning to one with two.
        by_meanings = sorted(options, key=lambda position: len(options[position]))
        for position in options if closeness is Closeness.GUESSED else by_meanings:
            free = [match for match in options[position] if match.column.key not in taken]
            matches = free or (options[position] if closeness <= Closeness.ALIAS else [])
            if position in numeric:
                matches.sort(key=lambda match: not isinstance(match.column.cell, Number))
            if matches:
                found[position] = matches[0]
                taken.add(matches[0].column.key)
    return [found.get(position) for position in range(len(titles))]


@cache
def _index(table: Table) -> "_Index":
    return _Index(table)


class _Index:
    """The ways in which the titles of one table's columns can be written."""

    def __init__(self, table: Table) -> None:
        self._columns = [(column, column_keys(column)) for column in table.columns]
        self.candidates = lru_cache(4096)(self._candidates)

    def _candidates(self, title: str) -> tuple[TitleMatch, ...]:
        """The closest first."""
        key = key_of(title)
        if not key or key.isdigit():
            return ()
        matches = [
            TitleMatch(column, closeness)
            for column, keys in self._columns
            if (closeness := _closeness(title, column, keys))
        ]
        return tuple(sorted(matches, key=lambda match: match.closeness))


def _closeness(title: str, column: Column, keys: Collection[str]) -> Closeness | None:
    key = key_of(title)
    if key == key_of(column.title):
        return Closeness.TITLE
    if key in keys:
        return Closeness.ALIAS
    forms = {key, *_shortened(title, column)}
    if not forms.isdisjoint(keys) or _same_but_for_unit(title, column):
        return Closeness.INFLECTED
    # Load and Loads, or Period and Periods, are one thing and a number of them.
    if not column.cell.is_count and not set(map(singular, forms)).isdisjoint(map(singular, keys)):
        return Closeness.INFLECTED
    misspelt = (
        one_slip_apart(form, known) and singular(form) != singular(known)
        for form in forms
        for known in keys
    )
    if any(misspelt):
        return Closeness.MISSPELT
    if column.guess and any(re.fullmatch(column.guess, form) for form in forms):
        return Closeness.GUESSED
    return None


def _shortened(title: str, column: Column) -> Iterator[str]:
    """The title's key without a filler word, or without a unit that suits the column."""
    words = units.words_of(title)
    if column.cell.is_count and (counting := _COUNTING.match(" ".join(words))):
        yield key_of(" ".join(words)[counting.end() :])
    if len(words) > 1 and words[-1] in _FILLERS and not isinstance(column.cell, Number):
        yield "".join(words[:-1])
    if (stem := _stem(title, column)) is not None:
        yield stem


def _same_but_for_unit(title: str, column: Column) -> bool:
    """ "Service hours" is Service minutes, and "Miles" is Km."""
    stem = _stem(title, column)
    return stem is not None and any(
        _stem(name, column) == stem for name in (column.title, *column.aliases)
    )


def _stem(title: str, column: Column) -> str | None:
    """What comes before a last word that is a unit of the column's sort."""
    ending = units.ending(title)
    if ending and any(column.cell.suits(unit) for unit in ending.units):
        return ending.stem
    return None
