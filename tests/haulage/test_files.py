"""A dispatcher's tables in, and the plan out."""

import csv
import json
from dataclasses import replace

import gpxpy
import icalendar
import pytest

import planner
from tests.hauliers import haulier, order

TABLES = {
    "sites": "Name,Type,Latitude,Longitude,Opens,Closes\nH,home,61.0,14.0,,\n"
    "L,landing,61.1,14.1,,\nL2,landing,61.2,14.1,,\nM,mill,61.2,14.3,7:00,16:00\n",
    "trucks": "Name,Home\nT1,H\n",
    "orders": "Name,From,To,Tonnes\nA,L,M,20\n",
}
BARE_SITES = "Name,Type\nH,home\nL,landing\nM,mill\n"


@pytest.fixture
def opened(tmp_path):
    def open_tables(**tables):
        for name, text in (TABLES | tables).items():
            (tmp_path / f"{name}.csv").write_text(text)
        return planner.load(tmp_path)

    return open_tables


@pytest.mark.parametrize(
    ("table", "before", "after", "words"),
    [
        (
            "sites",
            "61.1,14.1",
            "14.1,61.1",
            "row 3, column Latitude: Latitude and Longitude look swapped",
        ),
        (
            "sites",
            "61.1,14.1",
            "-122.3,48.1",
            "between -90 and 90. Latitude and Longitude look swapped",
        ),
        (
            "sites",
            "7:00,16:00",
            "16:00,7:00",
            "row 5, column Closes: It ends at 07:00, before it begins at 16:00",
        ),
        ("sites", "61.1,14.1", ",", "row 3, column Latitude: Give it both Latitude and Longitude"),
        ("orders", "L,M", "L,Mm", "row 2, column To: “Mm” is not in Sites. Did you mean “M”"),
        ("orders", "L,M", "M,L", "From and To look swapped"),
        ("orders", "Tonnes", "Weight (km)", "is in km. Give it in tonnes"),
    ],
)
def test_a_mistake_is_caught_and_explained(opened, table, before, after, words):
    with pytest.raises(planner.InputError, match=words):
        opened(**{table: TABLES[table].replace(before, after)})


def test_sites_that_are_all_swapped_are_caught_by_the_roads(valley):
    sites = tuple(replace(s, latitude=s.longitude, longitude=s.latitude) for s in valley.data.sites)
    with pytest.raises(planner.InputError, match="far from the roads"):
        planner.check(replace(valley, data=replace(valley.data, sites=sites)))


@pytest.mark.parametrize(
    "tables",
    [
        {"distances": "From,To,Km\nH,L,10\nL,M,20\nM,H,35\nH,M,99\n"},
        {"distances": "Our distances\n,H,L,M\nH,0,10,99\nL,10,0,20\nM,35,20,-\n"},
        {"sheet9": "km;H;L;M\nH;;10,0;99\nL;;;20\nM;35;;\n", "times": ",L\nH,7\n"},
    ],
    ids=["long", "square", "square with times"],
)
def test_a_matrix_needs_no_coordinates(opened, tables, tmp_path):
    result = planner.solve(opened(sites=BARE_SITES, **tables), iterations=10, threads=1)
    assert (result.status, result.objective) == ("optimal", 45)
    (trip,) = result.project.plan
    assert trip.loading - trip.leaves == pytest.approx(
        420 if "times" in tables else 36000 / 55, abs=1
    )
    planner.export(result.project, tmp_path / "plan.html")


def test_a_bad_or_missing_cell_of_a_matrix_is_named(opened):
    with pytest.raises(
        planner.InputError, match=r"distances\.csv, row 3, column M: “far” is not a number"
    ):
        opened(sites=BARE_SITES, distances=",H,L,M\nH,0,10,30\nL,10,0,far\n")
    result = planner.solve(
        opened(sites=BARE_SITES, distances="From,To,Km\nH,L,1\nL,M,2\n"), iterations=10
    )
    assert not result.feasible
    assert "Distances lacks 1 pair: M to H. No truck is sent that way." in result.notes


def test_the_sample_workbook_is_the_sample_with_its_roads(samples):
    assert planner.load(samples / "valley.xlsx") == planner.load(samples / "valley.plan")


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.plan"])
def test_a_plan_reads_back_whole(valley, tmp_path, name):
    planner.export(valley, tmp_path / name)
    result = planner.check(replace(valley, plan=()), tmp_path / name)
    assert (result.project.plan, result.feasible) == (valley.plan, True)
    assert result.notes == planner.check(valley).notes


def test_the_csv_adds_up_to_the_objective(valley, tmp_path):
    planner.export(valley, tmp_path / "plan.csv")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert list(rows[0])[:2] == ["Truck", "Order"]
    empty = sum(float(row[key] or 0) for row in rows for key in ("Empty km", "Km home"))
    assert empty == pytest.approx(planner.check(valley).objective, abs=0.05)


def test_routes_follow_the_roads_in_gpx_and_geojson(valley, tmp_path):
    name = valley.plan[0].truck
    for suffix in ("gpx", "geojson", "ics"):
        planner.export(valley, tmp_path / f"plan.{suffix}", parts=[f"trucks:{name}"])
    loads = sum(trip.truck == name for trip in valley.plan)
    document = gpxpy.parse((tmp_path / "plan.gpx").read_text("utf-8"))
    legs = [
        f
        for f in json.loads((tmp_path / "plan.geojson").read_bytes())["features"]
        if "km" in f["properties"]
    ]
    assert len(document.routes[0].points) == 2 * loads + 2 == len(legs) + 1
    assert document.tracks[0].length_2d() / 1000 == pytest.approx(
        sum(leg["properties"]["km"] for leg in legs), rel=0.005
    )
    assert legs[0]["geometry"]["coordinates"][0] == pytest.approx([14.4, 61.9], abs=0.7)
    events = icalendar.Calendar.from_ical((tmp_path / "plan.ics").read_bytes()).events
    assert [str(event.start.date()) for event in events] == ["2027-03-01"] * loads


@pytest.mark.parametrize(
    ("name", "words"), [("plan.gpx", "needs a Latitude"), ("plan.ics", "needs Date")]
)
def test_an_export_says_what_it_lacks(tmp_path, name, words):
    with pytest.raises(planner.InputError, match=words):
        planner.export(haulier(order(), plan=["T1 A"]), tmp_path / name)
