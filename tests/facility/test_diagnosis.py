"""What is told of a region's data, and how its links and layers are understood."""

import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import planner
from planner.files.edits import with_data
from planner.files.project import Project
from planner.problems.common.findings import Level
from planner.problems.facility.case import case_of
from planner.problems.facility.model import Demand, Distance, Forecast, Region, Settings, Site
from planner.problems.facility.shortage import shortages
from planner.problems.registry import kind_named

KIND = kind_named("facility")


def solved(project):
    return planner.solve(project, iterations=2000, threads=1)


def two_lengths(cases, direction):
    settings = {"p": 1, "direction": direction}
    return planner.load(cases / "analysis/two-lengths", kind="facility", settings=settings)


@pytest.mark.parametrize(("direction", "site", "far"), [("from-site", "C", 5), ("to-site", "B", 1)])
def test_opposite_links_each_have_their_own_length(cases, direction, site, far):
    result = solved(two_lengths(cases, direction))
    assert (result.project.plan[0].facility, result.objective) == (site, far)


def test_a_project_saved_before_keeps_the_shorter_link_until_asked(cases, tmp_path):
    planner.export(two_lengths(cases, "from-site"), tmp_path / "a.plan")
    saved = json.loads((tmp_path / "a.plan").read_bytes())
    del saved["settings"]["opposite_links"]
    (tmp_path / "a.plan").write_text(json.dumps(saved))
    project = planner.load(tmp_path / "a.plan")
    assert solved(project).objective == 1
    (warning,) = [f for f in KIND.review(project).findings if f.level is Level.WARNING]
    assert "A to B is 1, and the way back 9" in warning.text
    assert solved(warning.remedies[0].change(project)).objective == 5


def test_a_local_shortage_names_its_points_and_sites(cases):
    settings = {"objective": "fewest", "radius": 3}
    project = planner.load(cases / "analysis/local-shortage", kind="facility", settings=settings)
    (proof,) = KIND.review(project).texts(Level.IMPOSSIBLE)
    assert proof.startswith(
        "Ash, Birch and Cedar need 30, and West, the only site in reach, holds 15"
    )

    west, east = project.data.sites
    project = with_data(project, sites=(replace(west, capacity=30), east))
    assert not KIND.review(project).texts(Level.IMPOSSIBLE)

    growing = replace(project.data.settings, periods=3)
    project = with_data(project, settings=growing, forecast=(Forecast("Ash", 3, 10.5),))
    (proof,) = KIND.review(project).texts(Level.IMPOSSIBLE)
    assert "need 30.5 in period 3" in proof


def test_a_shortage_is_found_just_when_halls_condition_fails():
    outcomes = set()
    for seed in range(200):
        rng = np.random.default_rng(seed)
        loads, capacity = rng.integers(0, 9, 6) / 10, rng.integers(0, 22, 4) / 10
        reach = rng.random((6, 4)) < 0.3
        reach[np.arange(6), rng.integers(0, 4, 6)] = True
        data = Region(
            Settings(objective="cost", split=True),
            tuple(Demand(f"P{k}", load) for k, load in enumerate(loads)),
            tuple(Site(f"S{k}", capacity=most) for k, most in enumerate(capacity)),
            tuple(Distance(f"P{point}", f"S{site}", 1) for point, site in np.argwhere(reach)),
        )
        subsets = (list(some) for size in range(1, 7) for some in combinations(range(6), size))
        fails = any(loads[s].sum() > capacity[reach[s].any(axis=0)].sum() + 0.01 for s in subsets)
        assert bool(shortages(case_of(data))) == fails
        assert bool(KIND.review(Project("facility", data)).texts(Level.IMPOSSIBLE)) == fails
        outcomes.add(fails)
    assert outcomes == {True, False}


def test_too_few_edges_are_refused_before_any_distance_is_measured(cases):
    with pytest.raises(planner.InputError, match="1 edge cannot join 20,000 nodes"):
        planner.load(cases / "spreadsheets/pmed-20000.txt")


@pytest.mark.parametrize(
    "text",
    [
        "20000 999999999 1\n1 2 3\n",
        "20000 3 1\n" + "1 2 3\n" * 3,
        "999999999\n1 0\n999999999 1 9\n1 0 0 3\n",
        "2 999999999\n4 10\n4 20\n6\n12 18\n",
        "9" * 5000 + " 1 1\n1 2 3\n",
    ],
    ids=["edges", "repeated edges", "pmedcap", "cap", "digits"],
)
def test_a_tiny_file_that_announces_a_huge_size_is_refused(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(planner.InputError, match="line"):
        planner.load(tmp_path / "a.txt", kind="facility")


def test_a_layer_without_weights_says_how_to_choose_them(cases, tmp_path):
    text = (cases / "analysis/wards-totpop.geojson").read_text()
    (tmp_path / "a.geojson").write_text(text.replace("TOT_POP", "B01003"))
    (note,) = [n for n in planner.load(tmp_path / "a.geojson").notes if "all weights are 1" in n]
    assert '--column "B01003=Weight"' in note


def test_an_island_on_the_date_line_is_solved_drawn_and_exported_there(cases, tmp_path):
    result = solved(planner.load(cases / "analysis/dateline.geojson", settings={"p": 1}))
    assert result.objective == pytest.approx(5317, abs=0.5)

    isle, port = result.project.data.demand
    project = with_data(result.project, demand=(replace(isle, longitude=-179.5), port))
    sketch = KIND.sketch(project)
    drawn = np.concatenate([each.points for each in (*sketch.dots, *sketch.ground)])
    assert np.nanmax(drawn[:, 0]) - np.nanmin(drawn[:, 0]) == pytest.approx(111_319, abs=1)

    planner.export(project, tmp_path / "a.geojson")
    shapes = [f["geometry"] for f in json.loads((tmp_path / "a.geojson").read_bytes())["features"]]
    cut = [[[-179.5, -17], [-180, -17]], [[180, -17], [179.5, -17]]]
    assert {"type": "MultiLineString", "coordinates": cut} in shapes


def test_a_site_anywhere_settles_on_the_date_line():
    corners = [(179, -1), (179, 1), (-179, -1), (-179, 1)]
    demand = tuple(Demand(str(k), longitude=x, latitude=y) for k, (x, y) in enumerate(corners))
    result = solved(Project("facility", Region(Settings(objective="weber", p=1), demand)))
    assert abs(result.project.plan[0].x) == pytest.approx(180, abs=0.01)
