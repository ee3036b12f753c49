"""The shifting bottleneck (Adams, Balas and Zawack, 1988).

The machine that would delay the end most by itself is sequenced first, by Schrage's rule. After
each, the earlier ones are sequenced again.
"""

import heapq
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import cast

from planner.problems.schedule.case import Case, Starts
from planner.problems.schedule.search.problem import ScheduleProblem
from planner.search.core.method import NoParameters
from planner.search.core.search import Search

Queues = dict[int, list[int]]


def _heads_and_tails(case: Case, queues: Queues) -> tuple[Starts, Starts]:
    before = {index: list(task.after) for index, task in enumerate(case.tasks)}
    for queue in queues.values():
        for first, second in pairwise(queue):
            before[second].append(first)
    order, heads, tails = (
        list(TopologicalSorter(before).static_order()),
        Starts(),
        dict.fromkeys(before, 0),
    )
    for task in order:
        heads[task] = max(case.heads[task], *(case.end(heads, k) for k in before[task]), 0)
    for task in reversed(order):
        for earlier in before[task]:
            tails[earlier] = max(tails[earlier], tails[task] + case.tasks[task].duration)
    return heads, tails


def _schrage(case: Case, machine: int, heads: Starts, tails: Starts) -> tuple[int, list[int]]:
    """Of the steps that are ready, always the one with the most still to follow."""
    coming = sorted(case.users[machine], key=lambda task: -heads[task])
    ready: list[tuple[int, int]] = []
    time, length, queue = 0, 0, []
    while coming or ready:
        time = time if ready else max(time, heads[coming[-1]])
        while coming and heads[coming[-1]] <= time:
            heapq.heappush(ready, (-tails[coming[-1]], coming.pop()))
        queue.append(task := heapq.heappop(ready)[1])
        time += case.tasks[task].duration
        length = max(length, time + tails[task])
    return length, queue


def _sequenced(case: Case, queues: Queues, machines: list[int]) -> tuple[int, Queues]:
    """With the worst of the machines sequenced, and the makespan then."""
    heads, tails = _heads_and_tails(case, queues)
    (_, queue), machine = max((_schrage(case, each, heads, tails), each) for each in machines)
    more = queues | {machine: queue}
    try:
        return case.makespan(_heads_and_tails(case, more)[0]), more
    except CycleError:  # Only steps of no duration can bring that about.
        return case.makespan(heads), queues | {machine: []}


def run_method(search: Search, parameters: NoParameters) -> None:
    problem = cast(ScheduleProblem, search.problem)
    case, queues = problem.case, Queues()
    for _ in zip(case.resources, search.rounds(), strict=False):
        length, queues = _sequenced(
            case, queues, [m for m in range(len(case.resources)) if m not in queues]
        )
        for machine in list(queues)[:-1]:
            others = {each: queue for each, queue in queues.items() if each != machine}
            length, queues = min(
                (length, queues), _sequenced(case, others, [machine]), key=lambda pair: pair[0]
            )
    search.begin(problem.places(_heads_and_tails(case, queues)[0]))
