"""The rules by which a child gets into a compiled pool."""

import numpy as np

from planner.search.compiled import kernel
from planner.search.compiled.rng import seeded
from planner.search.core.score import Score
from planner.search.parts.compiled_pool import empty_pool


@kernel
def replace_worst(pool, child, score):
    pool.replace_worst(child, score)
    return pool.best()


@kernel
def replace_loser(pool, child, score, signature, rng):
    pool.replace_loser(child, score, signature, rng)


@kernel
def replace_near(pool, child, score, min_distance):
    return pool.replace_near(child, score, min_distance)


def test_the_worst_gives_way_on_its_own_island_but_not_to_a_twin():
    pool = empty_pool(2, 1, islands=2)
    pool.island = 1
    scores = [(1.0, 0.0), (0.0, 5.0), (0.0, 5.0), (0.0, 7.0), (0.0, 8.0)]
    for number, score in enumerate(scores, 1):
        best = replace_worst(pool, np.array([number], np.int32), Score(*score))
    assert pool.solutions.ravel().tolist() == [0, 0, 4, 2]
    assert (pool.sizes.tolist(), best) == ([0, 2], 3)


def test_a_tournament_keeps_signatures_apart_and_no_member_gets_worse():
    pool = empty_pool(3, 1)
    rng = seeded(1)
    for number, objective in enumerate([9.0, 8.0, 7.0, 1.0, 10.0] + [2.0] * 20):
        before = pool.objectives.copy()
        replace_loser(
            pool, np.array([number], np.int32), Score(0.0, objective), int(objective), rng
        )
        assert number < 3 or (pool.objectives <= before).all()
    assert len(set(pool.signatures)) == 3
    assert 2 in pool.objectives


def test_a_child_competes_with_a_near_member_and_else_with_the_worst():
    pool = empty_pool(2, 4)

    def offer(bits, objective):
        return replace_near(pool, np.array(list(bits), np.uint8), Score(0.0, objective), 2)

    assert [offer("0000", 3.0), offer("0001", 4.0), offer("1100", 9.0)] == [True, False, True]
    assert [offer("0001", 2.0), offer("1111", 10.0), offer("1111", 5.0)] == [True, False, True]
    assert pool.solutions.tolist() == [[0, 0, 0, 1], [1, 1, 1, 1]]
