"""Spreadsheets as people save them."""

import datetime
import zipfile
from dataclasses import replace

import pytest
import xlsxwriter
from hypothesis import given, settings

import planner
from planner.operations import exporting, importing
from planner.problems.registry import kind_named
from tests.schools import course, random_schools, school

CLEAN = {
    "lessons": "Subject,Classes,Teachers,Per week\nFrançais,007,Zoë Müller,2+1\nArt,007,Bob,2\n",
    "teachers": "Name,Unavailable\nZoë Müller,Mon 1\nBob,\n",
    "periods": "Name,Starts,Ends\n1,07:00,07:45\n2,13:00,13:45\n",
    "rules": "Rule,For,Limit,Weight\nmax-days,teachers,3,12.5\n",
}
KIND = kind_named("timetable")


def folder(path, tables, encoding="utf-8"):
    path.mkdir()
    for name, text in tables.items():
        (path / f"{name}.csv").write_bytes(text.encode(encoding))
    return path


@pytest.fixture
def clean(tmp_path):
    return planner.load(folder(tmp_path / "clean", CLEAN))


def test_a_folder_of_tables_becomes_a_school(clean):
    assert [row.split for row in clean.data.lessons] == [(2, 1), (1, 1)]
    assert clean.data.classes[0].name == "007"
    assert clean.data.teachers[0].unavailable == {("Monday", "1")}
    assert "Added to Classes, as other rows name them: 007." in clean.notes


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


CHANGES = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace("12.5", "12,5"),
    "tabs": lambda text: text.replace(",", "\t"),
    "Excel's sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "a title": lambda text: "Our school, autumn\n\n" + text,
    "a total": lambda text: text + "Total,,,\n",
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "spaces": lambda text: text.replace(",", " , "),
    "capitals in the header": header(str.upper),
    "underscores in the header": header(lambda line: line.replace(" ", "_")),
    "other times": lambda text: text.replace("07:00", "7 am").replace("13:00", "13.00"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_an_untidy_file_gives_the_same_school(clean, tmp_path, change):
    tables = {name: CHANGES[change](text) for name, text in CLEAN.items()}
    assert planner.load(folder(tmp_path / "untidy", tables)) == clean


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_any_usual_encoding_gives_the_same_school(clean, tmp_path, encoding):
    assert planner.load(folder(tmp_path / "other", CLEAN, encoding)) == clean


def test_a_stray_byte_in_utf8_is_pointed_out(tmp_path):
    (tmp_path / "teachers.csv").write_bytes("Name\nZoë Müller-Åström\n".encode() + b"Bob\xff")
    with pytest.raises(planner.InputError, match="Line 3 is not valid UTF-8"):
        planner.load(tmp_path / "teachers.csv")


def test_a_guessed_code_page_is_told(tmp_path):
    names = ["Иванова Мария", "Петров Сергей", "Кузнецова Ольга"]
    project = planner.load(
        folder(tmp_path / "ru", {"teachers": "\n".join(["Name", *names])}, "cp1251")
    )
    assert [row.name for row in project.data.teachers] == names
    assert "read as cp1251" in project.notes[0]


def test_a_workbook_with_typed_cells_and_odd_sheets(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "school.xlsx") as book:
        lessons, bell, other = (
            book.add_worksheet(name) for name in ("Sheet1", "periods", "Budget")
        )
        lessons.write_row(3, 1, ["Subject", "Class", "Teacher", "Hours", "Colour"])
        lessons.write_row(4, 1, ["Art", 7, "Bob", 3, "red"])
        bell.write_row(0, 0, ["Period", "Start"])
        bell.write_row(1, 0, [1, datetime.time(8, 5)], book.add_format({"num_format": "General"}))
        bell.write_datetime(1, 1, datetime.time(8, 5), book.add_format({"num_format": "h:mm"}))
        other.write_row(0, 0, ["Chalk", 12])
    project = planner.load(tmp_path / "school.xlsx")
    assert (project.data.lessons[0].classes, project.data.periods[0].starts) == (("7",), 485)
    assert planner.check(project).left_out == ["Budget", "Sheet1: Colour"]


def test_an_opendocument_sheet(tmp_path):
    rows = "".join(
        f'<table:table-row><table:table-cell office:value-type="string"><text:p>{text}</text:p>'
        "</table:table-cell></table:table-row>"
        for text in ("Name", "Ann")
    )
    with zipfile.ZipFile(tmp_path / "school.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="Teachers">'
            f"{rows}</table:table></office:document-content>",
        )
    assert planner.load(tmp_path / "school.ods").data.teachers[0].name == "Ann"


def test_all_bad_rows_are_listed_with_place_value_and_remedy(tmp_path):
    lessons = "Autumn\nSubject,Teacher,Per week\nArt,Bop,2\n\nArt,Bob,lots\n"
    with pytest.raises(planner.InputError) as caught:
        planner.load(folder(tmp_path / "bad", {**CLEAN, "lessons": lessons}))
    faults = sorted(map(str, caught.value.faults))
    assert (
        faults[0]
        == "lessons.csv, row 3, column Teacher: “Bop” is not in Teachers. Did you mean “Bob”?"
    )
    assert faults[1].startswith(
        "lessons.csv, row 5, column Per week: “lots” is not a number of periods"
    )
    assert len(faults) == 2


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"lessons": "Subject,Per week,Per week\nArt,1,2"}, "could each be Per week"),
        ({"lessons": "Subject,Class\nArt,7A"}, "no column Per week"),
        ({"lessons": 'Subject,Teacher,Hours\nArt,"Lee, B",1'}, "could be one name or several"),
        ({"rooms": "Name,Capacity\nHall,1,200"}, "row 2: It is longer than the header"),
        ({"rooms": 'Name,Capacity\n"Hall,12\nLab,3'}, "quotation mark is not closed"),
        ({"rooms": "Name\nHall\nHall"}, "row 3, column Name: “Hall” stands in an earlier row"),
        ({"settings": "Setting,Value\nColour,red"}, "no setting “Colour”"),
        ({"budget": "Chalk,12"}, "No table was recognised"),
    ],
)
def test_what_is_ambiguous_names_its_cause(tmp_path, tables, words):
    with pytest.raises(planner.InputError, match=words):
        planner.load(folder(tmp_path / "bad", tables))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_cut_or_wrong_workbook_is_refused(tmp_path, samples, suffix):
    for content in (b"Name\nAnn", (samples / "secondary-school.xlsx").read_bytes()[:3000]):
        (tmp_path / f"bad{suffix}").write_bytes(content)
        with pytest.raises(planner.InputError, match="not a workbook that can be read"):
            planner.load(tmp_path / f"bad{suffix}")


def test_the_sample_workbook_is_the_sample_school(samples):
    workbook = planner.load(samples / "secondary-school.xlsx")
    assert workbook == planner.load(samples / "secondary-school.plan")
    assert workbook.notes == ()


def test_the_blank_template_imports_as_a_new_school(tmp_path):
    exporting.write_template(KIND, tmp_path / "blank.xlsx")
    assert planner.load(tmp_path / "blank.xlsx") == KIND.new()


@settings(max_examples=12)
@given(project=random_schools())
def test_exported_tables_import_unchanged(tmp_path, project):
    project = replace(project, plan=project.data.pins)
    planner.export(project, tmp_path / "tables.xlsx", parts=["tables"])
    assert planner.load(tmp_path / "tables.xlsx") == project


@pytest.mark.parametrize(("add", "teachers"), [(True, ["Ann", "Cy"]), (False, ["Cy"])])
def test_importing_into_a_project_adds_or_replaces_and_says_what_follows(tmp_path, add, teachers):
    _, sheets = importing.propose(folder(tmp_path / "more", {"teachers": "Name\nCy"}), [KIND])
    project = importing.import_sheets(school(course()), sheets, tmp_path, add)
    assert [row.name for row in project.data.teachers] == teachers
    assert any("1 row of Lessons" in note for note in project.notes) != add
