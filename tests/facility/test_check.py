"""The check of a facility plan, what the data alone shows, and changes by hand."""

from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.files.edits import with_data
from planner.problems.facility import adjusting
from planner.problems.facility.model import Service, Site
from tests.regions import region

DEMAND = [(0, 0, 2), (3, 4, 1), (10, 0, 3)]
SITES = [(0, 0), (10, 0)]
GOOD = (Service("d0", "s0"), Service("d1", "s0"), Service("d2", "s1"))


def checked(plan, sites=SITES, **settings):
    return planner.check(replace(region(DEMAND, sites, **{"p": 2} | settings), plan=plan))


@pytest.mark.parametrize(
    ("settings", "objective"),
    [
        ({}, 5),
        ({"metric": "rectilinear"}, 7),
        ({"metric": "squared"}, 25),
        ({"metric": "lp", "power": 3, "rounding": "floor"}, 4),
        ({"objective": "centre"}, 5),
        ({"objective": "coverage", "radius": 4.9}, 5),
        ({"objective": "fewest", "radius": 5}, 2),
        ({"objective": "cost", "rate": 3}, 15),
    ],
)
def test_each_question_has_its_own_objective(settings, objective):
    result = checked(GOOD, **settings)
    assert (result.feasible, result.objective) == (True, objective)


@pytest.mark.parametrize(
    ("plan", "sites", "settings", "words"),
    [
        (GOOD[1:], SITES, {}, "d0 is served by no site"),
        ((*GOOD, Service("d0", "s1")), SITES, {}, "d0 is served more than once"),
        ((*GOOD[1:], Service("d0", "s0", 0.5), Service("d0", "s1", 0.5)), SITES, {}, "d0 is split"),
        (GOOD, SITES, {"p": 1}, "opens 2 sites"),
        (GOOD, SITES, {"longest": 4}, "d1 is over 4 from its site"),
        (GOOD, [Site("s0", capacity=2, x=0, y=0), (10, 0)], {}, "load of 3 for a capacity of 2"),
        (GOOD, [Site("s0", "forbidden", x=0, y=0), (10, 0), (1, 1)], {}, "s0 is forbidden"),
        (GOOD, [*SITES, Site("old", "existing", x=1, y=1)], {}, "old is existing, but is not open"),
        ((*GOOD[1:], Service("d0", "s9")), SITES, {}, "“s9” is not in Sites"),
        (GOOD, SITES, {"periods": 2}, "d0 is served by no site in period 2"),
    ],
)
def test_a_broken_must_is_named(plan, sites, settings, words):
    assert any(words in text for text in checked(plan, sites, **settings).violations)


@pytest.mark.parametrize(
    ("sites", "settings", "words"),
    [
        (SITES, {"objective": "fewest", "radius": 2}, "reaches d1. That would take 5, not 2"),
        ([Site(name, capacity=2, x=0, y=0) for name in "ab"], {}, "2 of capacity is missing"),
        ([Site(name, capacity=2, x=0, y=0) for name in "abc"], {"p": 3}, "large enough for d2"),
        (SITES, {"p": 3}, "Only 2 sites can open"),
        ([], {}, "Only 0 sites can open"),
    ],
)
def test_a_case_that_cannot_be_met_says_why(sites, settings, words):
    result = planner.solve(region(DEMAND, sites, **{"p": 2} | settings), iterations=5000, threads=1)
    assert result.status == "infeasible"
    assert any(words in text for text in result.violations)


def test_closing_a_site_sends_its_demand_elsewhere_from_that_period_on():
    project = planner.solve(
        region(DEMAND, SITES, p=2, periods=2), iterations=5000, threads=1
    ).project
    closed = adjusting.toggled(project, "s1", 1)
    assert [row.facility for row in closed.plan if row.demand == "d2"] == ["s1", "s0"]
    assert adjusting.toggled(project, "s1", 0).data.settings.p == 1


def test_a_site_placed_anywhere_can_be_moved_and_pinned():
    project = region(DEMAND, [], objective="weber", p=2)
    project = planner.solve(project, iterations=5000, threads=1).project
    name = project.plan[2].facility
    pinned = adjusting.with_status(
        adjusting.moved(project, name, np.array([11.0, 0])), name, "required"
    )
    assert pinned.data.sites == (Site(name, "required", x=11, y=0),)
    assert planner.solve(pinned, iterations=5000, threads=1).objective == pytest.approx(8, abs=1e-4)


def test_one_way_roads_differ_toward_and_away_from_a_site(samples):
    valley = planner.load(samples / "valley.plan").data
    roads = valley.network[0].roads
    one, other = (roads.points[roads.path[k]] for k in (roads.first[0], roads.first[1] - 1))
    roads = replace(roads, one_way=np.where(np.arange(len(roads.ids)) == 0, 1, roads.one_way))
    project = region([(0, 0, 1)], [Site("s", longitude=other[0], latitude=other[1])], p=1)
    point = replace(project.data.demand[0], x=None, y=None, longitude=one[0], latitude=one[1])
    project = with_data(
        project, demand=(point,), network=(replace(valley.network[0], roads=roads),)
    )
    results = []
    for direction in ("to-site", "from-site"):
        settings = replace(project.data.settings, direction=direction)
        asked = replace(with_data(project, settings=settings), plan=(Service("d0", "s"),))
        results.append(planner.check(asked))
    along = roads.along[roads.first[1] - 1] - roads.along[0]
    assert results[0].objective == pytest.approx(along / 1000, rel=0.1)
    assert not results[1].feasible or results[1].objective > results[0].objective
