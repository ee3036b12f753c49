import os
import signal
import subprocess
import sys

import pytest

import planner
from planner.render import system
from tests.schools import course, school


@pytest.fixture
def small(tmp_path):
    planner.export(school(course((1, 2))), tmp_path / "small.plan")
    return tmp_path / "small.plan"


def headless():
    return {
        k: v
        for k, v in os.environ.items()
        if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }


def test_solve_check_and_export(run, small, tmp_path):
    plan = tmp_path / "plan.csv"
    status, solved = run("solve", small, "--iterations", 1000, "--out", plan, "--json")
    expected = {"kind": "timetable", "feasible": True, "objective": 0, "violations": []}
    assert status == 0
    assert solved.items() >= {**expected, "method": "auto", "status": "optimal", "bound": 0}.items()
    assert 0 <= solved["first_feasible_seconds"] <= solved["seconds"]
    assert plan.read_text().startswith("Lesson,Day,Period,Room,Real rooms,")
    status, checked = run("check", small, "--solution", plan, "--json")
    assert (status, checked.items() >= expected.items()) == (0, True)
    page = tmp_path / "plan.html"
    assert run("export", small, "--solution", plan, "--set", "school=Elm", "--out", page)[0] == 0
    assert "<title>Elm</title>" in page.read_text("utf-8")


def test_a_start_is_followed_with_or_without_a_header(run, small, tmp_path):
    (tmp_path / "start.csv").write_text("1,Wed,5,\n2,Tue,2,\n")
    run("solve", small, "--start", tmp_path / "start.csv", "--out", tmp_path / "out.plan")
    assert [row.day for row in planner.load(tmp_path / "out.plan").plan] == ["Wed", "Tue"]


def test_exit_status_1_is_for_a_broken_or_impossible_plan(run, small, tmp_path):
    (tmp_path / "half.csv").write_text("Lesson,Day,Period\n1,Mon,1\n")
    status, checked = run("check", small, "--solution", tmp_path / "half.csv", "--json")
    assert (status, checked["violations"]) == (1, ["1 lesson is not placed: Maths 7A (2)."])
    assert run("check", small)[0] == 0
    planner.export(school(course((1,) * 16)), small)
    assert run("check", small)[0] == 1
    status, solved = run("solve", small, "--iterations", 100, "--json")
    assert (status, solved["status"], solved["first_feasible_seconds"]) == (1, "infeasible", None)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "colour=red"], "no setting “colour”"),
        (["--kind", "rota"], "no kind “rota”"),
        (["--out", "x.doc"], "names no format"),
    ],
)
def test_exit_status_2_is_for_bad_input(run, small, arguments, words):
    status, printed = run("solve", small, *arguments)
    assert (status, words in printed) == (2, True)


def test_list_has_the_kinds_methods_and_samples(run):
    listed = run("list", "--json")[1]
    methods = [method["name"] for method in listed["kinds"][0]["methods"]]
    assert methods[0] == "auto"
    assert {"descent", "annealing", "tabu"} < set(methods)
    assert all(run("check", sample["path"])[0] == 0 for sample in listed["samples"])
    assert "term-start" in run("list")[1]


@pytest.mark.skipif(
    sys.platform != "linux", reason="Only Linux can lack a display or these libraries"
)
def test_no_display_and_missing_libraries_are_explained(run, monkeypatch):
    monkeypatch.setattr(os, "environ", headless())
    status, printed = run()
    assert (status, "planner solve" in printed) == (2, True)
    os.environ["DISPLAY"] = ":99"
    monkeypatch.setattr(system, "_loads", lambda file: "cursor" not in file)
    status, printed = run()
    assert (status, "libxcb-cursor.so.0" in printed, " install " in printed) == (2, True, True)


def test_a_plain_solve_never_loads_qt_and_a_pdf_needs_no_display(small, tmp_path):
    script = (
        "import sys; from planner.cli import main\n"
        "main(['solve', sys.argv[1], '--out', 'plan.plan']); assert 'PySide6' not in sys.modules\n"
        "sys.exit(main(['export', 'plan.plan', '--out', 'plan.pdf']))"
    )
    subprocess.run([sys.executable, "-c", script, small], cwd=tmp_path, env=headless(), check=True)
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_still_writes_the_best_plan(samples, tmp_path):
    command = [
        sys.executable,
        "-m",
        "planner",
        "solve",
        samples / "secondary-school.plan",
        "--seconds",
        "600",
    ]
    with subprocess.Popen(
        [*command, "--out", tmp_path / "plan.csv"], stderr=subprocess.PIPE, text=True
    ) as process:
        next(line for line in process.stderr if "violation 0 " in line)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0
    assert planner.check(
        planner.load(samples / "secondary-school.plan"), tmp_path / "plan.csv"
    ).feasible
