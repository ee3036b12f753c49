"""What log transport cannot plan yet is named, with its cause and where possible a remedy."""

from dataclasses import replace

import pytest

import planner
from planner.files.edits import with_data
from planner.problems.common.findings import Level
from planner.problems.haulage import adjusting, pages, under_way
from planner.problems.haulage.model import Stock
from tests.hauliers import at, haulier, order, site, truck


@pytest.fixture
def load(cases):
    return lambda name: planner.load(cases / "log-transport" / name)


def solved(project):
    return planner.solve(project, iterations=300, threads=1)


def finding(result, words):
    (found,) = (each for each in result.verdict.findings if words in each.text)
    return found


def remedied(result, words, choice=0):
    return solved(finding(result, words).remedies[choice].change(result.project))


def loadings(result):
    return [(trip.truck, trip.loading // 60) for trip in result.project.plan]


def changed(project, table, name, **cells):
    rows = getattr(project.data, table)
    rows = tuple(replace(row, **cells) if row.name == name else row for row in rows)
    return with_data(project, **{table: rows})


def sheet(project):
    return pages.report(project, ["trucks"]).sections[0].pages[0]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("early-break", "a plan with an earlier break may still exist"),
        ("no-reason", "it needs 9.5 h of driving, and the most is 9"),
        ("no-working-break", "Breaks are planned for driving time only"),
        ("no-daily-rest", "has 3 h 36 of rest"),
        ("one-driver-two-trucks", "Ann drives T1 and T2 at once, from 05:00"),
        ("mixed-payloads", "though T3 could take up to 50 t"),
    ],
)
def test_a_limit_of_the_search_is_warned_of(load, name, words):
    found = finding(solved(load(name)), words)
    assert (found.level, bool(found.links)) == (Level.WARNING, True)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("no-break", "Breaks are planned for driving time only"),
        ("long-day", "has 0 h 30 of rest"),
        ("long-day", "A day away of up to 23 h 30"),
    ],
)
def test_a_plan_made_elsewhere_is_held_against_working_time_and_rest(cases, name, words):
    folder = cases / "formats" / "breaks"
    project = planner.load(folder / name)
    project = with_data(project, settings=replace(project.data.settings, breaks="eu"))
    result = planner.check(project, folder / f"{name}-plan.csv")
    assert finding(result, words).level is Level.WARNING
    assert "Breaks are for driving time only" in sheet(result.project).lead


@pytest.mark.parametrize(
    ("name", "words", "km"),
    [
        ("mill-open-all-day", "Saw is taken as closed to T1 at 24:00-48:00", 111.9),
        ("mill-open-at-night", "Saw is taken as closed to T1 at 00:00-06:00", 72.9),
        ("order-of-many-loads", "make it 3 loads of 40 t", 150.9),
    ],
)
def test_the_remedy_gives_the_plan_that_was_meant(load, name, words, km):
    result = remedied(solved(load(name)), words)
    assert (result.feasible, round(result.objective, 1), result.notes) == (True, km, [])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("night-shift", "If it ends the next morning, write 30:00"),
        ("two-drivers", "For a second shift, name this row like “T1 late”"),
    ],
)
def test_a_refusal_says_how_to_write_it(load, name, words):
    with pytest.raises(planner.InputError, match=words):
        planner.check(load(name))


def test_a_loader_serves_one_truck_at_midnight_too(load):
    (violation,) = solved(load("loader-at-midnight")).violations
    assert "at Pine Hill at 00:00, when its 1 bay is in use by Night on day 1" in violation


def test_with_two_loaders_midnight_is_no_fault(load):
    assert solved(changed(load("loader-at-midnight"), "sites", "Pine Hill", bays=2)).feasible


@pytest.mark.parametrize("solve_first", [False, True])
def test_a_cancelled_load_is_not_one_that_was_delivered(load, solve_first):
    project = adjusting.replanned(load("cancel-a-load.plan"), 1, at("9:00"), [])
    project = changed(project, "orders", "A", loads=2)
    result = solved(project) if solve_first else planner.check(project)
    assert finding(result, "drops A/3 on T1").level is Level.BROKEN
    mended = remedied(result, "drops A/3 on T1")
    assert mended.feasible
    assert loadings(mended) == [("T1", at("6:28")), ("T1", at("8:43"))]


def test_a_mill_that_closes_stops_a_load_that_is_under_way(load):
    project = adjusting.replanned(load("two-loads.plan"), 1, at("8:15"), [])
    result = solved(changed(project, "sites", "Saw", closes=at("8:15")))
    words = "T1 starts unloading A/2 at Saw at 09:56, but it closes at 08:15"
    assert finding(result, words).level is Level.BROKEN
    assert loadings(remedied(result, words)) == [("T1", at("6:28"))]


def test_a_load_on_board_cannot_be_called_off(load):
    project = adjusting.replanned(load("two-loads.plan"), 1, at("9:30"), [])
    result = planner.check(changed(project, "sites", "Saw", closes=at("9:30")))
    assert finding(result, "closes at 09:30").remedies == ()


@pytest.mark.parametrize(("choice", "trucks"), [(0, ["T2"]), (1, ["T1", "T2"])])
def test_a_breakdown_strands_the_load_on_board(load, choice, trucks):
    result = solved(adjusting.replanned(load("two-loads.plan"), 1, at("7:10"), ["T1"]))
    words = "T1 has broken down with A/1 on board, so it cannot unload at Saw at 07:41."
    assert result.violations == [words]
    mended = remedied(result, words, choice)
    assert (mended.feasible, [trip.truck for trip in mended.project.plan]) == (True, trucks)


def test_writing_off_the_last_load_of_an_order_keeps_the_others():
    project = solved(haulier(order(loads=2), order("B"))).project
    project = under_way.written_off(under_way.written_off(project, "A", 2), "B", 1)
    assert [(trip.order, trip.load) for trip in project.plan] == [("A", 1)]
    assert planner.check(project).feasible


def test_a_replan_before_a_night_shift_asks_about_the_night(load):
    result = solved(adjusting.replanned(load("night-replan.plan"), 1, at("1:30"), ["T1"]))
    plan = remedied(result, "that time is 25:30").project.plan
    assert [trip.load for trip in plan if trip.truck == "T1"] == [3, 1]
    assert min(trip.leaves for trip in plan if trip.truck == "T2") >= 60 * at("25:30")


def test_the_driver_sheet_has_the_notes(load):
    page = sheet(solved(load("notes")).project)
    notes = {row[1]: row[-1] for row in page.rows if row[-1]}
    assert notes == {"Load": "Barrier code 1234 · Pile mark K7", "Unload": "Use gate 2"}


def test_the_driver_sheet_has_night_times_as_a_watch_shows_them(load):
    assert "00:43–01:13 next day" in [row[0] for row in sheet(load("night-replan.plan")).rows]


_COSTLY = [truck(hour_cost=5), truck("T2")]
_RELAY = [truck(driver="Ann", until=at("10:00")), truck("T2", driver="ann", starts=at("11:00"))]


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (haulier(order(), settings={"daily_driving": 2}), "does not heed Daily driving"),
        (haulier(order(), settings={"load_tonnes": 30}), "Load tonnes is only for"),
        (haulier(order(), stocks=[Stock("L", "", 5)]), "Stocks is not used"),
        (haulier(order(), sites=[site("L", 30, bays=1, service=None)]), "no queue at L"),
        (haulier(order(), trucks=_COSTLY, settings={"objective": "cost"}), "given for T2"),
        (haulier(order(), order("B", day=2), trucks=[truck(until=at("40:00"))]), "Until of T1"),
        (
            haulier(
                order(), order("B"), trucks=_RELAY, plan=["T1 A", "T2 B"], settings={"breaks": "eu"}
            ),
            "Ann drives both T1 and T2",
        ),
    ],
)
def test_a_cell_without_effect_is_named(project, words):
    assert finding(planner.check(project), words).level is Level.WARNING


def test_the_valley_has_no_warning(valley):
    assert planner.check(valley).verdict.texts(Level.WARNING) == []


def test_roads_with_a_national_grid_are_refused_with_the_cause(load):
    with pytest.raises(planner.InputError, match="Latitude and Longitude"):
        planner.check(load("grid-with-roads"))
