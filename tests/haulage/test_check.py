"""Each rule alone, the schedule, and the reasons for loads left over."""

from dataclasses import replace

import pytest

import planner
from planner.problems.haulage.cells import clock
from planner.problems.haulage.model import Trip
from planner.problems.haulage.roster import roster_of
from tests.hauliers import at, haulier, order, site, truck


def steps(project, name="T1"):
    (day,) = (
        d for s, d in roster_of(project.data, project.plan).days.items() if s.truck.name == name
    )
    return [f"{clock(step.start)} {step.doing.value}" for step in day.steps]


@pytest.mark.parametrize(
    ("objective", "value"),
    [("empty-distance", 120), ("empty-time", 240), ("cost", 100 + 120 + 120 + 70)],
)
def test_the_objective_counts_the_legs_from_and_to_home(objective, value):
    costs = {"fixed_cost": 100, "empty_cost": 1, "loaded_cost": 2, "hour_cost": 10}
    project = haulier(
        order(),
        trucks=[truck(**costs)],
        plan=["T1 A"],
        settings={"objective": objective, "speed": 30},
    )
    result = planner.check(project)
    assert (result.feasible, result.objective) == (True, pytest.approx(value))
    assert result.figures["Loaded share"] == "33%"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"trucks": [truck(payload=19)]}, "T1 carries 19 t, and A is 20 t."),
        (
            {"trucks": [truck(gross=44)], "sites": [site("L", 30, most_tonnes=38)]},
            "T1 weighs 44 t, and L bears 38 t.",
        ),
        ({"sites": [site("L", 30, bays=0)]}, "T1 has no crane, and L has no loader."),
        (
            {"sites": [site("M", 90, closes=at("7:59"))]},
            "T1 starts unloading A at M at 08:00, but it closes at 07:59.",
        ),
        ({"trucks": [truck(until=at("9:59"))]}, "T1 is home at 10:00, after 09:59."),
        ({"trucks": [truck(most_hours=3.5)]}, "T1 is away for 4.00 hours, and may be for 3.5."),
        ({"trucks": [truck(driving_hours=2.5)]}, "T1 drives 3.00 hours, and may drive 2.5."),
        ({"trucks": [truck(active=False)]}, "T1 is switched off, and cannot take A."),
        (
            {"trucks": [truck(), truck("T2")], "pins": [Trip("T2", "A")]},
            "T1 takes A, which is pinned to T2.",
        ),
        (
            {"plan": ["T1 A", "T1 A"]},
            "T1 takes a load of A that the order does not have, or that is taken.",
        ),
    ],
)
def test_a_rule_alone(change, words):
    assert planner.check(haulier(order(), **{"plan": ["T1 A"], **change})).violations[-1] == words


def test_limits_that_are_met_exactly_are_kept():
    tight = truck(
        payload=20, gross=38, until=at("10:00"), most_hours=4, driving_hours=3, crane=True
    )
    sites = [site("L", 30, most_tonnes=38, bays=0), site("M", 90, closes=at("8:00"))]
    assert planner.check(
        haulier(order(latest=at("8:00")), trucks=[tight], sites=sites, plan=["T1 A"])
    ).feasible


def test_a_truck_leaves_late_to_avoid_waiting_even_for_a_later_opening():
    mill = site(
        "M", 90, opens=at("6:00"), closes=at("7:00"), more_hours=((at("13:00"), at("14:00")),)
    )
    project = haulier(order(), sites=[mill], trucks=[truck(most_hours=4)], plan=["T1 A"])
    assert steps(project) == [
        "11:00 Empty",
        "11:30 Loading",
        "12:00 Loaded",
        "13:00 Unloading",
        "13:30 Empty",
    ]
    assert planner.check(project).feasible


@pytest.mark.parametrize(
    ("bays", "second"),
    [(1, ["08:00 Waiting", "08:30 Unloading"]), (2, ["08:00 Unloading", "08:30 Empty"])],
)
def test_trucks_queue_for_a_bay(bays, second):
    sites = [site("L", 30, closes=at("6:30")), site("M", 90, bays=bays)]
    project = haulier(
        order(loads=2), sites=sites, trucks=[truck(), truck("T2")], plan=["T1 A", "T2 A"]
    )
    assert steps(project, "T2")[3:5] == second


def test_times_that_overbook_a_bay_are_not_taken_on_trust():
    trips = tuple(Trip(name, "A", None, 6 * 3600, 23400, 8 * 3600) for name in ("T1", "T2"))
    project = haulier(
        order(loads=2),
        sites=[site("M", 90, bays=1, closes=at("8:15"))],
        trucks=[truck(), truck("T2")],
    )
    result = planner.check(replace(project, plan=trips))
    assert result.violations[-1] == "T2 starts unloading A/2 at M at 08:30, but it closes at 08:15."
    assert "did not hold for T2" in result.notes[0]


@pytest.mark.parametrize(
    ("opens", "after_the_mill"),
    [
        ("10:00", ["10:30 Empty", "11:30 Break", "12:15 Empty"]),
        ("10:20", ["10:50 Empty", "11:50 Break", "12:20 Empty"]),
        ("10:45", ["11:15 Empty"]),
    ],
    ids=["45 minutes", "15 and then 30", "waiting counts"],
)
def test_eu_breaks(opens, after_the_mill):
    sites = [site("L", 30, closes=at("6:30")), site("M", 210, opens=at(opens))]
    day = steps(haulier(order(), sites=sites, plan=["T1 A"], settings={"breaks": "eu"}))
    assert day[day.index(f"{opens} Unloading") + 1 :] == after_the_mill


def test_the_eu_rule_limits_a_days_driving_and_its_figures_can_be_changed():
    project = haulier(order(), sites=[site("M", 300)], plan=["T1 A"], settings={"breaks": "eu"})
    assert planner.check(project).violations[-1] == "T1 drives 10.00 hours, and may drive 9."
    longer = haulier(
        order(),
        sites=[site("M", 300)],
        plan=["T1 A"],
        settings={"breaks": "eu", "daily_driving": 10},
    )
    assert planner.check(longer).feasible


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        (
            {"sites": [site("L2", 30, most_tonnes=32)]},
            "infeasible",
            "no truck is light enough for L2 (32 t)",
        ),
        (
            {"sites": [site("L2", 30, bays=0)]},
            "infeasible",
            "L2 has no loader, and no truck that suits it has a crane",
        ),
        (
            {"sites": [site("M2", 90, closes=at("7:00"))]},
            "infeasible",
            "M2 closes at 07:00, and no truck can be served there before 08:00",
        ),
        (
            {"sites": [site("M2", 900)]},
            "infeasible",
            "the trip is longer than any truck's hours allow",
        ),
        ({"trucks": [truck(most_hours=5)]}, "unknown", "the fleet is full"),
    ],
)
def test_a_load_left_over_has_its_true_reason(change, status, words):
    sites = [site("L2", 30), site("M2", 90), *change.get("sites", [])]
    trucks = change.get("trucks", [truck(gross=44, most_hours=12)])
    project = haulier(order(priority=2), order("B", "L2", "M2"), sites=sites, trucks=trucks)
    result = planner.solve(project, iterations=200, threads=1)
    assert (result.status, [trip.order for trip in result.project.plan]) == (status, ["A"])
    assert result.violations[-1].startswith(f"B (L2 to M2) is left over: {words}")


def test_a_full_bay_is_told_from_a_full_fleet_and_from_a_plan_that_is_unfinished():
    trucks = [truck(), truck("T2")]
    mill = site("M", 90, bays=1, closes=at("8:10"))
    assert (
        "no loader or bay is free"
        in planner.check(
            haulier(order(loads=2), sites=[mill], trucks=trucks, plan=["T1 A"])
        ).violations[-1]
    )
    assert (
        "T2 has room for it"
        in planner.check(haulier(order(loads=2), trucks=trucks, plan=["T1 A"])).violations[-1]
    )


def test_one_important_load_goes_before_many_others():
    project = haulier(
        order(loads=3),
        order("Far", mill="M2", priority=2),
        sites=[site("M2", 270)],
        trucks=[truck(most_hours=10)],
    )
    assert [
        trip.order for trip in planner.solve(project, iterations=500, threads=1).project.plan
    ] == ["Far"]
