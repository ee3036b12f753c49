import itertools
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.files.edits import with_data
from planner.problems.registry import KINDS
from planner.problems.routes import case as case_module
from planner.problems.routes.case import case_of
from planner.problems.routes.model import Ride, Visit
from planner.problems.routes.search import auto
from planner.problems.routes.search.fleet_minimisation import minimise_fleet
from planner.problems.routes.tours import Tour
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from planner.search.core.search import Search, lone_search
from tests.rounds import line, random_rounds, visits
from tests.wandering import wander

KIND = KINDS["routes"]


@settings(max_examples=150)
@given(random_rounds(10), st.integers(0, 99))
def test_the_state_equals_the_check_after_random_moves(project, seed):
    problem = KIND.problem(project.data)
    rng = seeded(seed)
    state = problem.new_state()
    last = Incumbent(solution=problem.encode(()))
    restore(state, Incumbent(solution=problem.encode(())), last, rng)
    for _ in range(4):
        for _ in range(40):
            violation = state.violation
            error = wander(state, rng, last, 1)
            # A job that must be done counts 1 in the score, and its penalty in the energy.
            penalties = (state.violation - violation) * (state.first_penalty - 1)
            assert error == pytest.approx(abs(penalties), abs=1e-6, rel=1e-12)
        verdict = KIND.check(project.data, problem.decode(last.solution))
        assert (state.violation, state.objective) == pytest.approx(verdict.score, abs=1e-6)


def best_by_brute_force(project):
    case = case_of(project.data)
    best = None
    shifts = list(case.shifts.values())

    def cheapest(shift, jobs):
        ways = [filter(None, (call, call.turned)) for job in jobs for call in job.calls]
        orders = (
            order for calls in itertools.product(*ways) for order in itertools.permutations(calls)
        )
        tours = (Tour(case, shift, order) for order in orders)
        return min((t.cost + (case.tier or 0) for t in tours if not t.faults), default=None)

    for owners in itertools.product([None, *shifts], repeat=len(case.jobs)):
        pairs = list(zip(case.jobs, owners, strict=True))
        costs = [job.price for job, owner in pairs if owner is None]
        costs += [cheapest(s, [j for j, o in pairs if o is s]) for s in set(owners) - {None}]
        if None not in costs and (best is None or sum(costs) < best):
            best = sum(costs)
    return best


@settings(max_examples=60)
@given(random_rounds(4, matrices=False))
def test_tiny_cases_equal_brute_force(project):
    best = best_by_brute_force(project)
    result = planner.solve(project, iterations=3000, threads=1)
    assert result.feasible == (best is not None)
    assert best is None or result.verdict.score.objective == pytest.approx(best)
    assert best is None or result.status != "infeasible"


def test_fewest_vehicles_come_before_the_distance():
    sites = {"A": {"opens": 50, "closes": 60}, "B": {"closes": 20}, "C": {"opens": 80}}
    project = line(sites, {"U": {}, "V": {}}, "vehicles-first")
    result = planner.solve(project, iterations=500, threads=1)
    assert (result.project.plan, result.objective) == (visits(U="BAC"), 80)


def test_a_pinned_stop_stays_and_a_start_is_mended():
    project = line(
        {"A": {"demand": 2}, "B": {"demand": 2}}, {"U": {"capacity": 3}, "V": {"capacity": 4}}
    )
    pinned = with_data(project, pins=visits(U="B"))
    start = replace(pinned, plan=visits(U="AB"))
    result = planner.solve(pinned, iterations=200, threads=1, start=start)
    assert result.project.plan == visits(U="B", V="A")


def test_savings_comes_near_the_best_and_before_insertion(data):
    project = planner.load(data / "routing/cvrp-cmt/CMT6.vrp")
    saved, inserted = (
        planner.solve(project, method=m, threads=1) for m in ("savings", "insertion")
    )
    assert saved.feasible
    assert saved.objective < min(inserted.objective, 1.15 * 555.43)


def test_landscapes_have_two_distances():
    problem = KIND.problem(line(dict.fromkeys("ABC", {}), {"U": {}, "V": {}}).data)  # noqa: RUF024
    encoding = problem.encoding
    plans = (visits(U="ABC"), visits(V="CBA"), visits(U="BAC"))
    (pairs,) = encoding.other_signatures().values()
    edges, together = (
        [set(way(problem.encode(p))) for p in plans] for way in (encoding.signature, pairs)
    )
    assert edges[0] == edges[1] != edges[2]
    assert together[0] == together[2]
    assert len(together[0]) == 3


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("first-temperature", "0.1"),
        ("last-temperature", "1"),
        ("reheat-temperature", "9"),
        ("removed", "1"),
        ("string-length", "1"),
        ("two-opt-share", "1"),
        ("cooling-moves", "2200"),
        ("max-coolings", "1"),
        ("recombine-at", "0"),
        ("recombine-at", "1"),
    ],
)
def test_each_of_autos_parameters_steers_it(data, name, value):
    project = planner.load(data / "routing/cvrp-cmt/CMT5.vrp")
    usual, changed = (
        planner.solve(project, params={"cooling-moves": "40"} | more, iterations=30_000, threads=1)
        for more in ({}, {name: value})
    )
    assert changed.feasible
    assert changed.objective != usual.objective


@pytest.mark.parametrize("budget", [20_000, 900_000])
def test_auto_measures_the_pace_of_the_machine(monkeypatch, budget):
    """The clock is one by which the machine makes just so many moves."""
    problem = KIND.problem(line(dict.fromkeys("ABC", {}), {"U": {}}).data)  # noqa: RUF024
    search = lone_search(problem, 10**9)
    monkeypatch.setattr(Search, "timed", True)
    monkeypatch.setattr(Search, "progress", property(lambda own: own.iterations / budget))
    moves_left = auto._moves_left(search, auto.Parameters())
    assert moves_left == pytest.approx(budget - search.iterations)


def test_no_rule_depends_on_the_words_that_people_are_shown(monkeypatch):
    monkeypatch.setattr(case_module, "_VERBS", dict.fromkeys(case_module.Action, "Halt"))
    ride = Ride("R", "A", "B", longest=1)
    case = case_module.DeliveryCase(line({"A": {}, "B": {}}, {"U": {}}, rides=(ride,)).data)
    (fault,) = Tour(case, case.shifts["U"], case.calls).faults
    assert fault.text.startswith("R rides")


def test_routes_that_are_soon_emptied_do_not_make_chunks_longer():
    names = [f"S{k}" for k in range(20)]
    project = line({name: {} for name in names}, {f"V{n}": {} for n in names}, "vehicles-first")
    problem = KIND.problem(project.data)
    search = lone_search(problem, 10**9)
    search.begin(problem.encode([Visit(f"V{name}", name) for name in names]))
    minimise_fleet(search, until=0.5, target=19)  # It is compiled before it is timed.
    first_chunk = search._budget._timed_chunk
    minimise_fleet(search, until=0.5, target=1)
    assert search.state.routes.vehicles_used == 1
    assert search._budget._timed_chunk == first_chunk
