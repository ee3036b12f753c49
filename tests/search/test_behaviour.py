"""What makes each general method itself."""

import threading

import numpy as np
import pytest

from planner.problems.registry import KINDS
from planner.search.core.options import Options
from planner.search.core.search import Search, lone_search
from planner.search.core.shared import Shared
from planner.search.methods import ant_colony, cross_entropy, genetic, scatter_search
from planner.search.methods.registry import BUILT_IN
from planner.search.parts.population import Operators
from tests.graphs import made
from tests.toys import Number, Valleys, watched

STEEP = (2, 4, 1, 0, 9, 9)
WIDE = (2, 3, 4, 5, 6, 7, 0, 7, 6, 5, 4, 3)


def course(seen, name):
    return np.array([each[name] for each in seen if name in each])


def operators_with(*rows):
    operators = Operators(lone_search(Number(len(rows[0])), 10**9))
    return operators, [operators.scored(np.array(row, np.int32)) for row in rows]


@pytest.mark.parametrize(
    ("name", "heights", "stays", "leaves"),
    [
        ("annealing", WIDE, {"temperature": 0}, {"temperature": 3}),
        ("threshold", STEEP, {"threshold": 1.99}, {"threshold": 2.5}),
        ("noising", STEEP, {"noise": 1.99}, {"noise": 5}),
        ("iterated", WIDE, {"kick": 2}, {"kick": 12}),
        ("vns", WIDE, {"widest": 2}, {"widest": 12}),
        ("guided", WIDE, {"penalty": 0}, {"penalty": 1}),
        ("tabu", WIDE, {"tenure": 0}, {"tenure": 3}),
        (
            "tabu",
            WIDE,
            {"tenure": 0, "candidates": 30},
            {"tenure": 0, "candidates": 30, "oscillation": 5},
        ),
        ("reactive-tabu", WIDE, None, {}),
        (
            "probabilistic-tabu",
            WIDE,
            {"tenure": 0, "probability": 1},
            {"tenure": 0, "probability": 0.05, "candidates": 4},
        ),
        ("tabu-thresholding", WIDE, {"mixed": 2, "block": 1}, {"mixed": 60, "block": 1}),
    ],
)
def test_its_own_device_is_what_leaves_a_valley(name, heights, stays, leaves):
    stuck = watched(
        Valleys(heights), *(["descent"] if stays is None else [name]), 20_000, **stays or {}
    )
    assert stuck[0].best == (0, 2)
    assert watched(Valleys(heights), name, 20_000, **leaves)[0].best == (0, 0)


def test_best_improvement_takes_the_steepest_way():
    fork = Valleys((5, 4, 0, 9, 1))
    assert watched(fork, "descent", improvement="best", candidates=40)[0].best == (0, 1)
    firsts = {
        watched(Valleys((5, *ends)), "descent")[0].best[1] for ends in ((4, 0, 9, 1), (1, 9, 0, 4))
    }
    assert firsts == {0, 1}


def test_multi_start_forgets_what_it_had():
    solutions = course(watched(Number(), "multi-start", 30_000)[1], "solution").sum(axis=1)
    assert solutions[np.argmax(solutions == solutions.min()) :].max() > 80


def test_noising_refuses_some_gains_and_threshold_accepting_none():
    flat = Valleys((1, 1))
    assert watched(flat, "threshold")[1][-1]["commits"] == 5000
    assert 2300 < watched(flat, "noising")[1][-1]["commits"] < 2700


def test_late_acceptance_climbs_only_as_high_as_it_has_lately_been():
    assert watched(Valleys((5, 2, 4, 0, 9)), "late-acceptance", history=1)[0].best == (0, 2)
    assert watched(Valleys((5, 2, 4, 0, 9)), "late-acceptance", history=200)[0].best == (0, 0)
    assert watched(Valleys((5, 2, 6, 0, 9)), "late-acceptance", history=200)[0].best == (0, 2)


def test_each_schedule_moves_the_temperature_its_own_way():
    def temperatures(schedule, first):
        return course(
            watched(Number(), "annealing", 400_000, schedule=schedule, temperature=first)[1],
            "temperature",
        )

    assert (np.diff(temperatures("geometric", 0.5)) <= 0).all()
    assert (np.diff(temperatures("reheating", 0.5)) > 0.1).sum() > 2
    assert temperatures("adaptive", 0.05).max() > 0.15
    assert temperatures("adaptive", 5)[-1] < 0.5


def test_the_hybrid_resets_its_temperature_when_it_freezes():
    seen = watched(Number(), "annealing-tabu", 300_000)[1]
    assert seen[-1]["resets"] > 3
    assert np.diff(course(seen, "temperature")).max() > 0


def test_frequency_memory_crosses_a_plateau_that_a_random_walk_does_not():
    plateau = Valleys((1,) * 80 + (0,) + (1,) * 80)
    for frequency, reached in ((0, 1), (1, 0)):
        found = watched(plateau, "tabu", 8000, tenure=0, candidates=20, frequency=frequency)[0]
        assert found.best == (0, reached)


def test_aspiration_lets_a_tabu_move_give_a_new_best():
    def reached(aspiration):
        return watched(
            Number(3), "tabu", 3000, (9, 9, 9), tenure=999, candidates=3, aspiration=aspiration
        )

    assert reached(True)[0].best <= reached(False)[0].best
    assert reached(True)[0].best == (0, 0)


def test_the_reactive_tenure_grows_where_solutions_come_back():
    seen = watched(Valleys(), "reactive-tabu", 20_000, candidates=10)[1]
    assert course(seen, "tenure").max() > 3
    assert seen[-1]["escapes"] > 0
    assert (
        watched(Valleys(range(5000, 0, -1)), "reactive-tabu", 20_000, (1,), candidates=20)[1][-1][
            "tenure"
        ]
        == 1
    )


def test_probabilistic_tabu_takes_ranks_geometrically():
    seen = watched(Number(), "probabilistic-tabu", 200_000, probability=0.25, candidates=50)[1]
    assert seen[-1]["mean rank taken"] == pytest.approx(4, rel=0.1)


def test_ruin_changes_only_so_many_components():
    solutions = course(
        watched(Number(), "ruin-recreate", 30_000, ruin=2, threshold=0)[1], "solution"
    )
    assert (np.diff(solutions, axis=0) != 0).sum(axis=1).max() <= 4
    assert solutions[-1].sum() < solutions[0].sum() / 2


def test_grasp_builds_anew_and_relinking_stays_between_two_solutions():
    sums = course(watched(Number(), "grasp", 30_000, relinking=False)[1], "solution").sum(axis=1)
    assert sums[len(sums) // 2 :].max() > 80
    operators, (start, guide) = operators_with([0] * 8 + [5] * 8, [5] * 8 + [0] * 8)
    between = operators.path_relinking(start, guide)
    assert set(between.solution) == {0, 5}
    assert operators.distance(start, between) + operators.distance(between, guide) == 1
    assert 0 < operators.distance(start, between) < 1


@pytest.mark.parametrize(
    ("recombination", "parents"), [("two-parent", {1, 2}), ("gene-pool", {3, 4, 5, 6, 7, 8})]
)
def test_a_child_has_only_what_its_parents_have(recombination, parents):
    operators, members = operators_with(*([digit] * 40 for digit in range(10)))
    evolution = genetic.Evolution(
        operators, genetic.Parameters(recombination=recombination, mutation=0)
    )
    counts = {len(set(evolution.child(members).solution)) for _ in range(20)}
    assert counts <= parents | {2}
    assert max(counts) >= sorted(parents)[1]


def test_the_schemes_differ_in_how_a_good_member_spreads():
    def after(scheme, generations):
        operators, members = operators_with([0] * 30, *[[9] * 30] * 35)
        evolution = genetic.Evolution(operators, genetic.Parameters(scheme, mutation=0))
        for generation in range(generations):
            members = evolution.next_generation(members, generation)
        return members, {k for k, member in enumerate(members) if member.solution.min() == 0}

    assert after("cellular", 1)[1] <= {0, 1, 35, 6, 30}
    assert after("islands", 9)[1] == set(range(9))
    assert after("islands", 10)[1] > set(range(9))
    assert len(after("steady-state", 9)[1]) == 36
    assert not after("generational", 1)[0][0].solution.any()
    assert len({each.solution.tobytes() for each in after("steady-state", 9)[0]}) > 25


def test_a_memetic_child_descends_and_a_genetic_one_does_not():
    assert watched(Number(), "memetic", 6000)[0].best[1] < 5
    assert watched(Number(), "genetic", 6000)[0].best[1] > 30


def test_the_reference_set_has_the_best_and_the_most_unlike():
    operators, members = operators_with([0, 0, 0], [0, 0, 1], [0, 1, 1], [0, 0, 3], [9, 9, 9])
    chosen = scatter_search.reference_set(operators, members, 3)
    assert [each.solution.sum() for each in chosen] == [0, 1, 27]


def test_all_ants_lay_trail_in_ant_system_and_only_the_best_in_max_min():
    operators, ants = operators_with([1, 1], [2, 2], [7, 7])
    system, max_min = (
        ant_colony.Colony(operators, ant_colony.Parameters(name))
        for name in ("ant-system", "max-min")
    )
    for _ in range(40):
        system.update_trails(ants)
        max_min.update_trails(ants)
    assert system.trails[1] > system.trails[2] > system.trails[7] > 100 * system.trails[0]
    assert max_min.trails[[1, 2, 0]] == pytest.approx([1, 0.25, 0.25])
    assert watched(Number(8), "ants", 20_000, local_search=False)[0].best[1] < 5


def test_cross_entropy_moves_toward_the_elite_s_shares():
    operators, samples = operators_with([0], [1], [1], [0], [5], [9], [9], [9])
    chances = cross_entropy.refitted(
        operators, np.full(10, 0.1), samples, cross_entropy.Parameters(8, 0.5, 0.5)
    )
    assert chances == pytest.approx([0.3, 0.3] + [0.05] * 8)
    assert watched(Number(8), "cross-entropy", 20_000)[0].best == (0, 0)


@pytest.mark.parametrize(
    ("sharing", "taken"), [("best", {4}), ("pool", {3, 4, None}), ("none", {None})]
)
def test_threads_take_the_best_one_of_a_pool_or_nothing(sharing, taken):
    shared = Shared(Options(threads=3, sharing=sharing), None, threading.Event())
    searches = [Search(Valleys(), shared, index) for index in range(3)]
    for search, place in zip(searches, (4, 3, 0), strict=True):
        search.begin(Valleys().encode([place]))
        search.migrant()
    assert {
        None if (each := searches[2].migrant()) is None else each[0] for _ in range(40)
    } == taken


def test_no_two_methods_take_the_same_steps():
    problem = KINDS["partition"].problem(made("partition", "random", 100, 6).data)
    ways = {course(watched(problem, m.name, 200_000)[1], "solution").tobytes() for m in BUILT_IN}
    assert len(ways) == len(BUILT_IN)
