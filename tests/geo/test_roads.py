import gzip
import math

import numpy as np
import pytest

import planner
from planner.files.effort import CancelledError, Effort
from planner.geo.coordinates import from_mercator, metres_between, schematic, to_mercator
from planner.geo.osm import read_roads
from planner.geo.profile import log_truck
from planner.geo.roads import TRUCK_SPEEDS
from planner.geo.routing import Router
from planner.geo.tables import Network, RoadLimit
from planner.problems.haulage.model import Site
from tests.hauliers import haulier, order, truck

KM = 1 / 111.195
"""In degrees, at the equator."""
NODES = {1: (0, 0), 2: (10, 0), 3: (0, 5), 4: (10, 5), 5: (5, 0), 6: (40, 40), 7: (41, 40)}
ENDS = np.array([NODES[1], NODES[2]]) * KM


def extract(path, **tags):
    """A direct road of 10 km with the tags, a way round of 20 km, and an island."""
    ways = [
        ((1, 5, 2), {"highway": "primary", **tags}),
        ((1, 3, 4, 2, 99), {"highway": "primary"}),
        ((6, 7), {"highway": "track"}),
    ]
    text = "".join(
        f'<node id="{k}" lon="{x * KM:.7f}" lat="{y * KM:.7f}"/>' for k, (x, y) in NODES.items()
    )
    for number, (nodes, pairs) in enumerate(ways, 1):
        parts = [f'<nd ref="{k}"/>' for k in nodes] + [
            f'<tag k="{k}" v="{v}"/>' for k, v in pairs.items()
        ]
        text += f'<way id="{number}">{"".join(parts)}</way>'
    content = f'<osm version="0.6">{text}</osm>'.encode()
    path.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)
    return read_roads(path)


@pytest.mark.parametrize(
    ("tags", "limits", "there", "back"),
    [
        ({}, {}, 10, 10),
        ({"oneway": "yes"}, {}, 10, 20),
        ({"oneway": "-1"}, {}, 20, 10),
        ({"access": "no"}, {}, 20, 20),
        ({"access": "no", "hgv": "forestry"}, {}, 10, 10),
        ({"highway": "footway"}, {}, 20, 20),
        ({"highway": "track"}, {}, 20, 20),
        ({"maxspeed": "15 mph"}, {}, 20, 20),
        ({"maxweight": "39,5 t"}, {}, 20, 20),
        ({"maxweight": "40"}, {}, 10, 10),
        ({}, {1: 0}, 20, 20),
        ({"access": "private", "maxweight": "7"}, {1: None}, 10, 10),
        ({}, {1: 0, 2: 30}, math.inf, math.inf),
    ],
)
def test_the_way_of_a_40_tonne_truck(tmp_path, tags, limits, there, back):
    rows = [RoadLimit(road, most_tonnes=tonnes) for road, tonnes in limits.items()]
    router = Router(extract(tmp_path / "map.osm.gz", **tags), ENDS, TRUCK_SPEEDS, rows)
    km, seconds = router.matrices(log_truck(40))
    assert [km[0, 1], km[1, 0]] == pytest.approx([there, back], abs=0.01)
    assert seconds[0, 1] == pytest.approx(60 * there, abs=1)
    path = router.path(log_truck(40), 0, 1)
    assert metres_between(path[:-1], path[1:], True).sum() / 1000 == pytest.approx(
        there if there < 99 else 10, abs=0.01
    )


def test_a_suffix_may_be_in_capitals(tmp_path):
    assert extract(tmp_path / "MAP.OSM") == extract(tmp_path / "map.osm.gz")


def on_roads(tmp_path, landing, **more):
    places = {"H": NODES[1], "L": landing, "M": NODES[1]}
    sites = [
        Site(n, t, longitude=x * KM, latitude=y * KM)
        for (n, (x, y)), t in zip(places.items(), ("home", "landing", "mill"), strict=True)
    ]
    return haulier(
        order(), sites=sites, network=[Network("map.osm", extract(tmp_path / "map.osm"))], **more
    )


def test_paths_differ_by_truck_weight_and_the_project_keeps_its_roads(tmp_path):
    trucks = [truck("Heavy", gross=50), truck("Light", gross=30)]
    project = on_roads(
        tmp_path,
        NODES[2],
        trucks=trucks,
        road_limits=[RoadLimit(1, most_tonnes=32)],
        plan=["Heavy A"],
    )
    planner.export(project, tmp_path / "day.plan")
    assert planner.check(planner.load(tmp_path / "day.plan")).objective == pytest.approx(
        20, abs=0.01
    )
    result = planner.solve(project, iterations=20, threads=1)
    assert (result.project.plan[0].truck, result.objective) == (
        "Light",
        pytest.approx(10, abs=0.01),
    )


@pytest.mark.parametrize(
    ("landing", "words"),
    [((10, -3), "L is 3.0 km from the nearest road"), (NODES[7], "L is cut off")],
)
def test_a_site_off_the_roads_is_flagged(tmp_path, landing, words):
    assert planner.check(on_roads(tmp_path, landing)).notes[0].startswith(words)


def test_a_real_extract_gives_a_sane_matrix_and_can_be_cancelled(data):
    roads = read_roads(data / "routing" / "osm" / "liechtenstein-latest.osm.pbf")
    vaduz_to_balzers = np.array([(9.5215, 47.1410), (9.5030, 47.0665)])
    router, effort = Router(roads, vaduz_to_balzers, TRUCK_SPEEDS, ()), Effort()
    assert 8.4 < router.matrices(40)[0][0, 1] < 12
    effort.stop.set()
    with pytest.raises(CancelledError), effort.watching():
        router.matrices(40)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.osm", b"<osm version='0.6'><node"),
        ("a.osm.pbf", b"hello"),
        ("a.osm.gz", b"hello"),
        ("a.osm", b"<osm version='0.6'/>"),
        ("a.txt", b""),
    ],
)
def test_a_bad_extract_gets_a_clear_error(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(
        planner.InputError, match=r"not a whole OpenStreetMap|no roads|files that end in"
    ):
        read_roads(tmp_path / name)


def test_coordinates():
    oslo, bergen = np.array([(10.7522, 59.9139), (5.3221, 60.3913)])
    assert metres_between(oslo, bergen, True) == pytest.approx(305_000, rel=0.005)
    assert from_mercator(to_mercator(oslo)) == pytest.approx(oslo)
    drawn = schematic(np.array([[0, 3000, 4000], [3000, 0, 5000], [4000, 5000, 0.0]]))
    assert metres_between(drawn[1], drawn[2], False) == pytest.approx(5000, abs=5)
