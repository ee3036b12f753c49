"""The chain of tasks that each wait for the one before, and so fix when a schedule ends."""

from collections import defaultdict
from itertools import pairwise

from planner.problems.schedule.case import ScheduleCase, Starts


def critical_path(case: ScheduleCase, starts: Starts) -> list[int]:
    """It goes back from the last end, through predecessors and tasks that held a resource."""
    releasers = _releasers(case, starts)
    path: dict[int, None] = {}
    awaited = sorted(starts, key=lambda task: case.end(starts, task))[-1:]
    while unvisited := [task for task in awaited if task not in path]:
        task = unvisited[0]
        path[task] = None
        awaited = case.tight_predecessors(starts, task)
        for need in case.tasks[task].needs:
            awaited += releasers[need.resource, starts[task]]
    return list(reversed(path))


def _releasers(case: ScheduleCase, starts: Starts) -> dict[tuple[int, int], list[int]]:
    """By resource and time: the tasks after which it is free just then, with any set-up done."""
    releasers = defaultdict(list)
    for resource in range(len(case.resources)):
        sequence = case.sequence(starts, resource)
        if case.is_disjunctive:
            for task, following in pairwise(sequence):
                free = case.end(starts, task) + case.set_up(task, following)
                releasers[resource, free].append(task)
        else:
            for task in sequence:
                releasers[resource, case.end(starts, task)].append(task)
    return releasers
