"""The manual's page on methods is true: its examples run, and its table has every method."""

import importlib
import re

import pytest

import planner
from benchmarks.common import ROOT
from planner.files.tables import columns_of
from planner.search.methods import registry
from tests.graphs import made
from tests.search.plug_ins import install
from tests.toys import Number, Valleys, watched

PAGE = (ROOT / "docs" / "methods.md").read_text("utf-8")
PLUG_IN, BUILT_IN = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture(params=["plug-in", "built-in"])
def example(request, tmp_path, monkeypatch):
    """The name of the manual's method, after it has been added in one of the two ways."""
    if request.param == "plug-in":
        install(PLUG_IN)
        return "my-travel"
    (tmp_path / "record_to_record.py").write_text(BUILT_IN, "utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    method = importlib.import_module("record_to_record").RECORD_TO_RECORD
    monkeypatch.setattr(registry, "BUILT_IN", (*registry.BUILT_IN, method))
    return method.name


def test_the_example_solves_and_is_plotted(example):
    project = made("tour", "geometric", 100, 0)
    built, found = (
        planner.solve(project, method=example, iterations=n, threads=1) for n in (0, 300_000)
    )
    assert found.objective < 0.9 * built.objective

    _, seen = watched(Number(), example, 10_000, deviation=4)
    assert [each["deviation"] for each in seen if "deviation" in each][:2] == [4, 2]

    ridge_of_two = Valleys((2, 4, 1, 0, 9, 9))
    assert watched(ridge_of_two, example, deviation=1.9)[0].best.objective == 2
    assert watched(ridge_of_two, example, deviation=2.1)[0].best.objective == 0


@pytest.mark.parametrize("method", registry.BUILT_IN, ids=lambda method: method.name)
def test_the_table_has_each_method_with_its_parameters(method):
    general, _, _ = PAGE.partition("### Departures")
    (row,) = re.findall(rf"^\| `{method.name}` .*", general, re.MULTILINE)
    for column in columns_of(method.parameters):
        assert f"`{column.option}`" in row
