"""The buttons that Problems shows under a finding."""

from dataclasses import replace

import planner
from planner.files.edits import with_data


def listed(person):
    person.settle()
    person.wait(lambda: person.tab.document.up_to_date)
    return " ".join(person.tab.problems.lines())


def test_a_swapped_town_is_mended_on_request_and_that_is_undone(person, cases, tmp_path):
    person.open_project(planner.load(cases / "spreadsheets/one-swapped-point"), tmp_path)
    assert "look swapped" in listed(person)
    person.click("Swap Latitude and Longitude for Ennis")
    assert "look swapped" not in listed(person)
    assert person.tab.document.project.data.demand[1].latitude == 52.84
    person.press("Ctrl+Z")
    assert "look swapped" in listed(person)


def test_a_haulier_has_x_and_y_read_as_degrees(person, cases, tmp_path):
    project = planner.load(cases / "log-transport/northing-in-x")
    sites = (replace(s, x=15.1 + k / 2, y=61.2) for k, s in enumerate(project.data.sites))
    person.open_project(with_data(project, sites=tuple(sites)), tmp_path)
    assert "look like degrees" in listed(person)
    person.click("Read X as Longitude and Y as Latitude")
    assert "look like degrees" not in listed(person)
    assert person.tab.document.project.data.sites[0].longitude == 15.1
