"""Cells of a schedule that have no effect, or a surprising one, are named."""

import datetime
from dataclasses import replace

import pytest

import planner
from planner.files.edits import with_data
from planner.problems.common.findings import Level
from planner.problems.registry import KINDS
from planner.problems.schedule.shop.model import Job, SetUp
from tests.schedules import project, shop, task


def solved(made):
    return planner.solve(made, iterations=300, threads=1)


def warnings(result):
    return [finding for finding in result.verdict.findings if finding.level is Level.WARNING]


def dates(made):
    rows = KINDS["project"].listing(solved(made).project).rows
    return {row[0]: tuple(row[3:5]) for row in rows}


@pytest.fixture
def load(cases):
    return lambda name: planner.load(cases / "schedules-and-routes" / name)


def test_an_overruled_set_up_is_named_and_can_be_restored(load):
    result = solved(load("general-set-up-wins"))
    (warning,) = warnings(result)
    assert "Black to White takes 1, not 8: row 2" in warning.text
    mended = solved(warning.remedies[0].change(result.project))
    assert (mended.objective, warnings(mended)) == (8, [])


def test_a_late_job_says_that_due_is_not_the_aim(load):
    result = solved(load("due-dates-unused"))
    (warning,) = warnings(result)
    assert warning.text.startswith("Hub ends after Due, which counts only when the Objective")
    mended = solved(warning.remedies[0].change(result.project))
    assert (mended.figures["Late"], warnings(mended)) == ("0 of 2", [])


def test_a_standing_matrix_may_name_products_without_jobs(load):
    result = solved(load("standing-changeovers"))
    assert (result.objective, warnings(result)) == (5, [])
    assert "Set-ups for Red are passed over, as no job has such a product." in result.notes


def test_a_product_in_another_case_is_refused():
    made = shop({"a": "X1"}, jobs=[Job("a", product="Red")], set_ups=[SetUp("", "red", 2)])
    with pytest.raises(planner.InputError, match="Jobs spells “red” as “Red”"):
        planner.check(made)


def test_a_milestone_is_dated_with_the_work_before_it(load):
    assert dates(load("milestone-dates"))["Dug"] == ("2027-03-03", "2027-03-03")


def test_milestones_in_a_row_and_at_a_release():
    made = project(task("a", 3), task("b", 0, "a"), task("c", 0, "b"), task("d", 0, release=3))
    settings = replace(made.data.settings, start=datetime.date(2027, 3, 1))
    found = dates(with_data(made, settings=settings))
    assert (found["c"], found["d"]) == (("2027-03-03",) * 2, ("2027-03-04",) * 2)


_TWO = {"a": "X1", "b": "X1"}
_COLOURS = [Job("a", product="Black"), Job("b", product="White")]
_PLAIN = project(task("a", 1))


@pytest.mark.parametrize(
    ("made", "words"),
    [
        (shop(_TWO, jobs=[Job("c", deadline=1)]), "Steps has no row for c"),
        (shop(_TWO, jobs=[Job("a", flow_cost=2)]), "costs in Jobs count only when"),
        (shop(_TWO, "cost", jobs=[Job("a", late_cost=5)]), "Due, which is blank for a"),
        (shop(_TWO, "cost"), "every schedule costs 0"),
        (shop(_TWO, jobs=_COLOURS, set_ups=[SetUp("Black", "Whtie", 3)]), "Did you mean “White”?"),
        (shop(_TWO, jobs=_COLOURS, set_ups=[SetUp("Black", "Red", 3)]), "the product of b"),
        (project(task("a", 0, crew=2)), "The Needs of a are not booked"),
        (
            with_data(_PLAIN, settings=replace(_PLAIN.data.settings, weekends=True)),
            "does not use Weekends",
        ),
    ],
)
def test_a_cell_without_effect_is_named(made, words):
    assert any(words in note for note in planner.check(made).notes)


@pytest.mark.parametrize("name", ["workshop", "paint-line", "three-houses"])
def test_the_samples_have_no_cautions(samples, name):
    assert solved(planner.load(samples / f"{name}.plan")).notes == []
