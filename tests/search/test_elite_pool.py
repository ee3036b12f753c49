"""The rules by which a solution gets into a population."""

from typing import NamedTuple

from planner.search.core.score import Score
from planner.search.parts.elite_pool import ElitePool


class Point(NamedTuple):
    cost: float
    place: float


def pool_of(capacity, *points):
    return ElitePool(
        capacity,
        lambda point: Score(0, point.cost),
        lambda one, other: abs(one.place - other.place),
        [Point(*point) for point in points],
    )


def test_anything_is_admitted_while_there_is_room_and_then_only_what_beats_the_worst():
    pool = pool_of(2, (1, 0))
    assert [pool.admit(Point(cost, 5)) for cost in (9, 9, 10, 3)] == [True, False, False, True]
    assert pool.members == [(1, 0), (3, 5)]
    assert pool.best == (1, 0)


def test_a_duplicate_is_refused_but_not_another_solution_of_the_same_cost():
    pool = pool_of(2, (1, 0), (9, 9))
    assert not pool.replace_worst(Point(1, 0))
    assert pool.replace_worst(Point(1, 4))
    assert pool.members == [(1, 0), (1, 4)]


def test_a_child_replaces_the_nearest_of_those_that_are_no_better():
    pool = pool_of(3, (1, 0), (5, 2), (9, 50))
    assert not pool.replace_nearest(Point(10, 2))
    assert pool.replace_nearest(Point(3, 0))
    assert pool.members == [(1, 0), (3, 0), (9, 50)]
    assert not pool.replace_nearest(Point(9, 40))
    assert pool.members[-1] == (9, 40)


def test_a_member_that_crowds_a_better_one_goes_before_the_worst():
    pool = pool_of(3, (1, 0), (5, 20), (9, 50))
    assert not pool.replace_crowded(Point(2, 1), min_distance=5)
    assert pool.replace_crowded(Point(4, 21), min_distance=5)
    assert pool.members == [(1, 0), (4, 21), (9, 50)]
    assert pool.replace_crowded(Point(6, 90), min_distance=5)
    assert pool.members == [(1, 0), (4, 21), (6, 90)]
