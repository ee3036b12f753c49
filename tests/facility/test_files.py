"""The files that facility maps read and write."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import shapefile
from pyproj import CRS

import planner
from planner.files.edits import with_data
from tests.regions import random_region, region

PMED = "4 4 1\n1 2 9\n2 3 1\n3 4 1\n2 1 5\n"
PMEDCAP = "2\n1 0\n2 1 9\n1 0 0 3\n2 1 1 3\n2 0\n2 1 9\n1 0 0 3\n2 6 8 3\n"
CAP = "2 2\n4 10.\n4 20.\n6\n12 18\n2\n8 2\n"
TSP = "TYPE : TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2 2\nEOF\n"
SQUARE = [[10, 50], [12, 50], [12, 52], [10, 52], [10, 50]]


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def solved(project):
    return planner.solve(project, iterations=50_000, threads=1)


def layer(*features):
    made = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": where}, "properties": facts}
        for kind, where, facts in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": made})


@pytest.mark.parametrize(
    ("name", "text", "settings", "best"),
    [
        ("a.txt", PMED, {}, 8),
        ("a.txt", PMED, {"objective": "centre"}, 5),
        ("a.txt", PMEDCAP, {}, 1),
        ("a.txt", PMEDCAP, {"instance": 2}, 10),
        ("a.txt", PMEDCAP, {"instance": 2, "p": 2}, 0),
        ("a.txt", CAP, {}, 46),
        ("a.tsp", TSP, {"p": 1}, 2),
        ("a.txt", "0.0 0.0 1\n3.0 4.0 2\n", {"p": 1}, 5),
    ],
)
def test_a_benchmark_format_has_its_published_conventions(tmp_path, name, text, settings, best):
    project = planner.load(written(tmp_path, name, text), settings=settings)
    assert solved(project).objective == pytest.approx(best)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.txt", PMED[:-6], "line 4: The file ends"),
        ("a.txt", PMED + "1 3 2\n", "line 6: There is more"),
        ("a.txt", CAP.replace("18", "1,8"), "line 5: “1,8”"),
        ("a.tsp", TSP.replace(": 2", ": 3"), "DIMENSION is 3"),
        ("a.geojson", layer(("Point", [1, 2], {}), ("Point", [], {})), "feature 2"),
        ("a.geojson", layer(("Point", [1, 2], {"weight": "many"})), "feature 1: “many”"),
    ],
)
def test_a_damaged_file_is_refused_by_its_place(tmp_path, name, text, words):
    with pytest.raises(planner.InputError, match=words):
        planner.load(written(tmp_path, name, text))


def test_polygons_stand_at_their_centroids_and_stay_as_the_outline(tmp_path):
    hole = [[10, 50], [11, 50], [11, 52], [10, 52], [10, 50]]
    text = layer(
        ("Polygon", [SQUARE, hole], {"name": "A", "type": "county", "POP2020": 7}),
        ("Point", [9, 51], {"name": "A"}),
    )
    project = planner.load(written(tmp_path, "areas.json", text))
    places = [(p.name, p.weight, p.longitude, p.latitude) for p in project.data.demand]
    assert places == [("A", 7, 11.5, 51), ("A (2)", 1, 9, 51)]
    assert (len(project.data.sites), len(project.data.outlines)) == (2, 2)
    assert any("“POP2020” is read as Weight" in note for note in project.notes)


def test_a_shapefile_is_placed_by_its_projection(tmp_path):
    with shapefile.Writer(str(tmp_path / "towns")) as writer:
        writer.field("NAME", "C")
        writer.point(500_000, 0)
        writer.record("Åre")
    (tmp_path / "towns.prj").write_text(CRS("EPSG:32632").to_wkt("WKT1_ESRI"))
    (point,) = planner.load(tmp_path / "towns.shp").data.demand
    assert (point.name, point.longitude, point.latitude) == (
        "Åre",
        pytest.approx(9),
        pytest.approx(0),
    )


def test_geojson_is_written_in_degrees(tmp_path):
    project = region([(500_000, 0, 1)], [(500_000, 10)], p=1, projection="EPSG:32632")
    assert planner.export(solved(project).project, tmp_path / "a.geojson") == []
    site, point, line = json.loads((tmp_path / "a.geojson").read_bytes())["features"]
    assert point["geometry"]["coordinates"] == pytest.approx([9, 0])
    assert line["geometry"]["coordinates"][1] == site["geometry"]["coordinates"]


@pytest.mark.parametrize(
    "matrix", ["Point,A,B\nu,1,5\nv,7,2\n", "Demand,Facility,Km\nu,A,1\nu,B,5\nv,A,7\nv,B,2\n"]
)
def test_a_matrix_needs_no_coordinates(tmp_path, matrix):
    written(tmp_path, "demand.csv", "Name,Weight\nu,1\nv,2\n")
    written(tmp_path, "sites.csv", "Name\nA\nB\n")
    written(tmp_path, "distances.csv", matrix)
    result = solved(planner.load(tmp_path, settings={"p": 1}))
    assert result.objective == 9
    planner.export(result.project, tmp_path / "map.svg")
    assert ElementTree.parse(tmp_path / "map.svg").findall("{*}polygon")


@pytest.mark.parametrize("question", ["cost", "coverage", "weber"])
def test_a_plan_comes_back_whole_from_csv_and_from_a_project(tmp_path, question):
    for seed in range(6):
        project = random_region(seed, question)
        if question == "weber":
            project = with_data(project, settings=replace(project.data.settings, periods=1))
        result = solved(project)
        if result.project.plan:
            for name in ("a.csv", "a.plan", "a.xlsx", "a.html"):
                planner.export(result.project, tmp_path / name)
            assert planner.check(project, tmp_path / "a.csv").project.plan == result.project.plan
            assert planner.load(tmp_path / "a.plan") == result.project


def test_decimal_points_show_that_commas_mark_thousands(tmp_path):
    text = 'Name,Population,Lat,Lon\nA,"20,608",54.27,-8.47\n'
    assert planner.load(written(tmp_path, "towns.csv", text)).data.demand[0].weight == 20_608
