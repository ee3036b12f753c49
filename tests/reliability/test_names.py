"""Awkward names stay text through every import and export of every kind."""

import csv
import html
import re
import zipfile
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import pytest

import planner
from planner.files import edits
from planner.files.cells import Text
from planner.operations import exporting
from planner.problems.registry import KINDS
from tests.reliability.specimens import solved

NAMES = ["=1+1", "<b>", "007", "a/b", "رياضيات", "数学"]


@cache
def renamed(kind):
    project, schema = solved(kind), KINDS[kind].schema
    for table, rows in schema.contents(project.data):
        if table.naming and type(table.naming.cell) is Text and not table.naming.automatic:
            names = {row: {table.naming.key: name} for row, name in enumerate(NAMES[: len(rows)])}
            project = edits.set_cells(schema, project, table, names)
    return project


@pytest.mark.parametrize("kind", KINDS)
def test_the_data_and_the_plan_come_back(tmp_path, kind):
    project = renamed(kind)
    planner.export(project, tmp_path / "=数学.plan")
    assert planner.load(tmp_path / "=数学.plan") == project
    planner.export(project, tmp_path / "جدول.xlsx", parts=[exporting.TABLES])
    again, schema = planner.load(tmp_path / "جدول.xlsx", kind=kind), KINDS[kind].schema
    assert {key: list(names) for key, names in schema.known(again.data).items()} == {
        key: list(names) for key, names in schema.known(project.data).items()
    }
    for name in ("plan.csv", "plan.xlsx"):
        planner.export(project, tmp_path / name)
        back = planner.check(replace(project, plan=()), tmp_path / name)
        assert back.objective == pytest.approx(planner.check(project).objective)


@pytest.mark.parametrize("kind", KINDS)
def test_no_export_takes_a_name_for_markup_or_a_formula(qapp, tmp_path, kind):
    written = set()
    for writer in exporting.writers(KINDS[kind]):
        try:
            planner.export(renamed(kind), path := tmp_path / f"plan{writer.suffix}")
        except planner.InputError:
            continue
        written.add(writer.suffix)
        if writer.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                assert not any(b"<f>" in book.read(name) for name in book.namelist())
        elif writer.suffix in (".csv", ".tsv"):
            lines = path.read_text("utf-8-sig").splitlines()
            rows = csv.reader(lines, delimiter="," if writer.suffix == ".csv" else "\t")
            assert not any(cell.startswith("=") for row in rows for cell in row)
        elif writer.suffix == ".html":
            page = path.read_text("utf-8")
            assert len(re.findall("<b[ >]", page)) == page.count("</b>")
            assert any(name in html.unescape(page) for name in NAMES)
        elif path.read_bytes().startswith(b"<"):
            assert not any(e.tag.rpartition("}")[2] == "b" for e in ElementTree.parse(path).iter())
    assert written >= {".pdf", ".xlsx", ".html", ".csv"}
