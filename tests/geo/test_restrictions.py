"""Which tags keep a vehicle off a road, where sites join, and what the user is told."""

import csv
import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import planner
from planner.files.edits import with_data
from planner.geo.coordinates import metres_between
from planner.geo.osm import read_roads
from planner.geo.profile import goods_vehicle, log_truck
from planner.geo.tables import Network, RoadLimit
from planner.problems.common.road_data import network_notes
from planner.problems.haulage.model import Site, Trip
from planner.problems.haulage.work import work_of
from planner.problems.routes import model as routes
from planner.problems.routes.ground import Ground
from tests.geo.maps import KM, TRUCK, router_on, there_and_back, two_ways, write_map
from tests.hauliers import haulier, order, truck

SHORT, ROUND = 12, 22


@pytest.mark.parametrize(
    "tags",
    [
        "maxweight=7,5",
        "maxweight=39.5t",
        "maxweight=12000 kg",
        "maxweight=12,000 kg",
        "maxweight=80,000 lbs",
        "maxweight=44 st",
        "maxweight=60;12",
        "maxweight=60 & maxweightrating=26",
        "maxweight=60 & maxweight:hgv=26",
        "maxweight:conditional=7.5 @ hgv",
        "maxweight=7.5 & maxweight:conditional=none @ destination",
        "maxweightrating:hgv=7.5 & maxweightrating:hgv:conditional=none @ (delivery)",
        "maxheight=3,9 m",
        "maxheight=13'1\"",
        "maxheight=12 ft 6 in",
        "maxheight=4.5 & maxheight:physical=3.8",
        "maxwidth=2.2",
        "vehicle=no & access=yes",
        "motor_vehicle=yes & hgv=no",
        "access=forestry & hgv=no",
        "access:hgv=no",
        "access=permit",
        "access=delivery",
        "hgv=No",
        "hgv:conditional=no @ (weight>=40)",
        "hgv:conditional=yes @ (weight>3.5); no @ (weight > 7.5 t AND height>3)",
        "hgv=no & hgv:conditional=yes @ (06:00-22:00)",
        "motor_vehicle:conditional=destination @ (weightrating>12)",
    ],
)
def test_a_tag_that_sends_the_truck_round(tmp_path, tags):
    assert there_and_back(two_ways(tmp_path, way=tags)) == (ROUND, ROUND)


@pytest.mark.parametrize(
    "tags",
    [
        "maxweight=40",
        "maxweight=45 st",
        "maxweight=90000 lbs",
        "maxweight=none",
        "maxweight:bus=12",
        "maxweight=7.5 & maxweight:conditional=none @ forestry",
        "maxheight=4",
        "maxheight=13'2\"",
        "maxheight=default",
        "maxheight:lanes=3.5|4.5",
        "access=no & vehicle=yes",
        "motor_vehicle=no & hgv=designated",
        "motor_vehicle=agricultural;forestry",
        "hgv:conditional=no @ (weight>44)",
        "hgv:conditional=no @ (weight>44 AND 22:00-06:00)",
        "hgv=no & hgv:conditional=yes @ (weight<44)",
        "oneway=yes & oneway:hgv=no",
        "barrier=guard_rail",
    ],
)
def test_a_tag_that_lets_the_truck_pass_without_a_note(tmp_path, tags):
    roads = two_ways(tmp_path, way=tags)
    assert there_and_back(roads) == (SHORT, SHORT)
    assert not list(network_notes(roads))


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ("maxweight:backward=7.5", (SHORT, ROUND)),
        ("maxweightrating:hgv:forward=7.5", (ROUND, SHORT)),
        ("hgv=no & hgv:backward=yes", (ROUND, SHORT)),
        ("hgv=yes & vehicle:backward=no", (SHORT, SHORT)),
        ("hgv:backward:conditional=no @ (weight>12)", (SHORT, ROUND)),
        ("hgv:forward=destination", (ROUND, SHORT)),
        ("oneway:hgv=-1", (ROUND, SHORT)),
        ("oneway:conditional=yes @ (weight>7.5)", (SHORT, ROUND)),
        ("maxspeed:backward=10 & maxspeed:hgv=80", (SHORT, ROUND)),
    ],
)
def test_a_tag_for_one_direction(tmp_path, tags, km):
    assert there_and_back(two_ways(tmp_path, way=tags)) == km


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ("barrier=block", ROUND),
        ("barrier=cycle_barrier & bicycle=yes", ROUND),
        ("barrier=bollard & motor_vehicle=yes", SHORT),
        ("barrier=gate", SHORT),
        ("barrier=cattle_grid", SHORT),
        ("barrier=toll_booth", SHORT),
        ("barrier=gate & locked=yes", ROUND),
        ("barrier=gate & access=destination", ROUND),
        ("barrier=lift_gate & access=private", ROUND),
        ("barrier=lift_gate & access=no & hgv=forestry", SHORT),
        ("barrier=height_restrictor", ROUND),
        ("barrier=height_restrictor & maxheight=4.2", SHORT),
        ("maxheight=10'6\"", ROUND),
        ("maxweight:hgv=12", ROUND),
    ],
)
def test_a_tag_on_a_node(tmp_path, tags, km):
    assert there_and_back(two_ways(tmp_path, node=tags)) == (km, km)


@pytest.mark.parametrize(
    ("tags", "van", "lorry"),
    [
        ("hgv=no", SHORT, ROUND),
        ("goods=no", ROUND, SHORT),
        ("access=forestry", ROUND, ROUND),
        ("maxweight=3.5", SHORT, ROUND),
        ("maxheight=3", SHORT, ROUND),
    ],
)
def test_vans_and_lorries_differ(tmp_path, tags, van, lorry):
    roads = two_ways(tmp_path, way=tags)
    assert there_and_back(roads, vehicle=goods_vehicle(3.5))[0] == van
    assert there_and_back(roads, vehicle=goods_vehicle())[0] == lorry


def day_on(roads, landing=(0, 0), **tables):
    """One load to a mill at (12, 0), beside the truck's home."""
    places = [("H", "home", 12, 0), ("L", "landing", *landing), ("M", "mill", 12, 0)]
    sites = [Site(name, sort, longitude=x * KM, latitude=y * KM) for name, sort, x, y in places]
    tables.setdefault("trucks", [truck(gross=40, height=4)])
    return haulier(order(), sites=sites, network=[Network("map.osm", roads)], **tables)


@pytest.mark.parametrize(
    "tag",
    [
        "hgv:conditional=no @ (22:00-06:00)",
        "hgv:conditional=no @ (Mo-Fr 07:00-09:00; Sa)",
        "hgv:conditional=no",
        "maxweight:conditional=12 @ (Mar-Apr)",
        "maxweight=heavy",
        "maxweight=7500",
        "maxweight:hgv_articulated=12",
        "maxheight=below_default",
        "maxheight:lanes=3.5|3.2",
        "maxaxleload=8",
        "maxlength=12",
        "maxspeed:hgv:conditional=30 @ wet",
        "hgv=sometimes",
        "motorcar=no",
        "oneway=reversible",
    ],
)
def test_a_tag_that_cannot_be_applied_is_named(tmp_path, tag):
    roads = two_ways(tmp_path, way=tag)
    assert f"[{tag}] on road 1" in next(network_notes(roads))
    (warning,) = planner.check(day_on(roads)).notes
    assert f"along road 1, where Planner cannot apply [{tag}]" in warning
    assert not planner.check(day_on(roads, landing=(11.5, 0))).notes


def test_a_destination_road_serves_a_site_on_it_from_either_end(tmp_path):
    roads = two_ways(tmp_path, way="hgv=destination")
    km, seconds = router_on(roads, [(0, 0), (12, 0), (3, 0)]).matrices(TRUCK)
    assert km == pytest.approx(np.array([[0, ROUND, 3], [ROUND, 0, 9], [3, 9, 0]]), abs=0.01)
    assert seconds == pytest.approx(60 * km, abs=0.01)
    assert not planner.check(day_on(roads, landing=(3, 0))).notes


def test_a_site_behind_a_destination_road_is_reached_with_a_warning(tmp_path):
    nodes = {1: (0, 0), 2: (4, 0), 3: (8, 0), 4: (12, 0)}
    ways = [((1, 2), ""), ((2, 3), "access=destination"), ((3, 4), "")]
    roads = write_map(tmp_path / "map.osm", nodes, ways)
    assert there_and_back(roads) == (12, 12)
    assert "road 2, which is for destination traffic" in planner.check(day_on(roads)).notes[0]


@pytest.mark.parametrize(
    ("way", "node", "limit", "km"),
    [
        ("", "barrier=gate & access=private & locked=yes", RoadLimit(1), SHORT),
        ("", "barrier=bollard", RoadLimit(1, most_tonnes=60, keeps_access=True), ROUND),
        ("access=private", "", RoadLimit(1, most_tonnes=30), ROUND),
        ("hgv=destination", "maxweight=12", RoadLimit(1, most_tonnes=9999), SHORT),
        ("maxheight=3", "", RoadLimit(1), ROUND),
        ("", "maxheight=3", RoadLimit(1, max_height=4.5), SHORT),
        ("", "", RoadLimit(1, max_height=3.9), ROUND),
    ],
)
def test_a_row_of_road_limits_overrides_the_map(tmp_path, way, node, limit, km):
    assert there_and_back(two_ways(tmp_path, way, node), limits=[limit]) == (km, km)


def test_a_row_that_lifts_a_barrier_says_so(tmp_path):
    roads = two_ways(tmp_path, node="barrier=bollard")
    notes = planner.check(day_on(roads, road_limits=[RoadLimit(1, most_tonnes=60)])).notes
    assert notes == ["Road limits overrides 1 tag of the map on road 1: [barrier=bollard]."]


def test_sites_on_either_side_of_a_barrier_are_reached_from_their_own_side(tmp_path):
    roads = two_ways(tmp_path, node="barrier=bollard")
    assert there_and_back(roads, [(5.9, 0), (6.1, 0)]) == (29.8, 29.8)
    assert there_and_back(roads, [(1, 5), (6, 0)]) in [(10, 10), (20, 20)]


def test_sites_between_the_same_nodes_obey_a_one_way_road(tmp_path):
    roads = two_ways(tmp_path, way="oneway=yes")
    assert there_and_back(roads, [(2, 0), (3, 0)]) == (1, 29)


@pytest.mark.parametrize(
    "tags",
    ["highway=motorway_link", "motorroad=yes", "tunnel=yes", "maxweight=12", "access=private"],
)
def test_a_site_passes_over_a_road_that_does_not_suit(tmp_path, tags):
    nodes = {1: (0, 0), 2: (12, 0), 3: (0, 0.1), 4: (12, 0.1)}
    roads = write_map(tmp_path / "map.osm", nodes, [((1, 2), ""), ((1, 3, 4, 2), tags)])
    joins = router_on(roads, [(5, 0.09)]).layer(TRUCK).joins
    assert joins.points[0] / KM == pytest.approx([5, 0], abs=0.001)


def test_a_site_that_joins_a_further_road_is_told_why(tmp_path):
    project = day_on(two_ways(tmp_path, way="maxweight=12"), landing=(1.2, 0))
    (warning,) = planner.check(project).notes
    assert "200 m, since the nearer road 1 is barred [maxweight=12]" in warning


def test_no_site_joins_a_map_of_motorways(tmp_path):
    ways = [((1, 2), "highway=motorway & oneway=no")]
    roads = write_map(tmp_path / "map.osm", {1: (0, 0), 2: (12, 0)}, ways)
    assert there_and_back(roads) == (math.inf, math.inf)
    assert "only motorways" in planner.check(day_on(roads)).notes[0]


def test_a_site_behind_a_locked_gate_is_told_which_road_to_open(tmp_path):
    nodes = {1: (0, 0), 2: (4, 0), 3: (8, 0), 4: (12, 0)}
    ways = [((1, 2, 3), "name=Mill Lane"), ((3, 4), "")]
    roads = write_map(tmp_path / "map.osm", nodes, ways, {2: "barrier=gate & locked=yes"})
    (warning,) = planner.check(day_on(roads)).notes
    assert warning.startswith("L is cut off")
    assert "road 1 (Mill Lane) [locked=yes]" in warning


@pytest.mark.parametrize("seed", range(12))
def test_random_grids_agree_with_networkx(tmp_path, seed):
    """The sites stand at a third of their streets, which the reference has as nodes."""
    random = np.random.default_rng(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5), 1, label_attribute="at")
    nodes = {n: 3 * np.array(at) + random.random(2) for n, at in grid.nodes(data="at")}
    choices = ["", "", "", "", "oneway=yes", "hgv:forward=no", "maxheight=3"]
    ways = [(ends, str(random.choice(choices))) for ends in grid.edges]
    bollards = random.choice(list(nodes), 2).tolist()
    roads = write_map(tmp_path / "map.osm", nodes, ways, dict.fromkeys(bollards, "barrier=bollard"))
    reference = nx.DiGraph()
    for ends, tag in ways:
        one, other = ends
        nodes[ends] = (2 * nodes[one] + nodes[other]) / 3
        reference.add_node(ends)
        for tail, head in pairwise([one, ends, other]):
            km = math.dist(nodes[tail], nodes[head])
            if tag in ("", "oneway=yes"):
                reference.add_edge(tail, head, weight=km)
            if tag in ("", "hgv:forward=no"):
                reference.add_edge(head, tail, weight=km)
    reference.remove_nodes_from(bollards)
    sites = [ends for ends, _ in ways[::3]]
    lengths = dict(nx.all_pairs_dijkstra_path_length(reference))
    expected = np.array([[lengths[a].get(b, math.inf) for b in sites] for a in sites])

    router = router_on(roads, [nodes[site] for site in sites])
    assert router.matrices(TRUCK)[0] == pytest.approx(expected, abs=0.01)
    everyone = np.arange(len(sites))
    inward = router.between(TRUCK, everyone, everyone, inward=True)[0]
    assert inward == pytest.approx(expected.T, abs=0.01)
    for origin, goal in np.argwhere(np.isfinite(expected))[::7]:
        path = router.path(TRUCK, origin, goal)
        drawn = metres_between(path[:-1], path[1:], True).sum() / 1000
        assert drawn == pytest.approx(expected[origin, goal], abs=0.01)


def legs(project):
    """The first truck's loaded and empty kilometres between the landing and the mill."""
    work = work_of(project.data)
    load, shift = work.loads[0], next(iter(work.shifts.values()))
    return work.km(shift, load.landing, load.mill), work.km(shift, load.mill, load.landing)


@pytest.mark.parametrize(
    ("name", "loaded", "home"),
    [
        ("open", 4.003, 4.003),
        ("maxweightrating-hgv", 10.006, 10.006),
        ("bollard", 10.006, 10.006),
        ("gate-private", 10.006, 10.006),
        ("hgv-destination", 10.006, 10.006),
        ("access-agricultural", 10.006, 10.006),
        ("access-emergency", 10.006, 10.006),
        ("hgv-forward-no", 10.006, 4.003),
        ("hgv-conditional", 10.006, 10.006),
        ("maxweight-forward", 10.006, 4.003),
        ("maxweight-hgv-higher", 4.003, 4.003),
        ("negative-id", 4.003, 4.003),
        ("ways-first", 4.003, 4.003),
    ],
)
def test_the_collected_extracts(cases, name, loaded, home):
    folder = cases / "formats" / "roads"
    project = planner.load(folder / "job", settings={"roads": str(folder / f"{name}.osm")})
    assert legs(project) == pytest.approx((loaded, home), abs=0.001)


def test_a_speed_for_each_direction_sets_the_times(cases, tmp_path):
    folder = cases / "formats" / "roads"
    settings = {"roads": str(folder / "maxspeed-directional.osm")}
    project = replace(planner.load(folder / "job", settings=settings), plan=(Trip("T1", "O1"),))
    planner.export(project, tmp_path / "out.csv")
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert row["Unloading"] == "00:06:40"


@pytest.mark.parametrize(
    ("name", "loaded"),
    [
        ("no-gross-weight-road", 24.7),
        ("low-bridge", 24.7),
        ("bollard", 24.7),
        ("landing-between-nodes", 8.1),
        ("landing-by-motorway", 6.5),
    ],
)
def test_the_collected_days(cases, name, loaded):
    project = planner.load(cases / "log-transport" / name)
    assert legs(project)[0] == pytest.approx(loaded, abs=0.05)
    assert not any("nearest road" in note for note in planner.check(project).notes)


def test_a_blank_gross_weight_leaves_the_limits_of_sites_on(cases):
    project = planner.load(cases / "log-transport" / "no-gross-weight")
    result = planner.check(replace(project, plan=(Trip("T1", "A"),)))
    assert "T1 weighs at least 40 t, and Pine Hill bears 20 t." in result.violations
    assert result.notes[0].startswith("Gross weight is blank for T1 (40 t)")
    no_payload = with_data(project, trucks=(replace(project.data.trucks[0], payload=None),))
    assert "no truck is light enough for Pine Hill" in planner.check(no_payload).violations[0]


def test_a_landing_on_a_private_road_is_served_once_that_is_opened(cases):
    project = planner.load(cases / "log-transport" / "private-road")
    warning = planner.check(project).notes[-1]
    assert warning.startswith("Pine Hill is cut off: it is on a private road.")
    assert "Road limits" in warning
    opened = with_data(project, road_limits=(RoadLimit(2),))
    assert legs(opened)[0] == pytest.approx(16.5, abs=0.05)


def test_only_the_low_truck_is_sent_under_the_bridge(tmp_path):
    roads = write_map(tmp_path / "map.osm", {1: (0, 0), 2: (12, 0)}, [((1, 2), "maxheight=3.8")])
    trucks = [truck("High", gross=40), truck("Low", gross=40, height=3.7)]
    result = planner.solve(day_on(roads, trucks=trucks), iterations=20, threads=1)
    assert [trip.truck for trip in result.project.plan] == ["Low"]
    assert result.notes == ["Height is blank for High, so 4 m is assumed."]


def test_a_delivery_fleet_keeps_to_the_roads_of_its_largest_vehicle(tmp_path):
    van = routes.Vehicle("Van", "D", gross=3.5)
    data = routes.Round(
        sites=(
            routes.Site("D", longitude=0, latitude=0),
            routes.Site("C", longitude=12 * KM, latitude=0),
        ),
        vehicles=(van,),
        network=(Network("map.osm", two_ways(tmp_path, way="maxweight=6")),),
    )
    assert Ground(data).km[0, 1] == pytest.approx(SHORT, abs=0.01)
    mixed = Ground(replace(data, vehicles=(van, routes.Vehicle("Other", "D"))))
    assert mixed.km[0, 1] == pytest.approx(ROUND, abs=0.01)
    assumed, shared = (finding.text for finding in mixed.road_findings())
    assert assumed.startswith("Gross weight is blank for Other, so a lorry of 7.5 t")
    assert shared.startswith("All vehicles keep to the roads that suit 7.5 t")


def test_tags_survive_saving(tmp_path):
    project = day_on(two_ways(tmp_path, way="maxheight=13′", node="barrier=bollard"))
    planner.export(project, tmp_path / "day.plan")
    assert planner.load(tmp_path / "day.plan").data == project.data


def test_a_released_network_gives_the_drives_that_it_gave_then():
    """It has a weak road, a speed limit, a private road, and a one-way road that was opened."""
    project = planner.load(Path(__file__).parents[1] / "files/released/haulage-roads-1.plan")
    travel = work_of(project.data).places.travel
    assert [travel.km[0, 0, 1], travel.km[0, 1, 0]] == pytest.approx([15.482, 24.707], abs=0.001)
    assert travel.seconds[0, 1, 0] == pytest.approx(1842.3, abs=0.1)
    assert any("read by an earlier version" in note for note in planner.check(project).notes)


def test_ways_may_carry_their_own_places_but_must_have_some(tmp_path):
    way = '<osm version="0.6"><way id="1">{}<tag k="highway" v="primary"/></way></osm>'
    path = tmp_path / "map.osm"
    path.write_text(
        way.format(f'<nd ref="1" lat="0" lon="0"/><nd ref="2" lat="0" lon="{12 * KM}"/>')
    )
    assert there_and_back(read_roads(path), vehicle=log_truck()) == (12, 12)
    path.write_text(way.format('<nd ref="1"/><nd ref="2"/>'))
    with pytest.raises(planner.InputError, match="roads, but not their nodes"):
        read_roads(path)


def test_unsorted_and_negative_nodes_are_read_and_missing_ones_noted(tmp_path):
    nodes = {9: (0, 0), -4: (6, 0), 2: (12, 0), -1: (6, 8)}
    ways = [((9, -4, 2), ""), ((9, -1, 2, 77), "")]
    roads = write_map(tmp_path / "map.osm", nodes, ways, {-4: "barrier=bollard"})
    assert there_and_back(roads) == (20, 20)
    assert next(network_notes(roads)).startswith("The extract lacks nodes of 1 road.")
