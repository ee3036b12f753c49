"""Each kind's sample, written as a messy workbook, gives the clean result or a message."""

import math
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.files.cells import Clock, Number
from planner.files.workbooks.writing import write_tables
from planner.problems.registry import KINDS
from tests.workbooks import Formula, Page, Styled, workbook

OTHER_UNITS = {
    "tonnes": [("kg", 1000), ("lbs", 1000 / 0.45359237)],
    "minutes": [("hrs", 1 / 60), ("s", 60)],
    "hours": [("min", 60)],
    "km": [("m", 1000), ("miles", 1 / 1.609344)],
    "metres": [("km", 1 / 1000), ("ft", 1 / 0.3048)],
    "km/h": [("mph", 1 / 1.609344)],
}
"""Worked out here, and not taken from the import's own table."""
BROKEN_CELLS = [Formula("=NA()", "#N/A"), Formula("=A1+1")]


@cache
def sample(kind, folder):
    """The kind's smallest sample, as its tidy workbook imports."""
    projects = (
        planner.load(each.path)
        for family_kind in KINDS.values()
        for each in family_kind.samples
        if family_kind.family == KINDS[kind].family and each.path.suffix == ".plan"
    )
    schema = KINDS[kind].schema
    project = min(
        (each for each in projects if each.kind == kind and not getattr(each.data, "network", ())),
        key=lambda each: sum(len(rows) for _, rows in schema.contents(each.data)),
    )
    write_tables(replace(project, plan=()), schema, folder / f"{kind}.xlsx")
    return planner.load(folder / f"{kind}.xlsx", kind=kind)


class Messy:
    """Writes one table with the habits that are drawn for it."""

    def __init__(self, table, rows, known, random):
        self.random = random
        self.columns = [
            column
            for column in table.columns
            if column.required or any(getattr(row, column.key) != column.default for row in rows)
        ]
        random.shuffle(self.columns)
        self.titles = []
        self.units = []
        self.cells = [self._column(column, rows, known) for column in self.columns]

    def _column(self, column, rows, known):
        random = self.random
        values = [getattr(row, column.key) for row in rows]
        title = random.choice([column.title, column.title.upper(), f" {column.title.lower()} "])
        unit, factor = random.choice(
            [("", 1), *OTHER_UNITS.get(getattr(column.cell, "unit", ""), [])]
        )
        where = random.choice(["title", "row", "cell", "format"]) if unit else ""
        self.titles.append(f"{title} ({unit})" if where == "title" else title)
        self.units.append(unit if where == "row" else "")
        if isinstance(column.cell, Clock):
            style = random.choice(["[h]:mm", "hh:mm"])
            return ["" if v is None else Styled(v / 1440, style) for v in values]
        if not isinstance(column.cell, Number):
            return [column.show(row, known) for row in rows]
        return [self._number(value, factor, unit, where, column) for value in values]

    def _number(self, value, factor, unit, where, column):
        if value is None or not math.isfinite(value):
            return column.cell.show(value, {})
        value *= factor
        if where == "format":
            return Styled(value, f'0.0 "{unit}"')
        if column.cell.unit == "percent" and self.random.random() < 0.5:
            return Styled(value / 100, "0%")
        if where == "cell":
            return f"{value:.15g} {unit}"
        chance = self.random.random()
        if chance < 0.1 and value:
            return Formula(f"={value!r}", value)
        return f"{value:.15g}".replace(".", ",") if chance < 0.2 else value

    def page(self):
        random = self.random
        above = random.choice([[], [["Autumn 2027"], []]])
        head = [*above, self.titles, *([self.units] if any(self.units) else [])]
        body = [list(row) for row in zip(*self.cells, strict=True)]
        total = self._total()
        merges = [
            merge for k in range(len(self.columns)) for merge in self._merged(body, k, len(head))
        ]
        page = Page(
            [*head, *body, *([[], total] if total and random.random() < 0.7 else [])], merges
        )
        page.hidden_rows = random.sample(range(len(head), len(page.rows)), random.randint(0, 1))
        page.hidden_columns = random.sample(range(len(self.columns)), random.randint(0, 1))
        return page

    def _merged(self, body, position, top):
        """Runs of equal cells, but never in the column that makes each row one of its own."""
        if position == self._anchor or self.random.random() < 0.5:
            return
        start = 0
        for index in range(1, len(body) + 1):
            if index < len(body) and self.cells[position][index] == self.cells[position][start]:
                body[index][position] = ""
                continue
            if index - start > 1 and self.cells[position][start] != "":
                yield top + start, position, top + index - 1, position
            start = index

    @property
    def _anchor(self):
        return next(k for k, cells in enumerate(self.cells) if "" not in cells)

    def _total(self):
        labelled = next((k for k, c in enumerate(self.columns) if c.naming or c.vital), None)
        numeric = [k for k, column in enumerate(self.columns) if isinstance(column.cell, Number)]
        if labelled is None or not numeric:
            return None
        total = [""] * len(self.columns)
        total[labelled] = self.random.choice(["Total", "Grand total", "SUM:"])
        total[self.random.choice(numeric)] = Formula("=SUM(A1:A9)")
        return total


def same(one, other):
    if isinstance(one, float) and isinstance(other, int | float):
        return one == pytest.approx(other, rel=1e-11)
    if hasattr(one, "__dataclass_fields__"):
        return all(same(getattr(one, key), getattr(other, key)) for key in one.__dataclass_fields__)
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(same, one, other))
    return one == other


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=6)
@given(random=st.randoms(use_true_random=True), sabotage=st.sampled_from([False, False, True]))
def test_the_clean_result_or_a_message(tmp_path_factory, kind, random, sabotage):
    clean = sample(kind, tmp_path_factory.getbasetemp())
    schema = KINDS[kind].schema
    known = schema.known(clean.data)
    tables = {
        table.title: Messy(table, rows, known, random)
        for table, rows in schema.contents(clean.data)
        if rows
    }
    if sabotage:
        table = random.choice(list(tables.values()))
        cells = random.choice(
            [c for c, k in zip(table.cells, table.columns, strict=True) if k.key != "note"]
        )
        cells[random.randrange(len(cells))] = random.choice(BROKEN_CELLS)
    pages = {title: table.page() for title, table in tables.items()}
    columns = schema.settings.columns
    pages["Settings"] = [[column.title, column.show(clean.data.settings, {})] for column in columns]
    first = next(iter(tables))
    pages[f"{first} (2)"] = replace(pages[first], hidden=True)
    path = workbook(tmp_path_factory.mktemp("messy") / "messy.xlsx", **pages)
    try:
        messy = planner.load(path, kind=kind)
    except planner.InputError as error:
        # Besides a broken cell, only a number such as 1,125 leaves the import in doubt.
        causes = ("holds the error", "result is not stored") if sabotage else ("could be",)
        assert any(cause in str(error) for cause in causes), error
    else:
        assert not sabotage
        assert same(messy.data, clean.data)
        assert list(map(str, messy.left_out)) == [f"{first} (2)"]
