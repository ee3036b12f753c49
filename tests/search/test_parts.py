"""The parts that trajectory methods are made of, each alone."""

import itertools
import threading

import numpy as np
import pytest

from planner.search.compiled import kernel
from planner.search.core.budget import CHUNK_SECONDS
from planner.search.core.options import Options
from planner.search.core.search import Search, lone_search
from planner.search.core.shared import Shared
from planner.search.core.state import State
from planner.search.parts.cooling import (
    AdaptiveSchedule,
    ContinuousSchedule,
    LinearSchedule,
    ReheatingSchedule,
    StepwiseSchedule,
    non_monotonic_schedule,
)
from planner.search.parts.tabu_memory import empty_tabu_memory
from tests.toys import Number, Valleys
from tests.wandering import wander


@pytest.fixture
def search():
    return lone_search(Number(), iterations=1000)


@pytest.mark.parametrize(
    ("make", "temperatures"),
    [
        (lambda search: LinearSchedule(search, 8), [8, 6, 4, 2, 0]),
        (lambda search: ContinuousSchedule(search, 8, factor=1 / 16), [8, 4, 2, 1, 0.5]),
        (lambda search: ContinuousSchedule(search, 8, factor=1 / 4, speed=2), [8, 4, 2, 1, 0.5]),
        (lambda search: StepwiseSchedule(search, 8, factor=0.5, plateau=400), [8, 8, 4, 4, 2]),
    ],
)
def test_a_schedule_at_each_quarter_of_the_budget(search, make, temperatures):
    schedule = make(search)
    for expected in temperatures:
        assert schedule.temperature == pytest.approx(expected)
        search.spend(250)


def test_only_a_frozen_search_is_reheated(search):
    schedule = ReheatingSchedule(search, ContinuousSchedule(search, 8, factor=1 / 16))
    search.spend(500)
    schedule.update(moves=20_000, uphill=50)
    assert schedule.temperature == pytest.approx(2)
    schedule.update(moves=6000, uphill=0)
    assert schedule.temperature == pytest.approx(2), "Too few moves to tell."
    schedule.update(moves=6000, uphill=0)
    assert schedule.temperature == pytest.approx(6)
    search.spend(250)
    assert schedule.temperature == pytest.approx(3)


@pytest.mark.parametrize(("uphill", "temperature"), [(0, 1.2), (100, 1), (5000, 0.7)])
def test_the_adaptive_schedule_steers_toward_its_rate(search, uphill, temperature):
    schedule = AdaptiveSchedule(search, 1)
    schedule.update(10_000, uphill)
    assert schedule.temperature == pytest.approx(temperature, abs=0.01)


@kernel
def freeze(schedule, at_best):
    if at_best:
        schedule.mark_best()
    for _ in range(schedule.cycle):
        schedule.update(False)
    return schedule.temperature


def test_resets_halve_to_a_floor_but_not_below_the_best_solution_s_temperature():
    schedule = non_monotonic_schedule(initial=8, cycle=10)
    assert [freeze(schedule, False) for _ in range(3)] == [4, 2, 2]
    schedule = non_monotonic_schedule(initial=8, cycle=10)
    assert [freeze(schedule, at_best) for at_best in (False, True, False)] == [4, 4, 4]


@kernel
def forbid_and_watch(memory, tabu):
    memory.forbid(0, 0)
    memory.forbid(1, 2)
    for step in range(len(tabu)):
        memory.next_step()
        for attribute in range(3):
            tabu[step, attribute] = memory.is_tabu(attribute)


def test_an_attribute_is_tabu_for_just_its_tenure():
    tabu = np.zeros((4, 3), int)
    forbid_and_watch(empty_tabu_memory(3), tabu)
    assert tabu.T.tolist() == [[0, 0, 0, 0], [1, 1, 0, 0], [0, 0, 0, 0]]


@pytest.mark.parametrize("problem", [Valleys(), Number()], ids=["valleys", "number"])
def test_a_toy_s_predicted_deltas_are_the_real_ones(problem):
    search = lone_search(problem)
    assert wander(search.state, search.rng, search.incumbent, 500) == 0
    assert search.state.commits > 100


def test_a_state_that_lacks_a_method_is_told_which():
    class Unfinished(State):
        def construct(self, rng):
            pass

    with pytest.raises(TypeError, match=r"Unfinished.* must define `write`"):
        Unfinished()


def test_chunks_that_end_early_do_not_grow():
    search = Search(Number(), Shared(Options(seconds=1e6, threads=1), None, threading.Event()), 0)
    search.begin(search.problem.encode(()))
    sizes = []
    for moves in itertools.islice(search.chunks(), 60):
        sizes.append(moves)
        search.spend(1 - moves)
    assert max(sizes) <= CHUNK_SECONDS * 1e6  # One move is never timed as under a microsecond.
