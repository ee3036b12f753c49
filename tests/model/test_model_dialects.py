"""Each line of an LP, MPS or algebra file is read rightly, or refused by its number."""

import re

import pytest

import planner
from planner.files.glance import Glance
from planner.operations import opening
from planner.operations.unread import why_unread
from tests.model.test_model_files import by_highs, opened
from tests.models import typed

LP = "Maximize\n obj: x + y\nSubject To\n a: x <= 9\n b: y <= 1\n{}End\n"
MPS = (
    "NAME t\n{head}ROWS\n N obj\n {sort} a\nCOLUMNS\n{columns} x obj -1 a 1\n"
    "RHS\n R a 9\n{tail}ENDATA\n"
)
FIXED = """NAME          FIXED
ROWS
 N  COST
 L  LIM 1
COLUMNS
    X ONE     COST              -1.0   $ A comment
              LIM 1              1.0
RHS
              LIM 1     {}
ENDATA
"""


def mps(tail="", head="", sort="L", columns=""):
    return MPS.format(head=head, sort=sort, columns=columns, tail=tail)


def solved(project):
    return planner.solve(project, iterations=200, threads=1)


@pytest.mark.parametrize(
    ("file", "best"),
    [
        ("sense-comment.mps", 9),
        ("unindented.mps", -9),
        ("star-comment.lp", 4),
        ("star-comment-first.lp", 4),
    ],
)
def test_no_line_is_swallowed(cases, file, best):
    result = solved(planner.load(cases / "formats" / "models" / file))
    assert (result.status, result.objective) == ("optimal", best)


@pytest.mark.parametrize(
    ("name", "text", "best"),
    [
        ("a.lp", LP.format(" c: x - y <= 2\n d: x <= 2.5\n"), 3.5),
        ("a.lp", LP.format("Bounds\n x <= 3.5\nGenerals\n x\nSemi-continuous\n"), 4),
        ("a.lp", LP.format("Bounds\n -inf <= x <= -2\n"), -1),
        ("a.lp", LP.format("Bounds\n x = 2\n 0.5 >= y\n"), 2.5),
        ("a.lp", LP.format("Binaries\nx\n").replace("x + y", "x + y + 7"), 9),
        ("a.lp", LP.format(" c: x + y <= 1e30\n d: 2 x\n + 2 y\n <= 1e1\n"), 5),
        ("a.mps", mps("RANGES\n R a -4\n", "OBJSENSE\n MAX\n"), -5),
        ("a.mps", mps("RANGES\n R a 4\n", sort="G"), -13),
        ("a.mps", mps("RANGES\n R a 4\n", sort="E"), -13),
        ("a.mps", mps("RANGES\n R a -4\n", "OBJSENSE MAX\n", "E"), -5),
        ("a.mps", mps(" R obj 2\n"), -11),
        ("a.mps", mps("BOUNDS\nUP B x 4\n"), -4),
        ("a.mps", mps("BOUNDS\n MI B x\n UP B x -4\n"), 4),
        ("a.mps", mps("BOUNDS\n FX B x 2.5\n"), -2.5),
        ("a.mps", mps("BOUNDS\n UI B x 4\n LI B x 2\n"), -4),
        ("a.mps", mps("BOUNDS\n BV B x\n"), -1),
        ("a.mps", mps("BOUNDS\n FR B x\n"), -9),
        ("a.mps", mps(columns=" M 'MARKER' 'INTORG'\n"), -1),
        ("a.mps", mps("BOUNDS\n LO B x 0\n", columns=" M 'MARKER' 'INTORG'\n"), -9),
    ],
)
def test_highs_reads_the_same(tmp_path, name, text, best):
    assert solved(opened(tmp_path, name, text)).objective == best == by_highs(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "text", "best", "note"),
    [
        ("a.lp", LP.format("Lazy Constraints\n c: x <= 2\n"), 3, ""),
        ("a.lp", LP.format(" c: x <= 2 d: y <= 0\nSOS\n"), 2, ""),
        ("a.lp", LP.format("User Cuts\n c: x <= 2\n"), 3, "user cuts from line 6"),
        ("a.lp", LP.format(" 4 >= x + 2\n c: -inf <= 2 y <= 1\n 0 <= 1\n x >= 0\n"), 2.5, ""),
        ("a.lp", LP.format("Binary\n x\nBounds\n x <= 5\n"), 2, "bounds are wider: x"),
        ("a.lp", LP.format("Generals\n x\nBinarys\n y\n"), 10, "in the objective: Binarys"),
        ("a.lp", LP.format("\\* constant term = 5 *\\\n"), 10, "constant, 5, only in a comment"),
        ("a.lp", LP.format("\\* c *\\ x <= 1\n"), 10, "Line 6 is a comment to its end"),
        ("a.lp", LP.format("Bounds\n x <= 1e+30\n"), 10, "read as none: line 7"),
        ("a.lp", LP.format(" c: x - f[A-1,2.5] <= 0\n f[A-1,2.5] <= 3\n"), 4, ""),
        ("a.lp", "max\n x + bin\nst\n bin + x <= 2.5\ngen\n x\n bin\nend", 2, ""),
        (
            "a.lp",
            "max\n x +\n end\nst\n end + x <= 2.5\nbounds\n end free\ngen\n end x\nend",
            2,
            "",
        ),
        ("a.lp", "max\n max\nst\n 2 max <= 5\ngen\nmax\nend", 2, ""),
        ("a.txt", LP.format(""), 10, ""),
        ("a.mps", "*SENSE:Maximize\n" + mps(), 0, "as the comment *SENSE asks"),
        ("a.mps", "*SENSE:Maximize\n" + mps(head="OBJSENSE\nMIN\n"), -9, ""),
        ("a.mps", mps("BOUNDS\n UP B x -4\n"), 4, "no lower one, as in CPLEX: x"),
        ("a.mps", mps("BOUNDS\n UP B x 4\n UP B x 5\n"), -5, "the later one is used: x"),
        ("a.mps", "*<meta origsense='MAX'>\n" + mps(), -9, "with every cost negated"),
        ("a.mps", mps("BOUNDS\n BV x 1\n"), -1, ""),
        ("a.mps", mps(columns="NAME obj -2 a 1\nRHS a 1\n"), -18, ""),
        ("a.mps", mps(columns=" e a 0 $ empty column\n"), -9, ""),
        ("a.mps", mps(head="OBJNAME\n a\n", sort="N"), -9, "left out: obj"),
        ("a.mps", "".join(f"  {line}\n" for line in mps().split("\n")), -9, ""),
        ("a.mps", FIXED.format("         7.5"), -7.5, ""),
    ],
)
def test_other_dialects_are_read_with_a_note_on_any_choice(tmp_path, name, text, best, note):
    result = solved(opened(tmp_path, name, text))
    assert (result.status, result.objective) == ("optimal", best)
    assert note in " ".join(result.notes) if note else not result.notes


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.lp", LP.format("") + " c: x <= 1\n", "line 7: “c” stands after the End of line 6"),
        ("a.lp", LP.format(" x <= 2 + y\n -x <= 0\n"), "line 6: “+” stands where the line's end"),
        ("a.lp", LP.format(" x <= 1,5\n"), "line 6: “,” stands where the line's end"),
        ("a.lp", LP.format(" 1 <= x >= 3\n"), "line 6: A range has <= at both ends"),
        ("a.lp", LP.format(" y = 1 -> x <= 3\n"), "line 6: Planner cannot use an indicator"),
        ("a.lp", LP.format(" x ^ 2 <= 3\n"), "Quadratic terms stand in square brackets"),
        ("a.lp", LP.format(" [ x ^ 2 y ^ 2 ] <= 3\n"), "line 6: “y” stands where +, - or ]"),
        ("a.lp", LP.format(" 1e25 x <= 3\n"), "line 6: 1e+25 is too large"),
        ("a.lp", LP.format("Bounds\n x >= 1e30\n"), "line 7: No value meets this limit"),
        ("a.lp", LP.format("Semis\n x\n"), "line 6: Planner cannot use a section Semis"),
        ("a.lp", LP.format("General Constraints\n g: x = ABS ( y )\n"), "line 6: Planner cannot"),
        ("a.lp", LP.format("Generals\n x\nMinimize\n y\n"), "line 8: “Minimize” stands where"),
        ("a.lp", LP.format("").replace("e\n", "e multi-objectives\n"), "line 1: Planner cannot"),
        ("a.lp", "max\n x + bin\nst\n x + bin <= 2\ngen\nbin\nx\nend", "line 6: “bin” could be"),
        ("a.lp", "/* A model */\nmax: 3x;\nc: x <= 2;\n", "line 1: This is lp_solve's own"),
        ("a.mps", mps() + "QUADOBJ\n x x 2\n", "line 10: “QUADOBJ” stands after ENDATA"),
        ("a.mps", mps("QSECTION obj\n x x 2\n"), "line 9: Planner cannot use a section QSECTION"),
        ("a.mps", mps("SOS\n S1 SOS s 1\n"), "line 9: Planner cannot use a section SOS"),
        ("a.mps", mps("BOUNDS\n SC B x 4\n"), "line 10: Planner cannot use a bound of the type SC"),
        ("a.mps", mps(" S a 4\n"), "line 9: “S” is a second set of RHS"),
        ("a.mps", mps(" R a 4\n"), "line 9: The row “a” has a second value in RHS"),
        ("a.mps", mps("BOUNDS\n UP B x 4\n LO C x 1\n"), "line 11: “C” is a second set of BOUNDS"),
        ("a.mps", mps("RANGES\n R obj 4\n"), "line 10: “obj” is an N row"),
        ("a.mps", mps(columns=" x a 2\n"), "line 7: “x” has a second factor in the row “a”"),
        ("a.mps", mps(columns=" y a 1_0\n"), "line 6: “1_0” is not a number"),
        ("a.mps", mps(head="OBJSENSE\n MAX\n MIN\n"), "line 4: “MIN” is in OBJSENSE"),
        ("a.mps", FIXED.format("1234567890123"), "line 9: The file needs fixed columns"),
        ("a.txt", "# A\nminimize x\nx + yy >= 1\nreal x, y\n", "line 3, character 5: “yy” is not"),
        ("a.txt", "minimize x\nx < 1\n", "line 2, character 3: “<” stands where"),
    ],
)
def test_what_is_not_read_is_refused_by_its_line(tmp_path, name, text, words):
    with pytest.raises(planner.InputError, match=re.escape(words)):
        opened(tmp_path, name, text)


@pytest.mark.parametrize("kind", [None, "model"])
def test_algebra_opens_from_a_text_file(cases, kind):
    project = planner.load(cases / "analysis" / "rastrigin.txt", kind=kind)
    result = planner.solve(project, iterations=2000, threads=1)
    assert result.objective == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    "text", ["Minimize\tMaximize\n1\t2\n", "real estate,binary\n1,2\n", "real estate\nfarms\n"]
)
def test_a_table_is_not_taken_for_algebra(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    assert opening.is_spreadsheet(Glance(tmp_path / "a.txt"))


def test_algebra_is_exported_and_reads_back(samples, tmp_path):
    projects = [planner.load(samples / name) for name in ("two-products.plan", "portfolio.plan")]
    for project in (*projects, typed("real x from 2 to 2")):
        planner.export(project, tmp_path / "a.txt")
        again = planner.load(tmp_path / "a.txt")
        assert again.data.constraints == project.data.constraints
        assert solved(again).objective == solved(project).objective


def test_a_file_that_is_not_read_is_named(cases, tmp_path):
    folder = cases / "analysis"
    assert "quadratic assignment problem of size 8" in why_unread(Glance(folder / "qap8.dat"))
    assert "This is Python code" in why_unread(Glance(folder / "sphere.py"))
    (tmp_path / "a.dat").write_text("2 1 2 3")
    assert why_unread(Glance(tmp_path / "a.dat")) == ""
