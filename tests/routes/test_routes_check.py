from dataclasses import replace

import pytest

import planner
from planner.problems.common.findings import Fit
from planner.problems.registry import KINDS
from planner.problems.routes import adjusting
from planner.problems.routes.case import case_of
from planner.problems.routes.model import Ride, Street, Visit
from planner.problems.routes.tours import tours_of
from tests.rounds import line, visits

RIDE = Ride("R", "A", "B")


@pytest.mark.parametrize(
    ("sites", "vehicle", "rides", "stops", "words"),
    [
        ({"A": {"demand": 5}}, {"capacity": 4}, (), "A", "U would carry 5, and holds 4."),
        ({"A": {"closes": 7}}, {}, (), "A", "3 minutes too late to visit A, at 00:10"),
        ({"A": {"service": 50}}, {"most_hours": 1}, (), "A", "out 10 minutes beyond its 1 hours"),
        ({"A": {}}, {"until": 15}, (), "A", "back 5 minutes too late"),
        ({"A": {}, "B": {}}, {}, (), "A", "B is left out."),
        ({"A": {}}, {}, (), "AA", "A stands in the plan more than once."),
        ({"A": {}, "B": {}}, {}, (), "ADB", "stops at D, where there is nothing to do"),
        ({"A": {}, "B": {}}, {}, (RIDE,), "A", "does not bring it later"),
        ({"A": {}, "B": {}}, {}, (replace(RIDE, chairs=1),), "AB", "1 wheelchair, and has 0"),
        ({"A": {}, "B": {}}, {}, (replace(RIDE, longest=8),), "AB", "R rides 2 minutes beyond"),
    ],
)
def test_each_rule(sites, vehicle, rides, stops, words):
    project = replace(line(sites, {"U": vehicle}, rides=rides), plan=visits(U=stops))
    (told,) = KINDS["routes"].check(project.data, project.plan).violations
    assert words in told


def test_a_tour_leaves_late_and_puts_off_a_pickup_to_keep_a_ride_short():
    ride = replace(RIDE, bring_from=100, longest=15)
    project = line({"A": {}, "B": {}, "C": {"closes": 40}}, {"U": {}}, rides=(ride,))
    (tour,) = tours_of(case_of(project.data), visits(U="DCABD")).values()
    assert (tour.leaves, tour.starts, tour.returns, tour.faults) == (10, [40, 85, 100], 120, [])


def test_a_taxi_takes_what_does_not_pay():
    rides = (replace(RIDE, taxi=30),)
    result = planner.solve(line({"A": {}, "B": {}}, {"U": {}}, "cost", rides=rides), iterations=200)
    assert (result.feasible, result.objective) == (True, 30)
    assert result.wishes == ["R goes by taxi, for 30."]


def test_streets_are_driven_along_and_served_by_their_deadlines():
    streets = (
        Street("near", "D", "A", 10),
        Street("far", "A", "B", 10, deadline=20),
        Street("back", "B", "D", 50, serve=False, one_way=True),
    )
    project = line({"A": {}, "B": {}}, {"U": {}}, streets=streets)
    late = (Visit("U", "D", street="near"), Visit("U", "B", street="far"))
    assert "too late to serve far" in planner.check(replace(project, plan=late)).violations[0]
    assert planner.solve(project, iterations=200).objective == 40


def test_what_no_vehicle_can_do_is_explained():
    result = planner.check(line({"A": {"closes": 5}}, {"U": {}}))
    assert result.status == "infeasible"
    assert "No vehicle can serve A, even with nothing else to do: U comes" in result.violations[0]


def test_a_ride_is_moved_whole_and_a_move_that_breaks_a_rule_says_so():
    project = line({"A": {}, "B": {}}, {"U": {}, "V": {}, "W": {"capacity": 0}}, rides=(RIDE,))
    case = case_of(project.data)
    tours = tours_of(case, visits(U="AB"))
    moved = adjusting.move(case, tours, case.calls[1], case.shifts["V"])
    assert (moved.fit, moved.changes) == (Fit.LEGAL, (Visit("V", "A", "R"), Visit("V", "B", "R")))
    refused = adjusting.move(case, tours, case.calls[0], case.shifts["W"])
    assert (refused.fit, refused.reasons) == (Fit.FORBIDDEN, ("W would carry 1, and holds 0.",))
