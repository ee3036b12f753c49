"""The parameters of the timetable's own method."""

from dataclasses import replace

import pytest

import planner


@pytest.mark.parametrize(
    "params",
    [
        {"feasibility-temperature": "2"},
        {"feasibility-adapt-every": "10"},
        {"hard-increment": "3"},
        {"temperature": "0.05"},
        {"last-soft-scale": "20"},
        {"first-annealing": "0.5"},
    ],
    ids=lambda params: next(iter(params)),
)
def test_a_parameter_changes_the_search(primary, params):
    def solved(params):
        unplaced = replace(primary, plan=())
        return planner.solve(unplaced, params=params, iterations=60_000, threads=1).project.plan

    assert solved(params) != solved({})
