from dataclasses import replace

import pytest

import planner
from planner.files.edits import with_data
from planner.problems.common.findings import Fit
from planner.problems.haulage import adjusting
from planner.problems.haulage.roster import roster_of
from tests.hauliers import at, haulier, order, site, truck


def roster(project):
    return roster_of(project.data, project.plan)


@pytest.mark.parametrize(
    ("second", "fit", "cost"),
    [({}, Fit.WORSE, 60), ({"payload": 10}, Fit.FORBIDDEN, 60), ({"home": "H2"}, Fit.LEGAL, 0)],
)
def test_a_move_is_priced_and_judged(second, fit, cost):
    project = haulier(
        order(loads=2),
        sites=[site("H2", 30)],
        trucks=[truck(), truck("T2", **second)],
        plan=["T1 A", "T1 A"],
    )
    now = roster(project)
    outcome = adjusting.move(now, now.work.loads[1], now.work.shifts["T2", 1])
    assert (outcome.fit, outcome.cost) == (fit, pytest.approx(cost))
    moved = planner.check(replace(project, plan=outcome.changes))
    assert moved.objective == pytest.approx(planner.check(project).objective + cost)
    assert moved.feasible == (fit is not Fit.FORBIDDEN)


def test_a_pinned_load_stays_on_a_truck_that_costs_more():
    project = haulier(
        order(), sites=[site("H2", -200)], trucks=[truck(), truck("T2", home="H2")], plan=["T2 A"]
    )
    assert planner.solve(project, iterations=50, threads=1).project.plan[0].truck == "T1"
    assert (
        planner.solve(adjusting.pinned(project, [0], True), iterations=50, threads=1)
        .project.plan[0]
        .truck
        == "T2"
    )


def test_a_breakdown_moves_only_what_it_must(valley):
    broken = max(valley.plan, key=lambda trip: trip.loading).truck
    orphans = [trip for trip in valley.plan if trip.truck == broken and trip.loading >= 9 * 3600]
    spares = [replace(t, name=f"Spare {t.name}") for t in valley.data.trucks]
    project = adjusting.replanned(
        with_data(valley, trucks=(*valley.data.trucks, *spares)), 1, at("9:00"), [broken]
    )
    result = planner.solve(project, iterations=3000, threads=1, start=project)
    assert all(text.startswith(f"{broken} has broken down with") for text in result.violations)
    begun = [t for t in valley.plan if t.leaves < 9 * 3600 and t not in orphans]
    assert set(begun) <= set(result.project.plan)
    assert all(trip.leaves >= 9 * 3600 for trip in set(result.project.plan) - set(begun))
    assert len(result.wishes) == len(orphans) > 0
    changes = [
        text
        for name, _, text in adjusting.changes_by_driver(roster(result.project))
        if name == broken
    ]
    assert [text.split()[0] for text in changes] == ["Gives"] * len(orphans)


def test_a_replan_with_nothing_new_changes_nothing(valley):
    project = adjusting.replanned(valley, 1, at("10:00"), [])
    result = planner.solve(project, iterations=2000, threads=1)
    assert result.project.plan == valley.plan


def test_an_order_that_arrives_is_not_served_in_the_past():
    project = adjusting.replanned(
        haulier(order(), trucks=[truck(), truck("T2")], plan=["T1 A"]), 1, at("11:00"), []
    )
    result = planner.solve(
        with_data(project, orders=(order(), order("New"))), iterations=100, threads=1
    )
    assert [(t.truck, t.order, t.leaves // 3600) for t in result.project.plan] == [
        ("T1", "A", 6),
        ("T2", "New", 11),
    ]
    assert list(adjusting.changes_by_driver(roster(result.project))) == [
        ("T2", "", "Takes New (L to M), loading at 11:30")
    ]
