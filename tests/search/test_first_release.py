"""Programs that were written against the first release run unchanged.

In cases/first-release, script.py and deluge.py are the examples of its manual. Never edit them.
"""

import inspect
import runpy
import shutil

import pytest

import planner
import planner.plugin
from planner.problems.registry import KINDS
from planner.search.compiled.struct import method_names
from planner.search.core.search import lone_search
from tests.graphs import made
from tests.schools import course, school
from tests.search.plug_ins import install
from tests.toys import Number, watched

SIGNATURES = {
    "planner.InputError": "faults file",
    "planner.Project": "kind data plan versions notes",
    "planner.check": "project solution",
    "planner.export": "project file parts",
    "planner.load": "file kind settings",
    "planner.solve": "project method params seconds iterations threads seed sharing start",
    "planner.plugin.Flag": "",
    "planner.plugin.Method": (
        "name about parameters search first rehearse needs_components objection"
    ),
    "planner.plugin.Number": "least most unit",
    "planner.plugin.Whole": "least most unit",
    "planner.plugin.column": "title cell help",
    "planner.plugin.kernel": "function",
}
COMPILED_METHODS = {
    "Record": "offer note take",
    "Rng": "next below unit",
    "State": "construct propose commit drop entering leaving weigh adapt write read",
}
RESULT_ATTRIBUTES = (
    "project method feasible objective bound status seconds first_feasible_seconds iterations "
    "figures violations wishes notes"
)


@pytest.fixture
def released(cases):
    return cases / "first-release"


def test_the_script_runs(released, samples, tmp_path, monkeypatch, capsys):
    shutil.copytree(samples, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(released / "script.py"))
    status, objective, violations = capsys.readouterr().out.split(maxsplit=2)
    assert (status, violations.strip()) == ("feasible", "[]")
    assert float(objective) >= 0
    assert "Elm Road" in (tmp_path / "timetable.html").read_text("utf-8")


def test_the_plug_in_solves_and_is_plotted(released):
    install((released / "deluge.py").read_text())
    project = made("tour", "geometric", 100, 0)
    built, found = (
        planner.solve(project, method="deluge", params={"depth": 10}, iterations=n, threads=1)
        for n in (0, 300_000)
    )
    assert found.objective < 0.9 * built.objective
    _, seen = watched(Number(), "deluge", 10_000)
    assert [each["water level"] for each in seen if "water level" in each][:2] == [10, 5]


def test_a_plug_in_can_use_every_name(released):
    install((released / "every_name.py").read_text())
    progress, seen = watched(Number(), "every-name", 10_000)
    assert progress.best == (0, 0)
    assert progress.bound == -1
    assert seen[-1]["halfway"] == 1


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_and_order(name):
    module, _, member = name.rpartition(".")
    offering = planner.plugin if module == "planner.plugin" else planner
    parameters = inspect.signature(getattr(offering, member)).parameters.values()
    released = SIGNATURES[name].split()
    assert member in offering.__all__
    assert [each.name for each in parameters][: len(released)] == released
    for added in list(parameters)[len(released) :]:
        assert added.default is not added.empty or added.kind is added.VAR_KEYWORD


@pytest.mark.parametrize("name", COMPILED_METHODS)
def test_structs_keep_their_methods(name):
    struct = getattr(planner.plugin, name)
    assert set(COMPILED_METHODS[name].split()) <= set(method_names(struct._numba_type_))


def test_a_result_keeps_its_attributes():
    result = planner.check(school(course()))
    assert isinstance(result, planner.Result)
    assert set(RESULT_ATTRIBUTES.split()) <= set(dir(result))


def test_the_old_names_are_the_same_things_as_the_new():
    plugin = planner.plugin
    assert plugin.Walk is plugin.Search
    assert plugin.Record is plugin.Incumbent
    assert plugin.Whole is plugin.Integer
    search = lone_search(Number())
    search.spend(250)
    assert search.record is search.incumbent
    assert search.gauges is search.metrics
    assert search.spent == search.progress == 0.25


@pytest.mark.parametrize("kind", KINDS.values(), ids=list(KINDS))
def test_every_kind_s_problem_has_a_grain(kind):
    problem = kind.problem(kind.tiny())
    assert problem.grain == problem.typical_delta
