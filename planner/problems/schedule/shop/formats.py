"""Job shops as the OR-Library and Taillard (1993) write them. Jobs and steps count from 1."""

import re
from pathlib import Path
from typing import NamedTuple

from planner.files.errors import naming
from planner.files.glance import Glance
from planner.files.numbers import Numbers, plain_text
from planner.files.project import Project
from planner.problems.schedule.calendar import MAX_TIME
from planner.problems.schedule.shop.model import Job, Machine, Settings, Shop, ShopProject, Step


class _Visit(NamedTuple):
    machine: int
    duration: int


def _bare(text: str) -> str:
    """Without comments and headings, but with every line still in its place."""
    return re.sub(r"(?m)^[ \t]*[#+A-Za-z].*$", "", text)


def _is_taillard(text: str) -> bool:
    return bool(re.search(r"(?ms)^\s*Times\s*$.*^\s*Machines\s*$", text))


def is_job_shop(file: Glance) -> bool:
    """Two counts, and then lines that each hold a machine and a time for every machine."""
    head, *lines = [line.split() for line in _bare(file.text).splitlines() if line.strip()] or [[]]
    if len(head) == 2 and lines and re.fullmatch("[0-9]{1,6}", head[1]):
        machines = {str(number) for number in range(int(head[1]) + 1)}
        return len(lines[0]) == 2 * int(head[1]) and machines.issuperset(lines[0][::2])
    return _is_taillard(file.text)


def read(path: Path) -> ShopProject:
    text = plain_text(path)
    with naming(path):
        routes = (_taillard if _is_taillard(text) else _or_library)(Numbers(_bare(text)))
    steps = tuple(
        Step(str(job), str(machine), duration, step)
        for job, route in enumerate(routes, 1)
        for step, (machine, duration) in enumerate(route, 1)
    )
    machines = sorted({visit.machine for route in routes for visit in route})
    jobs = tuple(Job(str(job + 1)) for job in range(len(routes)))
    return Project(
        "job-shop", Shop(Settings(path.stem), steps, jobs, tuple(Machine(str(m)) for m in machines))
    )


def _counts(numbers: Numbers) -> tuple[range, range]:
    jobs = numbers.integer("the number of jobs", numbers.left)
    return range(jobs), range(numbers.integer("the number of machines", numbers.left))


def _or_library(numbers: Numbers) -> list[list[_Visit]]:
    jobs, machines = _counts(numbers)
    routes = [
        [
            _Visit(
                numbers.integer("a machine", len(machines), 0),
                numbers.integer("a duration", MAX_TIME, 0),
            )
            for _ in machines
        ]
        for _ in jobs
    ]
    numbers.finish()
    return routes


def _taillard(numbers: Numbers) -> list[list[_Visit]]:
    jobs, machines = _counts(numbers)
    for _ in range(min(4, numbers.left - 2 * len(jobs) * len(machines))):
        numbers.number("a seed or a bound")
    times = [[numbers.integer("a duration", MAX_TIME, 0) for _ in machines] for _ in jobs]
    routes = [
        [_Visit(numbers.integer("a machine", len(machines), 0), time) for time in row]
        for row in times
    ]
    numbers.finish()
    return routes
