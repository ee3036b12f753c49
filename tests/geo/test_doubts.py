"""Doubtful coordinates are refused or warned of, sound ones are not, and the remedies mend them."""

from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.files.edits import with_data
from planner.files.project import Project
from planner.geo import doubts
from planner.geo.coordinates import from_mercator, kept_together, to_mercator
from planner.geo.doubts import Space
from planner.problems.common.findings import Level
from planner.problems.facility.model import Demand, Region, Settings, Site
from planner.problems.registry import kind_named

IRELAND = [(-8.47, 51.9), (-8.98, 52.84), (-8.47, 54.27), (-8.85, 53.5), (-9.7, 52.27)]
GRID = [(520e3, 6790e3), (531e3, 6810e3), (550e3, 6811e3), (540e3, 6770e3)]
WORLD = [(-74.0, 40.7), (2.35, 48.9), (139.7, 35.7), (151.2, -33.9), (-46.6, -23.5), (31.2, 30.0)]


def towns(points, columns=("longitude", "latitude"), **settings):
    cells = [dict(zip(columns, point, strict=True)) for point in points]
    demand = tuple(Demand(f"T{k}", **each) for k, each in enumerate(cells))
    sites = tuple(Site(f"T{k}", **each) for k, each in enumerate(cells))
    return Project("facility", Region(Settings(p=1, **settings), demand, sites))


def findings(project, level=Level.WARNING):
    return [f for f in kind_named(project.kind).review(project).findings if f.level is level]


def solved(project):
    return planner.solve(project, iterations=2000, threads=1)


def with_sites_at(project, points):
    pairs = zip(project.data.sites, points, strict=True)
    return with_data(project, sites=tuple(replace(site, x=x, y=y) for site, (x, y) in pairs))


@pytest.fixture
def haulier(cases):
    return planner.load(cases / "log-transport/northing-in-x")


@pytest.mark.parametrize("folder", ["log-transport", "spreadsheets"])
def test_a_fleet_with_degrees_under_x_and_y_is_refused_once(cases, folder):
    with pytest.raises(planner.InputError) as refusal:
        planner.load(cases / folder / "degrees-in-xy")
    (fault,) = refusal.value.faults
    assert fault.place == "Sites.csv, row 2, column X"
    assert '--column "X=Longitude" --column "Y=Latitude"' in fault.message


def test_read_as_degrees_the_haulier_drives_the_true_distance(haulier):
    project = with_sites_at(haulier, [(15.1, 61.2), (15.6, 61.4), (16.4, 61.1)])
    with pytest.raises(planner.InputError, match="look like degrees"):
        solved(project)
    (refusal,) = findings(project, Level.BAD_DATA)
    mended = refusal.remedies[0].change(project)
    assert solved(mended).objective == pytest.approx(207.5, abs=0.05)


@pytest.mark.parametrize(
    "points",
    [
        [(15, 61), (16, 61), (16, 62)],
        [(3.38, 6.52), (8.52, 12.0), (7.49, 9.06)],
        [(-122.3, 47.6), (-80.2, 25.8), (-74.0, 40.7)],
        [(0, 0), (15.6, 61.4), (16.4, 61.1)],
        [(61.2, 15.1), (15.6, 61.4), (16.4, 61.1)],
        [(179.9, -16.8), (-179.9, -16.9), (179.4, -16.5)],
    ],
)
def test_degrees_are_refused_from_other_parts_and_with_other_slips(haulier, points):
    (refusal,) = findings(with_sites_at(haulier, points), Level.BAD_DATA)
    assert "look like degrees" in refusal.text


def test_only_the_order_that_can_be_is_offered(haulier):
    project = with_sites_at(haulier, [(47.6, -122.3), (45.5, -122.7), (46.6, -120.5)])
    (refusal,) = findings(project, Level.BAD_DATA)
    (remedy,) = refusal.remedies
    site = remedy.change(project).data.sites[0]
    assert (site.latitude, site.longitude, site.x, site.y) == (47.6, -122.3, None, None)
    assert '--column "X=Latitude"' in refusal.text


def test_a_fleet_in_kilometres_is_warned(haulier):
    (warning,) = findings(with_sites_at(haulier, [(0, 0), (120, 40), (30, 160)]))
    assert "all places lie within 200 m" in warning.text


def test_a_facility_map_in_degrees_is_warned_and_mended(cases):
    project = planner.load(cases / "analysis/towns-xy.csv", kind="facility", settings={"p": 1})
    (warning,) = findings(project)
    mended = warning.remedies[0].change(project)
    assert not findings(mended)
    assert solved(mended).objective == pytest.approx(36_717.379, abs=1e-3)


def test_cities_of_the_whole_world_look_like_degrees():
    (warning,) = findings(towns(WORLD, "xy"))
    assert "look like degrees" in warning.text


def test_a_northing_in_x_is_swapped_on_request(haulier):
    (warning,) = findings(haulier)
    assert "looks like a northing" in warning.text
    mended = warning.remedies[0].change(haulier)
    assert (mended.data.sites[0].x, mended.data.sites[0].y) == (520_000, 6_790_000)
    assert not findings(mended)


def test_one_swapped_town_is_named_and_its_candidate_goes_with_it(cases):
    project = planner.load(cases / "spreadsheets/one-swapped-point")
    (warning,) = findings(project)
    assert warning.text.startswith("Ennis ")
    assert solved(warning.remedies[0].change(project)).objective == pytest.approx(163.067, abs=1e-3)


@pytest.mark.parametrize(
    ("sound", "columns", "typed", "words"),
    [
        (IRELAND, ("longitude", "latitude"), (8.98, 52.84), "Longitude seems to have the wrong"),
        (IRELAND, ("longitude", "latitude"), (-8.98, -52.84), "Latitude seems to have the wrong"),
        (GRID, "xy", (6810e3, 531e3), "X and Y look swapped"),
    ],
)
def test_a_slip_is_named_and_undone(sound, columns, typed, words):
    project = towns([sound[0], typed, *sound[2:]], columns)
    (warning,) = findings(project)
    assert warning.text.startswith("T1 ")
    assert words in warning.text
    assert warning.remedies[0].change(project) == towns(sound, columns)


@pytest.mark.parametrize(
    ("points", "columns", "words"),
    [
        ([*IRELAND, (-71.06, 42.36)], ("longitude", "latitude"), "T5 is 4,"),
        (
            [*IRELAND, (0, 0), (0, 0)],
            ("longitude", "latitude"),
            "0, 0 is given as the place of T5 and T6",
        ),
        ([IRELAND[0], (0, 0)], ("longitude", "latitude"), "0, 0 is given as the place of T1"),
        ([*GRID, (0, 0)], "xy", "0, 0 is given as the place of T4"),
        ([*GRID, (520e3, 679e3)], "xy", "T4 is far from the others"),
    ],
)
def test_a_stray_point_is_named(points, columns, words):
    (warning,) = findings(towns(points, columns))
    assert words in warning.text


def test_latitudes_beyond_the_pole_can_all_be_swapped():
    west = [(-122.3, 47.6), (-122.7, 45.5), (-120.5, 46.6)]
    project = towns(west, ("latitude", "longitude"))
    assert findings(project, Level.BAD_DATA)[0].remedies[0].change(project) == towns(west)


@pytest.mark.parametrize(
    "project",
    [
        towns(IRELAND),
        towns(WORLD),
        towns([(-6.26, 53.35), (-6.11, 53.2), (-8.47, 51.9)]),
        towns([(179.9, -16.8), (-179.9, -16.9), (179.4, -16.5), (-178.8, -18.2), (178.4, -18.1)]),
        towns(GRID, "xy"),
        towns([(2_600e3, 1_200e3), (2_683e3, 1_248e3), (2_500e3, 1_118e3)], "xy"),
        towns([(0, 0), (1, 0), (0, 1), (20, 0)], "xy"),
        towns([(40, 50), (45, 68), (45, 70), (42, 66)], "xy"),
        towns(IRELAND, "xy", metric="rectilinear"),
    ],
)
def test_sound_coordinates_raise_no_doubt(project):
    assert not findings(project)


@pytest.mark.parametrize("side", [1, 10, 100, 1000])
def test_points_scattered_over_a_plane_raise_no_doubt(side):
    for seed in range(100):
        points = np.random.default_rng(seed).uniform(0, side, (20, 2))
        assert not doubts.look_like_degrees(points)
        assert not doubts.strays(points, Space.ANY_UNIT)


def test_neighbours_across_the_date_line_are_drawn_together_and_read_back():
    points = np.array([(179.5, -17), (-179.5, -17)])
    drawn = to_mercator(kept_together(points))
    assert drawn[1, 0] - drawn[0, 0] == pytest.approx(111_319, abs=1)
    assert from_mercator(drawn) == pytest.approx(points)
    assert kept_together(np.array(WORLD)).tolist() == np.array(WORLD).tolist()


def test_metres_under_latitude_and_longitude_are_told_where_they_belong(tmp_path):
    (tmp_path / "demand.csv").write_text("Name,Latitude,Longitude\nA,6790000,520000\n")
    with pytest.raises(planner.InputError, match='--column "Longitude=X"'):
        planner.load(tmp_path / "demand.csv", kind="facility")


def test_a_tour_in_degrees_is_warned_and_mended(tmp_path):
    rows = "".join(f"T{k},{x},{y}\n" for k, (x, y) in enumerate(IRELAND))
    (tmp_path / "nodes.csv").write_text(f"Name,X,Y\n{rows}")
    project = planner.load(tmp_path / "nodes.csv", kind="tour")
    (warning,) = findings(project)
    assert warning.remedies[0].change(project).data.nodes[0].latitude == 51.9


def test_a_fleet_across_the_date_line_is_drawn_together(haulier):
    pairs = zip(haulier.data.sites, (179.5, 179.9, -179.5), strict=True)
    sites = (replace(site, x=None, y=None, longitude=x, latitude=-17) for site, x in pairs)
    marks = kind_named("haulage").sketch(with_data(haulier, sites=tuple(sites))).marks
    assert np.ptp([mark.x for mark in marks]) == pytest.approx(111_319, abs=1)
