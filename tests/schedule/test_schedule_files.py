"""What the check says of schedules, their dates, and their files."""

import datetime
from dataclasses import replace

import pytest

import planner
from planner.problems.registry import KINDS
from planner.problems.schedule.calendar import Calendar
from planner.problems.schedule.critical import critical_path
from planner.problems.schedule.shop.model import Job, SetUp
from tests.schedules import JOB_SHOP, PATTERSON, PSPLIB, TAILLARD, project, shop, task


def judged(made, *starts):
    return planner.check(
        replace(made, plan=KINDS[made.kind].plan(made.data, dict(enumerate(starts))))
    )


@pytest.mark.parametrize(
    ("made", "starts", "words"),
    [
        (shop({"a": "X3 Y2"}), (0, 2), "a, step 2 starts at 2, before a, step 1 has ended."),
        (shop({"a": "X3", "b": "X1"}), (0, 2), "X has a and b at once."),
        (
            shop({"a": "X3", "b": "X1"}, set_ups=[SetUp("a", "b", 2)]),
            (0, 4),
            "X has too little time to set up between a and b.",
        ),
        (
            shop({"a": "X3"}, jobs=[Job("a", deadline=4)]),
            (2,),
            "a ends at 5, after its deadline of 4.",
        ),
        (
            project(task("a", 3, crew=2), task("b", 1, crew=2)),
            (0, 1),
            "From 1, a and b need 4 of Crew, which has 3.",
        ),
        (project(task("a", 3), task("b", 1)), (0,), "1 task is not scheduled: b."),
        (project(task("a", 3, crew=4)), (0,), "a needs 4 of Crew, which has 3."),
    ],
)
def test_a_breach_is_told(made, starts, words):
    assert judged(made, *starts).violations[0] == words


def test_a_job_waits_where_ending_early_costs_more():
    jobs = [
        Job("a", due=10, late_cost=3, early_cost=1),
        Job("b", due=11, early_cost=2, flow_cost=0.5),
    ]
    result = planner.solve(
        shop({"a": "X4", "b": "X3"}, "cost", jobs=jobs), iterations=200, threads=1
    )
    assert ([row.end for row in result.project.plan], result.objective) == ([8, 11], 2 + 5.5)


def test_a_ring_of_precedences_is_shown_by_name():
    with pytest.raises(planner.InputError, match=r"(. → ){3}."):
        planner.check(project(task("a", 1, "c"), task("b", 1, "a"), task("c", 1, "b")))


def test_the_critical_path_runs_through_resources():
    made = project(task("a", 3, crew=2), task("b", 1), task("c", 2, crew=2), task("d", 1, "bc"))
    assert critical_path(KINDS["project"].case(made.data), {0: 0, 1: 0, 2: 3, 3: 5}) == [0, 2, 3]


def test_dates_skip_nights_and_weekends():
    hours = Calendar(start=datetime.date(2027, 3, 5))
    assert (hours.time_text(8, ending=True), hours.time_text(8)) == (
        "2027-03-05 16:00",
        "2027-03-08 08:00",
    )
    days = replace(hours, unit="days", weekends=True)
    assert (days.time_text(2, ending=True), days.time_text(2)) == ("2027-03-06", "2027-03-07")


@pytest.mark.parametrize(
    ("name", "text", "best"),
    [("a", JOB_SHOP, 6), ("a.txt", TAILLARD, 6), ("a.rcp", PATTERSON, 7), ("a.sm", PSPLIB, 7)],
)
def test_each_format_is_solved_and_its_schedule_reads_back(tmp_path, name, text, best):
    (tmp_path / name).write_text(text)
    opened = planner.load(tmp_path / name)
    planner.export(planner.solve(opened, iterations=100, threads=1).project, tmp_path / "a.csv")
    result = planner.check(opened, tmp_path / "a.csv")
    assert (result.feasible, result.objective, result.notes) == (True, best, [])


def test_a_sheet_of_tasks_is_a_project(tmp_path):
    (tmp_path / "a.csv").write_text(
        "Task,Duration,Predecessors,Resources\nDig,3,,Crew 2\nPour,2,Dig,Crew; Mixer\n"
    )
    data = planner.load(tmp_path / "a.csv").data
    assert [row.needs for row in data.tasks] == [(("Crew", 2),), (("Crew", 1), ("Mixer", 1))]
    assert [row.name for row in data.resources] == ["Crew", "Mixer"]
