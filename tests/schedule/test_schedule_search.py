"""The searches against the independent check, and against brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.files.tables import columns_of
from planner.problems.common.findings import Level
from planner.problems.common.highs import Model
from planner.problems.registry import KINDS
from planner.problems.schedule import dispatch
from planner.problems.schedule.check import check
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from tests.schedules import random_projects, random_shops
from tests.wandering import wander


@settings(max_examples=250)
@given(random_shops() | random_shops("X", 6) | random_projects(), st.integers(0, 99))
def test_the_state_scores_as_the_check_does(project, seed):
    kind = KINDS[project.kind]
    rng = seeded(seed)
    problem = kind.problem(project.data)
    state = problem.new_state()
    state.penalty = 1  # The energy is then the sum that `wander` compares.
    last = Incumbent(solution=problem.encode(()))
    restore(state, Incumbent(solution=problem.encode(())), last, rng)
    for moves in (0, 30):
        assert wander(state, rng, last, moves) < 1e-9
        score = kind.check(project.data, problem.decode(last.solution)).score
        assert (state.violation, state.objective) == pytest.approx(score)
        assert not score.legal or score.objective >= problem.bound - 1e-9
        levels = {finding.level for finding in kind.diagnose(project.data)}
        assert not (score.legal and Level.IMPOSSIBLE in levels)


def least_by_time_slots(case, horizon=70):
    """An integer model with a variable for each start, which shares nothing with the search."""
    model = Model()
    times = np.arange(horizon)
    end = model.variables(1 - case.by_cost, upper=math.inf)
    starts = []
    for task in case.tasks:
        ends = times + task.duration
        allowed = (times >= task.release) & (
            ends <= (math.inf if task.deadline is None else task.deadline)
        )
        allowed &= task.pin is None or times == task.pin
        costs = [task.cost.at(at) if task.cost and case.by_cost else 0 for at in ends]
        starts.append(model.variables(costs, upper=allowed, integer=True))
        model.put(model.rows(1, 1), starts[-1])
        model.put(model.rows(0, math.inf, (end, 1)), starts[-1], -ends)
    for task, own in zip(case.tasks, starts, strict=True):
        for before in task.predecessors:
            row = model.rows(case.tasks[before].duration, math.inf)
            model.put(row, own, times)
            model.put(row, starts[before], -times)
    for users, resource in zip(case.users, case.resources, strict=True):
        rows = model.rows(0, np.full(2 * horizon, resource.capacity))
        for task, amount in users.items():
            for offset in range(case.tasks[task].duration):
                model.put(rows[offset : offset + horizon], starts[task], amount)
    return model.solve().bound


@settings(max_examples=40)
@given(
    random_projects(5)
    | random_shops("X", 4)
    | random_shops("XY", 3).filter(lambda p: p.data.settings.objective == "makespan")
)
def test_tiny_cases_reach_the_optimum(project):
    project = planner.Project(
        project.kind,
        project.data
        if project.kind == "project"
        else type(project.data)(**vars(project.data) | {"set_ups": ()}),
    )
    result = planner.solve(project, iterations=4000, threads=1)
    least = least_by_time_slots(KINDS[project.kind].case(project.data))
    assert result.feasible == (least < math.inf)
    assert not result.feasible or result.objective == pytest.approx(least)


@settings(max_examples=60)
@given(random_shops(musts=False) | random_projects(), st.integers(0, 30))
def test_rules_and_drags_never_overload_or_break_an_order(project, time):
    case = KINDS[project.kind].case(project.data)
    for rule, task in zip(dispatch.RULES, itertools.cycle(range(len(case.tasks)))):
        starts = dispatch.dispatched(case, rule)
        for each in (starts, dispatch.moved(case, starts, task, time)):
            assert all(
                "deadline" in text or "pinned" in text for text in check(case, each).violations
            )


@pytest.mark.parametrize("sample", ["workshop", "paint-line", "three-houses"])
def test_auto_runs_with_every_parameter_at_its_least(samples, sample):
    project = planner.load(samples / f"{sample}.plan")
    columns = columns_of(KINDS[project.kind].methods()["auto"].parameters)
    least = {column.key.replace("_", "-"): str(column.cell.least) for column in columns}
    assert planner.solve(project, params=least, iterations=30_000, threads=1).feasible


@pytest.mark.parametrize(
    ("file", "method", "most"),
    [
        ("jobshop/ft06", "auto", 55),
        ("jobshop/la16", "block-tabu", 956),
        ("jobshop/la06", "shifting-bottleneck", 926),
        ("psplib-j30/j301_1.sm", "auto", 43),
        ("patterson/pat1.rcp", "blocks", 19),
    ],
)
def test_published_values_are_reached(data, file, method, most):
    result = planner.solve(
        planner.load(data / "schedule" / file), method=method, iterations=30_000, threads=1
    )
    assert result.feasible
    assert result.objective <= most
