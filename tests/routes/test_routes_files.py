import csv
import re

import gpxpy
import pytest

import planner
from tests.rounds import CARP, CORDEAU, LI_LIM, SOLOMON, VRPLIB

MATRIX = VRPLIB.replace("EUC_2D", "EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW").replace(
    "DEMAND_SECTION", "EDGE_WEIGHT_SECTION\n1\n2 1\n3 9 9\nDEMAND_SECTION"
)


def opened(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return planner.load(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "text", "best"),
    [
        ("a.vrp", VRPLIB, 34),
        ("b.vrp", MATRIX, 10),
        ("s.txt", SOLOMON, 20),
        ("l.txt", LI_LIM, 20),
        ("c.txt", CORDEAU, 20),
        ("c.dat", CARP, 12),
    ],
)
def test_each_format_is_solved_and_its_plan_comes_back(tmp_path, name, text, best):
    project = opened(tmp_path, name, text)
    result = planner.solve(project, iterations=500, threads=1)
    assert (project.kind, result.feasible, result.objective) == ("routes", True, best)
    for suffix in (".csv", ".sol")[: 2 - bool(project.data.streets)]:
        planner.export(result.project, path := tmp_path / f"plan{suffix}")
        back = planner.check(project, path)
        assert (back.feasible, back.objective) == (True, best)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.vrp", VRPLIB.replace("EOF", "PRIZE_SECTION\n1 0"), "line 19: Planner cannot use PRIZE"),
        ("s.txt", SOLOMON.replace(" 2 6 8", " 3 6 8"), "line 11: Node 2 should come here"),
        ("l.txt", LI_LIM.replace("1 0 1\n", "1 0 2\n"), "Node 1 is paired with node 2"),
        ("c.dat", CARP.replace("( 2, 3)", "( 2, 4)"), "line 9: 4 cannot be a vertex"),
    ],
)
def test_a_fault_is_placed(tmp_path, name, text, words):
    with pytest.raises(planner.InputError, match=re.escape(words)):
        opened(tmp_path, name, text)


def test_every_published_solution_scores_its_value(data):
    with (data / "routing/best-known.tsv").open(encoding="utf-8") as table:
        known = {row["instance"]: row["value"] for row in csv.DictReader(table, delimiter="\t")}
    folders = ("cvrp-cmt", "cvrp-x", "solomon", "li-lim")
    solutions = [path for name in folders for path in (data / "routing" / name).glob("*.sol")]
    assert len(solutions) > 50
    for path in solutions:
        problem = path.with_suffix(".vrp" if "cvrp" in path.parent.name else ".txt")
        result = planner.check(planner.load(problem), path)
        assert result.violations == [], path
        value = float(known[f"{path.parent.name}/{path.stem}"])
        assert result.objective == pytest.approx(value, abs=0.006), path


def test_sheets_with_a_count_of_vehicles_give_gpx(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/Customers.csv").write_text(
        "Name,Lat,Lon,Demand,Opens,Closes\nYard,60,10,,,\nA,60.1,10,4,8:00,9:00\nB,60,10.2,4,,\n"
    )
    (tmp_path / "in/Fleet.csv").write_text("Name,Depot,Capacity,Count\nVan,Yard,5,2\n")
    result = planner.solve(planner.load(tmp_path / "in"), iterations=100, threads=1)
    planner.export(result.project, tmp_path / "out.gpx")
    routes = gpxpy.parse((tmp_path / "out.gpx").read_text()).routes
    assert [route.name for route in routes] == ["Van", "Van 2"]
    assert "08:00 Deliver" in [point.description for route in routes for point in route.points]
