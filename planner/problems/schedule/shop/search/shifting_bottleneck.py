"""The shifting bottleneck procedure (Adams, Balas and Zawack, 1988).

The machine that would delay the end most by itself is sequenced first, and the earlier ones are
then sequenced again. Unlike theirs, it solves the one-machine problems only by Schrage's rule.
"""

import heapq
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from planner.problems.schedule.case import ScheduleCase, Starts
from planner.problems.schedule.search.problem import ScheduleSearch
from planner.search.core.method import NoParameters

Sequences = dict[int, list[int]]
"""The order of the steps on each machine that has been sequenced."""


class _LongestPaths(NamedTuple):
    """By step, over the jobs' arcs and the sequenced machines'. A tail begins at its step's end."""

    heads: Starts
    tails: dict[int, int]


class _OneMachine(NamedTuple):
    """A solution of a one-machine problem. The bottleneck is the greatest of them."""

    makespan: int
    sequence: list[int]
    machine: int


class _Selection(NamedTuple):
    """Some machines' sequences, with the makespan if the others had no limit."""

    makespan: int
    sequences: Sequences


def shift_bottlenecks(search: ScheduleSearch, parameters: NoParameters) -> None:
    """If the run ends early, the remaining machines take their steps by their heads."""
    case = search.problem.case
    machines = range(len(case.resources))
    selection = _Selection(0, {})
    for _ in zip(machines, search.rounds(), strict=False):
        remaining = [machine for machine in machines if machine not in selection.sequences]
        selection = _with_bottleneck(case, selection.sequences, remaining)
        selection = _reoptimised(case, selection)
    heads = _longest_paths(case, selection.sequences).heads
    search.begin(search.problem.positions(heads))


def _reoptimised(case: ScheduleCase, selection: _Selection) -> _Selection:
    """Each machine but the newest is sequenced again, where that shortens the makespan."""
    for machine in list(selection.sequences)[:-1]:
        others = dict(selection.sequences)
        del others[machine]
        again = _with_bottleneck(case, others, [machine])
        if again.makespan < selection.makespan:
            selection = again
    return selection


def _with_bottleneck(case: ScheduleCase, sequences: Sequences, machines: list[int]) -> _Selection:
    paths = _longest_paths(case, sequences)
    bottleneck = max(_schrage(case, machine, paths) for machine in machines)
    extended = sequences | {bottleneck.machine: bottleneck.sequence}
    try:
        return _Selection(case.makespan(_longest_paths(case, extended).heads), extended)
    except CycleError:  # Only steps of no duration can bring that about.
        return _Selection(case.makespan(paths.heads), sequences | {bottleneck.machine: []})


def _longest_paths(case: ScheduleCase, sequences: Sequences) -> _LongestPaths:
    predecessors = {step: list(task.predecessors) for step, task in enumerate(case.tasks)}
    for sequence in sequences.values():
        for first, second in pairwise(sequence):
            predecessors[second].append(first)
    order = list(TopologicalSorter(predecessors).static_order())
    heads = Starts()
    for step in order:
        ends = [case.end(heads, earlier) for earlier in predecessors[step]]
        heads[step] = max([case.heads[step], *ends])
    tails = dict.fromkeys(predecessors, 0)
    for step in reversed(order):
        for earlier in predecessors[step]:
            tails[earlier] = max(tails[earlier], tails[step] + case.tasks[step].duration)
    return _LongestPaths(heads, tails)


def _schrage(case: ScheduleCase, machine: int, paths: _LongestPaths) -> _OneMachine:
    """Of the steps that are released, always the one with the longest tail."""
    heads, tails = paths
    unreleased = sorted(case.users[machine], key=lambda step: -heads[step])
    released: list[tuple[int, int]] = []
    time = 0
    makespan = 0
    sequence = []
    while unreleased or released:
        if not released:
            time = max(time, heads[unreleased[-1]])
        while unreleased and heads[unreleased[-1]] <= time:
            step = unreleased.pop()
            heapq.heappush(released, (-tails[step], step))
        _, step = heapq.heappop(released)
        sequence.append(step)
        time += case.tasks[step].duration
        makespan = max(makespan, time + tails[step])
    return _OneMachine(makespan, sequence, machine)
