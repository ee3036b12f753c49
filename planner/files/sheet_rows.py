"""Turning a matched sheet's text into typed rows, with every fault and omission told."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from planner.files.cells import Known, Number, Refs
from planner.files.errors import Fault
from planner.files.matching import Match, is_guessed
from planner.files.tables import Column, Row
from planner.files.validation import BadCell
from planner.files.words import count, listing

_UNITS = {
    word: words[0]
    for words in (
        ("km",),
        ("metres", "meters", "m"),
        ("miles", "mi"),
        ("hours", "h"),
        ("minutes", "min", "mins"),
        ("seconds", "s", "sec"),
        ("tonnes", "t"),
        ("kg",),
    )
    for word in words
}


@dataclass
class SheetRows:
    match: Match
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    """The sheet's own number for each of `rows`."""
    faults: list[Fault] = field(default_factory=list)

    def place(self, number: int, column_key: str) -> str:
        if origins := self.match.sheet.origins:
            return f"{self.match.sheet.place}, {origins[number - 1]}"
        pairs = zip(self.match.titles, self.match.columns, strict=False)
        titles = [
            title or column.title for title, column in pairs if column and column.key == column_key
        ]
        assert self.match.table
        titles += [column.title for column in self.match.table.columns if column.key == column_key]
        return f"{self.match.sheet.place}, row {number}, column {titles[0]}"

    def fault(self, bad: BadCell, first_row: int = 0) -> Fault:
        """A bad cell at its place in the sheet, whose rows stand from `first_row` of the table."""
        return Fault(self.place(self.numbers[bad.row - first_row], bad.column), bad.message)


def names_in(match: Match) -> Iterator[str]:
    """The names that a sheet's rows will have, so that other cells can be read in view of them."""
    for position, column in enumerate(match.columns):
        if column and column.naming:
            for _, cells in match.body():
                value = (
                    column.parse(cells[position], {}) if _parses(column, cells[position]) else ""
                )
                yield from value if isinstance(value, tuple) else filter(None, [value])


def read_rows(match: Match, known: Known, growing: Mapping[str, dict[str, None]]) -> SheetRows:
    """`growing` has the name lists, shared with `known`, to which any new name is added."""
    assert match.table
    result = SheetRows(match, faults=list(_header_faults(match)))
    if result.faults:
        return result
    decimal_comma = _has_number(match, r"\d+,(\d{1,2}|\d{4,})|(0|\d{4,}|[\d.]+\.\d{3}),\d+")
    decimal_point = not decimal_comma and _has_number(
        match, r"\d+\.(\d{1,2}|\d{4,})|\d+(,\d{3}){2,}"
    )
    for number, cells in match.body():
        values = {}
        for column, text in zip(match.columns, cells, strict=True):
            if column is None:
                continue
            if decimal_comma and isinstance(column.cell, Number):
                text = re.sub(r"\.(?=\d{3}(\D|$))", "", text).replace(",", ".")
            elif decimal_point and "," in text and isinstance(column.cell, Number):
                text = re.sub(r",(?=\d{3}(\D|$))", "", text)
            try:
                values[column.key] = column.parse(text, known)
                _learn_names(column, values[column.key], text, growing)
            except ValueError as error:
                result.faults.append(Fault(result.place(number, column.key), str(error)))
        result.rows.append(match.table.row_type(**values))
        result.numbers.append(number)
    return result


def omissions(match: Match, expected: Collection[str] = ()) -> Iterator[str]:
    """Notes on what a match leaves unread. `expected` are titles that hold nothing of their own."""
    place = match.sheet.place
    if match.table is None:
        yield f"{place} was left out: it matches no table."
        return
    above = [row for row in match.sheet.rows[: max(0, match.header)] if "".join(row).strip()]
    if above:
        first = next(cell for cell in above[0] if cell.strip())
        yield f"{place}: {count(len(above), 'row')} above the header (“{first:.40}”) left out."
    if match.total_row:
        yield f"{place}: row {match.total_row + 1} is a total, and was left out."
    for title, column in zip(match.titles, match.columns, strict=True):
        if column and is_guessed(title, column):
            yield f"{place}: column “{title}” is read as {column.title}."
    unread = [
        f"“{title}”" if title else f"number {position + 1}"
        for position, (title, column) in enumerate(zip(match.titles, match.columns, strict=True))
        if not column
        and title not in expected
        and any(row[position].strip() for _, row in match.body())
    ]
    if unread:
        yield (
            f"{place}: column {listing(unread, most=20)} left out. {match.table.title} has "
            f"{listing((c.title for c in match.table.columns if not c.hidden), most=30)}."
        )


def _parses(column: Column, text: str) -> bool:
    try:
        column.parse(text, {})
    except ValueError:
        return False
    return True


def _header_faults(match: Match) -> Iterator[Fault]:
    assert match.table
    place = f"{match.sheet.place}, row {match.header + 1}"
    found = Counter(column.key for column in match.columns if column)
    for column in match.table.columns:
        if found[column.key] > 1:
            twins = [
                f"“{t}”" for t, c in zip(match.titles, match.columns, strict=True) if c == column
            ]
            yield Fault(
                place, f"{listing(twins)} could each be {column.title}. Rename all but one."
            )
        elif not found[column.key] and column.required:
            titles = listing((f"“{title}”" for title in match.titles if title), most=12)
            yield Fault(place, f"There is no column {column.title}. The header has {titles}.")
    for title, matched in zip(match.titles, match.columns, strict=True):
        wanted = matched.cell.unit if matched and isinstance(matched.cell, Number) else ""
        stated = {_UNITS.get(word) for word in re.findall(r"[(\[](\w+)[)\]]", title.casefold())}
        if wanted and (other := stated - {None, wanted}):
            yield Fault(place, f"“{title}” is in {other.pop()}. Give it in {wanted}.")
    if match.header >= 0:
        width = len(match.sheet.rows[match.header])
        for number, cells in match.body():
            if any(cell.strip() for cell in cells[width:]):
                message = "It is longer than the header. Quote any value with a separator."
                yield Fault(f"{match.sheet.place}, row {number}", message)


def _has_number(match: Match, shape: str) -> bool:
    """One number such as 2,5 or 2.5 settles what 1,250 means in the same sheet."""
    numeric = [
        k for k, column in enumerate(match.columns) if column and isinstance(column.cell, Number)
    ]
    pattern = re.compile(rf"\s*[+-]?({shape})\s*")
    return any(pattern.fullmatch(cells[k]) for _, cells in match.body() for k in numeric)


def _learn_names(
    column: Column, value: object, text: str, growing: Mapping[str, dict[str, None]]
) -> None:
    for table, name in column.cell.references(value):
        if table in growing and name not in growing[table]:
            if "," in text and isinstance(column.cell, Refs) and ";" not in text:
                raise ValueError(
                    f"“{text}” could be one name or several. Put ; between names, or after a "
                    "single name that has a comma."
                )
            growing[table][name] = None
