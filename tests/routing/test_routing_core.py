"""What both kinds of routing share, each part against a plain statement of what it should do."""

import math
from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.problems.routing.hours import Activity, BreakRule, Driver, Spell, first_overrun
from planner.problems.routing.search import NONE
from planner.problems.routing.search.hours import DrivingClock, driving_clock
from planner.problems.routing.search.segments import Segment, concatenate
from planner.problems.routing.search.string_removal import StringRemoval
from planner.search.compiled import Flags, Ints, Struct, kernel
from planner.search.compiled.containers import lists_of
from planner.search.compiled.rng import Rng, seeded

STOPS = st.builds(
    lambda service, opens, width: Segment(service, opens, opens + width),
    st.integers(0, 5),
    st.integers(0, 30),
    st.integers(0, 30),
)
DRIVE = 3
RULE = BreakRule(max_driving=270 * 60, whole_break=45 * 60, first_part=15 * 60, second_part=30 * 60)
ROUTES = 4
ROUTE_SIZE = 9


def duration_from(start, stops):
    time = start - DRIVE
    for stop in stops:
        time = max(time + DRIVE, stop.earliest)
        if time > stop.latest:
            return math.inf
        time += stop.duration
    return time - start


@given(st.lists(STOPS, min_size=1, max_size=5))
def test_a_segment_has_the_least_duration_whichever_way_it_is_joined(stops):
    forward = reduce(lambda first, second: concatenate(first, DRIVE, second), stops)
    backward = reduce(lambda second, first: concatenate(first, DRIVE, second), reversed(stops))
    durations = [duration_from(start, stops) for start in range(61)]
    assert forward.duration == backward.duration == min(durations)
    if forward.duration < math.inf:
        assert forward == backward
        assert forward.earliest == durations.index(forward.duration)
        assert forward.latest == max(start for start in range(61) if durations[start] < math.inf)


@kernel
def drive_and_wait(clock: DrivingClock, drive: int, wait: int) -> int:
    time = clock.drive(drive)
    clock.wait(wait)
    return time


@given(st.lists(st.tuples(st.integers(0, 600), st.integers(0, 60)), max_size=8))
def test_both_clocks_take_the_same_breaks_and_the_judge_accepts_them(minutes):
    clock = driving_clock(RULE)
    driver = Driver(RULE)
    spells = []
    for drive, wait in 60 * np.reshape(minutes, (-1, 2)).astype(int):
        stints = list(driver.drive(drive))
        driver.wait(wait)
        assert drive_and_wait(clock, 1000 * drive, 1000 * wait) == 1000 * np.sum(stints)
        for stint in stints:
            spells += [
                Spell(0, stint.driving, Activity.DRIVING),
                Spell(0, stint.pause, Activity.REST),
            ]
        spells.append(Spell(0, wait, Activity.REST))
    assert first_overrun(RULE, spells) is None


@pytest.mark.parametrize(
    ("rests", "is_legal"), [((45, 0), True), ((15, 30), True), ((30, 15), False), ((14, 44), False)]
)
def test_a_split_break_counts_only_in_its_order(rests, is_legal):
    drive = Spell(0, 100 * 60, Activity.DRIVING)
    first, second = (Spell(0, 60 * minutes, Activity.REST) for minutes in rests)
    assert (first_overrun(RULE, [drive, first, drive, second, drive]) is None) == is_legal


class Rows(Struct):
    """Routes of equal size, whose nodes are numbered in order."""

    is_removed: Flags
    is_ruined: Flags

    def intact_route(self, node: int) -> int:
        return NONE if self.is_ruined[node // ROUTE_SIZE] else node // ROUTE_SIZE

    def list_removable(self, route: int, nodes: Ints) -> int:
        for k in range(ROUTE_SIZE):
            nodes[k] = route * ROUTE_SIZE + k
        return ROUTE_SIZE

    def remove_nodes(self, route: int, nodes: Ints, start: int, stop: int) -> None:
        self.is_ruined[route] = True
        for k in range(start, stop):
            self.is_removed[nodes[k]] = True


@kernel
def ruin(removal: StringRemoval, rows: Rows, seed: int, rng: Rng) -> None:
    removal.ruin(rows, seed, 3, 4, rng)


@pytest.mark.parametrize("slides", [False, True])
@pytest.mark.parametrize("splits", [False, True])
def test_strings_are_taken_through_the_seed_and_within_their_limits(splits, slides):
    nodes = range(ROUTES * ROUTE_SIZE)
    neighbours = lists_of([sorted(nodes, key=lambda k: abs(k - seed)) for seed in nodes])
    removal = StringRemoval(
        neighbours=neighbours,
        nodes=np.zeros(ROUTE_SIZE),
        splits=splits,
        slides=slides,
        skip_one_in=0,
    )
    rng = seeded(0)
    counts = set()
    lengths = set()
    gaps = set()
    for seed in [*nodes] * 10:
        rows = Rows(is_removed=np.zeros(len(nodes)), is_ruined=np.zeros(ROUTES))
        ruin(removal, rows, seed, rng)
        by_route = [np.flatnonzero(row) for row in rows.is_removed.reshape(ROUTES, -1)]
        own = by_route[seed // ROUTE_SIZE]
        assert own[0] <= seed % ROUTE_SIZE <= own[-1]
        strings = [string for string in by_route if len(string)]
        counts.add(len(strings))
        lengths.update(map(len, strings))
        gaps.update(int(np.sum(np.diff(string) > 1)) for string in strings)
    assert counts == {1, 2, 3}
    assert lengths == {1, 2, 3, 4}
    assert gaps == ({0, 1} if splits else {0})
