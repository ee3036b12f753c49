"""Projects as PSPLIB (Kolisch and Sprecher, 1997) and Patterson (1984) write them."""

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from planner.files.errors import InputError, naming
from planner.files.numbers import Numbers, plain_text
from planner.files.project import Project
from planner.problems.schedule.calendar import MAX_TIME
from planner.problems.schedule.project.model import Resource, Settings, Task, Works, WorksProject


class Instance(NamedTuple):
    """A project as both formats give it. Tasks count from 1."""

    capacities: list[int]
    requests: list[list[int]]
    """By task: its duration, and then its amount of each resource."""
    successors: list[list[int]]


def read(parse: Callable[[str], Instance], path: Path) -> WorksProject:
    with naming(path):
        capacities, requests, successors = parse(plain_text(path))
    after = defaultdict(list)
    for task, later in enumerate(successors, 1):
        for successor in dict.fromkeys(later):
            after[successor].append(str(task))
    resources = tuple(Resource(f"R{k}", capacity) for k, capacity in enumerate(capacities, 1))
    tasks = tuple(
        Task(
            str(k),
            duration,
            tuple(after[k]),
            tuple((r.name, a) for r, a in zip(resources, amounts, strict=True) if a),
        )
        for k, (duration, *amounts) in enumerate(requests, 1)
    )
    return Project("project", Works(Settings(path.stem), tasks, resources))


def _integers(numbers: Numbers, what: str, size: int) -> list[int]:
    return [numbers.integer(what, MAX_TIME, 0) for _ in range(size)]


def _successors(numbers: Numbers, tasks: int) -> list[int]:
    size = numbers.integer("the number of successors", tasks, 0)
    return [numbers.integer("a successor", tasks) for _ in range(size)]


def patterson(text: str) -> Instance:
    numbers = Numbers(text)
    requests = []
    successors = []
    tasks = numbers.integer("the number of tasks", numbers.left)
    capacities = _integers(
        numbers, "a capacity", numbers.integer("the number of resources", numbers.left, 0)
    )
    for _ in range(tasks):
        requests.append(_integers(numbers, "a duration or an amount", 1 + len(capacities)))
        successors.append(_successors(numbers, tasks))
    numbers.finish()
    return Instance(capacities, requests, successors)


def psplib(text: str) -> Instance:
    def stated(words: str) -> int:
        if not (found := re.search(rf"{words}[^:\n]*:\s*([0-9]{{1,7}})\b", text)):
            raise InputError(
                f"This is not a PSPLIB file: it does not give the number for “{words}”."
            )
        return int(found[1])

    def section(title: str) -> Numbers:
        if not (found := re.search(rf"{title}:.*\n.*\n(?:-+[ \t]*\n)?([^*]*)", text)):
            raise InputError(f"It has no section {title}.")
        return Numbers(found[1], 1 + text.count("\n", 0, found.start(1)), "section")

    tasks = stated("jobs")
    resources = stated("- renewable")
    if stated("- nonrenewable") or stated("- doubly"):
        raise InputError("It has resources that are used up, and Planner has only renewable ones.")
    order, needs, limits = map(
        section, ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES")
    )
    requests = []
    successors = []
    for task in range(1, tasks + 1):
        for numbers in (order, needs):
            numbers.integer("the next task's number", task, task)
            if numbers.integer("a mode") > 1:
                raise numbers.error("The task has several modes, and Planner takes only one.")
        successors.append(_successors(order, tasks))
        requests.append(_integers(needs, "a duration or an amount", 1 + resources))
    capacities = _integers(limits, "a capacity", resources)
    for numbers in (order, needs, limits):
        numbers.finish()
    return Instance(capacities, requests, successors)
