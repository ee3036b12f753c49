"""Cells of a fleet's tables either count, or are named as not counting."""

from dataclasses import replace

import pytest

import planner
from planner.files.edits import with_data
from planner.geo.tables import RoadLimit
from planner.problems.routes import pages
from planner.problems.routes.model import Ride, Round, Settings, Site, Street, Vehicle, Visit

YARD = Site("Yard", x=0, y=0)
CAFE = Site("Cafe", 4, x=9000, y=0)
INN = Site("Inn", x=0, y=9000)
VAN = Vehicle("Van", "Yard")


def fleet(plan=(), sites=(YARD, CAFE), vehicles=(VAN,), **tables):
    return planner.Project("routes", Round(sites=sites, vehicles=vehicles, **tables), plan)


def solved(project):
    return planner.solve(project, iterations=100, threads=1)


def sheet(project):
    return pages.report(project, ["vehicles"]).sections[0].pages[0]


def test_a_van_loads_at_its_depot_before_it_leaves(cases):
    project = planner.load(cases / "schedules-and-routes" / "depot-loading")
    result = solved(project)
    assert result.status == "infeasible"
    assert "visit Cafe, at 08:40. It loads at Yard until 08:30." in result.violations[0]
    yard, cafe = project.data.sites
    result = solved(with_data(project, sites=(yard, replace(cafe, closes=None))))
    page = sheet(result.project)
    assert [row[0] for row in page.rows] == ["08:30", "08:40", "08:55"]
    assert page.lead.endswith("Load from 08:00")


def test_a_second_order_for_a_shop_is_told_how_to_be_written(cases):
    with pytest.raises(planner.InputError, match="Give Cafe one row with a Demand of 7"):
        planner.load(cases / "schedules-and-routes" / "two-orders-one-shop")


def test_too_much_demand_says_that_vans_do_not_reload(cases):
    result = planner.check(planner.load(cases / "log-transport" / "van-reload"))
    assert "does not reload" in result.violations[0]


def test_the_driver_sheet_has_the_note_of_a_ride():
    project = fleet(sites=(YARD, INN), rides=(Ride("Eva", "Inn", "Yard", note="Ring twice"),))
    assert sheet(solved(project).project).rows[1][4] == "Ring twice"


_SHARED = (replace(VAN, driver="Ann"), Vehicle("Bus", "Yard", driver="Ann"))


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (
            fleet((Visit("Van", "Cafe"), Visit("Bus", "Inn")), (YARD, CAFE, INN), _SHARED),
            "Ann drives Van and Bus at once",
        ),
        (
            fleet(sites=(YARD, CAFE, replace(INN, type="place", closes=600))),
            "Closes is not used for Inn",
        ),
        (
            fleet(sites=(YARD, replace(INN, opens=600)), vehicles=(replace(VAN, ends="Inn"),)),
            "Opens is not used for Inn",
        ),
        (
            fleet(
                (Visit("Van", "Cafe"),),
                (replace(YARD, closes=480), CAFE, INN),
                (replace(VAN, starts=540, ends="Inn"),),
            ),
            "Van leaves Yard at 09:00, after it closes",
        ),
        (fleet(sites=(replace(YARD, service=9),)), "Service minutes is not used for Yard"),
        (fleet(vehicles=(replace(VAN, km_cost=3),)), "count only when the Objective"),
        (fleet(streets=(Street("Lane", "Yard", "Cafe", serve=False, deadline=9),)), "Serve is off"),
        (fleet(settings=Settings(units="plain", speed=80)), "Speed and Detour are not used"),
        (fleet(road_limits=(RoadLimit(7, closed=True),)), "Road limits is not used"),
    ],
)
def test_a_cell_without_effect_is_named(project, words):
    assert any(words in note for note in planner.check(project).notes)


@pytest.mark.parametrize("name", ["bakery", "dial-a-ride", "gritting"])
def test_the_samples_have_no_cautions(samples, name):
    assert solved(planner.load(samples / f"{name}.plan")).notes == []
