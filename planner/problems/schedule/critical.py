"""The chain of tasks that each wait for the one before, and so fix when a schedule ends."""

from collections import defaultdict
from itertools import pairwise

from planner.problems.schedule.case import Case, Starts


def critical_path(case: Case, starts: Starts) -> list[int]:
    """It goes back from the last end, through tasks that were followed or that held a resource."""
    holders = defaultdict(list)
    for resource in range(len(case.resources)):
        queue = case.queue(starts, resource)
        if case.one_by_one:
            for before, after in pairwise(queue):
                holders[resource, case.end(starts, before) + case.set_up(before, after)].append(
                    before
                )
        else:
            for task in queue:
                holders[resource, case.end(starts, task)].append(task)
    path: dict[int, None] = {}
    waited_for = sorted(starts, key=lambda task: case.end(starts, task))[-1:]
    while fresh := [task for task in waited_for if task not in path]:
        path[task := fresh[0]] = None
        waited_for = [
            k for k in case.tasks[task].after if k in starts and case.end(starts, k) == starts[task]
        ]
        waited_for += [
            k for resource, _ in case.tasks[task].needs for k in holders[resource, starts[task]]
        ]
    return list(reversed(path))
