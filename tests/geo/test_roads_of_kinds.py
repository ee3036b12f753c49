"""Each kind with roads draws its own vehicles' ways, and passes on what there is to say of them."""

import pytest

import planner
from planner.files.project import Project
from planner.geo.tables import Network
from planner.problems.facility import model as facility
from planner.problems.haulage.drawing import leg_points
from planner.problems.haulage.roster import roster_of
from planner.problems.routes import model as routes
from tests.geo.maps import KM, two_ways
from tests.geo.test_restrictions import day_on
from tests.hauliers import truck

START = {"longitude": 0.0, "latitude": 0.0}
MIDDLE = {"longitude": 6 * KM, "latitude": 0.0}


def deliveries(network):
    sites = (routes.Site("D", **START), routes.Site("C", **MIDDLE))
    vehicles = (routes.Vehicle("Van", "D"),)
    return Project("routes", routes.Round(sites=sites, vehicles=vehicles, network=network))


def facilities(network):
    demand = (facility.Demand("C", **MIDDLE),)
    sites = (facility.Site("D", **START),)
    return Project("facility", facility.Region(demand=demand, sites=sites, network=network))


@pytest.mark.parametrize("kind", [deliveries, facilities])
@pytest.mark.parametrize(
    ("tag", "words"),
    [
        ("access=private", "C is cut off: it is on a private road"),
        ("maxweight=3.5", "a lorry of 7.5 t"),
        ("hgv:conditional=no @ (22:00-06:00)", "cannot apply [hgv:conditional"),
    ],
)
def test_the_roads_are_explained(tmp_path, kind, tag, words):
    project = kind((Network("map.osm", two_ways(tmp_path, way=tag)),))
    assert any(words in note for note in planner.check(project).notes)


@pytest.mark.parametrize(("name", "goes_round"), [("High", True), ("Low", False)])
def test_trucks_of_one_weight_are_drawn_by_their_heights(tmp_path, name, goes_round):
    trucks = [truck("High", gross=40), truck("Low", gross=40, height=3.5)]
    project = day_on(two_ways(tmp_path, way="maxheight=3.8"), trucks=trucks, plan=[f"{name} A"])
    (day,) = roster_of(project.data, project.plan).days.values()
    assert (leg_points(day, day.legs[0])[:, 1].max() > 1000) == goes_round
