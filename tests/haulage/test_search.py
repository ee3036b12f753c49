"""The compiled state against the check, and the search against an exact model."""

import math
from itertools import combinations, pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, linprog, milp

import planner
from planner.problems.haulage import adjusting
from planner.problems.haulage.roster import roster_of
from planner.problems.haulage.rules import faults, queue_faults
from planner.problems.haulage.search.regret import regret_solution
from planner.problems.haulage.search.state import SERVING_REWARD, TIE_BREAK
from planner.problems.haulage.under_way import replan_faults
from planner.problems.registry import kind_named
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from tests.hauliers import haulier, order, random_hauliers, site, truck
from tests.wandering import wander

KIND = kind_named("haulage")


def wander_exactly(state, rng, last, moves):
    """The energy differs from the score only by the price of waiting and the reward for serving."""
    wait_price = state.wait_price - TIE_BREAK if state.wait_price else 0
    for _ in range(moves):
        violation = state.violation
        waited = state.routes.waited.sum()
        error = wander(state, rng, last, 1)
        served = violation - state.violation
        guidance = wait_price * (state.routes.waited.sum() - waited) - SERVING_REWARD * (served > 0)
        assert error == pytest.approx(abs(guidance + served), abs=1e-5, rel=0)


def walk_and_compare(project, seed):
    problem = KIND.problem(project.data)
    rng = seeded(seed)
    state = problem.new_state()
    last = Incumbent(solution=problem.encode(()))
    restore(state, Incumbent(solution=problem.encode(project.plan)), last, rng)
    for moves in (0, 5, 60):
        wander_exactly(state, rng, last, moves)
        plan = problem.decode(last.solution)
        roster = roster_of(project.data, plan)
        score = KIND.check(project.data, plan).score
        assert [
            *(f for day in roster.days.values() for f in faults(day)),
            *queue_faults(roster.work, roster.days.values()),
        ] == []
        assert roster.retimed == []
        # The search takes begun work as given, even a load on a truck that has broken down.
        stranded = sum(finding.amount for finding in replan_faults(roster))
        assert state.violation == pytest.approx(score.violation - stranded, abs=1e-12)
        # A replan puts agreed times back, which can change what the hours cost.
        if not (project.data.replan and project.data.settings.objective == "cost"):
            assert state.objective == pytest.approx(score.objective, abs=0.1)
        if score.legal:
            assert score.objective >= problem.bound - 0.1
            assert planner.check(project).status != "infeasible"


@settings(max_examples=250)
@given(random_hauliers(), st.integers(0, 99))
def test_the_state_is_legal_and_scores_as_the_check_does(project, seed):
    walk_and_compare(project, seed)


@settings(max_examples=120)
@given(random_hauliers(), st.integers(400, 900), st.sampled_from([[], ["T0"]]))
def test_so_it_does_in_a_replan(project, minutes, broken):
    solved = planner.solve(project, iterations=30, threads=1).project
    walk_and_compare(adjusting.replanned(solved, 1, minutes, broken), 1)


def route_cost(data, vehicle, orders):
    """Infinite if illegal. The times are a linear programme, which shares nothing with Planner."""
    sites = {each.name: each for each in data.sites}
    stops = [
        sites[name]
        for name in (vehicle.home, *(n for o in orders for n in (o.landing, o.mill)), vehicle.home)
    ]
    km = [math.dist((a.x, a.y), (b.x, b.y)) / 1000 for a, b in pairwise(stops)]
    if (
        any(o.tonnes > (vehicle.payload or 99) for o in orders)
        or any((vehicle.gross or 0) > (stop.most_tonnes or 99) for stop in stops)
        or sum(km) > 60 * (vehicle.driving_hours or 99)
    ):
        return math.inf
    bounds = [[stop.opens or 0, stop.closes or 1e4] for stop in stops]
    bounds[0][0] = vehicle.starts
    bounds[-1][1] = vehicle.until or 1e4
    for k, each in enumerate(orders):
        bounds[2 * k + 1][0] = max(bounds[2 * k + 1][0], each.earliest or 0)
        bounds[2 * k + 2][1] = min(bounds[2 * k + 2][1], each.latest or 1e4)
    rows = [[(j == k) - (j == k + 1) for j in range(len(stops))] for k in range(len(km))]
    away = [-1] + [0] * (len(stops) - 2) + [1]
    timing = linprog(
        away,
        rows,
        [-(drive + stop.service) for drive, stop in zip(km, stops, strict=False)],
        bounds=bounds,
    )
    if not timing.success or timing.fun > 60 * (vehicle.most_hours or 999):
        return math.inf
    if data.settings.objective != "cost":
        return sum(km[::2])
    return (
        vehicle.fixed_cost
        + vehicle.empty_cost * sum(km[::2])
        + vehicle.loaded_cost * sum(km[1::2])
        + vehicle.hour_cost * timing.fun / 60
    )


def exact_optimum(data):
    """Set partitioning over every route. None if not all loads can be served."""
    columns = [
        (cost, {vehicle, *chosen})
        for vehicle in data.trucks
        for size in range(1, len(data.orders) + 1)
        for chosen in combinations(data.orders, size)
        if (cost := min(route_cost(data, vehicle, route) for route in permutations(chosen)))
        < math.inf
    ]
    if not columns:
        return None
    uses = [[thing in used for _, used in columns] for thing in (*data.orders, *data.trucks)]
    lower = [1] * len(data.orders) + [0] * len(data.trucks)
    return milp(
        [cost for cost, _ in columns], constraints=LinearConstraint(uses, lower, 1), integrality=1
    ).fun


@settings(max_examples=50)
@given(random_hauliers(most_orders=4, plain=True))
def test_small_days_reach_the_exact_optimum(project):
    optimum = exact_optimum(project.data)
    result = planner.solve(project, iterations=5000, threads=1)
    assert result.feasible == (optimum is not None)
    if result.feasible:
        assert result.objective == pytest.approx(optimum, abs=0.05)


def test_the_search_spreads_arrivals_so_that_nobody_waits():
    project = haulier(
        order(loads=4),
        sites=[site("M", 90, bays=1)],
        trucks=[truck(f"T{k}", most_hours=5) for k in range(4)],
    )
    result = planner.solve(project, iterations=500, threads=1)
    assert (result.feasible, result.figures["Waiting"]) == (True, "0.0 h")
    assert len({trip.unloading for trip in result.project.plan}) == 4


def test_by_regret_the_truck_with_most_to_lose_chooses_first():
    sites = [site("H2", 60), site("L2", 100)]
    project = haulier(
        order(), order("B", "L2"), sites=sites, trucks=[truck("Near", home="H2"), truck("Far")]
    )
    problem = KIND.problem(project.data)
    assert regret_solution(problem)[2:4].tolist() == [1, 0]
    plan = planner.solve(project, method="regret", threads=1).project.plan
    assert [(trip.truck, trip.order) for trip in plan] == [("Near", "B"), ("Far", "A")]


@pytest.mark.parametrize("neighbourhood", ["full", "limited", "alternating"])
def test_the_unified_tabu_search_nears_the_best_known(data, neighbourhood):
    project = planner.load(data / "routing" / "timber-days" / "loads-30")
    result = planner.solve(
        project,
        method="unified-tabu",
        params={"neighbourhood": neighbourhood},
        iterations=300_000,
        threads=1,
    )
    assert result.feasible
    assert result.objective <= 782.5 * (1.15 if neighbourhood == "limited" else 1.03)


def test_the_shared_day_reaches_its_best_known_value_and_its_published_bound(data):
    result = planner.solve(
        planner.load(data / "routing" / "timber-days" / "loads-30"), iterations=30_000, threads=1
    )
    assert (result.objective, result.bound) == pytest.approx((782.5, 728.3), abs=0.05)


def test_a_bay_is_filled_to_its_last_slot_and_one_load_more_is_impossible():
    def day(loads):
        sites = [
            site("M", 90, bays=1, opens=9 * 60, closes=15 * 60),
            *(site(f"L{k}", 7 * k) for k in range(loads)),
        ]
        orders = [order(f"O{k}", f"L{k}") for k in range(loads)]
        return haulier(*orders, sites=sites, trucks=[truck(f"T{k}") for k in range(8)])

    assert planner.solve(day(13), iterations=2000, threads=1).feasible
    assert (
        planner.check(day(14)).violations[0]
        == "M has 14 loads, but its hours and bays allow only 13."
    )


def test_autos_parameters_steer_it(data):
    project = planner.load(data / "routing" / "timber-days" / "loads-250")

    def objective(params):
        return planner.solve(project, params=params, iterations=1000, threads=1).objective

    usual = objective({})
    assert objective({"first-temperature": "0.6", "coolings": "1", "strings": "5"}) == usual
    for name in ("first-temperature", "last-temperature", "coolings", "strings", "string-length"):
        assert objective({name: "2"}) != usual, name
