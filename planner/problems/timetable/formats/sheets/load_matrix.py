"""A teaching-load matrix, either way round, as one row for each lesson.

Of subject, class and teacher, each stands down the side, along the top or in the cells.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, permutations

from planner.files.importing.blocks import looks_like
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.layout import Layout
from planner.files.importing.total_labels import is_bare_label, is_label
from planner.files.matching import column_called, key_of, match_titles, singular, table_keys
from planner.files.sheet import Address, Sheet, Unreadable
from planner.files.tables import Column
from planner.files.words import figure, fold, listing
from planner.problems.timetable.formats.sheets.matrix_headers import with_plain_header
from planner.problems.timetable.model import SCHEMA

_LESSONS = SCHEMA.table("lessons")
_COLUMNS = {column.key: column for column in _LESSONS.columns}
_SUBJECT = _COLUMNS["subject"]
_CLASSES = _COLUMNS["classes"]
_TEACHERS = _COLUMNS["teachers"]
_PER_WEEK = _COLUMNS["split"]
_ROLES = (_SUBJECT, _CLASSES, _TEACHERS)

_COUNT = r"\d+(?:[.,]\d+)?(?: ?[x×+] ?\d+)*(?: ?(?:h|hrs?|hours?|periods?)\b)?"
_ENTRIES = (
    re.compile(rf"(?P<name>)(?P<count>{_COUNT})"),
    re.compile(rf"(?P<name>.+?)\s*\((?P<count>{_COUNT})\)", re.DOTALL),
    re.compile(rf"(?P<name>.*?[^\s:+x×-]|.*[^\W\d]x)[\s:-]+(?P<count>{_COUNT})", re.DOTALL),
    re.compile(rf"(?P<count>{_COUNT})[\s:-]+\(?(?P<name>[^()]+)\)?", re.DOTALL),
)
"""A cell such as "4", "Okafor (4)", "Okafor 2+2" or "4 Okafor"."""
_NO_LESSON = ("", "-", "–", "—", "0")
_HEADER_DEPTH = 6
_SAMPLED_ROWS = 60
_MAX_SIDE = 1000
"""A school has fewer teachers than this. A larger sheet is not turned round to be tried."""


@dataclass(frozen=True)
class _Entry:
    """One lesson in a cell."""

    name: str
    count: str


@dataclass
class _Matrix:
    """Where the parts of a matrix are, in the sheet as it stands or turned round."""

    sheet: Sheet
    turned: bool
    rows: Sequence[Sequence[str]]
    header: int
    labels: dict[int, Column | None] = field(default_factory=dict)
    """The positions down the side, each with the role that its title gives it."""
    across: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    others: list[int] = field(default_factory=list)

    @property
    def titles(self) -> Sequence[str]:
        return self.rows[self.header]

    @property
    def titled(self) -> list[Column]:
        return [role for role in self.labels.values() if role]

    def body(self) -> Iterator[tuple[int, Sequence[str]]]:
        for index in range(self.header + 1, len(self.rows)):
            if "".join(self.rows[index]).strip() and not self._is_header(index):
                yield index, self.rows[index]

    def titles_over(self, index: int) -> Sequence[str]:
        """One year's matrix can stand under another's, with its own classes."""
        return next(self.rows[k] for k in range(index, -1, -1) if self._is_header(k))

    def _is_header(self, index: int) -> bool:
        row = self.rows[index]
        corner = next(position for position, title in enumerate(self.titles) if title)
        same_corner = (
            column_called(row[corner], _LESSONS) in _ROLES and row[corner] == self.titles[corner]
        )
        return row == self.titles or same_corner

    def address(self, row: int, position: int) -> Address:
        return Address(position, row) if self.turned else Address(row, position)

    def side(self, position: int) -> list[str]:
        texts = (row[position].strip() for _, row in self.body())
        return [text for text in texts if text and not is_label(text)]

    def top(self) -> list[str]:
        return [self.titles[position].strip() for position in self.across]

    def names_in_cells(self) -> list[str]:
        cells = (row[position] for _, row in self.body() for position in self.across)
        entries = [entry for cell in cells for entry in _entries(cell) or ()]
        names = [entry.name for entry in entries if entry.name]
        # Where the side and the top have all three roles, a few words are slips, and no names.
        return [] if len(self.labels) > 1 and 2 * len(names) < len(entries) else names


def load_matrix(sheet: Sheet, inquiry: Inquiry) -> Layout | None:
    """None unless the sheet is such a matrix, and the user has not said that it is not."""
    other_tables = (table for table in SCHEMA.tables if table is not _LESSONS)
    if any(singular(key_of(sheet.name)) in table_keys(table) for table in other_tables):
        return None
    matrix = next(filter(_is_plausible, _candidates(sheet)), None)
    if matrix is None:
        return None
    readings = {_key(roles): roles for roles in _role_orders(matrix)}
    options = {key: _described(matrix, roles) for key, roles in readings.items()}
    likely = next(iter(options))
    answer = inquiry.ask(
        "matrix",
        sheet.name,
        sheet.place,
        "This looks like a matrix of teaching loads. What stands where?",
        options | {"no": "It is no matrix"},
        likely,
        f"{sheet.place} is read as a matrix of teaching loads. {options[likely]}.",
    )
    return _unfolded(matrix, readings[answer]) if answer in readings else None


def _entries(cell: str) -> list[_Entry] | None:
    """None if the cell is no list of lessons."""
    if cell.strip() in _NO_LESSON:
        return []
    for parts in (re.split(r"[\n;/]|,(?!\d)", cell), [cell]):
        found = [
            next(filter(None, (pattern.fullmatch(part.strip()) for pattern in _ENTRIES)), None)
            for part in parts
            if part.strip()
        ]
        if all(found):
            return [_Entry(each["name"], each["count"]) for each in found if each]
    return None


def _candidates(sheet: Sheet) -> Iterator[_Matrix]:
    width = max(map(len, sheet.rows))
    if sheet.origins or width > _MAX_SIDE or len(sheet.rows) > _MAX_SIDE:
        return
    upright = with_plain_header([[*row, *[""] * (width - len(row))] for row in sheet.rows])
    matrices = _with_headers(sheet, False, upright)
    if any(_is_plain_table(matrix) for matrix in matrices):
        return
    # Subject above Teacher, as two header rows, is found when the sheet is turned.
    turned = _with_headers(sheet, True, list(map(list, zip(*upright, strict=True))))
    matrices += (matrix for matrix in turned if len(matrix.titled) > 1)
    yield from sorted(matrices, key=lambda matrix: -len(matrix.titled))


def _with_headers(sheet: Sheet, turned: bool, rows: Sequence[Sequence[str]]) -> list[_Matrix]:
    """For each row that could be the header. Without a title on its left, only the first can."""
    headers = (index for index, row in enumerate(rows) if len(set(row) - {""}) > 1)
    matrices = [
        _matrix_at(sheet, turned, rows, header) for header in islice(headers, _HEADER_DEPTH)
    ]
    return [matrix for matrix in matrices if matrix.titled or matrix is matrices[0]]


def _is_plain_table(matrix: _Matrix) -> bool:
    """With a column Per week, it takes several classes along the top to make that a total."""
    has_per_week = any(not is_label(matrix.titles[position]) for position in matrix.totals)
    return has_per_week and not (len(matrix.across) > 1 and looks_like(matrix.top(), _CLASSES))


def _matrix_at(sheet: Sheet, turned: bool, rows: Sequence[Sequence[str]], header: int) -> _Matrix:
    matrix = _Matrix(sheet, turned, rows, header)
    sample = [row for _, row in islice(matrix.body(), _SAMPLED_ROWS)]
    # A corner such as "Subject \ Class" names the side first.
    titles = [re.split(r"[\\/]", title)[0] for title in matrix.titles]
    for position, match in enumerate(match_titles(titles, _LESSONS)):
        cells = [row[position] for row in sample if row[position].strip() not in _NO_LESSON]
        title = matrix.titles[position].strip()
        counts = 4 * sum(_entries(cell) is not None for cell in cells) >= 3 * len(cells)
        column = match.column if match else None
        if column in _ROLES and (matrix.titled or not matrix.labels or not matrix.across):
            matrix.labels[position] = column
        elif cells and not (matrix.labels or matrix.across or column):
            matrix.labels[position] = None
        elif (
            is_bare_label(title)
            or (is_label(title) and not looks_like([title], _SUBJECT))
            or column is _PER_WEEK
        ):
            matrix.totals.append(position)
        elif title and counts and not column:
            matrix.across.append(position)
        elif cells:
            matrix.others.append(position)
    if looks_like(matrix.top(), _CLASSES):
        odd = [k for k in matrix.across if not looks_like([matrix.titles[k]], _CLASSES)]
        matrix.across = [position for position in matrix.across if position not in odd]
        matrix.others += odd
    return matrix


def _is_plausible(matrix: _Matrix) -> bool:
    """A table of lessons, or of distances, must not be taken for a matrix of loads."""
    if not (matrix.labels and matrix.across and any(matrix.body())):
        return False
    titled = matrix.titled
    top = matrix.top()
    first = min(matrix.labels)
    side = matrix.side(first)
    named = bool(matrix.names_in_cells())
    if len(matrix.labels) + 1 + named > len(_ROLES) or len(set(titled)) < len(titled):
        return False
    numbered = all(map(str.isdigit, top)) and not named and _SUBJECT not in titled
    if looks_like(top, _CLASSES) and not numbered and _CLASSES not in titled:
        return bool(titled) or (len(top) > 1 and (named or looks_like(side, _SUBJECT)))
    if len(top) < 2 or not (titled or not matrix.titles[first].strip()):
        return False
    if len(titled) > 1 or (titled and named):
        return True
    classes_at_side = _CLASSES in titled or looks_like(side, _CLASSES)
    return looks_like(top, _SUBJECT) and (classes_at_side or named)


def _role_orders(matrix: _Matrix) -> list[tuple[Column, ...]]:
    """The roles of the labels, the top and any names in the cells, the likeliest first."""
    texts = [*map(matrix.side, matrix.labels), matrix.top()]
    if names := matrix.names_in_cells():
        texts.append(names)
    titled = list(matrix.labels.values())

    def fit(roles: tuple[Column, ...]) -> float:
        # What looks like no class or subject is likely a teacher, and every lesson has a class.
        return sum(
            looks_like(each, role) if role.looks else 0.5
            for each, role in zip(texts, roles, strict=True)
        ) + 0.75 * (_CLASSES in roles)

    orders = (
        roles
        for roles in permutations(_ROLES, len(texts))
        if all(title in (None, role) for title, role in zip(titled, roles, strict=False))
    )
    return sorted(orders, key=fit, reverse=True)


def _key(roles: Sequence[Column]) -> str:
    return "-".join(role.option for role in roles)


def _described(matrix: _Matrix, roles: Sequence[Column]) -> str:
    side, top = (
        ("along the top", "down the side") if matrix.turned else ("down the side", "along the top")
    )
    labels = len(matrix.labels)
    parts = [
        f"{listing(role.title for role in roles[:labels])} {side}",
        f"{roles[labels].title} {top}",
    ]
    return listing([*parts, *(f"{role.title} in the cells" for role in roles[labels + 1 :])])


def _unfolded(matrix: _Matrix, roles: Sequence[Column]) -> Layout:
    sheet = matrix.sheet
    titles = [*(role.title for role in roles), _PER_WEEK.title]
    rows = [[*titles, *(matrix.titles[position] for position in matrix.others)]]
    origins = ["the header"]
    notes = list(sheet.notes)
    totals = [f"“{matrix.titles[position].strip()}”" for position in matrix.totals]
    line = "column" if matrix.turned else "row"
    first_label = ""
    for index, row in matrix.body():
        labels = [row[position] for position in matrix.labels]
        if _is_total(labels, row, matrix):
            totals.append(f"{line} {index + 1}")
            continue
        if labels[1:] and not labels[0].strip():
            notes.append(f"{sheet.place}: a blank {roles[0].title} is read as the one before it.")
            labels[0] = first_label
        first_label = labels[0]
        lessons = list(_lessons(matrix, index, joint=roles[len(labels)] is _CLASSES))
        for position, top, entry in lessons:
            if len(roles) > len(labels) + 1:
                # In "Ng 3 Lab 1" there is no telling which number is the count.
                unclear = roles[-1] is not _CLASSES and re.search(r"\s\d+\s", entry.name)
                cells = ["", row[position]] if unclear else [entry.name, entry.count]
            else:
                cells = [row[position] if entry.name else entry.count]
            rows.append([*labels, top, *cells, *(row[k] for k in matrix.others)])
            origins.append(f"cell {matrix.address(index, position)}")
        notes += _discrepancies(matrix, index, [entry for _, _, entry in lessons])
    if totals:
        notes.append(f"{sheet.place}: {listing(totals)} left out as totals.")
    if sheet.hidden_rows or sheet.hidden_columns or sheet.struck:
        notes.append(f"{sheet.place}: what is hidden or struck out is read all the same.")
    told = tuple(dict.fromkeys(notes))
    long = Sheet(sheet.name, rows, sheet.place, told, origins, sheet.separator, sheet.hidden)
    return Layout(long, _LESSONS)


def _is_total(labels: Sequence[str], row: Sequence[str], matrix: _Matrix) -> bool:
    if any(entry.name for k in matrix.across for entry in _entries(row[k]) or ()):
        return False
    filled = [label for label in labels if label.strip()]
    alone = len(set(filled)) == 1 and is_label(filled[0]) and not looks_like(filled, _SUBJECT)
    return not filled or alone or any(map(is_bare_label, filled))


def _lessons(matrix: _Matrix, index: int, joint: bool) -> Iterator[tuple[int, str, _Entry]]:
    """A cell that is merged over several classes is one lesson for them all, if it is `joint`."""
    merged = matrix.sheet.merged
    titles = matrix.titles_over(index)
    spans: dict[Address, list[int]] = {}
    for position in matrix.across:
        here = matrix.address(index, position)
        spans.setdefault(merged.get(here, here) if joint else here, []).append(position)
    for positions in spans.values():
        cell = matrix.rows[index][positions[0]]
        entries = None if isinstance(cell, Unreadable) else _entries(cell)
        top = "; ".join(titles[position].strip() for position in positions)
        # What is no lesson is passed on as a count, to be refused with its place.
        for entry in [_Entry("", cell)] if entries is None else entries:
            if fold(entry.count) != "0":
                yield positions[0], top, entry


def _discrepancies(matrix: _Matrix, index: int, entries: Sequence[_Entry]) -> Iterator[str]:
    periods = sum(_PER_WEEK.cell.summand(entry.count) or 0 for entry in entries)
    for position in matrix.totals:
        here = matrix.address(index, position)
        stated = _PER_WEEK.cell.summand(matrix.rows[index][position])
        spans_rows = here in matrix.sheet.merged or here in matrix.sheet.merged.values()
        if stated is not None and stated != periods and not spans_rows:
            yield (
                f"{matrix.sheet.place}: cell {here} gives a total of {figure(stated)}, but its "
                f"lessons add up to {figure(periods)}."
            )
