"""Matrices of teaching loads with more elaborate headers, rewritten as plain ones.

Every cell keeps its place, so that errors can still name it.
"""

import re
from collections.abc import Sequence

from planner.files.importing.blocks import looks_like
from planner.files.matching import column_called
from planner.files.sheet import Unreadable
from planner.problems.timetable.entities.vocabulary import FORM_LETTER, year_in
from planner.problems.timetable.model import SCHEMA

_LESSONS = SCHEMA.table("lessons")
_CLASSES = next(column for column in _LESSONS.columns if column.key == "classes")
_HEADER_DEPTH = 6

Rows = list[list[str]]


def with_plain_header(rows: Sequence[Sequence[str]]) -> Rows:
    """`rows` are all of one length."""
    plain = [list(row) for row in rows]
    for header in range(min(_HEADER_DEPTH, len(plain))):
        if header:
            _join_years(plain, header)
            _join_pairs(plain, header)
        _spread_periods(plain, header)
    return plain


def _key(title: str) -> str:
    column = column_called(title, _LESSONS)
    return column.key if column else ""


def _spanning(row: Sequence[str]) -> list[str]:
    """A title that is not merged still stands over the blanks on its right."""
    spanning: list[str] = []
    for cell in row:
        spanning.append(cell if cell.strip() or not spanning else spanning[-1])
    return spanning


def _join_years(rows: Rows, header: int) -> None:
    """Year 7 above A and B makes 7A and 7B."""
    for position, above in enumerate(_spanning(rows[header - 1])):
        letter = rows[header][position].strip()
        if (year := year_in(above)) and re.fullmatch(FORM_LETTER, letter):
            rows[header][position] = year + letter
            rows[header - 1][position] = ""


def _join_pairs(rows: Rows, header: int) -> None:
    """7A above Teacher and Periods makes one column, with cells such as "Okafor 4"."""
    above = _spanning(rows[header - 1])
    titles = rows[header]
    pairs = [
        left
        for left in range(len(titles) - 1)
        if {_key(titles[left]), _key(titles[left + 1])} == {"teachers", "split"}
        and above[left] == above[left + 1]
        and looks_like([above[left]], _CLASSES)
    ]
    for left in pairs if len(pairs) > 1 else ():
        teacher, periods = (
            (left, left + 1) if _key(titles[left]) == "teachers" else (left + 1, left)
        )
        for row in rows[header + 1 :]:
            row[left : left + 2] = [_entry(row[teacher], row[periods]), ""]
        titles[left : left + 2] = [above[left], ""]
    if len(pairs) > 1:
        rows[header] = [own or rows[header - 1][k] * (k < pairs[0]) for k, own in enumerate(titles)]
        rows[header - 1] = [""] * len(titles)


def _spread_periods(rows: Rows, header: int) -> None:
    """With one column of periods for all classes, their cells have only the teacher."""
    titles = rows[header]
    keys = list(map(_key, titles))
    classes = [k for k, title in enumerate(titles) if looks_like([title], _CLASSES)]
    cells = [row[k].strip() for row in rows[header + 1 :] for k in classes]
    named = [cell for cell in cells if re.search(r"[^\W\d]", cell)]
    if keys.count("split") != 1 or "classes" in keys or not named:
        return
    if any(re.search(r"\d", cell) for cell in cells):
        return
    periods = keys.index("split")
    for row in rows[header + 1 :]:
        for position in classes:
            if re.search(r"[^\W\d]", row[position]):
                row[position] = _entry(row[position], row[periods])
        row[periods] = ""
    titles[periods] = ""


def _entry(teacher: str, periods: str) -> str:
    broken = (cell for cell in (teacher, periods) if isinstance(cell, Unreadable))
    return next(broken, f"{teacher} {periods}".strip())
