import re
from dataclasses import replace

import highspy
import pytest

import planner
from planner.files import edits
from planner.problems.model.algebra import parse_relation, parse_sum
from planner.problems.model.model import SCHEMA, Constraint, Model, Value, Variable
from planner.problems.model.region import Region
from planner.problems.model.text import as_text, errors_in, from_text
from tests.models import KNAPSACKS, LP, MPS, NL, typed


def opened(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return planner.load(tmp_path / name, **options)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 x + 3y - 1", 12),
        ("-x^2", -4),
        ("2^-1 x", 1),
        ("2(x + y) / 4 * x", 5),
        ("x ** y ^ 0 − min(x, y, 1)", 1),
        ('1e1 "x"', 20),
        (" + ".join(["2 x - y"] * 90), 90),
    ],
)
def test_algebra_is_read_as_it_is_meant(text, value):
    assert parse_sum(text).at({"x": 2.0, "y": 3.0}) == value


@pytest.mark.parametrize(
    ("line", "marked", "words"),
    [
        ("x + * 2 <= 3", "*", "a number or a variable should come"),
        ("x < 3", "<", "<=, >= or ="),
        ("c: x + xx <= 3", "xx", "Did you mean “x”?"),
        ("__import__('os') <= 1", "__import__", "There is no function"),
        ("integer x", "x", "declared twice"),
        ("real z to x", "x", "A number should come here"),
        ("maximize x", "maximize ", "this is a second"),
        ("x <= 1 / 0 - 1 / 0", "x <= 1 / 0 - 1 / 0", "undefined"),
        ("(" * 500 + "x", "(", "nested over"),
    ],
)
def test_an_error_is_marked_in_place_and_blocks_a_solve(line, marked, words):
    text = f"minimize x\ninteger x\n{line}"
    (error,) = errors_in(text)
    assert text[error.start : error.end] == marked
    assert words in error.message
    with pytest.raises(planner.InputError):
        planner.solve(typed(text))


def test_text_and_tables_hold_the_same_model():
    names = ["to", 'a "b" #', "x[1,2]", "1"]
    variables = tuple(Variable(name, "real", -1.5, 2, fixed=1, note="n") for name in names)
    rules = (Constraint("real: #1", '"to" + x[1,2] <= 2', "why"), Constraint("", '1 <= "1" <= 2'))
    data = Model(variables=variables, constraints=rules)
    assert from_text(as_text(data), Model()) == data


def test_formulas_follow_a_renamed_or_deleted_variable():
    project = typed("minimize x + xx\n2x + xx >= 1\nreal x, xx")
    table = SCHEMA.table("variables")
    renamed = edits.set_cells(SCHEMA, project, table, {0: {"name": "new x"}})
    assert renamed.data.settings.objective == '"new x" + xx'
    (rule,) = edits.delete_rows(SCHEMA, project, table, {0}).data.constraints
    assert parse_relation(rule.formula).body.linear == {"xx": 1}


@pytest.mark.parametrize(
    ("name", "text", "best"), [("a.mps", MPS, -0.5), ("a.lp", LP, 8), ("a.nl", NL, 4 + 4.481689)]
)
def test_each_format_is_solved(tmp_path, name, text, best):
    result = planner.solve(opened(tmp_path, name, text), iterations=500, threads=1)
    assert (result.feasible, result.objective) == (True, pytest.approx(best, abs=1e-5))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        (
            "a.mps",
            MPS.replace("RANGES", "QUADOBJ"),
            "line 15: Planner cannot use a section QUADOBJ",
        ),
        ("a.lp", LP.replace("General", "SOS"), "line 11: Planner cannot use a section SOS"),
        ("a.lp", LP.replace("<= 4.5", "4.5"), "line 5: “4.5” stands where <=, >= or = should"),
        ("a.nl", NL.replace("o44", "o35"), "line 22: Planner cannot use the operator o35 (if)"),
        ("a.nl", "b" + NL[1:], "This is a binary .nl file"),
        ("mknap.txt", KNAPSACKS[:-3], "The file ends where a limit should come"),
    ],
)
def test_what_cannot_be_used_is_named(tmp_path, name, text, words):
    with pytest.raises(planner.InputError, match=re.escape(words)):
        opened(tmp_path, name, text)


def test_a_setting_picks_one_of_a_file_s_problems(tmp_path):
    project = opened(tmp_path, "a.txt", KNAPSACKS, settings={"instance": 2})
    assert planner.solve(project, threads=1).objective == 16


def by_highs(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.readModel(str(path))
    solver.run()
    return solver.getObjectiveValue()


@pytest.mark.parametrize(
    "file",
    ["lp/exmip1.mps", "lp/exmip1.lp", "lp/diet.lp", "lp/block_milp.lp", "miplib3/egout.mps", ""],
)
def test_highs_reads_the_same_model_in_a_file_and_in_its_exports(data, tmp_path, file):
    (tmp_path / "own.mps").write_text(MPS.replace("X ONE", "1:X  ").replace("LIM 1", "end  "))
    source = data / "model" / file if file else tmp_path / "own.mps"
    project = planner.load(source)
    best = pytest.approx(by_highs(source))
    for path in (tmp_path / "a.mps", tmp_path / "a.lp"):
        planner.export(project, path)
        result = planner.solve(planner.load(path), seconds=100, threads=1)
        assert (result.status, result.objective, by_highs(path)) == ("optimal", best, best)


def test_the_check_names_each_fault():
    project = typed("minimize log(a)\nroom: a + y <= -1\ninteger a\nreal y to 1")
    plan = (Value("a", -0.5), Value("y", 2), Value("z", 0))
    assert planner.check(replace(project, plan=plan)).violations == [
        "The solution has values for z, which the model does not have.",
        "a is -0.5, which is not an integer.",
        "y is 2, outside 0 to 1.",
        "room is broken by 2.5.",
        "The objective has no value here.",
    ]


def test_a_multiplier_moves_the_lagrangian_bound(samples):
    region = Region(planner.load(samples / "two-products.plan").data, {"tables": 0, "shelves": 5})
    points = next(each for each in region.chart().series if each.name == "Integer points")
    assert len(points.x) == 25
    assert region.chart(1, 0).lead.endswith("the best in view is 48.")
    assert region.chart(1, 0.75).lead.endswith("the best in view is 41.25.")


def test_only_an_operator_carries_a_line_on_and_no_comment_is_lost():
    data = typed("x +  # one\n y <= 1  # two,\nx >= 0\nreal x, y\n# last").data
    assert [(" ".join(c.formula.split()), c.note) for c in data.constraints] == [
        ("x + y <= 1", "one two,"),
        ("x >= 0", ""),
    ]
    assert data.variables[0].note == "last"
