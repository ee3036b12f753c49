"""The older and the open workbook formats hide the same things as XLSX."""

import zipfile

import pytest
import xlwt

import planner
from tests.workbooks import told

HEAD = ["Subject", "Class", "Teacher", "Per week"]


def xls(path, broken):
    book = xlwt.Workbook()
    lessons = book.add_sheet("Lessons")
    for column, title in enumerate(HEAD):
        lessons.write(0, column, title)
    lessons.write_merge(1, 2, 1, 1, "7A")
    for row, subject in enumerate(["Art", "PE"], 1):
        lessons.write(row, 0, subject)
        lessons.write(row, 3, 2)
    lessons.write(1, 2, "Lee")
    lessons.row(2).hidden = True
    if broken:
        lessons.row(2).set_cell_error(2, "#REF!")
    rules = book.add_sheet("Rules")
    for column, cells in enumerate([("Rule", "min-days"), ("For", "lessons"), ("Limit", 1)]):
        rules.write(0, column, cells[0])
        rules.write(1, column, cells[1])
    rules.write(0, 3, "Weight")
    rules.write(1, 3, 0.95, xlwt.easyxf(num_format_str="0%"))
    book.save(path)


def ods(path, broken):
    def cell(text, traits='office:value-type="string"'):
        return f"<table:table-cell {traits}><text:p>{text}</text:p></table:table-cell>"

    def row(*cells, traits=""):
        tagged = (each if each.startswith("<") else cell(each) for each in cells)
        return f"<table:table-row {traits}>{''.join(tagged)}</table:table-row>"

    merged = cell("7A", 'office:value-type="string" table:number-rows-spanned="2"')
    error = cell("#REF!", 'office:value-type="string" calcext:value-type="error"')
    teacher = error if broken else "<table:table-cell/>"
    hidden = 'table:visibility="collapse"'
    lessons = (
        row(*HEAD)
        + row("Art", merged, "Lee", "2")
        + row("PE", "<table:covered-table-cell/>", teacher, "2", traits=hidden)
    )
    percent = cell("95%", 'office:value-type="percentage" office:value="0.95"')
    rules = row("Rule", "For", "Limit", "Weight") + row("min-days", "lessons", "1", percent)
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="Lessons">{lessons}</table:table>'
            f'<table:table table:name="Rules">{rules}</table:table></office:document-content>',
        )


@pytest.mark.parametrize("write", [xls, ods])
def test_merges_percentages_and_hidden_rows(tmp_path, write):
    write(path := tmp_path / f"school.{write.__name__}", broken=False)
    project = planner.load(path)
    assert [row.classes for row in project.data.lessons] == [("7A",), ("7A",)]
    assert project.data.rules[0].weight == 95
    assert "row 3 is hidden" in told(project)


@pytest.mark.parametrize("write", [xls, ods])
def test_an_error_is_no_blank(tmp_path, write):
    write(path := tmp_path / f"school.{write.__name__}", broken=True)
    with pytest.raises(planner.InputError, match="row 3, column Teacher: It holds the error #REF!"):
        planner.load(path)
